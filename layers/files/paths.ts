import * as Effect from "effect/Effect"
import { readlinkSync, realpathSync } from "node:fs"
import { homedir } from "node:os"
import nodePath, { basename, dirname, join, type PlatformPath, resolve } from "node:path"
import { AccessDenied, FileError, InvalidInput, messageOf } from "../../schemas/errors.js"
import { Settings } from "../../schemas/Settings.js"

/** `/C:/x`, as URLs and some editors write it, and `\\?\C:\x` and `\\?\UNC\host\x`, as the system may. */
const withoutWindowsPrefix = (path: string): string =>
  path.replace(/^(?:\/|[\\/]{2}\?[\\/])(?=[a-z]:)/i, "").replace(/^[\\/]{2}\?[\\/]UNC[\\/]/i, "\\\\")

/** Comparing and spelling paths by one platform's rules, without looking at the disk. */
export const pathsOf = ({ relative, resolve, sep }: PlatformPath, home: () => string = homedir) => {
  const isWindows = sep === "\\"
  // On macOS, whether case matters is up to each disk, so paths are compared after `real`, which spells them as it does.
  const comparable = (path: string) =>
    isWindows ? withoutWindowsPrefix(path).replaceAll("/", sep).toLowerCase() : path
  const asFolder = (path: string) => (path.endsWith(sep) ? path : path + sep)
  return {
    /** Whether `path` is `folder` or lies below it. Both are absolute. */
    isWithin: (folder: string, path: string): boolean =>
      asFolder(comparable(path)).startsWith(asFolder(comparable(folder))),

    /** The path from `folder`, with `/` on every platform. It stays absolute if it is on another drive. */
    relativeTo: (folder: string, path: string): string => relative(folder, path).replaceAll(sep, "/"),

    /** Resolves against the working directory and expands `~`. A drive's letter is a capital, as `real` gives it. */
    absolute: (path: string): string => {
      const expanded = path.replace(/^~(?=$|[\\/])/, () => home())
      if (!isWindows) return resolve(expanded)
      return resolve(withoutWindowsPrefix(expanded)).replace(/^[a-z]:/, (drive) => drive.toUpperCase())
    }
  }
}

export const { absolute, isWithin, relativeTo } = pathsOf(nodePath)

/** Takes every backslash for a separator, on any platform. */
export const withSlashes = (path: string): string => path.replaceAll("\\", "/")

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
