import * as Effect from "effect/Effect"
import * as Option from "effect/Option"
import * as Schema from "effect/Schema"
import { deflateSync, inflateSync } from "node:zlib"
import { StoreError } from "../../../schemas/errors.js"
import { type Part, SourceRecord } from "../../../schemas/source.js"
import { literal } from "../../../schemas/terms.js"
import { digest } from "../../files/digest.js"
import { textOf } from "../solutions.js"
import { batchesOf, type Server } from "./Server.js"

export const FORMAT_VERSION = 1

const TERMS = "urn:oxigraph-mcp:"
const [RECORD, PART, DIGEST, TRIPLES, ABOUT] = ["record", "part", "digest", "triples", "about"].map(
  (name) => `<${TERMS}${name}>`
)

const NODES_PER_REQUEST = 100

const sourceNode = (id: string) => `<${TERMS}source:${digest(id)}>`
const partNode = (id: string, key: string) => `<${TERMS}part:${digest(id)}:${Buffer.from(key).toString("base64url")}>`
const keyOf = (node: string) => Buffer.from(node.slice(node.lastIndexOf(":") + 1), "base64url").toString()

export const linesOf = (triples: string): Array<string> => triples.split("\n").filter(Boolean)
const subjectOf = (line: string) => line.slice(0, line.indexOf(" "))

const packed = (text: string) => `"${deflateSync(text).toString("base64")}"`
const unpacked = (value: string) => inflateSync(Buffer.from(value, "base64")).toString()

const Stored = Schema.parseJson(
  Schema.Struct({ format: Schema.Number, writtenAt: Schema.Number, record: Schema.Unknown })
)

/**
 * What is loaded into a server, kept in a graph of its own there. A part's triples are noted before they are written,
 * and its digest after, so whatever an interrupted load leaves behind is known to the next.
 */
export class RemoteCatalog {
  constructor(private readonly server: Server) {}

