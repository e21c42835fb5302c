import * as Effect from "effect/Effect"
import { extname } from "node:path"
import { InvalidInput } from "../../schemas/errors.js"
import { type RdfFormat, rdfFormats } from "../../schemas/formats.js"
import { keyword, tokens } from "../sparql/tokens.js"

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

/** Words and punctuation that Turtle has and N-Triples has not. */
const TURTLE_ONLY = /^(@?prefix|@?base|a|[;,[])$/i

/** The narrowest of Turtle's relatives that the start of a document needs. */
const turtleDialectOf = (head: string): RdfFormat => {
  let format: RdfFormat = "ntriples"
  // Terms since the last dot, for as long as the text holds nothing that N-Quads could not.
  let terms = 0
  let previous = ""
  for (const token of tokens(head)) {
    const word = keyword(token)
    if (previous + word === "=>" || /^@for(All|Some)$/.test(token.text) || token.kind === "variable") return "n3"
    if (previous === "{" && word !== "|") format = "trig"
    if (format === "ntriples" && TURTLE_ONLY.test(token.text)) format = "turtle"
    if (word === "." && terms === 4) return "nquads"
    if (word === "." && terms >= 0) terms = 0
    else if (word === "^^") terms--
    else if (["iri", "blank", "string"].includes(token.kind)) terms++
    else if (token.kind !== "language") terms = -Infinity
    previous = word
  }
  return format
}

/** Whether the start of a document looks like any format of RDF. */
export const showsRdf = (head: string): boolean =>
  [XML_START, JSON_START, TURTLE_START].some((start) => start.test(head))

/** What does not overrule each dialect: those that its parser reads too, and N3's `?name`, which is often a mistake. */
const COMPATIBLE: Partial<Record<RdfFormat, ReadonlyArray<RdfFormat>>> = {
  ntriples: ["n3"],
  nquads: ["ntriples", "n3"],
  turtle: ["ntriples", "n3"],
  trig: ["ntriples", "turtle", "n3"],
  n3: ["ntriples", "turtle", "trig"]
}

/** The format that an extension or a media type `suggested`, unless the start of the document shows another. */
export const formatOfContent = (head: string, suggested?: RdfFormat): RdfFormat => {
  if (XML_START.test(head)) return "rdfxml"
  if (JSON_START.test(head)) return "jsonld"
  if ((suggested === "rdfxml" || suggested === "jsonld") && !TURTLE_START.test(head)) return suggested
  // The last line may be cut in the middle of a string, whose words would pass for syntax.
  const shown = turtleDialectOf(
    suggested === "ntriples" || suggested === "nquads" ? head.slice(0, head.lastIndexOf("\n") + 1) : head
  )
  if (suggested !== undefined && (shown === suggested || COMPATIBLE[suggested]?.includes(shown))) return suggested
  return shown === "ntriples" ? "turtle" : shown
}
