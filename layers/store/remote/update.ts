import * as Effect from "effect/Effect"
import * as Stream from "effect/Stream"
import { type Failure, messageOf, SparqlError } from "../../../schemas/errors.js"
import { scan } from "../../sparql/tokens.js"
import { split } from "../embedded/engine/lines.js"
import type { Modify, Operation, Target } from "../../sparql/operations.js"
import { withScratch } from "../embedded/engine/oxigraph.js"
import * as quads from "../embedded/engine/quads.js"
import { notesOnInserting, parseUpdate, planModify, resolveTarget, withData } from "../embedded/engine/updateSteps.js"
import { sparqlFailure } from "../faults.js"
import type { Changed, UpdateRequest } from "../GraphStore.js"
import { type MaybeNoted, withNotes } from "../notes.js"
import { loadDocument, triplesOf } from "./documents.js"
import { withDistinctTriples } from "./merge.js"
import { QuadWriter } from "./QuadWriter.js"
import { toNTriples } from "../solutions.js"
import type { Graph, Server } from "./Server.js"

/**
 * Runs an update as queries and batches of plain data. Servers differ in what else they take, none says what it
 * changed, and none knows which graph stands in for the default one.
 */
export const runUpdate = (server: Server, request: UpdateRequest): Effect.Effect<Changed & MaybeNoted, Failure> =>
  Effect.gen(function* () {
    const { baseIri, open, update } = request
    const writer = new QuadWriter(server)
    const notes: Array<string> = []
    const locally = <A>(compute: () => A) =>
      Effect.try({ try: compute, catch: (thrown) => sparqlFailure(update, messageOf(thrown)) })

    const modify = (operation: Modify, prologue: string) =>
      Effect.gen(function* () {
        const plan = yield* locally(() => planModify(operation, prologue, request))
        const query = scan(`${baseIri ? `BASE <${baseIri}>` : ""} ${plan.query}`)
        const dataset = yield* server.datasetFor(query, plan.dataset)
        const { text } = yield* withDistinctTriples(server, query, dataset, (note) => notes.push(note))
        const results = yield* server.solve(text, dataset)
        const solutions = (typeof results === "boolean" ? [] : results.rows).map((row) =>
          plan.variables.map((name) => toNTriples(row[name.slice(1)]))
        )
        if (solutions.some((terms) => terms.some((term) => /^(<<\(.* )?_:server/.test(term)))) {
          return yield* new SparqlError({
            reason:
              "The update matches blank nodes that the server made, which cannot be named from outside. Send it to the server itself."
          })
        }
        yield* writer.write("DELETE", solutions.flatMap(plan.toDelete))
        yield* writer.write("INSERT", solutions.flatMap(plan.toInsert))
      })

    const mustExist = (graph: Graph, isSilent: boolean) =>
      Effect.gen(function* () {
        if (graph[0] === "<" && !isSilent && (yield* server.count(graph)) === 0)
          yield* new SparqlError({ reason: `The graph ${graph} does not exist` })
      })

    const perform = (operation: Operation) =>
      Effect.gen(function* () {
        const graphOf = (target: Target) => locally(() => resolveTarget(target, operation.prologue, baseIri))
        switch (operation.kind) {
          case "insertData":
          case "deleteData": {
            const lines = yield* locally(() =>
              withData(operation, baseIri, (data) => [...quads.read(data, "all")].flatMap(split))
            )
            return yield* writer.write(operation.kind === "insertData" ? "INSERT" : "DELETE", lines)
          }
          case "modify":
            return yield* modify(operation, operation.prologue)
          case "load": {
            const [source, into] = [yield* graphOf(operation.source), yield* graphOf(operation.into ?? "DEFAULT")]
            const load = Effect.flatMap(open(source.slice(1, -1)), (document) =>
              loadDocument(writer, document, into)
            ).pipe(Effect.map((loaded) => notes.push(...(loaded.notes ?? []))))
            return yield* Effect.catchIf(
              load,
              ({ _tag }) => operation.isSilent && _tag !== "StoreError",
              () => Effect.void
            )
          }
          case "create":
            return
          case "clear":
          case "drop": {
            const scope = yield* graphOf(operation.target)
            const named =
              scope === "named" || scope === "all" ? (yield* server.namedGraphs).map((name) => `<${name}>`) : []
            return yield* Effect.forEach(
              [...named, ...(scope === "named" ? [] : [scope === "all" ? "default" : scope])],
              (graph) => writer.clear(graph)
            )
          }
          default: {
            const [from, to] = [yield* graphOf(operation.from), yield* graphOf(operation.to)]
            if (from === to) return
            if (operation.kind !== "add") yield* Effect.zipRight(mustExist(from, operation.isSilent), writer.clear(to))
            yield* Stream.runForEach(triplesOf(server, from), (triples) =>
              writer.write(
                "INSERT",
                triples.map((triple) => `${triple} .`),
                to
              )
            )
            if (operation.kind === "move") yield* writer.clear(from)
          }
        }
      })

    const operations = yield* locally(() => parseUpdate(request))
    yield* Effect.forEach(operations, perform, { discard: true })
    return withNotes(writer.changed, [...notesOnInserting(operations), ...notes])
  })

/** The engine's own account of what is wrong with a query's syntax, if anything is. */
export const syntaxErrorIn = (query: string, baseIri: string | undefined) => {
  try {
    withScratch((scratch) => scratch.query(query, { base_iri: baseIri, results_format: "no such format" }))
  } catch (thrown) {
    const failure = sparqlFailure(query, messageOf(thrown))
    if (failure._tag === "SparqlSyntaxError") return failure
  }
  return undefined
}
