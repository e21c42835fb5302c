// The files that a package.json names as its entrances.
import * as Effect from "effect/Effect"
import * as Option from "effect/Option"
import { posix } from "node:path"
import { withSlashes } from "../../files/paths.js"
import { isStub } from "../nodes.js"
import { sourceReader } from "../sourceText.js"
import type { SourceFile } from "./files.js"

const stringsIn = (value: unknown): ReadonlyArray<string> => {
  const values = [value]
  for (const each of values)
    if (typeof each === "object" && each !== null) for (const inner of Object.values(each)) values.push(inner)
  return values.filter((each) => typeof each === "string")
}

/** A manifest that cannot be parsed was reported by the load. */
const entriesIn = Option.liftThrowable((manifest: string): ReadonlyArray<string> => {
  const { bin, exports, main, module, source }: Record<string, unknown> = JSON.parse(manifest)
  return stringsIn([bin, exports, main, module, source])
})

const withoutExtension = (path: string): string => path.replace(/(\.d)?\.[cm]?[jt]sx?$/i, "")

/** A built file stands for the source at the same place in `src`. */
const sourcesOf = (entry: string): ReadonlyArray<string> => {
  const path = withoutExtension(posix.normalize(entry))
  const inside = path.replace(/^(dist|build|lib|out|distribution)\/((esm?|cjs|types)\/)?/, "")
  return [path, `src/${inside}`, `source/${inside}`].flatMap((each) => [each, `${each}/index`])
}

/** `folders` are absolute, with `/`. */
export const packageEntriesIn = (folders: ReadonlyArray<string>, files: ReadonlyArray<SourceFile>) =>
  Effect.map(sourceReader, (read): ReadonlySet<SourceFile> => {
    const byPath = new Map(
      files.flatMap((file) => (isStub(file) ? [] : [[withoutExtension(withSlashes(file.file)), file]]))
    )
    return new Set(
      folders.flatMap((folder) => {
        const entries = Option.getOrElse(entriesIn(read(`${folder}/package.json`) ?? "{}"), () => [])
        return entries.flatMap((entry) =>
          sourcesOf(entry)
            .flatMap((path) => byPath.get(`${folder}/${path}`) ?? [])
            .slice(0, 1)
        )
      })
    )
  })
