import * as Effect from "effect/Effect"
import { TimeSlice } from "../../files/nextTurn.js"
import type { Boundaries } from "../graph/Boundaries.js"
import type { LanguageGraph } from "../graph/LanguageGraph.js"
import type { PartBuffer } from "./PartBuffer.js"

const made = new WeakMap<LanguageGraph, Boundaries>()

const boundariesOf = async (graph: LanguageGraph): Promise<Boundaries | undefined> => {
  const rules = await graph.loader.boundaries?.()
  const programs = rules && (await graph.programs())
  if (programs === undefined || made.has(graph)) return made.get(graph)
  const { Boundaries } = await import("../graph/Boundaries.js")
  return made.set(graph, new Boundaries(programs, rules!, graph)).get(graph)
}

/** Adds one language's requests and environment variables. Where no file hints at either, that costs nothing. */
export const addBoundaries = (graph: LanguageGraph, parts: PartBuffer) =>
  Effect.gen(function* () {
    const files = graph.workspace.paths().map((path) => graph.workspace.file(path)!)
    const hinted = {
      requests: files.some(({ facts }) => facts.showsHttp) ? files.filter(({ facts }) => facts.mayRequestAt) : [],
      reads: files.filter(({ facts }) => facts.mayReadEnvironment)
    }
    if (hinted.requests.length + hinted.reads.length === 0) return
    const boundaries = yield* Effect.promise(() => boundariesOf(graph))
    const slice = new TimeSlice()
    for (const part of boundaries?.parts(files, hinted) ?? []) {
      if (part) parts.add(part)
      if (slice.isOver) yield* slice.next
    }
  })
