// What an Ansible source keeps in its record, so that another process can refresh it and avoid its IRIs.
import * as Option from "effect/Option"
import * as Schema from "effect/Schema"
import { deflateSync, inflateSync } from "node:zlib"
import type { SourceRecord } from "../../schemas/source.js"

/** Long lists of similar names, as one short string: records are read before every query. */
const Packed = <A, I>(schema: Schema.Schema<A, I>) =>
  Schema.transform(Schema.String, Schema.parseJson(schema), {
    decode: (packed) => inflateSync(Buffer.from(packed, "base64")).toString(),
    encode: (json) => deflateSync(json).toString("base64")
  })

const Strings = Schema.Array(Schema.String)

const Options = Schema.Struct({ inventoryPath: Schema.optional(Schema.String) })

const Freshness = Schema.Struct({
  ...Options.fields,
  /** Changes when the same files would give other triples, so that an upgrade reads them again. */
  version: Schema.Literal(3),
  /** Those of the last load, whose results `fingerprint` digests. */
  accesses: Packed(
    Schema.Array(Schema.Tuple(Schema.Literal("kind", "entries", "stat", "content", "tracked"), Schema.String))
  ),
  fingerprint: Schema.String
})

const Coverage = Schema.Struct({
  /** The real paths of its inventory files, playbooks, task files and roles. */
  covers: Packed(Strings)
})

const Claims = Schema.Struct({
  claims: Packed(
    Schema.Array(
      Schema.Struct({
        claimant: Schema.String,
        qualifier: Schema.optional(Schema.String),
        plain: Strings,
        qualified: Strings
      })
    )
  )
})

/** What a source's record remembers. Its pieces are decoded apart, as each is needed. */
const State = Schema.Struct({ ...Freshness.fields, ...Coverage.fields, ...Claims.fields })

export const encodeState = (state: Omit<typeof State.Type, "version">): unknown =>
  Schema.encodeSync(State)({ ...state, version: 3 })

const piece =
  <A, I>(schema: Schema.Schema<A, I>) =>
  (record: SourceRecord): A | undefined =>
    Option.getOrUndefined(Schema.decodeUnknownOption(schema)(record.state))

export const optionsOf = piece(Options)
export const freshnessOf = piece(Freshness)
export const coverageOf = (record: SourceRecord): ReadonlyArray<string> => piece(Coverage)(record)?.covers ?? []
export const claimsOf = (record: SourceRecord) => piece(Claims)(record)?.claims ?? []
