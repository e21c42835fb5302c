import * as Effect from "effect/Effect"
import * as Stream from "effect/Stream"
import { randomUUID } from "node:crypto"
import { existsSync, statSync } from "node:fs"
import { link, open, rename, rm } from "node:fs/promises"
import { dirname, join } from "node:path"
import { promisify } from "node:util"
import { gzip } from "node:zlib"
import { AccessDenied, type Failure, InvalidInput } from "../../schemas/errors.js"
import { Settings } from "../../schemas/Settings.js"
import { absolute, fileError, isWithin, orMissing, permitted, real } from "../files/paths.js"
import { isGzipName } from "./format.js"

/** The graph may hold secrets, such as an inventory's passwords. */
const PRIVATE = 0o600

const alreadyThere = (path: string) =>
  new InvalidInput({ reason: `${path} already exists. Pass overwrite: true to replace it, or choose another path.` })

/** Where an export may go. */
export const destination = (given: string, overwrite: boolean): Effect.Effect<string, Failure, Settings> =>
  Effect.gen(function* () {
    const path = yield* permitted(given)
    if (isWithin(real(absolute((yield* Settings).storePath)), path)) {
      return yield* new AccessDenied({ reason: `${path} is inside the store's own folder. Export to another place.` })
    }
    const stats = orMissing(() => statSync(path))
    if (stats?.isFile() === false) return yield* new InvalidInput({ reason: `${path} is not a file. Name a file.` })
    return stats !== undefined && !overwrite ? yield* alreadyThere(path) : path
  })

/** Writes a file so that it is either whole and on disk, or as it was. A name that ends in `.gz` is gzipped. */
export const writeAtomically = (
  path: string,
  content: Stream.Stream<Uint8Array, Failure>,
  overwrite: boolean
): Effect.Effect<void, Failure> =>
  Effect.gen(function* () {
    const attempt = <A>(call: () => Promise<A>) =>
      Effect.tryPromise({ try: call, catch: (thrown) => fileError(path, thrown) })
    const temporary = join(dirname(path), `.${randomUUID()}.tmp`)
    const write = Effect.acquireUseRelease(
      attempt(() => open(temporary, "wx", PRIVATE)),
      (file) => {
        // Gzip members in a row are one gzip file.
        const append = (chunk: Uint8Array) =>
          attempt(async () => file.writeFile(isGzipName(path) ? await promisify(gzip)(chunk) : chunk))
        return Effect.andThen(
          Stream.runForEach(
            Stream.orElseIfEmpty(content, () => new Uint8Array()),
            append
          ),
          attempt(() => file.sync())
        )
      },
      (file) => Effect.ignore(attempt(() => file.close()))
    )
    const replace = attempt(() => rename(temporary, path))
    // A link fails if the name was taken meanwhile. Some file systems have no links.
    const create = Effect.orElse(
      attempt(() => link(temporary, path)),
      (): Effect.Effect<void, Failure> => (existsSync(path) ? alreadyThere(path) : replace)
    )
    yield* write.pipe(
      Effect.andThen(overwrite ? replace : create),
      Effect.ensuring(Effect.ignore(attempt(() => rm(temporary, { force: true }))))
    )
    // Windows cannot sync a folder.
    yield* Effect.ignore(
      attempt(() => open(dirname(path)).then((folder) => folder.sync().finally(() => folder.close())))
    )
  })
