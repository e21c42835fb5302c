import {
  type Document,
  isAlias,
  isMap,
  isScalar,
  LineCounter,
  type ParsedNode,
  parseDocument,
  visit,
  type YAMLError
} from "yaml"
import { orMissing } from "../../files/paths.js"
import { Malformed } from "./problem.js"
import { isEncrypted, isMapping, listOf, YamlMapping, Numeral, toText, type YamlValue, vaulted } from "./value.js"

const MAX_DEPTH = 200
const MAX_ALIAS_BYTES = 32_000_000
const BYTES_PER_NODE = 32
/** Each repair parses the file again, so their number falls as the file grows. */
const REPAIR_BUDGET_BYTES = 4_000_000

const BOOLEAN = /^(?:(yes|Yes|YES|true|True|TRUE|on|On|ON)|no|No|NO|false|False|FALSE|off|Off|OFF)$/
const NULL = /^(?:~|null|Null|NULL|)$/
const INTEGER = /^[-+]?(?:0b_*[01][01_]*|0x_*[\da-fA-F][\da-fA-F_]*|0[0-7_]*|[1-9][\d_]*(?::[0-5]?\d)*)$/
const FLOAT = /^(?:(?:[-+]?\d[\d_]*\.[\d_]*|\.\d[\d_]*)(?:[eE][-+]\d+)?|[-+]?\d[\d_]*(?::[0-5]?\d)+\.[\d_]*)$/

/** What an unquoted scalar means in Ansible's dialect of YAML 1.1, where `y`, `n` and `1e3` are strings. */
const plainScalar = (text: string): YamlValue => {
  if (NULL.test(text)) return null
  const boolean = BOOLEAN.exec(text)
  if (boolean !== null) return boolean[1] !== undefined
  const isInteger = INTEGER.test(text)
  if (!isInteger && !FLOAT.test(text)) return text
  const sign = text.startsWith("-") ? -1 : 1
  const places = text.replace(/^[-+]|_/g, "").split(":")
  if (!isInteger) return Numeral.float(sign * places.reduce((sum, place) => sum * 60 + Number(place), 0))
  const magnitude = places.reduce(
    (sum, place, at) => sum * 60n + BigInt(at === 0 ? place.replace(/^0(?=\d)/, "0o") : place),
    0n
  )
  return new Numeral(String(BigInt(sign) * magnitude))
}

const FLOW_TOKEN = /"(?:[^"\\]|\\[^])*"|'(?:[^']|'')*'|#.*|[[\]{}]|[^\s[\]{},:]+/g

/** The end of the quoted scalar or flow collection that opens at `start`, whatever its indentation. */
const endOfFlow = (text: string, start: number): number | undefined => {
  let depth = 0
  FLOW_TOKEN.lastIndex = start
  for (let token = FLOW_TOKEN.exec(text); token !== null; token = FLOW_TOKEN.exec(text)) {
    if (token[0] === "[" || token[0] === "{") depth++
    else if (token[0] === "]" || token[0] === "}") depth--
    if (depth === 0) return FLOW_TOKEN.lastIndex
  }
  return undefined
}

/**
 * Ansible lets the later lines of a quoted scalar or a flow collection start at any column, which the specification
 * forbids. This indents the first one that the parser cut short. Line numbers and meaning stay as they are.
 */
const withFlowIndented = (text: string, document: Document.Parsed): string | undefined => {
  let repaired: string | undefined
  visit(document, {
    Value: (_, node) => {
      const [start, parsedEnd] = node.range ?? [0, 0]
      if (!(isScalar(node) ? node.type?.startsWith("QUOTE") : node.flow)) return undefined
      const end = endOfFlow(text, start)
      if (end === undefined || end <= parsedEnd) return visit.SKIP
      const indent = " ".repeat(Math.min(start - text.lastIndexOf("\n", start), MAX_DEPTH))
      repaired = text.slice(0, start) + text.slice(start, end).replaceAll("\n", `\n${indent}`) + text.slice(end)
      return visit.BREAK
    }
  })
  return repaired
}

interface ParsedDocument {
  readonly text: string
  readonly root: ParsedNode | null
  readonly lines: LineCounter
}

/** In place of the parser's messages that quote the text, which may be a secret. */
const REASONS: Partial<Record<YAMLError["code"], string>> = {
  BAD_DIRECTIVE: "a line that starts with % is not a valid directive",
  BAD_DQ_ESCAPE: "a backslash in double quotes starts no known escape; use single quotes",
  BAD_SCALAR_START: "a value that starts with a reserved character needs quotes",
  MULTIPLE_DOCS: "Ansible reads one YAML document to a file",
  TAG_RESOLVE_FAILED: "a value that starts with ! is read as a tag; put quotes around it",
  UNEXPECTED_TOKEN: "unexpected text; check the indentation, and put quotes around a value with punctuation"
}

/** Names the key on a line, if it has one. */
const atKey = (lines: LineCounter, text: string, line: number): string => {
  const start = lines.lineStarts[line - 1] ?? 0
  const key = /^[ \t-]*([A-Za-z_][\w.-]*):\s/.exec(text.slice(start, start + 200))?.[1]
  return key === undefined ? "" : ` (at the key "${key}")`
}

