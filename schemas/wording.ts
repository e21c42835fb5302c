/** "1 host", "1,200 hosts". */
export const counted = (count: number, singular: string, plural = `${singular}s`): string =>
  `${String(count).replace(/\B(?=(\d{3})+$)/g, ",")} ${count === 1 ? singular : plural}`

/** At most `limit` lines, then one that says how many more there are. */
export const bounded = (lines: ReadonlyArray<string>, limit: number): ReadonlyArray<string> =>
  lines.length <= limit ? lines : [...lines.slice(0, limit), `… and ${lines.length - limit} more`]

/** Controls other than tabs and line ends, and the marks that reorder text. */
const ACTIVE = /(?![\t\n]|\r\n)[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu

/** Text that a terminal only shows: each character that it would act on is written as `\u001B` is. */
export const inert = (text: string): string =>
  text.replace(ACTIVE, (character) => `\\u${character.charCodeAt(0).toString(16).toUpperCase().padStart(4, "0")}`)

/** One line with a title and the first items, or none if there are no items. */
export const listed = (
  title: string,
  items: ReadonlyArray<string>,
  most: number,
  separator = ", "
): ReadonlyArray<string> => (items.length === 0 ? [] : [`${title}: ${bounded(items, most).join(separator)}`])
