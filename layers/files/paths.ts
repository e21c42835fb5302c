import * as Effect from "effect/Effect"
import { readlinkSync, realpathSync } from "node:fs"
import { homedir } from "node:os"
import { basename, dirname, join, relative, resolve, sep } from "node:path"
import { AccessDenied, FileError, InvalidInput, messageOf } from "../../schemas/errors.js"
import { Settings } from "../../schemas/Settings.js"

export const isWithin = (folder: string, path: string): boolean =>
  path === folder || path.startsWith(folder.endsWith(sep) ? folder : folder + sep)

/** The path from `folder`, with `/` on every platform. */
export const relativeTo = (folder: string, path: string): string => relative(folder, path).replaceAll(sep, "/")

/** Resolves against the working directory and expands `~`. */
export const absolute = (path: string): string => resolve(path.replace(/^~(?=$|[\\/])/, () => homedir()))

/** Node's message without the code and the call that it wraps around the system's words. */
export const fileError = (path: string, thrown: unknown): FileError =>
  new FileError({ path, reason: messageOf(thrown).replace(/^(E[A-Z]+): (.*?), \w+( '.*)?$/s, "$2 ($1)") })

/** Runs file system calls about `path`. */
export const tryFile = <A>(path: string, calls: () => A): Effect.Effect<A, FileError> =>
  Effect.try({ try: calls, catch: (thrown) => fileError(path, thrown) })

/** The result of file system calls, or `undefined` where the system refuses. */
export const orMissing = <A>(calls: () => A): A | undefined => {
  try {
    return calls()
  } catch {
    return undefined
  }
}

const MAX_LINKS = 40

/** Where an absolute path leads once symlinks are followed, even if nothing is there yet. */
export const real = (path: string, links = 0): string => {
  const existing = orMissing(() => realpathSync.native(path))
  if (existing !== undefined || dirname(path) === path) return existing ?? path
  const parent = real(dirname(path), links)
  const target = links < MAX_LINKS ? orMissing(() => readlinkSync(path)) : undefined
  return target === undefined ? join(parent, basename(path)) : real(resolve(parent, target), links + 1)
}

/** A test of absolute paths against the allowed roots, for loaders that reach further files by themselves. */
export const permission: Effect.Effect<(path: string) => boolean, never, Settings> = Effect.map(
  Settings,
  (settings) => {
    const roots = settings.allowedRoots?.map((root) => real(absolute(root)))
    return (path) => {
      if (roots === undefined) return true
      const target = real(path)
      return roots.some((root) => isWithin(root, target))
    }
  }
)

/** A user's path, absolute and with symlinks resolved, if it is inside the allowed roots. It need not exist. */
export const permitted = (path: string): Effect.Effect<string, InvalidInput | AccessDenied, Settings> =>
  Effect.gen(function* () {
    if (path.trim() === "" || path.includes("\0")) {
      return yield* new InvalidInput({
        reason: `${JSON.stringify(path)} is not a path. Use "." for the working directory.`
      })
    }
    const resolved = real(absolute(path))
    if ((yield* permission)(resolved)) return resolved
    const { allowedRoots = [] } = yield* Settings
    return yield* new AccessDenied({
      reason: `${path} is outside the allowed roots (${allowedRoots.join(", ")}). Add its folder to OXIGRAPH_ALLOWED_ROOTS.`
    })
  })

/** `permitted`, for a path that must exist. */
export const existing = (path: string): Effect.Effect<string, InvalidInput | AccessDenied | FileError, Settings> =>
  Effect.flatMap(permitted(path), (resolved) => tryFile(absolute(path), () => realpathSync.native(resolved)))
