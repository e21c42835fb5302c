import * as Effect from "effect/Effect"
import type { StoreError } from "../../../schemas/errors.js"
import { termsOf } from "../embedded/engine/lines.js"
import type { Graph, Server } from "./Server.js"

/** Below this, asking after each triple is quicker than counting the graph twice. */
const MAX_CHECKED = 500

/** Writes users' quads, and keeps count of what that changes. */
export class QuadWriter {
  readonly changed = { inserted: 0, deleted: 0 }

  constructor(private readonly server: Server) {}

  /** `lines` are N-Quads; those with no graph go to `into`. */
  write(verb: "INSERT" | "DELETE", lines: Iterable<string>, into: Graph = "default"): Effect.Effect<void, StoreError> {
    const { server } = this
    const byGraph = new Map<Graph, Set<string>>()
    for (const line of lines) {
      const terms = termsOf(line)
      const graph = terms[3]?.[0] ?? into
      byGraph.set(graph, (byGraph.get(graph) ?? new Set<string>()).add(`${terms.slice(0, 3).flat().join(" ")} .`))
    }
    const writeGraph = ([graph, triples]: readonly [Graph, ReadonlySet<string>]) =>
      Effect.gen(this, function* () {
        const isSmall = triples.size <= MAX_CHECKED
        const before = yield* isSmall ? server.holds(graph, triples) : server.count(graph)
        yield* server.write(verb, graph, triples, false)
        const after = isSmall ? (verb === "INSERT" ? triples.size : 0) : yield* server.count(graph)
        this.changed[verb === "INSERT" ? "inserted" : "deleted"] += Math.abs(after - before)
      })
    return Effect.forEach(byGraph, writeGraph, { discard: true })
  }

  clear(graph: Graph): Effect.Effect<void, StoreError> {
    return Effect.gen(this, function* () {
      this.changed.deleted += yield* this.server.count(graph)
      yield* this.server.clear(graph)
      if (graph === "default") yield* this.server.clear(this.server.catalog)
    })
  }
}
