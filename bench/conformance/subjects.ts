import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import * as ManagedRuntime from "effect/ManagedRuntime"
import { readFileSync } from "node:fs"
import { extname } from "node:path"
import { namedNode, Store } from "oxigraph"
import { Application, Settings, type Tool, Tools } from "../../src/index.js"

/** What the suites are run against. Each method rejects what is not valid. */
export interface Subject {
  readonly load: (file: string, base: string, graph?: string) => Promise<unknown>
  readonly query: (query: string, format: "json" | "csv" | "tsv") => Promise<string>
  readonly update: (update: string) => Promise<unknown>
  readonly nquads: () => Promise<string>
  readonly reopen: () => Promise<unknown>
}

export const bareOxigraph = (): Subject => {
  const store = new Store()
  return {
    load: async (file, base, graph) =>
      store.load(readFileSync(file), {
        format: extname(file).slice(1),
        base_iri: base,
        to_graph_name: graph ? namedNode(graph) : undefined
      }),
    query: async (query, format) =>
      store.query(query, { results_format: /^\s*(CONSTRUCT|DESCRIBE)\b/im.test(query) ? "nt" : format }) as string,
    update: async (update) => store.update(update),
    nquads: async () => store.dump({ format: "nq" }),
    reopen: async () => {}
  }
}

/** Our tool programs on a durable store. */
export const ours = (storePath: string): Subject => {
  const open = () =>
    ManagedRuntime.make(
      Layer.provideMerge(Application.layer, Settings.layer({ storePath, maxResultChars: 0, remoteLoad: false }))
    )
  let runtime = open()
  const call = (tool: Tool.Callable<Application.Application>, input: object) =>
    runtime.runPromise(Effect.map(tool.call(input), ({ text }) => text))
  return {
    load: (input, base_iri, graph) => call(Tools.loadRdf, { input, base_iri, graph }),
    query: (query, format) => call(Tools.sparqlQuery, { query, format }),
    update: (update) => call(Tools.sparqlUpdate, { update }),
    nquads: () => call(Tools.exportRdf, { format: "nquads" }),
    reopen: async () => {
      await runtime.dispose()
      runtime = open()
    }
  }
}
