// Divides the files into a screenful of packages, and finds how those depend on one another.
import * as Array from "effect/Array"
import * as Effect from "effect/Effect"
import { withSlashes } from "../../files/paths.js"
import { roleOf } from "../nodes.js"
import { selectRows } from "../queries.js"
import { type Edges, linesIn, rootOf, type SourceFile } from "./files.js"

/** A project with a manifest, or a folder of one that is too large to tell much as a whole. */
export interface Package {
  /** Absolute, with `/`. */
  readonly path: string
  /** The name in its manifest, if it has one. */
  readonly name: string | undefined
  /** Without those of the packages inside it. */
  readonly files: ReadonlyArray<SourceFile>
  /** It holds only tests or examples. */
  readonly isAuxiliary: boolean
  /** The packages that it imports, with how many of its files do, most first. Its tests count only if it has nothing else. */
  readonly imports: ReadonlyArray<{ readonly path: string; readonly files: number }>
  /** What its manifest needs at run time. */
  readonly dependencies: ReadonlyArray<string>
}

/** A package is divided while it holds more than this share of the code, and the packages are still few. */
const [MAX_SHARE, MAX_PACKAGES] = [0.3, 30]
/** Nothing smaller is divided. */
const MIN_FILES = 4

const ownCode = (files: ReadonlyArray<SourceFile>) => files.filter((file) => roleOf(file) === 0)

const divide = (groups: Map<string, ReadonlyArray<SourceFile>>, most: number): void => {
  // A Map's iterator also visits what is added meanwhile.
  for (const [path, files] of groups) {
    if (linesIn(ownCode(files)) <= most || files.length < MIN_FILES) continue
    const folderOf = ({ file }: SourceFile) =>
      path + (/^\/[^/]+(?=\/)/.exec(withSlashes(file).slice(path.length))?.[0] ?? "")
    const room = Math.max(MAX_PACKAGES - [...groups.values()].filter((each) => ownCode(each).length > 0).length, 4)
    const folders = Object.entries(Array.groupBy(files, folderOf))
      .filter(([folder]) => folder !== path)
      .sort(([, a], [, b]) => linesIn(b) - linesIn(a))
      .slice(0, room)
    const moved = new Set(folders.flatMap(([, inside]) => inside))
    groups.set(
      path,
      files.filter((file) => !moved.has(file))
    )
    for (const [folder, inside] of folders) groups.set(folder, [...(groups.get(folder) ?? []), ...inside])
  }
}

/** The project's own code first, and then the largest. */
export const packagesOf = (files: ReadonlyArray<SourceFile>, imports: Edges) =>
  Effect.gen(function* () {
    const projects = yield* selectRows<"path" | "name", "dependency">(
      `SELECT ?path ?name ?dependency { ?project code:rootPath ?path ; code:name ?name
        OPTIONAL { ?project code:hasDependency ?needed . ?needed code:name ?dependency ; code:dependencyKind "normal" } }
        ORDER BY ?name ?dependency`
    )
    const manifests = Array.groupBy(projects, ({ path }) => withSlashes(path))
    const projectOf = (file: SourceFile) => {
      const root = withSlashes(rootOf(file))
      let folder = withSlashes(file.file)
      while (folder.length > root.length && !(folder in manifests)) folder = folder.slice(0, folder.lastIndexOf("/"))
      return folder
    }
    const groups = new Map<string, ReadonlyArray<SourceFile>>(Object.entries(Array.groupBy(files, projectOf)))
    divide(groups, MAX_SHARE * linesIn(ownCode(files)))
    const packageOf = new Map([...groups].flatMap(([path, inside]) => inside.map(({ module }) => [module, path])))

    return [...groups]
      .map(([path, inside]): Package => {
        const own = ownCode(inside)
        const imported = (own.length > 0 ? own : inside).flatMap(({ module }) => [
          ...new Set([...(imports.get(module) ?? [])].flatMap((each) => packageOf.get(each) ?? []))
        ])
        return {
          path,
          name: manifests[path]?.[0].name,
          files: inside,
          isAuxiliary: inside.length > 0 && own.length === 0,
          imports: Object.entries(Array.groupBy(imported, (each) => each))
            .flatMap(([other, { length }]) => (other === path ? [] : { path: other, files: length }))
            .sort((a, b) => b.files - a.files || (a.path < b.path ? -1 : 1)),
          dependencies: [...new Set(manifests[path]?.flatMap(({ dependency }) => dependency ?? []))]
        }
      })
      .filter(({ dependencies, files }) => files.length + dependencies.length > 0)
      .sort(
        (a, b) =>
          Number(a.isAuxiliary) - Number(b.isAuxiliary) ||
          linesIn(ownCode(b.files)) - linesIn(ownCode(a.files)) ||
          linesIn(b.files) - linesIn(a.files) ||
          (a.path < b.path ? -1 : 1)
      )
  })
