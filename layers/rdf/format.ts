import * as Effect from "effect/Effect"
import { extname } from "node:path"
import { InvalidInput } from "../../schemas/errors.js"
import { type RdfFormat, rdfFormats } from "../../schemas/formats.js"
import { keyword, type Token, tokens } from "../sparql/tokens.js"

const names = Object.keys(rdfFormats) as ReadonlyArray<RdfFormat>

const OTHER_MEDIA_TYPES = new Map<string, RdfFormat>([
  ["application/x-turtle", "turtle"],
  ["application/x-trig", "trig"],
  ["text/x-nquads", "nquads"],
  ["text/rdf+n3", "n3"],
  ["application/xml", "rdfxml"],
  ["text/xml", "rdfxml"],
  ["application/json", "jsonld"]
])

const byExtension = (extension: string): RdfFormat | undefined =>
  names.find((name) => rdfFormats[name].extensions.some((known) => known === extension))

/** The format of a short name, an extension or a media type, in any letter case and with any parameters. */
export const formatNamed = (text: string): RdfFormat | undefined => {
  const wanted = text.split(";")[0]!.trim().toLowerCase()
  const short = wanted.replace(/[-_/. ]/g, "")
  return (
    names.find((name) => name === short || rdfFormats[name].mediaType === wanted) ??
    OTHER_MEDIA_TYPES.get(wanted) ??
    byExtension(`.${short}`)
  )
}

/** A tool's `format` argument. An empty one counts as left out. */
export const formatArgument = (text = ""): Effect.Effect<RdfFormat | undefined, InvalidInput> => {
  const format = formatNamed(text)
  if (format !== undefined || text.trim() === "") return Effect.succeed(format)
  return new InvalidInput({
    reason: `Unknown RDF format ${JSON.stringify(text.slice(0, 100))}. Use one of ${names.join(", ")}, or its MIME type.`
  })
}

export const isGzipName = (path: string): boolean => /\.gz$/i.test(path)

export const formatOfPath = (path: string): RdfFormat | undefined =>
  byExtension(extname(isGzipName(path) ? path.slice(0, -3) : path).toLowerCase())

const XML_START = /^\s*<(\?xml|!--|!DOCTYPE|[\w:.-]+\s+[\w:.-]+\s*=)/i
const JSON_START = /^\s*(\[\s*)?\{\s*"|^\s*(\[\s*\]|\{\s*\})\s*$/
const TURTLE_START = /^\s*(#|@(prefix|base|version)\b|(prefix|base|version)\s|_:|<<|<(?!(\w+:)?RDF>)[^\s<>]*>)/i

/** What the start of a document uses of the syntax that tells Turtle and its relatives apart. */
const featuresOf = (head: string) => {
  const found = { quads: 0, hasRules: false, hasBraces: false, hasNamedGraphs: false, hasPrefixedNames: false }
  // Terms since the last dot, for as long as the text holds nothing that N-Quads could not.
  let terms = 0
  let hasPrefixes = false
  let previous: Token | undefined
  for (const token of tokens(head)) {
    const [word, wordBefore] = [keyword(token), previous ? keyword(previous) : ""]
    const isDeclared = /^@?prefix$/i.test(previous?.text ?? "")
    hasPrefixes ||= isDeclared
    found.hasPrefixedNames ||= hasPrefixes && token.kind === "name" && !isDeclared
    found.hasRules ||= wordBefore + word === "=>" || /^@for(All|Some)$/.test(token.text) || token.kind === "variable"
    found.hasBraces ||= wordBefore === "{" && word !== "|"
    found.hasNamedGraphs ||= word === "{" && ["iri", "name", "blank"].includes(previous?.kind ?? "")
    if (word === "." && terms === 4) found.quads++
    if (word === "." && terms >= 0) terms = 0
    else if (word === "^^") terms--
    else if (["iri", "blank", "string"].includes(token.kind)) terms++
    else if (token.kind !== "language") terms = -Infinity
    previous = token
  }
  return found
}

/** A suggestion gives way only to what a slip could not explain, so that an invalid document is still refused. */
const turtleDialectOf = (head: string, suggested: RdfFormat | undefined): RdfFormat => {
  if (suggested === "n3") return suggested
  const { quads, hasRules, hasBraces, hasNamedGraphs, hasPrefixedNames } = featuresOf(head)
  if (suggested === undefined) return quads > 0 ? "nquads" : hasRules ? "n3" : hasBraces ? "trig" : "turtle"
  if (quads > (suggested === "ntriples" ? 0 : 1)) return "nquads"
  if (hasBraces && hasNamedGraphs && !hasRules) return "trig"
  return hasPrefixedNames && suggested !== "trig" ? "turtle" : suggested
}

/** Whether the start of a document looks like any format of RDF. */
export const showsRdf = (head: string): boolean =>
  [XML_START, JSON_START, TURTLE_START].some((start) => start.test(head))

/** The format that an extension or a media type `suggested`, unless the start of the document shows another. */
export const formatOfContent = (head: string, suggested?: RdfFormat): RdfFormat => {
  if (XML_START.test(head)) return "rdfxml"
  if (JSON_START.test(head)) return "jsonld"
  if (suggested !== "rdfxml" && suggested !== "jsonld") return turtleDialectOf(head, suggested)
  return TURTLE_START.test(head) ? turtleDialectOf(head, undefined) : suggested
}
