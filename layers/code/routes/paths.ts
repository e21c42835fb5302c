// Paths as templates. A framework's `syntax` gives one for each form that a path can take, and none if it cannot tell.

/** Ends a template that also matches all that is below it. */
export const REST = "\u0001"
/** Stands for text that is not known. */
export const HOLE = "…"

const MAX_FORMS = 32
const MAX_LENGTH = 8192

export const rest = (name: string): string => `{${name || "*"}}${REST}`

/** Each way to take one form of every piece, in order. */
export const combinations = (pieces: ReadonlyArray<ReadonlyArray<string>>): ReadonlyArray<string> =>
  pieces.reduce(
    (starts, forms) => {
      const all = starts.flatMap((start) => forms.map((form) => start + form))
      return all.length > MAX_FORMS || all.some(({ length }) => length > MAX_LENGTH) ? [HOLE] : all
    },
    [""]
  )

/** Rewrites each match of a global pattern as the forms that it can take. */
export const rewritten = (
  path: string,
  pattern: RegExp,
  forms: (match: RegExpExecArray) => ReadonlyArray<string>
): ReadonlyArray<string> => {
  const pieces: Array<ReadonlyArray<string>> = []
  let from = 0
  for (const match of path.matchAll(pattern)) {
    pieces.push([path.slice(from, match.index)], forms(match))
    from = match.index + match[0].length
  }
  return combinations([...pieces, [path.slice(from)]])
}

const PARENTHESES = String.raw`\((?:[^()]|\([^()]*\))*\)`
const BRACES = String.raw`\{(?:[^{}]|\{[^{}]*\})*\}`
const COLON = new RegExp(
  String.raw`\\(.)|::|([/.]?):(\w+)(${PARENTHESES}|\{(?![/.])${BRACES.slice(2)})?([?*+]?)|\(\.\*\)|\*(\w*)`,
  "g"
)

/** `:name`, with a pattern or a `?` after it, and `*name`. */
export const colonSyntax = (path: string): ReadonlyArray<string> =>
  rewritten(path, COLON, ([whole, escaped, before = "", name, pattern = "", modifier, wildcard = ""]) => {
    if (escaped !== undefined || whole === "::") return [escaped ?? ":"]
    if (name === undefined) return [rest(wildcard)]
    const form =
      before + (/^.\.[*+].$/.test(pattern) || modifier === "*" || modifier === "+" ? rest(name) : `{${name}}`)
    return modifier === "?" || modifier === "*" ? ["", form] : [form]
  })

const BRACED = new RegExp(String.raw`${BRACES}\*?|\*+`, "g")

/** `{name}`, `{name:pattern}`, and the ways to write a catch-all: `{*name}`, `{name...}`, `{name:path}`, `{name:.*}`, `*`. */
export const braceSyntax = (path: string): ReadonlyArray<string> =>
  rewritten(path, BRACED, ({ 0: whole, index }) => {
    const name = /[\w-]+/.exec(whole)?.[0] ?? ""
    if (whole.startsWith("*")) return [index + whole.length === path.length ? rest("") : "{*}"]
    return [/^\{\*|(\.\.\.|:path|:\.[*+])\}$|\}\*$/.test(whole) ? rest(name) : `{${name}}`]
  })

/** `<name>` and `<converter:name>`. */
export const angleSyntax = (path: string): ReadonlyArray<string> =>
  rewritten(path, /<(?:(\w+)(?:\([^<>]*\))?:)?(\w+)>/g, ([, converter, name = ""]) => [
    converter === "path" ? rest(name) : `{${name}}`
  ])

const REGEX_TOKEN = /\\.|\[\^?\]?(?:\\.|[^\]\\])*\]|\(\?P?<\w+>|\(\?:|[^]/g

/** A regular expression whose groups are its parameters. One with no name is called by its number. */
export const regexSyntax = (pattern: string): ReadonlyArray<string> => {
  const tokens = pattern.replace(/^\^|(?<!\\)\$$|\\Z$/g, "").match(REGEX_TOKEN) ?? []
  let [at, groups] = [0, 0]
  const group = (opening: string): ReadonlyArray<string> => {
    const [start, name] = [at, /<(\w+)>/.exec(opening)?.[1] ?? (opening === "(" ? String(++groups) : undefined)]
    const inner = choice()
    const body = tokens.slice(start, at++).join("")
    return name === undefined ? inner : [/^\.[*+]\??$/.test(body) ? rest(name) : `{${name}}`]
  }
  const choice = (): ReadonlyArray<string> => {
    const pieces: Array<ReadonlyArray<string>> = []
    for (let token = tokens[at]; token !== undefined && token !== ")"; token = tokens[at]) {
      at++
      if (token === "|") return [...combinations(pieces), ...choice()]
      if (token === "?") pieces.push(["", ...(pieces.pop() ?? [])])
      else if (token.startsWith("(")) pieces.push(group(token))
      else if (token === "." && at === tokens.length - 1 && /[*+]/.test(tokens[at]!)) pieces.push([(at++, rest(""))])
      // A bare dot is nearly always meant as one.
      else pieces.push([/^(\\\w|[[*+{])/.test(token) ? HOLE : token.at(-1)!])
    }
    return combinations(pieces)
  }
  return choice()
}

export const concatenated = (prefix: string, path: string): string => prefix + path

/** With one slash between them. */
export const slashed = (prefix: string, path: string): string =>
  `${prefix.replace(/\/$/, "")}/${path.replace(/^\//, "")}`

/** As `slashed`, but a router's `/` is its prefix itself. */
export const nested = (prefix: string, path: string): string => (path === "/" ? prefix : slashed(prefix, path))