  #select(variables: string, pattern: string) {
    return this.server.all(variables, this.server.within(this.server.catalog, pattern))
  }

  #selectAbout(variables: string, variable: string, nodes: Iterable<string>, pattern: string) {
    const ask = (batch: ReadonlyArray<string>) =>
      this.#select(variables, `VALUES ${variable} { ${batch.join(" ")} } ${pattern}`)
    return Effect.map(Effect.forEach(batchesOf(nodes, NODES_PER_REQUEST), ask), (batches) => batches.flat())
  }

  #erase(pattern: string, condition: string) {
    const where = this.server.within(this.server.catalog, `${condition} ${pattern}`)
    return this.server.endpoint.update(
      `DELETE { ${this.server.within(this.server.catalog, pattern)} } WHERE { ${where} }`,
      { mayRepeat: true }
    )
  }

  #note(lines: Iterable<string>) {
    return this.server.write("INSERT", this.server.catalog, lines)
  }

  get records(): Effect.Effect<ReadonlyArray<SourceRecord>, StoreError> {
    return Effect.flatMap(this.#select("?json", `?source ${RECORD} ?json`), (rows) => {
      const stored = rows
        .flatMap(({ json }) => Option.toArray(Schema.decodeOption(Stored)(textOf(json))))
        .sort((a, b) => a.writtenAt - b.writtenAt)
      if (stored.some(({ format }) => format > FORMAT_VERSION)) {
        return new StoreError({
          reason: `A newer release has loaded into ${this.server.endpoint.location}.`,
          advice: "Upgrade oxigraph-mcp."
        })
      }
      const records = stored.flatMap(({ record }) => Option.toArray(Schema.decodeUnknownOption(SourceRecord)(record)))
      return Effect.succeed(
        [...new Map(records.map((record) => [record.id, record])).values()].sort((a, b) => (a.id < b.id ? -1 : 1))
      )
    })
  }

  /** The new record goes in before the old goes out, so the source is never without one. */
  describe(record: SourceRecord): Effect.Effect<void, StoreError> {
    const node = sourceNode(record.id)
    return Effect.gen(this, function* () {
      const old = yield* this.#select("?json", `${node} ${RECORD} ?json`)
      const line = (json: string) => `${node} ${RECORD} ${literal(json)} .`
      yield* this.#note([
        line(JSON.stringify({ format: FORMAT_VERSION, writtenAt: performance.timeOrigin + performance.now(), record }))
      ])
      yield* this.server.write(
        "DELETE",
        this.server.catalog,
        old.map(({ json }) => line(textOf(json)))
      )
    })
  }

  forget(id: string): Effect.Effect<void, StoreError> {
    return this.#erase(`${sourceNode(id)} ?p ?o`, "")
  }

  /** The digest of each part by its key; empty for one whose write did not finish. */
  digests(id: string): Effect.Effect<Map<string, string>, StoreError> {
    return Effect.map(
      this.#select("?part ?digest", `?part ${PART} ${sourceNode(id)} OPTIONAL { ?part ${DIGEST} ?digest }`),
      (rows) => new Map(rows.map(({ digest, part }) => [keyOf(textOf(part)), textOf(digest)]))
    )
  }

  /** What the server may hold for some parts, and no other part states. */
  orphaned(id: string, keys: ReadonlyArray<string>): Effect.Effect<ReadonlyArray<string>, StoreError> {
    return Effect.gen(this, function* () {
      const nodes = new Set(keys.map((key) => partNode(id, key)))
      const triplesOf = (parts: Iterable<string>) =>
        Effect.map(this.#selectAbout("?triples", "?part", parts, `?part ${TRIPLES} ?triples`), (rows) =>
          rows.flatMap(({ triples }) => linesOf(unpacked(textOf(triples))))
        )
      const unshared = new Set(yield* triplesOf(nodes))
      const sharers = yield* this.#selectAbout(
        "?part",
        "?subject",
        new Set(Array.from(unshared, subjectOf)),
        `?part ${ABOUT} ?subject`
      )
      for (const line of yield* triplesOf(
        new Set(sharers.map(({ part }) => `<${textOf(part)}>`).filter((node) => !nodes.has(node)))
      ))
        unshared.delete(line)
      return [...unshared]
    })
  }

  /** Marks parts as being changed. */
  dropDigests(id: string, keys: ReadonlyArray<string>): Effect.Effect<void, StoreError> {
    return this.#eraseParts(id, keys, `?part ${DIGEST} ?o`)
  }

  /** Adds to what the server may hold for each part. */
  recordTriples(id: string, parts: ReadonlyArray<Part>): Effect.Effect<void, StoreError> {
    return this.#note(
      parts.flatMap(({ exclusive, key, triples }) => {
        const node = partNode(id, key)
        const subjects = exclusive ? [] : [...new Set(linesOf(triples).map(subjectOf))]
        return [
          `${node} ${PART} ${sourceNode(id)} .`,
          `${node} ${TRIPLES} ${packed(triples)} .`,
          ...subjects.map((subject) => `${node} ${ABOUT} ${subject} .`)
        ]
      })
    )
  }

  recordDigests(id: string, parts: ReadonlyArray<Part>): Effect.Effect<void, StoreError> {
    return this.#note(parts.map(({ digest, key }) => `${partNode(id, key)} ${DIGEST} ${literal(digest)} .`))
  }

  /** Drops what was noted of parts, once the server no longer holds it. */
  drop(id: string, keys: ReadonlyArray<string>): Effect.Effect<void, StoreError> {
    return this.#eraseParts(id, keys, "?part ?p ?o")
  }

  #eraseParts(id: string, keys: ReadonlyArray<string>, pattern: string) {
    const batches = batchesOf(
      keys.map((key) => partNode(id, key)),
      NODES_PER_REQUEST
    )
    return Effect.forEach(batches, (nodes) => this.#erase(pattern, `VALUES ?part { ${nodes.join(" ")} }`), {
      discard: true
    })
  }
}
