import { prefixes } from "../../../../schemas/ontology/vocabulary.js"
import { joined, type Lines } from "./lines.js"
import { withScratch } from "./oxigraph.js"

/** What `Triples` may spell differently from the engine: rare characters, and any value but a plain integer or `true`. */
const MAY_BE_NONCANONICAL = new RegExp(
  String.raw`\\u|[\x7f\ufffe\uffff]|"@[\w-]+ \.(?:\n|$)|"\^\^(?!(?<="(?:0|-?[1-9]\d*)"\^\^)<${prefixes.xsd}integer>|(?<="true"\^\^)<${prefixes.xsd}boolean>)`
)

/** A part's triples as `Lines`. */
export const canonical = (triples: string): Lines => {
  if (!MAY_BE_NONCANONICAL.test(triples) && triples.endsWith("\n")) return Buffer.from(triples)
  const lines = triples.split("\n").filter((line) => line !== "")
  const respelled = withScratch((scratch) => {
    scratch.load(joined(lines.filter((line) => MAY_BE_NONCANONICAL.test(line))), { format: "nt", lenient: true })
    return scratch.dump({ format: "nq" })
  })
  return Buffer.concat([joined(lines.filter((line) => !MAY_BE_NONCANONICAL.test(line))), Buffer.from(respelled)])
}
