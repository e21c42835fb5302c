import type { Modify, Operation, Target } from "../../../sparql/operations.js"
import { tokens } from "../../../sparql/tokens.js"
import { evaluate } from "./evaluate.js"
import { Spool } from "./lines.js"
import * as quads from "./quads.js"
import type { Transaction } from "./Transaction.js"
import { notesOnInserting, parseUpdate, planModify, resolveTarget, type Update, withData } from "./updateSteps.js"

/** A LOAD, which only the caller can open. */
export interface PendingLoad {
  readonly source: string
  readonly into: string | undefined
  readonly isSilent: boolean
}

/**
 * Runs an update, pausing at each LOAD. The engine reports no changes and cannot repeat `NOW()` or a blank node, so it
 * only evaluates: each operation becomes the quads to delete and to insert.
 */
export function* run(request: Update, transaction: Transaction): Generator<PendingLoad, ReadonlyArray<string>> {
  const { dataset } = transaction
  const { baseIri } = request
  const notes: Array<string> = []
  const resolve = (target: Target, prologue: string) => resolveTarget(target, prologue, baseIri)

  const modify = (operation: Modify, prologue: string, using: Omit<Update, "update">): void => {
    const { query, toDelete, toInsert, graphs, ...plan } = planModify(operation, prologue, using)
    const { result: solutions, notes: warnings } = evaluate(
      dataset,
      { query, baseIri, ...plan.dataset },
      (text, options) => quads.rows(dataset.store, text, options)
    )
    dataset.merge.release()
    notes.push(...warnings)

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
        return withData(operation, baseIri, (data) => {
          if (operation.kind === "insertData") transaction.createGraphs(quads.graphsOf(data))
          for (const lines of quads.read(data, "all")) {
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

  const operations = parseUpdate(request)
  for (const operation of operations) {
    if (operation.kind !== "load") perform(operation)
    else {
      const iri = (target: Target) => resolve(target, operation.prologue).slice(1, -1)
      yield { source: iri(operation.source), into: operation.into && iri(operation.into), isSilent: operation.isSilent }
    }
  }
  return [...notesOnInserting(operations), ...notes]
}
