// The steps of an update that need no data, which the embedded and the remote store share. An empty engine does the
// parsing, so that prefixes, relative IRIs and literals mean what they mean in a query. Each step throws on bad input.

import { messageOf } from "../../../../schemas/errors.js"
import { typedLiterals } from "../../../sparql/literals.js"
import {
  type Modify,
  type Operation,
  operationsOf,
  type Target,
  withoutDeclarations
} from "../../../sparql/operations.js"
import { tokens } from "../../../sparql/tokens.js"
import type { UpdateRequest } from "../../GraphStore.js"
import { notesOnStoring } from "./literals.js"
import { isTrap, type Store, withScratch } from "./oxigraph.js"
import * as quads from "./quads.js"
import { instantiator, templateOf, variablesOf } from "./template.js"

export type Update = Omit<UpdateRequest, "open">

const ABSENT = "<urn:x:absent>"

/**
 * The engine parses a whole update before it runs any of it, so one that starts with a failing operation is only
 * parsed. It takes declarations at the very start alone.
 */
const checkSyntax = ({ update, baseIri }: Update): void => {
  const { declarations, rest } = withoutDeclarations(update)
  try {
    withScratch((scratch) => scratch.update(`${declarations} DROP GRAPH ${ABSENT} ;\n${rest}`, { base_iri: baseIri }))
  } catch (error) {
    if (isTrap(error)) throw error
    const message = messageOf(error)
    if (message.includes(ABSENT)) return
    throw new Error(message.replace(/^error at (\d+)/, (_, line) => `error at ${Math.max(1, Number(line) - 1)}`))
  }
}

const hasProtocolDataset = ({ usingGraphs = [], usingNamedGraphs = [] }: Omit<Update, "update">): boolean =>
  usingGraphs.length + usingNamedGraphs.length > 0

/** All that can be refused before any operation runs is refused here, since a remote store cannot undo one. */
export const parseUpdate = (request: Update): Array<Operation> => {
  checkSyntax(request)
  const operations = operationsOf(request.update)
  const namesDataset = (each: Operation) => each.kind === "modify" && (each.with !== undefined || each.from !== "")
  if (hasProtocolDataset(request) && operations.some(namesDataset)) {
    throw new Error("An update with USING or WITH cannot also be given using-graph-uri or using-named-graph-uri")
  }
  return operations
}

export const resolveTarget = (target: Target, prologue: string, baseIri: string | undefined): quads.Scope => {
  if (target === "DEFAULT") return "default"
  if (target === "NAMED") return "named"
  if (target === "ALL") return "all"
  const select = `${prologue} SELECT ?g { VALUES ?g { ${target} } }`
  const [row] = withScratch((scratch) => quads.rows(scratch, select, { base_iri: baseIri }))
  return `<${row![0]!.slice(1)}`
}

/** Gives `use` a store that holds the quads of an INSERT DATA or a DELETE DATA. */
export const withData = <A>(
  { data, prologue }: Extract<Operation, { data: string }>,
  baseIri: string | undefined,
  use: (data: Store) => A
): A =>
  withScratch((scratch) => {
    scratch.update(`${prologue} INSERT DATA ${data}`, { base_iri: baseIri })
    return use(scratch)
  })

/** A DELETE/INSERT as a query, and functions from each of its solutions to the lines to delete and to insert. */
export const planModify = (
  operation: Modify,
  prologue: string,
  { baseIri, usingGraphs = [], usingNamedGraphs = [] }: Omit<Update, "update">
) => {
  const withGraph = operation.with && resolveTarget(operation.with, prologue, baseIri)
  const deleted = templateOf(operation.delete, prologue, baseIri)
  const inserted = templateOf(operation.insert, prologue, baseIri)
  const variables = [...new Set([...variablesOf(deleted), ...variablesOf(inserted)])]
  const graphs = new Set<string>()
  return {
    query: `${prologue} SELECT ${variables.join(" ") || "(1 AS ?_one)"} ${operation.from} WHERE ${operation.where}`,
    variables,
    dataset: hasProtocolDataset({ usingGraphs, usingNamedGraphs })
      ? { defaultGraphs: usingGraphs, namedGraphs: usingNamedGraphs }
      : withGraph !== undefined && operation.from === ""
        ? { defaultGraphs: [withGraph.slice(1, -1)] }
        : {},
    toDelete: instantiator(deleted, variables, withGraph, () => {}),
    toInsert: instantiator(inserted, variables, withGraph, (graph) => graphs.add(graph)),
    /** The graphs that `toInsert` has named so far. */
    graphs
  }
}

/** What the engine makes of the literals that some operations insert. */
export const notesOnInserting = (operations: ReadonlyArray<Operation>): Array<string> => {
  function* inserted() {
    for (const operation of operations) {
      if (operation.kind === "insertData") yield* tokens(`${operation.prologue} ${operation.data}`)
      if (operation.kind === "modify") yield* [...tokens(operation.prologue), ...operation.insert]
    }
  }
  return notesOnStoring(typedLiterals(inserted()))
}
