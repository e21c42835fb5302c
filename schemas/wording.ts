/** "1 host", "1,200 hosts". */
export const counted = (count: number, singular: string, plural = `${singular}s`): string =>
  `${String(count).replace(/\B(?=(\d{3})+$)/g, ",")} ${count === 1 ? singular : plural}`

/** At most `limit` lines, then one that says how many more there are. */
export const bounded = (lines: ReadonlyArray<string>, limit: number): ReadonlyArray<string> =>
  lines.length <= limit ? lines : [...lines.slice(0, limit), `… and ${lines.length - limit} more`]
