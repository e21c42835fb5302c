import type { RdfFormat } from "../../schemas/formats.js"

/** A place where a document can stop, and the text that makes it whole again. */
export interface Stop {
  readonly end: number
  readonly closing: string
}

/** In Turtle and its relatives as the engine writes them, a line ends with `.` or `;` and no literal spans two. */
function* lineStops(text: string): Generator<Stop> {
  let isInGraph = false
  for (const { 1: mark, index } of text.matchAll(/([.;{}])\n/g)) {
    if (mark === "{" || mark === "}") isInGraph = mark === "{"
    else yield { end: index, closing: isInGraph ? ".\n}\n" : ".\n" }
  }
}

function* xmlStops(text: string): Generator<Stop> {
  const closers: Array<string> = []
  for (const { 0: tag, 1: name, index } of text.matchAll(/<\/?([^\s<>/?]+)[^<>]*>/g)) {
    if (tag.startsWith("</")) closers.shift()
    else if (!tag.endsWith("/>") && closers.unshift(`</${name}>`) > 1) continue
    // Inside the root and a node's element, every property is whole.
    if (closers.length <= 2) yield { end: index + tag.length, closing: closers.join("") }
  }
}

function* jsonStops(text: string): Generator<Stop> {
  const closers: Array<string> = []
  let isInString = false
  for (const { 0: mark, index } of text.matchAll(/\\.|["{}[\]]/g)) {
    if (mark === '"') isInString = !isInString
    else if (isInString) continue
    else if (mark === "{" || mark === "[") closers.unshift(mark === "{" ? "}" : "]")
    else closers.shift()
    // After the opening of the outermost list, and after any value or node in a list.
    if (!isInString && closers[0] === "]" && (mark === "}" || closers.length === 1)) {
      yield { end: index + 1, closing: closers.join("") }
    }
  }
}

/** The places, in order, where the start of a serialisation can stop and still be valid. */
export const stopsOf = (text: string, format: RdfFormat): ReadonlyArray<Stop> => [
  ...(format === "rdfxml" ? xmlStops : format === "jsonld" ? jsonStops : lineStops)(text)
]
