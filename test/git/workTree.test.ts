import { expect, layer } from "@effect/vitest"
import * as Effect from "effect/Effect"
import { discover } from "../../layers/code/discovery/discover.js"
import { GitHistory } from "../../layers/git/GitHistory.js"
import { python } from "../../layers/languages/python/loader.js"
import { app } from "../support/app.js"
import { folderWith } from "../support/files.js"
import { build, changesByGit, filesByGit, workTree } from "./workTrees.js"

const numRuns = Number(process.env.WORK_TREES ?? 16)

/** A rename is a deletion and an addition, since git pairs no untracked file. */
const asStatus = ({ oldPath, path, type }) =>
  type === "renamed" ? [`deleted ${oldPath}`, `added ${path}`] : [`${type} ${path}`]

layer(app({ follow: "never" }), { excludeTestServices: true })("a random work tree", (it) => {
  it.effect.prop(
    "has the files of git ls-files and the changes of git status",
    { plan: workTree },
    ({ plan }) =>
      Effect.gen(function* () {
        const root = yield* folderWith()
        build(root, plan)
        // Ours come first, because git refreshes the index as it answers.
        const { sources } = yield* discover(root, { loaders: [python], storeFolder: "", isAllowed: () => true })
        const { files } = yield* (yield* GitHistory).changesSince(root)
        expect([...sources.keys()].sort()).toEqual(
          filesByGit(root)
            .filter((path) => /\.py$/i.test(path))
            .sort()
        )
        expect(files.flatMap(asStatus).sort()).toEqual(changesByGit(root).sort())
      }).pipe(Effect.scoped),
    { fastCheck: { numRuns, endOnFailure: true }, timeout: numRuns * 10_000 }
  )
})
