import * as Effect from "effect/Effect"
import { resolve } from "node:path"
import type { Failure } from "../../../schemas/errors.js"
import type { Settings } from "../../../schemas/Settings.js"
import { relativeTo } from "../paths.js"
import { type Location, repositoryAround, repositoryAt } from "./location.js"
import { open, reading, type Repository } from "./Repository.js"

const MAX_LOCAL_CLONES = 4

/** One spelling for the https, ssh and scp forms of a remote, without credentials. */
const remoteName = (url: string): string | undefined => {
  const [, host, path] =
    /^(?:(?!file:)[\w+]+:\/\/(?:[^/]*@)?([^/:]+)(?::\d+)?\/)(.*)/.exec(url) ??
    /^(?:[^/@]+@)?([^/:]{2,}):(?!\/\/)(.*)/.exec(url) ??
    []
  return host && `${host.toLowerCase()}/${path!.replace(/^\/|(\.git)?\/*$/g, "")}`
}

/** The commit at which the first parents of `HEAD` end. */
const firstCommit = ({ objects, refs }: Repository): string | undefined => {
  const parentOf = (hash: string) =>
    /^tree \w+\nparent (\w+)/.exec(objects.read(hash, "commit").toString("latin1", 0, 150))?.[1]
  let first = refs.idOf("HEAD")
  for (let parent = first; parent !== undefined; parent = parentOf(parent)) first = parent
  return first
}

/** A clone of a local folder goes by that folder's name. */
const nameOf = (location: Location, depth = 0): Effect.Effect<string | undefined, Failure, Settings> =>
  Effect.gen(function* () {
    const repository = yield* open(location)
    const url = repository.config.own("remote.origin.url")
    if (url !== undefined && remoteName(url) !== undefined) return remoteName(url)
    const source =
      url && depth < MAX_LOCAL_CLONES
        ? repositoryAt(resolve(location.root, url.replace(/^file:\/\/|\/\.git\/?$/g, "")))
        : undefined
    const inherited = source && (yield* Effect.orElseSucceed(nameOf(source, depth + 1), () => undefined))
    if (inherited !== undefined) return inherited
    return yield* reading(repository, () => firstCommit(repository))
  }).pipe(Effect.scoped)

/** What a path is called in every clone of its repository: by the `origin` remote, or with none by the first commit. */
export const originOf = (path: string): Effect.Effect<string | undefined, never, Settings> =>
  Effect.gen(function* () {
    const location = repositoryAround(path)
    const name = location && (yield* Effect.orElseSucceed(nameOf(location), () => undefined))
    return name && `${name}//${relativeTo(location.root, path)}`
  })
