// What a loaded history keeps in its source record, so that any process can refresh it.

import * as Option from "effect/Option"
import * as Schema from "effect/Schema"
import type { SourceRecord } from "../../../schemas/source.js"

export const KIND = "git"

const Request = Schema.Struct({ branch: Schema.String, maxCommits: Schema.Number, symbols: Schema.Boolean })
export type Request = typeof Request.Type

const State = Schema.Struct({
  request: Request,
  /** A digest of all that the triples depend on. */
  inputs: Schema.String,
  /** The hash and abbreviation of each parent that is not loaded, and so has no `commitHash` to tell them. */
  frontier: Schema.Array(Schema.Tuple(Schema.String, Schema.String))
})

export type State = typeof State.Type

export const stateOf = (record: SourceRecord) => Option.getOrUndefined(Schema.decodeUnknownOption(State)(record.state))
