// A file of a user's project that `init` changes. All are worked out before any is written.
import * as Effect from "effect/Effect"
import { chmodSync, existsSync, mkdirSync, readFileSync, renameSync, statSync, writeFileSync } from "node:fs"
import { dirname, join } from "node:path"
import { isWithin, real, tryFile } from "../../layers/files/paths.js"
import { AccessDenied } from "../../schemas/errors.js"

export interface ProjectFile {
  readonly path: string
  /** Empty if there is no such file yet. */
  readonly before: Buffer
}

export interface Edit extends ProjectFile {
  readonly after: Buffer
}

export const read = (project: string, file: string) =>
  Effect.gen(function* () {
    const path = real(join(project, file))
    if (!isWithin(project, path))
      return yield* new AccessDenied({ reason: `${file} leads out of the project, to ${path}. Nothing was changed.` })
    return { path, before: yield* tryFile(path, () => (existsSync(path) ? readFileSync(path) : Buffer.alloc(0))) }
  })

export const save = ({ after, before, path }: Edit) =>
  tryFile(path, () => {
    if (after.equals(before)) return
    const [draft, mode] = [`${path}.${process.pid}`, statSync(path, { throwIfNoEntry: false })?.mode]
    mkdirSync(dirname(path), { recursive: true })
    writeFileSync(draft, after, { mode, flag: "wx" })
    if (mode !== undefined) chmodSync(draft, mode)
    renameSync(draft, path)
  })
