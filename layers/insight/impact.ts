import * as Effect from "effect/Effect"
import { type ChangedFile, GitHistory } from "../git/GitHistory.js"
import { GraphStore } from "../store/GraphStore.js"
import { possibleCallers, walkCalls } from "./callGraph.js"
import { type FileHistory, historyOfFiles } from "./fileHistory.js"
import { type CodeNode, describeNodes, inSourceOrder } from "./nodes.js"

export interface ImpactRequest {
  /** A repository, or a folder or file in it. */
  readonly path: string
  /** A ref; by default, the changes are the uncommitted ones. */
  readonly since?: string | undefined
  readonly depth: number
}

export interface ChangedDefinition {
  readonly change: "added" | "modified" | "removed"
  readonly name: string
  /** Relative to the repository. */
  readonly path: string
  readonly startLine: number
  /** None if it was removed, or its code is not loaded. */
  readonly node: CodeNode | undefined
}

export interface Affected {
  readonly node: CodeNode
  /** In calls from the nearest change. */
  readonly distance: number
}

export interface Impact {
  /** The repository. */
  readonly root: string
  readonly files: ReadonlyArray<ChangedFile>
  readonly changed: ReadonlyArray<ChangedDefinition>
  /** Nearest first, without tests. */
  readonly callers: ReadonlyArray<Affected>
  readonly tests: ReadonlyArray<Affected>
  /** Whether there are callers beyond the depth. */
  readonly hasMore: boolean
  /** Those with an unresolved call that names a removed function; a modified one. */
  readonly callersOfRemoved: ReadonlyArray<CodeNode>
  readonly possibleCallers: ReadonlyArray<CodeNode>
  /** None unless the repository's history is loaded. */
  readonly history: FileHistory | undefined
}

export const changeImpact = ({ depth, path, since }: ImpactRequest) =>
  Effect.gen(function* () {
    const { files, root } = yield* (yield* GitHistory).changesSince(path, since)
    const functions = files.flatMap((file) => file.functions.map((each) => ({ ...each, path: file.path })))
    const { distances, hasMore } = yield* walkCalls(
      functions.flatMap(({ iri }) => iri ?? []),
      "callers",
      depth
    )
    const nodes = yield* describeNodes(distances.keys())
    const affected = Array.from(nodes.values(), (node) => ({ node, distance: distances.get(node.iri)! })).sort(
      (a, b) => a.distance - b.distance || inSourceOrder(a.node, b.node)
    )
    const namesOf = (change: string) => functions.filter((each) => each.change === change).map(({ name }) => name)
    const hasHistory = (yield* (yield* GraphStore).sources).some(({ kind, path }) => kind === "git" && path === root)
    return {
      root,
      files,
      changed: functions.map(({ iri, ...rest }) => ({ ...rest, node: nodes.get(iri ?? "") })),
      callers: affected.filter(({ distance, node }) => !node.isTest && distance > 0),
      tests: affected.filter(({ node }) => node.isTest),
      hasMore,
      callersOfRemoved: yield* possibleCallers(namesOf("removed")),
      possibleCallers: yield* possibleCallers(namesOf("modified")),
      history: hasHistory && files.length > 0 ? yield* historyOfFiles(root, files) : undefined
    } satisfies Impact
  })
