import * as Effect from "effect/Effect"
import { Ansible } from "../../layers/ansible/Ansible.js"
import { CodeGraph } from "../../layers/code/CodeGraph.js"
import { GitHistory } from "../../layers/git/GitHistory.js"
import { explain, type Failure, InvalidInput } from "../../schemas/errors.js"
import type { Application } from "../runtime.js"
import { loadAnsible } from "../tools/loadAnsible.js"
import { loadCode } from "../tools/loadCode.js"
import { loadGitHistory } from "../tools/loadGitHistory.js"
import type { Reply } from "../tools/Tool.js"
import { withProgressBar } from "./progress.js"
import { print, warn } from "./terminal.js"

export interface LoadOptions {
  readonly path: string
  readonly language?: string | undefined
  readonly maxCommits?: number | undefined
  readonly symbols?: boolean | undefined
  readonly noHistory?: boolean | undefined
}

/** Loads code, history and Ansible, whichever are at a path. One that fails does not hold back the others. */
export const loadAll = ({ language, maxCommits, noHistory, path, symbols }: LoadOptions) =>
  Effect.gen(function* () {
    const hasCode = language !== undefined || (yield* (yield* CodeGraph).hasCode(path))
    const hasHistory = !noHistory && (yield* (yield* GitHistory).repositoryOf(path)) !== undefined
    const hasAnsible = yield* (yield* Ansible).isProject(path)
    const loads: ReadonlyArray<Effect.Effect<Reply, Failure, Application>> = [
      ...(hasCode ? [loadCode.call({ path, language })] : []),
      ...(hasHistory ? [loadGitHistory.call({ path, max_commits: maxCommits, symbols })] : []),
      ...(hasAnsible ? [loadAnsible.call({ path })] : [])
    ]
    if (loads.length === 0)
      return yield* new InvalidInput({ reason: `No source code, git history or Ansible was found at ${path}.` })
    const [[first, ...others]] = yield* Effect.partition(loads, (load) => Effect.flatMap(withProgressBar(load), print))
    yield* warn(others.map(explain))
    if (first !== undefined) return yield* Effect.fail(first)
  })
