// The first look at a project.
import * as Effect from "effect/Effect"
import { withSlashes } from "../../files/paths.js"
import { assumedName } from "../../languages/go/names.js"
import { isStub, roleOf } from "../nodes.js"
import { selectRows } from "../queries.js"
import { type Central, centralIn } from "./centrality.js"
import { type Cycle, importCycles } from "./cycles.js"
import { type Edges, fileImports, reachedFrom, type SourceFile } from "./files.js"
import { changeCounts } from "./history.js"
import { packageEntriesIn } from "./packageEntries.js"
import { type Package, packagesOf } from "./packages.js"

/** A file where running or reading may start. */
export interface Start {
  readonly file: SourceFile
  readonly line: number
  readonly reason:
    | "main function"
    | "program"
    | "package root"
    | "named in package.json"
    | "imported by no other file"
    | "imported only by tests or examples"
  /** How many other files its imports lead to. */
  readonly reach: number
}

export interface Layout {
  /** Each with how many of the loaded commits changed it. */
  readonly files: ReadonlyArray<SourceFile & { readonly commits: number }>
  readonly packages: ReadonlyArray<Package>
  /** How many commits are loaded; none if no history is. */
  readonly commits: number | undefined
}

export interface ProjectMap extends Layout {
  readonly kind: "map"
  readonly entryPoints: ReadonlyArray<Start>
  /** By rank among the uses between files, and of the project's own code. */
  readonly central: ReadonlyArray<Central>
  readonly cycles: ReadonlyArray<Cycle>
}

const PROGRAM = /(^|\/)(__main__\.py|manage\.py|(main|cli|bin)\.\w+|bin\/[^/]+)$/
const CONFIGURATION = /\.config(\.\w+)*\.[cm]?[jt]s$/
const PACKAGE_ROOT = /^((src|source|lib)\/)?(lib\.rs|doc\.go|(index\/)?index\.\w+|[^/]+\/__init__\.py|__init__\.py)$/

/** Other languages give the name no meaning, so any `main` that is not a method counts. */
const MAIN: Readonly<Record<string, RegExp>> = { rust: /\bmain\(\)/, go: /^func main\(\)/, java: /\bvoid main\(/ }

/** The line of each, by its file. */
const mainFunctions = Effect.map(
  selectRows<"module" | "line" | "language" | "signature" | "owner">(
    `SELECT * { ?main code:name "main" ; code:definedIn ?module ; code:startLine ?line ; code:signature ?signature .
      ?owner code:hasFunction ?main . ?module code:language ?language }`
  ),
  (rows) =>
    new Map(
      rows
        .filter(({ language, module, owner }) => owner === module || language === "java")
        .filter(({ language, signature }) => MAIN[language]?.test(signature) ?? true)
        .map(({ line, module }) => [module, Number(line)])
    )
)

const isGuess = ({ reason }: Start): boolean => reason.startsWith("imported")

/** A `main` in a file that is not named as a program is often a side tool, which imports the whole package. */
const weightOf = ({ file, reach, reason }: Start): number =>
  reason === "main function" && !PROGRAM.test(file.relativePath) ? reach / 2 : reach

const entryPointsOf = (files: ReadonlyArray<SourceFile>, packages: ReadonlyArray<Package>, imports: Edges) =>
  Effect.gen(function* () {
    const lineOfMain = yield* mainFunctions
    const imported = new Set(files.flatMap(({ module }) => [...(imports.get(module) ?? [])]))
    const importedAtAll = new Set([...imports.values()].flatMap((modules) => [...modules]))
    const projects = packages.filter(({ name }) => name !== undefined).map(({ path }) => `${path}/`)
    const named = yield* packageEntriesIn(
      projects.map((path) => path.slice(0, -1)),
      files
    )
    const isRoot = ({ file, relativePath }: SourceFile) =>
      PACKAGE_ROOT.test(relativePath) ||
      packages.some(
        ({ name, path }) => name !== undefined && withSlashes(file) === `${path}/${assumedName(name)}.go`
      ) ||
      projects.some(
        (path) => withSlashes(file).startsWith(path) && PACKAGE_ROOT.test(withSlashes(file).slice(path.length))
      )
    const reasonOf = (file: SourceFile): Start["reason"] | undefined => {
      if (CONFIGURATION.test(file.relativePath) || isStub(file)) return undefined
      if (lineOfMain.has(file.module)) return "main function"
      if (PROGRAM.test(file.relativePath) && !imported.has(file.module)) return "program"
      if (isRoot(file)) return "package root"
      if (named.has(file)) return "named in package.json"
      // Rust's files are joined by `mod`, and Go's and Java's by their package, so they need no import.
      if (/^(rust|go|java)$/.test(file.language) || imported.has(file.module) || !imports.has(file.module))
        return undefined
      return importedAtAll.has(file.module) ? "imported only by tests or examples" : "imported by no other file"
    }
    return files
      .flatMap((file): ReadonlyArray<Start> => {
        const [reason, line] = [reasonOf(file), lineOfMain.get(file.module) ?? 1]
        return reason === undefined ? [] : [{ file, line, reason, reach: reachedFrom(imports, file.module).size - 1 }]
      })
      .sort((a, b) => Number(isGuess(a)) - Number(isGuess(b)) || weightOf(b) - weightOf(a))
  })

const layoutWith = (files: ReadonlyArray<SourceFile>, imports: Edges) =>
  Effect.zipWith(changeCounts, packagesOf(files, imports), (history, packages): Layout => ({
    files: files.map((file) => ({ ...file, commits: history?.byFile.get(file.module) ?? 0 })),
    packages,
    commits: history?.commits
  }))

export const layoutOf = (files: ReadonlyArray<SourceFile>) =>
  Effect.flatMap(fileImports(files), (imports) => layoutWith(files, imports))

export const projectMap = (files: ReadonlyArray<SourceFile>, limit: number) =>
  Effect.gen(function* () {
    const imports = yield* fileImports(files)
    const layout = yield* layoutWith(files, imports)
    const own = files.filter((file) => roleOf(file) === 0)
    return {
      kind: "map",
      ...layout,
      entryPoints: yield* entryPointsOf(own, layout.packages, imports),
      central: yield* centralIn(files, limit),
      cycles: yield* importCycles(files)
    } satisfies ProjectMap
  })
