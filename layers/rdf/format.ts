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

/** The format that the start of a document shows, and Turtle if it shows none. */
export const formatOfContent = (head: string): RdfFormat => {
  if (/^\s*<(\?xml|!--|!DOCTYPE|[\w:.-]+\s+[\w:.-]+\s*=)/i.test(head)) return "rdfxml"
  if (/^\s*(\[\s*)?\{\s*"|^\s*(\[\s*\]|\{\s*\})\s*$/.test(head)) return "jsonld"
  let format: RdfFormat = "turtle"
  // Terms since the last dot, for as long as the text holds nothing that N-Quads could not.
  let terms = 0
  let previous = ""
  for (const token of tokens(head)) {
    const word = keyword(token)
    if (previous + word === "=>" || /^@for(All|Some)$/.test(token.text) || token.kind === "variable") return "n3"
    if (previous === "{" && word !== "|") format = "trig"
    if (word === "." && terms === 4) return "nquads"
    if (word === "." && terms >= 0) terms = 0
    else if (word === "^^") terms--
    else if (["iri", "blank", "string"].includes(token.kind)) terms++
    else if (token.kind !== "language") terms = -Infinity
    previous = word
  }
  return format
}
