// Decides which loaded modules and functions each commit links to.

import * as Effect from "effect/Effect"
import { reading, type Repository } from "../../files/repository/Repository.js"
import type { Change } from "../../files/repository/trees.js"
import { GraphStore } from "../../store/GraphStore.js"
import { currentPaths } from "../history/currentPaths.js"
import { changedFunctions } from "../history/functionsByCommit.js"
import { diff, type Entry } from "../history/log.js"
import type { Commit } from "../repository/commits.js"
import { type Links, linksKey } from "./commitTriples.js"
import { loadedCode, loadedDefinitions } from "./loadedCode.js"

/** Loaded code has the paths of the checkout, so another branch's files are followed from its tip to there. */
const pathsInCheckout = (repository: Repository, entries: ReadonlyArray<Entry>, head: Commit | undefined) =>
  Effect.gen(function* () {
    const [tip] = entries
    if (tip === undefined || head === undefined || head.tree === tip.tree) return currentPaths(entries)
    const { changes } = yield* reading(repository, () => diff(repository.objects, tip.tree, head.tree))
    return currentPaths([{ hash: "checkout", parents: [tip.hash], changes }, ...entries])
  })

export const linkToCode = (
  repository: Repository,
  entries: ReadonlyArray<Entry>,
  options: {
    readonly head: Commit | undefined
    readonly symbols: boolean
    /** What the last load stored with its parts, by key. */
    readonly attachments: ReadonlyMap<string, string>
  }
) =>
  Effect.gen(function* () {
    const { attachments, head, symbols } = options
    const store = yield* GraphStore
    const code = yield* loadedCode(store, repository.root)
    const definitions = yield* loadedDefinitions(store, symbols ? code.modules.values() : [])
    const currentPath = code.modules.size === 0 ? undefined : yield* pathsInCheckout(repository, entries, head)
    const moduleOf = (hash: string) => (change: Change) => currentPath && code.modules.get(currentPath(hash, change))
    const changed = symbols
      ? yield* changedFunctions(repository, entries, { moduleOf, stored: (hash) => attachments.get(linksKey(hash)) })
      : undefined
    const linksOf = ({ hash }: Entry): Links => ({
      projects: code.projects,
      moduleOf: moduleOf(hash),
      functions: changed?.get(hash)?.functions.filter((iri) => definitions.has(iri)) ?? [],
      attachment: changed?.get(hash)?.attachment ?? ""
    })
    const unfetched = entries.flatMap(({ hash, lacksObjects }) =>
      lacksObjects || changed?.get(hash)?.lacksObjects ? hash : []
    )
    return { linksOf, loadedModules: code.modules.size, unfetched }
  })
