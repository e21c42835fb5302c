import { messageOf } from "../../../../schemas/errors.js"
import type { UpdateRequest } from "../../GraphStore.js"
import { typedLiterals } from "../../../sparql/literals.js"
import { nesting } from "../../../sparql/outline.js"
import { keyword, type Token, tokens } from "../../../sparql/tokens.js"
import { evaluate } from "./evaluate.js"
import { Spool } from "./lines.js"
import { notesOnStoring } from "./literals.js"
import { type Modify, type Operation, operationsOf, type Target } from "../../../sparql/operations.js"
import { isTrap, withScratch } from "./oxigraph.js"
import * as quads from "./quads.js"
import { instantiator, templateOf, variablesOf } from "./template.js"
import type { Transaction } from "./Transaction.js"

export type Update = Omit<UpdateRequest, "open">
type Using = Pick<Update, "usingGraphs" | "usingNamedGraphs">

/** A LOAD, which only the caller can open. */
export interface Wanted {
  readonly source: string
  readonly into: string | undefined
  readonly isSilent: boolean
}

const ABSENT = "<urn:x:absent>"

/** The engine takes declarations only at the very start. Blanking them where they were keeps every position. */
const withoutDeclarations = (update: string) => {
  let [declarations, rest, from, depth] = ["", "", 0, 0]
  let held: Array<Token> = []
  let isAtStart = true
  for (const token of tokens(update)) {
    const word = keyword(held[0] ?? token)
    if (!isAtStart || (word !== "PREFIX" && word !== "BASE")) {
      isAtStart = (depth += nesting(token)) === 0 && token.text === ";"
      continue
    }
    if (held.push(token) < (word === "PREFIX" ? 3 : 2)) continue
    if (token.kind !== "iri" || (word === "PREFIX" && !/^[^:]*:$/.test(held[1]!.text))) break
    declarations += `${held.map(({ text }) => text).join(" ")} `
    rest += update.slice(from, held[0]!.start) + update.slice(held[0]!.start, token.end).replace(/[^\r\n]/gu, " ")
    ;[from, held] = [token.end, []]
  }
  return { declarations, rest: rest + update.slice(from) }
}

