import * as Option from "effect/Option"
import * as Schema from "effect/Schema"
import { basename } from "node:path"
import type { SourceRecord } from "../../../schemas/source.js"
import { segment } from "../../../schemas/terms.js"
import { digest } from "../../files/digest.js"
import { Selection } from "../discovery/selection.js"

export const KIND = "code"

/** Digests of a root's Routes and of its Requests, where it has any. The links between them follow these. */
const Http = Schema.Struct({ routes: Schema.optional(Schema.String), requests: Schema.optional(Schema.String) })

/** What the store remembers of a loaded root, in its source's record. */
const State = Schema.Struct({
  /** The root's name in IRIs. */
  slug: Schema.String,
  selections: Schema.Array(Selection),
  /** The build that wrote the triples. */
  version: Schema.String,
  /** A digest of all that they were made from. */
  fingerprint: Schema.String,
  /** The manifests and configurations among that. */
  consulted: Schema.Array(Schema.String),
  /** The languages that have files, so that a program which lacks one of their loaders leaves them alone. */
  languages: Schema.Array(Schema.String),
  /** How many source files of each extension were not read, and the first of those that were skipped. */
  unread: Schema.optional(Schema.Record({ key: Schema.String, value: Schema.Number })),
  skipped: Schema.optional(Schema.Array(Schema.String)),
  /** The first of the source files that no loader reads, and of the templates, to be searched as text. */
  foreign: Schema.optional(Schema.Array(Schema.String)),
  templates: Schema.optional(Schema.Array(Schema.String)),
  templateCount: Schema.optional(Schema.Number),
  http: Schema.optional(Http)
})
export type State = typeof State.Type

const decode = Schema.decodeUnknownOption(State)

export const stateOf = (record: SourceRecord | undefined): State | undefined =>
  record?.kind === KIND ? Option.getOrUndefined(decode(record.state)) : undefined

const decodeHttp = Schema.decodeUnknownOption(Schema.Struct({ http: Http }))

/** Quicker than `stateOf`, since it runs before every answer. */
export const httpOf = ({ kind, state }: SourceRecord): typeof Http.Type | undefined =>
  kind === KIND ? Option.getOrUndefined(decodeHttp(state))?.http : undefined

/** The name that a root has in IRIs: its folder's, with a qualifier if another root has taken that. */
export const claimSlug = (id: string, path: string, others: ReadonlyArray<SourceRecord>): string => {
  const plain = segment(basename(path))
  return others.some((other) => stateOf(other)?.slug === plain) ? `${plain}@${digest(id).slice(0, 8)}` : plain
}
