import { randomBytes, randomUUID } from "node:crypto"
import type { Token } from "../../../sparql/tokens.js"
import { split, termsOf } from "./lines.js"
import { withScratch } from "./oxigraph.js"
import * as quads from "./quads.js"

const VARIABLE = `<urn:${randomUUID()}:`

/** The quads of a DELETE or INSERT clause: each term as tokens, a variable written `?name`. */
export type Template = ReadonlyArray<ReadonlyArray<ReadonlyArray<string>>>

/** Lets the engine expand prefixes, lists and the like, by giving it the clause as data with IRIs for the variables. */
export const templateOf = (clause: ReadonlyArray<Token>, prologue: string, baseIri: string | undefined): Template => {
  if (clause.length === 0) return []
  const data = clause.map((token, index) => {
    const space = token.start === clause[index - 1]?.end ? "" : " "
    return space + (token.kind === "variable" ? ` ${VARIABLE}${encodeURIComponent(token.text.slice(1))}> ` : token.text)
  })
  const restore = (token: string) =>
    token.startsWith(VARIABLE) ? `?${decodeURIComponent(token.slice(VARIABLE.length, -1))}` : token
  return withScratch((scratch) => {
    scratch.update(`${prologue} INSERT DATA { ${data.join("")} }`, { base_iri: baseIri })
    return [...quads.read(scratch, "all")].flatMap(split).map((line) => termsOf(line).map((term) => term.map(restore)))
  })
}

export const variablesOf = (template: Template): Array<string> => template.flat(2).filter((token) => token[0] === "?")

const isIri = (term: string): boolean => term[0] === "<" && term[1] !== "<"
const isNode = (term: string): boolean => isIri(term) || term[0] === "_"

/** A label that begins with a letter is valid in RDF/XML too. */
const freshBlankNodes = (): (() => string) => {
  const stem = `_:b${randomBytes(11).toString("hex")}`
  let count = 0
  return () => stem + (count++).toString(16).padStart(8, "0")
}

/**
 * Makes a function from a solution to the lines that the template gives for it. As SPARQL says, a quad with an
 * unbound variable or a term in the wrong place is left out.
 */
export const instantiator = (
  template: Template,
  variables: ReadonlyArray<string>,
  defaultGraph: string | undefined,
  onGraph: (graph: string) => void
): ((solution: ReadonlyArray<string>) => Array<string>) => {
  const columns = new Map(variables.map((variable, column) => [variable, column]))
  const blankNodes = [...new Set(template.flat(2).filter((token) => token[0] === "_"))]
  const fresh = freshBlankNodes()
  return (solution) => {
    const labels = blankNodes.length === 0 ? undefined : new Map(blankNodes.map((label) => [label, fresh()]))
    const value = (token: string) => (token[0] === "?" ? solution[columns.get(token)!]! : (labels?.get(token) ?? token))
    const fill = (term: ReadonlyArray<string>): string => {
      if (term.length === 1) return value(term[0]!)
      const tokens = term.map(value)
      const isSound = tokens.every(
        (token, at) => token !== "" && (term[at] !== "<<(" || (isNode(tokens[at + 1]!) && isIri(tokens[at + 2]!)))
      )
      return isSound ? tokens.join(" ") : ""
    }
    const lines: Array<string> = []
    for (const quad of template) {
      const [subject = "", predicate = "", object = "", graph = defaultGraph] = quad.map(fill)
      if (!isNode(subject) || !isIri(predicate) || object === "" || (graph !== undefined && !isNode(graph))) continue
      if (graph !== undefined) onGraph(graph)
      lines.push(`${subject} ${predicate} ${object} ${graph === undefined ? "" : `${graph} `}.`)
    }
    return lines
  }
}