/** The engine parses a whole update before it runs any of it, and here the first operation fails. */
export const checkSyntax = ({ update, baseIri }: Update): void => {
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

/**
 * Runs an update, pausing at each LOAD. The engine reports no changes and cannot repeat `NOW()` or a blank node, so it
 * only evaluates: each operation becomes the quads to delete and to insert.
 */
export function* run(request: Update, transaction: Transaction): Generator<Wanted, ReadonlyArray<string>> {
  const { dataset } = transaction
  const base_iri = request.baseIri
  const notes: Array<string> = []

  const resolve = (target: Target, prologue: string): quads.Scope => {
    if (target === "DEFAULT") return "default"
    if (target === "NAMED") return "named"
    if (target === "ALL") return "all"
    const [row] = quads.rows(dataset.store, `${prologue} SELECT ?g { VALUES ?g { ${target} } }`, { base_iri })
    return `<${row![0]!.slice(1)}`
  }

  const datasetOf = (operation: Modify, withGraph: string | undefined, using: Using) => {
    const { usingGraphs = [], usingNamedGraphs = [] } = using
    if (usingGraphs.length + usingNamedGraphs.length === 0) {
      return withGraph === undefined || operation.from !== "" ? {} : { defaultGraphs: [withGraph.slice(1, -1)] }
    }
    if (withGraph !== undefined || operation.from !== "") {
      throw new Error("An update with USING or WITH cannot also be given using-graph-uri or using-named-graph-uri")
    }
    return { defaultGraphs: usingGraphs, namedGraphs: usingNamedGraphs }
  }

  const modify = (operation: Modify, prologue: string, using: Using): void => {
    const withGraph = operation.with && resolve(operation.with, prologue)
    const deleted = templateOf(operation.delete, prologue, base_iri)
    const inserted = templateOf(operation.insert, prologue, base_iri)
    const variables = [...new Set([...variablesOf(deleted), ...variablesOf(inserted)])]
    const query = `${prologue} SELECT ${variables.join(" ") || "?_"} ${operation.from} WHERE ${operation.where}`
    const { result: solutions, notes: warnings } = evaluate(
      dataset,
      { query, baseIri: base_iri, ...datasetOf(operation, withGraph, using) },
      (text, options) => quads.rows(dataset.store, text, options)
    )
    dataset.merge.release()
    notes.push(...warnings)

    const graphs = new Set<string>()
    const toDelete = instantiator(deleted, variables, withGraph, () => {})
    const toInsert = instantiator(inserted, variables, withGraph, (graph) => graphs.add(graph))
    const [deletions, insertions] = [new Spool(), new Spool()]
    for (const solution of solutions) {
      for (const line of toDelete(solution)) deletions.add(line)
      for (const line of toInsert(solution)) insertions.add(line)
    }
    for (const lines of deletions) transaction.delete(lines)
    transaction.createGraphs(graphs)
    for (const lines of insertions) transaction.insert(lines)
  }

  const clear = (kind: "clear" | "drop", scope: quads.Scope, isSilent: boolean): void => {
    const isOneGraph = scope[0] === "<"
    if (isOneGraph && !dataset.graphs.has(scope)) {
      if (isSilent) return
      throw new Error(`The graph ${scope} does not exist`)
    }
    transaction.clear(scope)
    if (kind === "drop" && scope !== "default") transaction.dropGraphs(isOneGraph ? [scope] : dataset.graphs)
  }

  const add = (from: quads.Scope, to: quads.Scope): void => {
    const inGraph = (scope: quads.Scope) => (scope === "default" ? "{ ?s ?p ?o }" : `{ GRAPH ${scope} { ?s ?p ?o } }`)
    const insert = [...tokens(inGraph(to))].slice(1, -1)
    modify({ kind: "modify", delete: [], insert, from: "", where: inGraph(from) }, "", {})
  }

  const perform = (operation: Exclude<Operation, { kind: "load" }>): void => {
    const { prologue } = operation
    switch (operation.kind) {
      case "insertData":
      case "deleteData":
        return withScratch((scratch) => {
          scratch.update(`${prologue} INSERT DATA ${operation.data}`, { base_iri })
          if (operation.kind === "insertData") transaction.createGraphs(quads.graphsOf(scratch))
          for (const lines of quads.read(scratch, "all")) {
            if (operation.kind === "insertData") transaction.insert(lines)
            else transaction.delete(lines)
          }
        })
      case "modify":
        return modify(operation, prologue, request)
      case "clear":
      case "drop":
        return clear(operation.kind, resolve(operation.target, prologue), operation.isSilent)
      case "create": {
        const graph = resolve(operation.target, prologue)
        if (dataset.graphs.has(graph) && !operation.isSilent) throw new Error(`The graph ${graph} already exists`)
        return transaction.createGraphs([graph])
      }
      case "add":
      case "copy":
      case "move": {
        const [from, to] = [resolve(operation.from, prologue), resolve(operation.to, prologue)]
        if (from === to) return
        // Going on would empty the target for the sake of a misspelt name.
        if (operation.kind !== "add" && from !== "default" && !dataset.graphs.has(from) && !operation.isSilent) {
          throw new Error(`The graph ${from} does not exist`)
        }
        if (operation.kind !== "add") clear("drop", to, true)
        add(from, to)
        if (operation.kind === "move") clear("drop", from, true)
      }
    }
  }

  checkSyntax(request)
  const operations = operationsOf(request.update)
  for (const operation of operations) {
    if (operation.kind !== "load") perform(operation)
    else {
      const iri = (target: Target) => resolve(target, operation.prologue).slice(1, -1)
      yield { source: iri(operation.source), into: operation.into && iri(operation.into), isSilent: operation.isSilent }
    }
  }
  return [...notesOnInserting(operations), ...notes]
}
