// The engine writes XML that other parsers refuse or read differently. What XML can hold is mended here, and what it
// cannot is refused.

import { prefixes } from "../../schemas/ontology/vocabulary.js"

// oxlint-disable-next-line no-control-regex
const FORBIDDEN = /[\0-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]/

const codePoint = (character: string) => `U+${character.charCodeAt(0).toString(16).toUpperCase().padStart(4, "0")}`

/** A parser turns these into line feeds, the last two in XML 1.1, unless they are written as references. */
const withLineEndsEscaped = (xml: string): string => xml.replace(/[\r\x85\u2028]/g, (end) => `&#${end.charCodeAt(0)};`)

const MAX_SHOWN = 300

/** SPARQL results in XML, made well-formed. Throws if they cannot be. */
export const soundResultsXml = (xml: string): string => {
  const found = FORBIDDEN.exec(xml)
  if (found === null) return withLineEndsEscaped(xml)
  const [, variable, value = ""] =
    /name="([^"]*)".*>(.*)/s.exec(xml.slice(xml.lastIndexOf("<binding ", found.index), found.index + 1)) ?? []
  throw new Error(
    `XML cannot hold ${codePoint(found[0])}, which is in ?${variable} = ${JSON.stringify(value.slice(-MAX_SHOWN))}…. Ask for JSON, CSV or TSV.`
  )
}

const NAME_START = String.raw`A-Z_a-z\xC0-\xD6\xD8-\xF6\xF8-\u02FF\u0370-\u037D\u037F-\u1FFF\u2070-\u218F\u2C00-\u2FEF\u3001-\uD7FF\uF900-\uFDCF\uFDF0-\uFFFD\u{10000}-\u{EFFFF}`
const ENDS_IN_NAME = new RegExp(String.raw`[${NAME_START}][\u0300-\u036F\d.\xB7\u203F\u2040-]*>$`, "u")
const RESERVED = new RegExp(
  `^<(?:${prefixes.rdf}(?:Description|li|RDF|ID|about|parseType|resource|nodeID|datatype|aboutEach|aboutEachPrefix|bagID)>|http://www.w3.org/2000/xmlns/[^/#]*>)`
)

/** Why RDF/XML cannot hold a line of N-Triples, if it cannot. */
const obstacleIn = (line: string): string | undefined => {
  for (const [, predicate] of line.matchAll(/(?<=^|<<\( )\S+ (<\S+>)|"(?:[^"\\]|\\.)*"/g)) {
    if (predicate === undefined) continue
    if (!ENDS_IN_NAME.test(predicate)) return "its predicate does not end in an XML name"
    if (RESERVED.test(predicate)) return "its predicate is reserved in RDF/XML"
  }
  const forbidden = FORBIDDEN.exec(line.replace(/\\u[\dA-F]{4}|\\./g, (escape) => JSON.parse(`"${escape}"`)))
  return forbidden === null ? undefined : `XML has no way to write ${codePoint(forbidden[0])}`
}

const refuseFirstObstacle = (triples: Iterable<string>): void => {
  for (const line of triples) {
    const obstacle = obstacleIn(line)
    if (obstacle === undefined) continue
    const shown = line.length > MAX_SHOWN ? `${line.slice(0, MAX_SHOWN)}…` : line
    throw new Error(`RDF/XML cannot hold the triple ${shown} (${obstacle}). Use another format, such as turtle.`)
  }
}

/** The engine's element for a class whose IRI does not end in an XML name. */
const NAMELESS_CLASS =
  /<oxprefix: xmlns:oxprefix="([^"]*)"( rdf:(?:about|nodeID)="[^"]*")>(?=\n\t)([^]*?)\n\t<\/oxprefix:>/g

/** The RDF/XML that the engine would `write` of some `triples`, made well-formed. Throws if it cannot be. */
export const soundRdfXml = (write: () => string, triples: () => Iterable<string>): string => {
  let xml: string
  try {
    xml = write()
  } catch (thrown) {
    if (thrown instanceof Error && thrown.message.includes("reserved")) refuseFirstObstacle(triples())
    throw thrown
  }
  if (FORBIDDEN.test(xml) || /<(?:oxprefix: |xmlns:)/.test(xml)) refuseFirstObstacle(triples())
  return (
    withLineEndsEscaped(xml)
      .replace(NAMELESS_CLASS, '<rdf:Description$2>\n\t\t<rdf:type rdf:resource="$1"/>$3\n\t</rdf:Description>')
      // A node's ID is an XML name, which no digit begins.
      .replace(/( rdf:nodeID=")(?=[\d_])/g, "$1_")
  )
}
