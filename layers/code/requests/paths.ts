// Compares a request's path with a route's. In both, `{…}` stands for text that is not known until the program runs.

/** A hole's name never matters, so each is one mark. */
const HOLE = "\0"
/** A route's parameter that takes the rest of the path, slashes included. */
const REST = "\x01"

const decoded = (text: string): string => {
  try {
    return decodeURI(text)
  } catch {
    return text
  }
}

export interface Path {
  readonly segments: ReadonlyArray<string>
  readonly hasTrailingSlash: boolean
}

/** With `takesRest`, the last parameter takes all that is left. */
export const parsePath = (template: string, takesRest = false): Path => {
  const marked = decoded(template.replace(/(?:\{[^{}]*\})+/g, HOLE))
  const at = takesRest ? marked.lastIndexOf(HOLE) : -1
  const whole = at < 0 ? marked : marked.slice(0, at) + REST + marked.slice(at + 1)
  return { segments: whole.split("/").filter(Boolean), hasTrailingSlash: whole.endsWith("/") }
}

export const isLiteral = (segment: string): boolean => !segment.includes(HOLE) && !segment.includes(REST)

/** Whether `text` is `pattern` with something in each hole. */
const fills = (pattern: string, text: string): boolean => {
  const [first = "", ...pieces] = pattern.replace(REST, HOLE).split(HOLE)
  const last = pieces.pop() ?? ""
  let end = first.length
  for (const piece of pieces) if ((end = text.indexOf(piece, end + 1) + piece.length) < piece.length) return false
  return text.startsWith(first) && text.endsWith(last) && end < text.length - last.length
}

/** How closely a route's segment takes a request's, from worst to best. A guess needs a hole to hold the right text. */
const Closeness = { none: -1, guess: 0, rest: 1, parameter: 2, pattern: 3, literal: 4 } as const

const closenessOf = (sent: string, served: string, isLast: boolean): number => {
  if (served === HOLE) return Closeness.parameter
  if (!isLiteral(served)) {
    if (fills(served, sent)) return Closeness.pattern
    return sent === HOLE ? Closeness.guess : Closeness.none
  }
  // What is computed at the very end, with no slash before it, is a query string.
  if (sent === served || (isLast && sent === served + HOLE)) return Closeness.literal
  return !isLiteral(sent) && fills(sent, served) ? Closeness.guess : Closeness.none
}

export interface Fit {
  /** The route takes the request whatever its holes hold. */
  readonly isSure: boolean
  /** Whether the two have any fixed text in common, or neither has any. */
  readonly isSpecific: boolean
  /** Of two routes, a router takes the one whose rank sorts later: fixed text before a parameter, from the left. */
  readonly rank: string
}

export const fitOf = (sent: Path, served: Path): Fit | undefined => {
  const rest = served.segments.findIndex((segment) => segment.includes(REST))
  const extra = sent.segments.length - served.segments.length
  if (rest < 0 ? extra !== 0 : extra < (served.segments[rest] === REST ? -1 : 0)) return undefined
  const each = served.segments.map((segment, at) => {
    const index = rest >= 0 && at > rest ? at + extra : at
    if (at !== rest) return closenessOf(sent.segments[index] ?? "", segment, index === sent.segments.length - 1)
    const taken = sent.segments.slice(at, at + extra + 1).join("/")
    return segment === REST || fills(segment, taken) ? Closeness.rest : Closeness.none
  })
  if (each.includes(Closeness.none)) return undefined
  return {
    isSure: !each.includes(Closeness.guess),
    isSpecific: each.length === 0 || each.some((closeness) => closeness >= Closeness.pattern),
    // A path that ends here is closer than one whose rest takes nothing.
    rank: `${each.join("")}9${Number(sent.hasTrailingSlash === served.hasTrailingSlash)}`
  }
}

/** The name of a base that is some host on the internet, which may or may not be the project's. */
export const ANY_HOST = "?"

/** Splits `{API_URL}/users` into the name of what comes before the path, and the path. */
export const splitBase = (template: string): { readonly base: string | undefined; readonly path: string } => {
  const [, base, path = template] = /^\{([^{}]*)\}(.*)$/s.exec(template) ?? []
  return { base, path }
}
