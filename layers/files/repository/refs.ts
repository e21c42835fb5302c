import * as Effect from "effect/Effect"
import { join } from "node:path"
import type { GitError } from "../../../schemas/errors.js"
import { linesOf } from "./location.js"
import { type Repository, withGit } from "./Repository.js"

/** What `git check-ref-format` forbids. It also keeps a name from leading out of the repository. */
// oxlint-disable-next-line no-control-regex
const NOT_A_REF = /^$|[\0- \x7f~^:?*[\\]|(^|\/)[./]|\.\.|@\{|\/$/

/** The object that a ref names. */
export const resolveRef = (repository: Repository, name: string): Effect.Effect<string | undefined, GitError> => {
  // isomorphic-git knows only the common directory, while each work tree has its own HEAD, ORIG_HEAD and the like.
  const own = /^([A-Z_]+_)?HEAD$/.test(name) ? linesOf(join(repository.gitDir, name))[0] : undefined
  const ref = own?.replace(/^ref: *|\t.*/, "").trim() ?? name
  return NOT_A_REF.test(ref)
    ? Effect.succeed(undefined)
    : withGit(repository, (git, options) =>
        git.resolveRef({ ...options, ref }).catch((thrown: unknown) => {
          if (thrown instanceof git.Errors.NotFoundError) return undefined
          throw thrown
        })
      )
}
