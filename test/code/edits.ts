// One language's graph without a store, for tests that edit its files many times.
import { expect } from "@effect/vitest"
import * as fc from "effect/FastCheck"
import { FileCache } from "../../layers/code/discovery/FileCache.js"
import { LanguageGraph } from "../../layers/code/graph/LanguageGraph.js"
import { extract } from "../../layers/code/parsing/extract.js"

export const graphsOf = async (loader, extractor, resolution = loader) => {
  const parsed = async (path, text, isPrelude = false) => {
    const { facts } = await extract(extractor, path, Buffer.from(text))
    return [path, { path, facts: JSON.parse(JSON.stringify(facts)), isPrelude }]
  }
  const preludes = new Map(
    await Promise.all(Object.entries(resolution.prelude).map(([path, text]) => parsed(path, text, true)))
  )
  const root = { path: "/project", slug: "project" }
  const newGraph = () => new LanguageGraph(loader, root, preludes, new FileCache(root.path, () => false), resolution)

  /** After each random edit, `triplesOf` must give what it does for a new graph. Gives all that it gave, as one text. */
  const expectSameAsFresh = async ({ content, extension, name, source, triplesOf }, options) => {
    let all = ""
    const edits = fc.array(fc.tuple(name, fc.option(content, { freq: 8 })), { minLength: 8, maxLength: 12 })
    const property = fc.asyncProperty(edits, async (list) => {
      const [graph, files] = [newGraph(), new Map()]
      for (const [own, picks] of list) {
        if (picks === null) files.delete(own + extension)
        else files.set(...(await parsed(own + extension, source(own, picks))))
        const triples = triplesOf(graph, files)
        expect(triples).toEqual(triplesOf(newGraph(), files))
        all += [triples].flat().join("")
      }
    })
    await fc.assert(property, options)
    return all
  }

  return { parsed, preludes, newGraph, expectSameAsFresh }
}
