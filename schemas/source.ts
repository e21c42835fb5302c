import * as Schema from "effect/Schema"

/** What the store remembers of one loaded thing, beside the triples that it owns. */
export const SourceRecord = Schema.Struct({
  /** Loading the same id again replaces. */
  id: Schema.String,
  /** The provider that keeps it fresh: `code`, `git`, `ansible`, `inventory`. */
  kind: Schema.String,
  /** Absolute, with symlinks resolved. */
  path: Schema.String,
  /** In a store that several machines share, the one that `path` is on. */
  machine: Schema.optional(Schema.String),
  /** When its triples last changed, in ISO 8601. */
  loadedAt: Schema.String,
  /** One line for people, such as "859 modules, 8,912 functions". */
  summary: Schema.String,
  /** A digest of the nodes that other sources link to: they relink when it changes. */
  outline: Schema.optional(Schema.String),
  /** A store without transactions sets this while a load runs, so an interrupted one shows. */
  incomplete: Schema.optional(Schema.Boolean),
  /** Digests of its problems that a load's reply has told of, and the problems that refreshes have met since. */
  problems: Schema.optional(Schema.Struct({ told: Schema.Array(Schema.String), untold: Schema.Array(Schema.String) })),
  /** The provider's own small JSON: its options, the names it has claimed, fingerprints. */
  state: Schema.Unknown
})
export type SourceRecord = typeof SourceRecord.Type

/** A piece of a source that is replaced as a whole: a file's definitions, a commit, a role. */
export interface Part {
  /** Unique within the source. */
  readonly key: string
  /** Never empty. Changes whenever `triples` or `attachment` does. */
  readonly digest: string
  /** N-Triples for the default graph, one to a line as `Triples` writes them, with no blank nodes. */
  readonly triples: string
  /** A promise that no other part of any source states one of these triples, so none need be counted. */
  readonly exclusive?: boolean
  /** A cache that lives as long as the part. A store may drop it. */
  readonly attachment?: string
}
