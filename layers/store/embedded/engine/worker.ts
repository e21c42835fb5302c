import { parentPort, workerData } from "node:worker_threads"
import { messageOf } from "../../../../schemas/errors.js"
import type { SourceRecord } from "../../../../schemas/source.js"
import type { QueryRequest } from "../../GraphStore.js"
import type { Entry } from "../log/Entry.js"
import { setThreadGuard } from "../log/stopGuard.js"
import { Dataset } from "./Dataset.js"
import * as documents from "./documents.js"
import { type Feed, receive } from "./feed.js"
import { engineBytes, isTrap } from "./oxigraph.js"
import { query } from "./query.js"
import { StoreLimit } from "./StoreLimit.js"
import { type NewPart, Transaction } from "./Transaction.js"
import { run, type PendingLoad } from "./update.js"
import type { Update } from "./updateSteps.js"

setThreadGuard(workerData)

const dataset = new Dataset()
let transaction: Transaction | undefined
let update: Iterator<PendingLoad, ReadonlyArray<string>> | undefined

const current = () => (transaction ??= new Transaction(dataset))

const requests = {
  apply: (entries: ReadonlyArray<Entry>) => entries.forEach((entry) => dataset.apply(entry)),
  fold: (entries: ReadonlyArray<Entry>) => dataset.fold(entries),

  query: (request: QueryRequest) => query(dataset, request),
  dump: (format: documents.DocumentOptions["format"], graph: string | undefined) =>
    documents.dump(dataset, format, graph),
  graphs: () => [
    ...(dataset.store.query("ASK { ?s ?p ?o }") === true ? ["default"] : []),
    ...[...dataset.graphs].flatMap((graph) => (graph[0] === "<" ? graph.slice(1, -1) : [])).sort()
  ],
  size: () => dataset.ledger.visible,
  damagedParts: (source: string) => dataset.damagedParts(source),

  // Each of these joins the open transaction, or begins one.
  startUpdate: (request: Update) => (update = run(request, current())).next(),
  resumeUpdate: () => update!.next(),
  load: (feed: Feed, options: documents.DocumentOptions) => documents.load(current(), receive(feed), options),
  putParts: (parts: ReadonlyArray<NewPart>) => parts.forEach((part) => current().putPart(part)),
  removeParts: (source: string, keys: ReadonlyArray<string>) =>
    keys.forEach((key) => current().removePart(source, key)),
  describe: (record: SourceRecord) => current().describe(record),
  removeSources: (sources: ReadonlyArray<string>) => sources.forEach((source) => current().removeSource(source)),
  outcome: () => current().outcome,

  end: (isCommitted: boolean) => {
    if (!isCommitted) transaction?.rollBack()
    transaction = update = undefined
  }
}

export type Requests = typeof requests

export interface Fault {
  /** The engine is replaced after a `crash`, and after a `limit`, since it never gives memory back. */
  readonly kind: "rejected" | "limit" | "crash"
  readonly message: string
}

export type Reply = ({ readonly value: unknown } | { readonly fault: Fault }) & {
  /** The engine frees neither deleted quads nor memory, so one that holds much waste is replaced. */
  readonly isBloated: boolean
}

const MIN_DEAD_QUADS = 250_000
const SPARE_BYTES = 768 * 2 ** 20
const BYTES_PER_QUAD = 700

/** The memory that the quads are known to need: what it took to read them from the log. */
let neededBytes = 0

const isBloated = (): boolean => {
  const { known, visible, hidden } = dataset.ledger
  return (
    known - visible - hidden > Math.max(MIN_DEAD_QUADS, visible) ||
    engineBytes() > SPARE_BYTES + Math.max(1.5 * neededBytes, BYTES_PER_QUAD * visible)
  )
}

const faultOf = (thrown: unknown): Fault => ({
  kind: thrown instanceof StoreLimit ? "limit" : isTrap(thrown) ? "crash" : "rejected",
  message: messageOf(thrown)
})

/** These neither change the store nor read it whole, so the last merge of graphs can serve the next query too. */
const KEEPS_MERGE: ReadonlySet<keyof Requests> = new Set(["query", "graphs", "size"])

const answer = (name: keyof Requests, values: ReadonlyArray<unknown>) => {
  const before = engineBytes()
  try {
    if (!KEEPS_MERGE.has(name)) dataset.merge.release()
    return { value: Reflect.apply(requests[name], undefined, values) }
  } catch (error) {
    return { fault: faultOf(error) }
  } finally {
    if (name === "apply") neededBytes += engineBytes() - before
  }
}

parentPort!.on("message", ([name, ...values]: [keyof Requests, ...Array<unknown>]) => {
  parentPort!.postMessage({ ...answer(name, values), isBloated: isBloated() } satisfies Reply)
})
