// Reads `setup.py` without running it.

/** A Python literal. What only running the script could tell is `undefined`. */
export type Literal = string | Array<Literal> | { [key: string]: Literal } | undefined

const TOKEN = /#.*|[rRuUbBfF]{0,2}(?:"""[^]*?"""|'''[^]*?'''|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*')|\w+|==|\n|\S/g
const CLOSERS = new Map([
  ["(", ")"],
  ["[", "]"],
  ["{", "}"]
])
const MAX_NESTING = 64

/** The literal keyword arguments of the `setup(…)` call, with names assigned at the top of the script filled in. */
export const setupArguments = (script: string): Record<string, Literal> | undefined => {
  const tokens = (script.match(TOKEN) ?? []).filter((token) => token[0] !== "#")
  const variables = new Map<string, Literal>()
  let at = 0
  let depth = 0

  const peek = () => {
    while (depth > 0 && tokens[at] === "\n") at++
    return tokens[at]
  }
  const isEnd = (token: string | undefined) => token === undefined || /^[,:=)\]}\n]$/.test(token)

  const group = (closer: string): Literal => {
    const items: Array<Literal> = []
    const entries: Record<string, Literal> = Object.create(null)
    if (++depth > MAX_NESTING) at = tokens.length
    let commas = 0
    while (peek() !== undefined && peek() !== closer) {
      const keyword = tokens[at + 1] === "=" ? tokens[at] : undefined
      const item = value()
      const key = keyword ?? (peek() === ":" && typeof item === "string" ? item : undefined)
      if (key === undefined) items.push(item)
      else entries[key] = (at++, value())
      if (peek() !== closer && tokens[at++] === ",") commas++
    }
    at++
    depth--
    return Object.keys(entries).length > 0 ? entries : closer === ")" && commas === 0 ? items[0] : items
  }

  const term = (): Literal => {
    const token = tokens[at++]!
    const closer = CLOSERS.get(token)
    if (closer !== undefined) return group(closer)
    if (token === "dict" && tokens[at] === "(") return term()
    return /^[rRuU]?("""|'''|"|')([^]*)\1$/.exec(token)?.[2] ?? variables.get(token)
  }

  const value = (): Literal => {
    let result = isEnd(peek()) ? undefined : term()
    while (!isEnd(peek())) {
      const isSum = peek() === "+" && ++at > 0
      const next = isEnd(peek()) ? undefined : term()
      if (isSum && Array.isArray(result)) result = [...result, ...(Array.isArray(next) ? next : [])]
      else result = typeof result === "string" && typeof next === "string" ? result + next : undefined
    }
    return result
  }

  while (at < tokens.length) {
    const [before, token, after] = [tokens[at - 1] ?? "\n", tokens[at++]!, tokens[at]]
    if (before === "\n" && after === "=") variables.set(token, (at++, value()))
    if (token !== "setup" || after !== "(" || before === "def") continue
    const found = term()
    return typeof found === "object" && !Array.isArray(found) ? found : {}
  }
  return undefined
}
