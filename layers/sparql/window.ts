import { limitOf, type Outline } from "./outline.js"
import { keyword, type Token } from "./tokens.js"

// The engine builds a whole result in memory. These rewritings keep it from building more than a reply can hold.

export interface Outlined {
  readonly text: string
  readonly all: ReadonlyArray<Token>
  readonly shape: Outline
}

const between = ({ text, all }: Outlined, from: number, to: number): string =>
  from < to ? text.slice(all[from]!.start, all[to - 1]!.end) : ""

/** The query's text from the token `from` on, with a LIMIT of at most `rows`. */
const limitedFrom = (query: Outlined, from: number, rows: number): string => {
  const { clauses, end } = query.shape
  if (limitOf(query.all, query.shape) <= rows) return between(query, from, end)
  const own = clauses.get("LIMIT")
  const at = own ?? clauses.get("VALUES") ?? end
  return `${between(query, from, at)} LIMIT ${rows} ${between(query, own === undefined ? at : at + 2, end)}`
}

export const limited = (query: Outlined, rows: number): string => limitedFrom(query, 0, rows)

export const TOTAL = "_total_rows"

/** A query for the number of solutions, which stops counting at `most`. */
export const counting = (query: Outlined, most: number): string => {
  const { form, open, clauses, end } = query.shape
  const where = keyword(query.all[open - 1]) === "WHERE" ? open - 1 : open
  const dataset = clauses.get("FROM") ?? where
  const projection = keyword(query.all[form]) === "SELECT" ? between(query, form, dataset) : "SELECT *"
  const slice = Math.min(...["LIMIT", "OFFSET", "VALUES"].map((clause) => clauses.get(clause) ?? end))
  const unordered = between(query, open, clauses.get("ORDER") ?? slice)
  return `${between(query, 0, form)} SELECT (COUNT(*) AS ?${TOTAL}) ${between(query, dataset, where)}
    WHERE { ${projection} ${unordered} ${limitedFrom(query, slice, most)} }`
}

/** Where the next page begins, once `shown` rows have been seen. */
export const nextOffset = ({ all, shape }: Outlined, shown: number): number => {
  const at = shape.clauses.get("OFFSET")
  return shown + (at === undefined ? 0 : Number(all[at + 1]?.text))
}
