// The one rule for every answer about uses: before it ends, it looks where a use could be that the graph does not show.
import * as Effect from "effect/Effect"
import type { SourceRecord } from "../../schemas/source.js"
import { stateOf } from "../code/loading/state.js"
import { type EntryPoint, entryPointsAmong } from "./entryPoints.js"
import { type HttpBlindSpots, httpBlindSpots } from "./http/blindSpots.js"
import { type Mentions, type MentionSearch, mentionsOf } from "./mentions.js"
import { type CodeNode, describeNodes, inSourceOrder } from "./nodes.js"
import { selectForNodes } from "./queries.js"
import { reachOf } from "./reach.js"
import { codeRoots, textIndex } from "./textMentions.js"
import { type Twins, twinsOf } from "./twins.js"

export interface BlindSpots {
  /** For each name that is mentioned, those that only tests mention last. Where they are many, the last have only a total. */
  readonly mentions: ReadonlyArray<Mentions>
  readonly entryPoints: ReadonlyArray<EntryPoint>
  /** Where the subject has no proven use and no mention: what may call it all the same, as `getattr` does. */
  readonly likelyCallers: ReadonlyArray<CodeNode>
  /** For what the question is about, the definitions that may have been given its uses. */
  readonly twins: ReadonlyArray<Twins>
  /** How many source files of each extension no loader read. */
  readonly unread: Readonly<Record<string, number>>
  /** How many files were skipped or are loaded, and could not be searched from here. */
  readonly unsearched: number
  readonly http: HttpBlindSpots
}

export interface BlindSpotSearch extends MentionSearch {
  /** The twins that the answer takes together. */
  readonly together?: ReadonlyArray<CodeNode>
  /** The functions whose own requests the answer follows. */
  readonly senders?: ReadonlyArray<string>
  /** Set by an answer that does not follow `code:mayCall` itself. */
  readonly wantsLikelyCallers?: boolean
}

const likelyCallersOf = (nodes: ReadonlyArray<CodeNode>) =>
  selectForNodes<"caller">(
    nodes.map(({ iri }) => iri),
    (rows) => `SELECT ?caller { VALUES ?node ${rows} ?caller code:mayCall ?node }`
  ).pipe(
    Effect.flatMap((rows) => describeNodes(rows.map(({ caller }) => caller))),
    Effect.map((callers) => [...callers.values()].sort(inSourceOrder))
  )

export const unreadIn = (roots: ReadonlyArray<SourceRecord>): BlindSpots["unread"] => {
  const unread: Record<string, number> = {}
  for (const [extension, count] of roots.flatMap((root) => Object.entries(stateOf(root)?.unread ?? {})))
    unread[extension] = (unread[extension] ?? 0) + count
  return unread
}

const templatesLeftOut = (roots: ReadonlyArray<SourceRecord>): number =>
  roots.map(stateOf).reduce((sum, state) => sum + (state?.templateCount ?? 0) - (state?.templates?.length ?? 0), 0)

export const blindSpots = (search: BlindSpotSearch) =>
  Effect.gen(function* () {
    const roots = yield* codeRoots
    const index = yield* textIndex(roots)
    const reach = yield* reachOf(search.definitions, roots)
    // Before something is taken for unused, even a far-fetched user is worth a word.
    const isUnused = search.unused.some((node) => search.subjects?.includes(node))
    const unread = Object.entries(unreadIn(reach.roots)).filter(
      ([extension]) => isUnused || reach.hasLanguage(extension)
    )
    const unsearched = index.files.filter(({ file, words }) => words === undefined && reach.hasFile(file))
    const http = yield* httpBlindSpots(search.definitions, search.senders ?? [])
    const mentions = yield* mentionsOf(index, search, reach)
    return {
      mentions,
      likelyCallers: yield* likelyCallersOf(search.wantsLikelyCallers && mentions.length === 0 ? search.unused : []),
      entryPoints: yield* entryPointsAmong(search.unused),
      http,
      twins: yield* twinsOf(search.subjects ?? [], search.together),
      unread: Object.fromEntries(unread),
      unsearched: search.namesInText.length === 0 ? 0 : unsearched.length + templatesLeftOut(reach.roots)
    } satisfies BlindSpots
  })
