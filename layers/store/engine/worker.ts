import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs"
import { join } from "node:path"
import { parentPort, workerData } from "node:worker_threads"
import { defaultGraph, namedNode, Store } from "oxigraph"
import { rdfFormats, type RdfFormat, resultFormats } from "../../../schemas/formats.js"
import type { Part, SourceRecord } from "../../../schemas/source.js"
import type { QueryRequest, QueryResult } from "../GraphStore.js"

type Source = { record: SourceRecord; parts: Map<string, Part> }
const folder = workerData as string | undefined
const store = new Store()
const sources = new Map<string, Source>()
const file = folder === undefined ? undefined : join(folder, "snapshot.json")
if (file !== undefined && existsSync(file)) {
  const saved = JSON.parse(readFileSync(file, "utf8")) as { quads: string; sources: Array<[SourceRecord, Array<Part>]> }
  store.load(saved.quads, { format: "nq", lenient: true })
  for (const [record, parts] of saved.sources)
    sources.set(record.id, { record, parts: new Map(parts.map((part) => [part.key, part])) })
}
const saving = <A>(write: () => A) => {
  const before = store.size
  write()
  if (folder !== undefined && file !== undefined) {
    mkdirSync(folder, { recursive: true })
    writeFileSync(join(folder, ".gitignore"), "*\n")
    const saved = [...sources.values()].map(({ record, parts }) => [record, [...parts.values()]])
    writeFileSync(`${file}.new`, JSON.stringify({ quads: store.dump({ format: "nq" }), sources: saved }))
    renameSync(`${file}.new`, file)
  }
  return { inserted: Math.max(0, store.size - before), deleted: Math.max(0, before - store.size) }
}
const graphTerm = (name: string) => (name === "default" ? defaultGraph() : namedNode(name))
const retract = (parts: Array<Part>) => {
  for (const part of parts) store.update(`DELETE DATA { ${part.triples} }`)
  if (parts.some((part) => !part.exclusive))
    for (const source of sources.values())
      for (const part of source.parts.values()) if (!part.exclusive) store.load(part.triples, { format: "nt" })
}
const drop = (id: string) => {
  const parts = [...(sources.get(id)?.parts.values() ?? [])]
  sources.delete(id)
  retract(parts)
}

const operations = {
  query: (request: QueryRequest): QueryResult => {
    const keyword = /\b(select|ask|construct|describe)\b/i
      .exec(request.query.replace(/<[^<>\s]*>|#.*/g, ""))?.[1]
      ?.toLowerCase()
    const form = keyword === "select" ? "solutions" : keyword === "ask" ? "boolean" : "graph"
    const body = store.query(request.query, {
      base_iri: request.baseIri,
      results_format: (form === "graph"
        ? rdfFormats[request.graphFormat ?? "ntriples"]
        : resultFormats[request.resultFormat ?? "json"]
      ).mediaType,
      ...(request.defaultGraphs?.includes("union")
        ? { use_default_graph_as_union: true }
        : request.defaultGraphs && { default_graph: request.defaultGraphs.map(graphTerm) }),
      ...(request.namedGraphs && { named_graphs: request.namedGraphs.map(namedNode) })
    })
    return { form, body: body as string }
  },
  update: (update: string, base_iri?: string) => saving(() => store.update(update, { base_iri })),
  load: (chunks: Array<Uint8Array>, format: RdfFormat, base_iri?: string, graph?: string) =>
    saving(() =>
      store.load(chunks, {
        format: rdfFormats[format].mediaType,
        base_iri,
        to_graph_name: graphTerm(graph ?? "default")
      })
    ),
  dump: (format: RdfFormat, graph?: string) =>
    store.dump({ format: rdfFormats[format].mediaType, ...(graph && { from_graph_name: graphTerm(graph) }) }),
  graphs: () => [
    ...(store.query("ASK { ?s ?p ?o }") ? ["default"] : []),
    ...(store.query("SELECT ?g { GRAPH ?g {} }") as Array<Map<string, { value: string }>>).map(
      (row) => row.get("g")!.value
    )
  ],
  size: () => store.size,
  sources: () => [...sources.values()].map((source) => source.record),
  parts: (id: string) => [...(sources.get(id)?.parts.values() ?? [])].map(({ triples, ...rest }) => rest),
  write: (record: SourceRecord, changes: Map<string, Part | undefined>, supersedes: ReadonlyArray<string>) =>
    saving(() => {
      supersedes.forEach(drop)
      const parts = sources.get(record.id)?.parts ?? new Map<string, Part>()
      sources.set(record.id, { record, parts })
      const old = [...changes.keys()].flatMap((key) => parts.get(key) ?? [])
      for (const part of old) parts.delete(part.key)
      retract(old)
      for (const part of changes.values()) {
        if (part === undefined) continue
        parts.set(part.key, part)
        store.load(part.triples, { format: "nt" })
      }
    }),
  remove: (ids: ReadonlyArray<string>) => saving(() => ids.forEach(drop))
}
export type Operations = typeof operations

parentPort!.on("message", ({ name, values }: { name: keyof Operations; values: Array<unknown> }) => {
  try {
    parentPort!.postMessage({ value: Reflect.apply(operations[name], undefined, values) })
  } catch (error) {
    parentPort!.postMessage({ error: error instanceof Error ? error.message : String(error) })
  }
})
