import * as Option from "effect/Option"
import * as Schema from "effect/Schema"
import { basename } from "node:path"
import type { SourceRecord } from "../../../schemas/source.js"
import { segment } from "../../../schemas/terms.js"
import { digest } from "../../files/digest.js"

export const KIND = "code"

/** What one load asked for: a path below the root (empty for all of it), in one language or in all. */
const Selection = Schema.Struct({ path: Schema.String, language: Schema.optional(Schema.String) })
export type Selection = typeof Selection.Type

export const EVERYTHING: Selection = { path: "" }

const State = Schema.Struct({
  slug: Schema.String,
  selections: Schema.Array(Selection),
  /** The build that wrote the triples. */
  version: Schema.String,
  /** A digest of all that they were made from. */
  fingerprint: Schema.String,
  /** The manifests and configurations among that. */
  consulted: Schema.Array(Schema.String),
  /** The languages that have files, so that a program which lacks one of their loaders leaves them alone. */
  languages: Schema.Array(Schema.String)
})
export type State = typeof State.Type

const decode = Schema.decodeUnknownOption(State)

export const stateOf = (record: SourceRecord | undefined): State | undefined =>
  record?.kind === KIND ? Option.getOrUndefined(decode(record.state)) : undefined

export const isBelow = (folder: string, path: string): boolean =>
  folder === "" || path === folder || path.startsWith(`${folder}/`)

export const selects = (selection: Selection, path: string, language: string | undefined): boolean =>
  (selection.language === undefined || selection.language === language) && isBelow(selection.path, path)

/** Without those that another already covers. */
export const merged = (selections: ReadonlyArray<Selection>): ReadonlyArray<Selection> =>
  selections.reduce<ReadonlyArray<Selection>>(
    (kept, next) =>
      kept.some((each) => selects(each, next.path, next.language))
        ? kept
        : [...kept.filter((each) => !selects(next, each.path, each.language)), next],
    []
  )

/** The name that a root has in IRIs: its folder's, with a qualifier if another root has taken that. */
export const claimSlug = (id: string, path: string, others: ReadonlyArray<SourceRecord>): string => {
  const plain = segment(basename(path))
  return others.some((other) => stateOf(other)?.slug === plain) ? `${plain}@${digest(id).slice(0, 8)}` : plain
}
