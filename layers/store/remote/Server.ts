import * as Effect from "effect/Effect"
import { StoreError } from "../../../schemas/errors.js"
import { resultFormats } from "../../../schemas/formats.js"
import { digest } from "../../files/digest.js"
import { withoutEscapedNames } from "../../sparql/names.js"
import { counting, TOTAL } from "../../sparql/window.js"
import type { QueryRequest } from "../GraphStore.js"
import { limitOf, outline } from "../../sparql/outline.js"
import { keyword, scan, type Scanned } from "../../sparql/tokens.js"
import { asStoreError, type Endpoint, type EndpointFailure, type Parameters } from "./Endpoint.js"
import { type Solution, type Solutions, textOf } from "../solutions.js"
import { parseResults, SKOLEM } from "./results.js"

/** `"default"`, or an IRI in angle brackets. */
export type Graph = string

const CATALOGS = "urn:oxigraph-mcp:catalog:"
const NO_GRAPH = "urn:oxigraph-mcp:empty"

/** What Virtuoso keeps for itself. */
const SYSTEM_GRAPHS =
  /^(http:\/\/www\.openlinksw\.com\/schemas\/virtrdf#|http:\/\/www\.w3\.org\/(ns\/ldp|2002\/07\/owl)#|http:\/\/localhost:\d+\/(DAV\/?|sparql)|urn:(activitystreams-owl:map|core:services:sparql))$/

/** Virtuoso refuses a request that compiles to more than 10,000 lines of SQL. */
const TRIPLES_PER_BATCH = 800
const CHARACTERS_PER_BATCH = 500_000
const ROWS_PER_PAGE = 50_000

/** A server that cuts results without saying so does it at a round number. */
const ROUND = 50
export const isRound = (count: number): boolean => count > 0 && count % ROUND === 0

export class CutShort extends StoreError {}

export function* batchesOf(lines: Iterable<string>, most = TRIPLES_PER_BATCH): Generator<Array<string>> {
  let [batch, characters] = [[] as Array<string>, 0]
  for (const line of lines) {
    batch.push(line)
    if (batch.length < most && (characters += line.length) < CHARACTERS_PER_BATCH) continue
    yield batch
    ;[batch, characters] = [[], 0]
  }
  if (batch.length > 0) yield batch
}

const portable = (text: string): string => (text.includes("\\") ? withoutEscapedNames(scan(text)) : text)

const skolemised = (triple: string): string =>
  triple.includes("_:")
    ? triple.replace(/"(?:[^"\\]|\\.)*"|(?<=^| )_:(\S+)/g, (found, label?: string) =>
        label ? `<${SKOLEM}${label}>` : found
      )
    : triple

/** The remote dataset, with one of its graphs standing in for the default graph. */
export class Server {
  readonly catalog: Graph

  constructor(
    readonly endpoint: Endpoint,
    private readonly standIn: string | undefined
  ) {
    this.catalog = `<${CATALOGS}${digest(standIn ?? "")}>`
  }

  /** A pattern or some data in a graph. */
  within(graph: Graph, content: string): string {
    const name = graph === "default" ? this.standIn && `<${this.standIn}>` : graph
    return name === undefined ? content : `GRAPH ${name} { ${content} }`
  }

  cutShort(rows: number): StoreError {
    return new CutShort({
      reason: `The SPARQL server at ${this.endpoint.location} cut its results at ${rows} rows, so they are not given.`,
      advice: "Add a LIMIT below that, or raise the server's limit (ResultSetMaxRows in Virtuoso)."
    })
  }

