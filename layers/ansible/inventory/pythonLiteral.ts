import { isMapping, YamlMapping, Numeral, toText, type YamlValue } from "../files/value.js"

const MAX_DEPTH = 200

const DIGITS = String.raw`\d+(?:_\d+)*`
const INTEGER = /^(?:0x(?:_?[\da-f])+|0o(?:_?[0-7])+|0b(?:_?[01])+|0(?:_?0)*|[1-9](?:_?\d)*)$/i
const FLOAT = new RegExp(
  String.raw`^(?=.*[.e])(?:${DIGITS}(?:\.(?:${DIGITS})?)?|\.${DIGITS})(?:e[-+]?${DIGITS})?$`,
  "i"
)
const STRING = /^(u|b?r?|rb)("""|'''|"|')(.*)\2$/is
const TOKEN =
  /#.*|[a-z]{0,2}(?:"""(?:[^\\]|\\.)*?"""|'''(?:[^\\]|\\.)*?'''|"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*')|[\d.]+e[-+]\d+|[\w.]+|\S/gi

const CONSTANTS = new Map<string, YamlValue>([
  ["True", true],
  ["False", false],
  ["None", null]
])
const ESCAPES = new Map(
  Object.entries({ a: "\x07", b: "\b", f: "\f", n: "\n", r: "\r", t: "\t", v: "\v", "\\": "\\", "'": "'", '"': '"' })
)

/** The text of a string token, or `undefined` if it is none or has an escape that Python rejects. */
const stringOf = (token: string | undefined): string | undefined => {
  const [, prefix = "", , body] = STRING.exec(token ?? "") ?? []
  if (body === undefined || /r/i.test(prefix)) return body
  let isValid = true
  const text = body.replace(
    /\\(x[\da-fA-F]{2}|u[\da-fA-F]{4}|U000[\da-fA-F]{5}|[0-7]{1,3}|.)/g,
    (whole, code: string) => {
      if (/^[0-7]/.test(code)) return String.fromCodePoint(parseInt(code, 8))
      if (code.length > 1) return String.fromCodePoint(parseInt(code.slice(1), 16))
      if ("xuUN".includes(code)) isValid = false
      return ESCAPES.get(code) ?? whole
    }
  )
  return isValid ? text : undefined
}

const numberOf = (token: string | undefined = "", sign: number): Numeral | undefined => {
  const digits = token.replaceAll("_", "")
  if (INTEGER.test(token)) return new Numeral(String(BigInt(sign) * BigInt(digits)))
  return FLOAT.test(token) ? Numeral.float(sign * Number(digits)) : undefined
}

/** A value in an INI inventory: the Python literal that `text` spells, or else the text itself. */
export const pythonLiteral = (text: string): YamlValue => {
  const tokens = (text.match(TOKEN) ?? []).filter((token) => !token.startsWith("#"))
  let at = 0
  const take = (token: string | undefined): boolean => tokens[at] === token && ++at > 0

  /** Reads items up to `closer`, with commas between them. */
  const each = (closer: string | undefined, item: () => boolean): boolean => {
    while (!take(closer)) if (!item() || (!take(",") && tokens[at] !== closer)) return false
    return true
  }

  const list = (closer: string | undefined, depth: number): Array<YamlValue> | undefined => {
    const items: Array<YamlValue> = []
    const isWhole = each(closer, () => {
      const item = literal(depth + 1)
      return item !== undefined && items.push(item) > 0
    })
    return isWhole ? items : undefined
  }

  /** Parentheses make a tuple only with a comma. */
  const tuple = (closer: string | undefined, depth: number): YamlValue | undefined => {
    const items = list(closer, depth)
    return items?.length === 1 && tokens[at - 2] !== "," ? items[0] : items
  }

  const dictionary = (depth: number): YamlMapping | undefined => {
    const mapping = new YamlMapping()
    const isWhole = each("}", () => {
      const key = literal(depth + 1)
      const value = take(":") ? literal(depth + 1) : undefined
      if (key === undefined || value === undefined || isMapping(key) || Array.isArray(key)) return false
      mapping.set(toText(key), value)
      return true
    })
    return isWhole ? mapping : undefined
  }

  const literal = (depth: number): YamlValue | undefined => {
    const token = tokens[at++]
    if (token === undefined || depth > MAX_DEPTH) return undefined
    if (token === "[") return list("]", depth)
    if (token === "(") return tuple(")", depth)
    if (token === "{") return dictionary(depth)
    if (token === "-" || token === "+") return numberOf(tokens[at++], token === "-" ? -1 : 1)
    let string = stringOf(token)
    if (string === undefined) return CONSTANTS.has(token) ? CONSTANTS.get(token) : numberOf(token, 1)
    for (let next = stringOf(tokens[at]); next !== undefined; next = stringOf(tokens[++at])) string += next
    return string
  }

  const value = tokens.length === 0 ? undefined : tuple(undefined, 0)
  return value === undefined ? text : value
}