const parseLeniently = (original: string): ParsedDocument => {
  let firstError: Malformed | undefined
  let text: string | undefined = original
  for (let spent = 0; text !== undefined && spent < REPAIR_BUDGET_BYTES; spent += original.length) {
    const lines = new LineCounter()
    const document: Document.Parsed = parseDocument(text, {
      schema: "failsafe",
      resolveKnownTags: false,
      uniqueKeys: false,
      prettyErrors: false,
      strict: false,
      lineCounter: lines
    })
    const [error] = document.errors
    if (error === undefined) return { text, root: document.contents, lines }
    const { line, col } = lines.linePos(error.pos[0])
    if (error.code === "RESOURCE_EXHAUSTION") throw tooDeep(line)
    firstError ??= new Malformed((REASONS[error.code] ?? error.message) + atKey(lines, text, line), line, col)
    text = withFlowIndented(text, document)
  }
  throw firstError
}

const tooDeep = (line: number) => new Malformed(`nesting is over the limit of ${MAX_DEPTH} levels`, line)

const toValue = ({ text: source, root, lines }: ParsedDocument, scalar: (text: string) => YamlValue): YamlValue => {
  const anchors = new Map<string, { readonly value: YamlValue; readonly bytes: number; readonly height: number }>()
  let bytes = 0
  let aliasBytes = 0
  let deepest = 0
  const lineOf = (node: ParsedNode) => lines.linePos(node.range[0]).line

  const convert = (node: ParsedNode | null, depth: number): YamlValue => {
    if (node === null) return null
    if (depth > MAX_DEPTH) throw tooDeep(lineOf(node))
    if (isAlias(node)) {
      const anchor = anchors.get(node.source)
      if (anchor === undefined) {
        const reason = "a value that starts with * names no complete anchor; put quotes around it if it is text"
        throw new Malformed(reason + atKey(lines, source, lineOf(node)), lineOf(node))
      }
      bytes += anchor.bytes
      aliasBytes += anchor.bytes
      deepest = Math.max(deepest, depth + anchor.height)
      if (deepest > MAX_DEPTH) throw tooDeep(lineOf(node))
      if (aliasBytes <= MAX_ALIAS_BYTES) return anchor.value
      throw new Malformed(`aliases expand past the limit of ${MAX_ALIAS_BYTES / 1e6} MB`, lineOf(node))
    }
    const [bytesBefore, deepestBefore] = [bytes, deepest]
    bytes += BYTES_PER_NODE
    deepest = depth
    const value = content(node, depth + 1)
    if (node.anchor) anchors.set(node.anchor, { value, bytes: bytes - bytesBefore, height: deepest - depth })
    deepest = Math.max(deepest, deepestBefore)
    return value
  }

  const content = (node: Exclude<ParsedNode, { source: string; resolve: unknown }>, depth: number): YamlValue => {
    if (isScalar(node)) {
      const text = node.source
      bytes += text.length
      if (node.tag?.startsWith("!vault") || isEncrypted(text)) return vaulted
      if (node.tag === "tag:yaml.org,2002:float") return Numeral.float(Number(text))
      const isTyped = node.tag === undefined ? node.type === "PLAIN" : /:(?:int|bool|null)$/.test(node.tag)
      return isTyped ? scalar(text) : text
    }
    if (!isMap(node)) return node.items.map((item) => convert(item, depth))
    const mapping = new YamlMapping(lineOf(node))
    for (const pair of node.items) {
      const line = lineOf(pair.key ?? node)
      const key = convert(pair.key, depth)
      const value = convert(pair.value, depth)
      if (isMapping(key) || Array.isArray(key)) {
        throw new Malformed("a key must be a scalar; put quotes around a value that starts with {{", line)
      }
      if (key === "<<") merge(mapping, value, line)
      else mapping.set(toText(key), value).lines.set(toText(key), line)
    }
    // The forms that these two tags take in JSON.
    return mapping.has("__ansible_vault") ? vaulted : (mapping.get("__ansible_unsafe") ?? mapping)
  }

  return convert(root, 0)
}

const merge = (into: YamlMapping, sources: YamlValue, line: number): void => {
  for (const source of listOf(sources)) {
    if (!isMapping(source)) throw new Malformed("<< takes a mapping or a list of mappings", line)
    for (const [key, value] of source) {
      if (!into.has(key)) into.set(key, value).lines.set(key, source.lines.get(key) ?? line)
    }
  }
}

const isJson = (text: string): boolean => /^\s*[[{]/.test(text) && orMissing(() => JSON.parse(text)) !== undefined

/** YAML or JSON as Ansible reads it: merge keys, the last of duplicate keys, `!vault` and `!unsafe`. */
export const parseYaml = (text: string): YamlValue =>
  toValue(parseLeniently(text), isJson(text) ? jsonScalar : plainScalar)

const jsonScalar = (text: string): YamlValue => (/\d[eE]/.test(text) ? Numeral.float(Number(text)) : plainScalar(text))