  #results(query: string, dataset?: Parameters) {
    return Effect.flatMap(this.endpoint.query(query, resultFormats.json.mediaType, dataset), ({ body, maxRows }) =>
      Effect.try({
        try: () => ({ results: parseResults(body), maxRows }),
        catch: () =>
          new StoreError({
            reason: `The answer of ${this.endpoint.location} is cut short, or is not SPARQL results in JSON.`,
            advice: "Check that OXIGRAPH_STORE_URL is a SPARQL endpoint."
          })
      })
    )
  }

  /** The whole result of a SELECT or an ASK, or an error. */
  solve(written: string, dataset?: Parameters): Effect.Effect<Solutions | boolean, EndpointFailure> {
    return Effect.gen(this, function* () {
      const text = portable(written)
      const { maxRows = Infinity, results } = yield* this.#results(text, dataset)
      const count = typeof results === "boolean" ? 0 : results.rows.length
      if (count === 0 || (count < maxRows && count % ROUND !== 0)) return results
      const all = scan(text).tokens
      const shape = outline(all)
      if (shape !== undefined && limitOf(all, shape) === count) return results
      const counted = shape && (yield* Effect.option(this.#results(counting({ text, all, shape }, count + 1), dataset)))
      const total =
        counted?._tag === "Some" && typeof counted.value.results === "object"
          ? Number(counted.value.results.rows[0]?.[TOTAL]?.value)
          : NaN
      return total > count || (count >= maxRows && total !== count) ? yield* this.cutShort(count) : results
    })
  }

  /** A CONSTRUCT or a DESCRIBE, as Turtle. */
  construct(query: string, dataset: Parameters): Effect.Effect<string, EndpointFailure> {
    return Effect.flatMap(
      this.endpoint.query(portable(query), "text/turtle, application/n-triples;q=0.9", dataset),
      ({ body, maxRows }) => (maxRows === undefined ? Effect.succeed(body) : this.cutShort(maxRows))
    )
  }

  /** Every solution of one of our own patterns, page by page, whatever limit the server has. */
  all(variables: string, pattern: string): Effect.Effect<ReadonlyArray<Solution>, StoreError> {
    const select = `SELECT DISTINCT ${variables} { ${pattern} }`
    const page = (query: string) =>
      Effect.map(this.#results(query), ({ maxRows, results }) => ({
        maxRows,
        rows: typeof results === "boolean" ? [] : results.rows
      }))
    return Effect.gen(this, function* () {
      const first = yield* page(`${select} LIMIT ${ROWS_PER_PAGE}`)
      const size = first.rows.length
      if (size === 0 || (first.maxRows === undefined && size % ROUND !== 0)) return first.rows
      const total = Number((yield* page(`SELECT (COUNT(*) AS ?n) { ${select} }`)).rows[0]?.n?.value)
      if (total === size) return first.rows
      const rows = new Map<string, Solution>()
      for (let offset = 0; offset < total; offset += size) {
        const next = yield* page(
          `SELECT ${variables} { { ${select} ORDER BY ${variables} } } OFFSET ${offset} LIMIT ${size}`
        )
        for (const row of next.rows) rows.set(JSON.stringify(row), row)
      }
      return rows.size === total ? [...rows.values()] : yield* this.cutShort(size)
    }).pipe(Effect.mapError(asStoreError))
  }

  count(graph: Graph): Effect.Effect<number, StoreError> {
    return Effect.map(this.all("?n", `SELECT (COUNT(*) AS ?n) { ${this.within(graph, "?s ?p ?o")} }`), ([row]) =>
      Number(row?.n?.value ?? 0)
    )
  }

  /** The users' named graphs. */
  get namedGraphs(): Effect.Effect<ReadonlyArray<string>, StoreError> {
    return Effect.map(this.all("?g", "GRAPH ?g { ?s ?p ?o }"), (rows) =>
      rows
        .map(({ g }) => textOf(g))
        .filter((name) => name !== this.standIn && !name.startsWith(CATALOGS) && !SYSTEM_GRAPHS.test(name))
        .sort()
    )
  }

  /** The protocol's parameters for a request, which keep it from seeing the catalog or missing the stand-in. */
  datasetFor(
    query: Scanned,
    { defaultGraphs, namedGraphs }: Pick<QueryRequest, "defaultGraphs" | "namedGraphs">
  ): Effect.Effect<Parameters, StoreError> {
    return Effect.gen(this, function* () {
      const words = new Set(query.tokens.map(keyword))
      if (words.has("FROM") && defaultGraphs === undefined) return []
      const isUnion = defaultGraphs?.includes("union")
      const users = isUnion || (words.has("GRAPH") && namedGraphs === undefined) ? yield* this.namedGraphs : []
      const defaults = (isUnion ? ["default", ...users] : (defaultGraphs ?? ["default"])).map((name) =>
        name === "default" ? this.standIn : name
      )
      if (defaults.includes(undefined) && defaults.length === 1) return []
      if (defaults.includes(undefined))
        return yield* new StoreError({
          reason: "A server's own default graph cannot be merged with others.",
          advice: "Set OXIGRAPH_STORE_GRAPH."
        })
      const listed = (parameter: string, names: ReadonlyArray<string | undefined>) =>
        (names.length === 0 ? [NO_GRAPH] : [...new Set(names)]).map((name) => [parameter, name!] as const)
      return [
        ...listed("default-graph-uri", defaults),
        ...(words.has("GRAPH") ? listed("named-graph-uri", namedGraphs ?? users) : [])
      ]
    })
  }

  /** Sends triples in bounded batches. Each batch means the same if it arrives twice. */
  write(
    verb: "INSERT" | "DELETE",
    graph: Graph,
    triples: Iterable<string>,
    mayRepeat = true
  ): Effect.Effect<void, StoreError> {
    const send = (batch: ReadonlyArray<string>) =>
      this.endpoint.update(`${verb} DATA { ${this.within(graph, batch.map(skolemised).join("\n"))} }`, { mayRepeat })
    return Effect.suspend(() => Effect.forEach(batchesOf(triples), send, { discard: true }))
  }

  clear(graph: Graph): Effect.Effect<void, StoreError> {
    const name = graph === "default" ? this.standIn && `<${this.standIn}>` : graph
    return this.endpoint.update(name === undefined ? "CLEAR SILENT DEFAULT" : `DROP SILENT GRAPH ${name}`, {
      mayRepeat: false
    })
  }

  /** How many of some distinct triples a graph holds. */
  holds(graph: Graph, triples: Iterable<string>): Effect.Effect<number, StoreError> {
    const count = (batch: ReadonlyArray<string>) => {
      const tests = batch.map((triple, at) => `{ ${this.within(graph, skolemised(triple))} BIND(${at} AS ?i) }`)
      return this.all("?i", tests.join(" UNION "))
    }
    return Effect.map(Effect.forEach(batchesOf(triples, ROUND - 1), count), (found) => found.flat().length)
  }
}
