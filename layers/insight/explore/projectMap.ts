// The first look at a project.
import * as Array from "effect/Array"
import * as Effect from "effect/Effect"
import { withSlashes } from "../../files/paths.js"
import { assumedName } from "../../languages/go/names.js"
import { type CodeNode, describeNodes, inSourceOrder, roleOf } from "../nodes.js"
import { selectRows } from "../queries.js"
import { pageRank, usesAcrossFiles } from "./centrality.js"
import { type Cycle, importCycles } from "./cycles.js"
import { type Edges, edgesOf, fileImports, reachedFrom, type SourceFile } from "./files.js"
import { changeCounts } from "./history.js"
import { type Package, packagesOf } from "./packages.js"

/** A file where running or reading may start. */
export interface Start {
  readonly file: SourceFile
  readonly line: number
  readonly reason: "main function" | "program" | "package root" | "imported by no other file"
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
  /** By rank among the uses between files, tests and examples aside, each with how many of those files use it. */
  readonly central: ReadonlyArray<{ readonly node: CodeNode; readonly files: number }>
  readonly cycles: ReadonlyArray<Cycle>
}

const PROGRAM = /(^|\/)(__main__\.py|manage\.py|(main|cli|bin)\.\w+|bin\/[^/]+)$/
const PACKAGE_ROOT = /^((src|lib)\/)?(lib\.rs|index\.\w+|[^/]+\/__init__\.py|__init__\.py)$/

const entryPointsOf = (files: ReadonlyArray<SourceFile>, packages: ReadonlyArray<Package>, imports: Edges) =>
  Effect.gen(function* () {
    const mains = yield* selectRows<"module" | "line">(
      `SELECT ?module ?line { ?main code:name "main" ; code:definedIn ?module ; code:startLine ?line . ?module code:hasFunction ?main }`
    )
    const lineOfMain = new Map(mains.map(({ line, module }) => [module, Number(line)]))
    const imported = new Set(files.flatMap(({ module }) => [...(imports.get(module) ?? [])]))
    const projects = packages.filter(({ name }) => name !== undefined).map(({ path }) => `${path}/`)
    const isRoot = ({ file, relativePath }: SourceFile) =>
      PACKAGE_ROOT.test(relativePath) ||
      packages.some(
        ({ name, path }) => name !== undefined && withSlashes(file) === `${path}/${assumedName(name)}.go`
      ) ||
      projects.some(
        (path) => withSlashes(file).startsWith(path) && PACKAGE_ROOT.test(withSlashes(file).slice(path.length))
      )
    const reasonOf = (file: SourceFile): Start["reason"] | undefined => {
      if (lineOfMain.has(file.module)) return "main function"
      if (PROGRAM.test(file.relativePath) && !imported.has(file.module)) return "program"
      if (isRoot(file)) return "package root"
      // Rust's files are joined by `mod`, and Go's and Java's by their package, so they need no import.
      const isTop = !/^(rust|go|java)$/.test(file.language) && !imported.has(file.module) && imports.has(file.module)
      return isTop ? "imported by no other file" : undefined
    }
    return files
      .flatMap((file): ReadonlyArray<Start> => {
        const [reason, line] = [reasonOf(file), lineOfMain.get(file.module) ?? 1]
        return reason === undefined ? [] : [{ file, line, reason, reach: reachedFrom(imports, file.module).size - 1 }]
      })
      .sort(
        (a, b) =>
          Number(a.reason === "imported by no other file") - Number(b.reason === "imported by no other file") ||
          b.reach - a.reach
      )
  })

const centralIn = (files: ReadonlyArray<SourceFile>, limit: number) =>
  Effect.gen(function* () {
    const uses = yield* usesAcrossFiles(files)
    const [ranks, byTarget] = [pageRank(edgesOf(uses)), Array.groupBy(uses, ({ to }) => to)]
    const filesUsing = (iri: string) => new Set(byTarget[iri]!.map(({ module }) => module)).size
    // Rank alone would favour what one large file uses many times.
    const scores = new Map([...ranks].map(([iri, rank]) => [iri, Math.round(1000 * rank * filesUsing(iri))]))
    const best = [...scores].sort(([a, m], [b, n]) => n - m || (a < b ? -1 : 1)).slice(0, 2 * limit)
    return [...(yield* describeNodes(best.map(([iri]) => iri))).values()]
      .filter((node) => roleOf(node) === 0 && !/Field|Variant|Module/.test(node.kind))
      .sort((a, b) => scores.get(b.iri)! - scores.get(a.iri)! || inSourceOrder(a, b))
      .slice(0, limit)
      .map((node) => ({ node, files: filesUsing(node.iri) }))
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
      central: yield* centralIn(own, limit),
      cycles: yield* importCycles(files)
    } satisfies ProjectMap
  })
