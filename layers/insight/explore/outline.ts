// What a folder or a file holds.
import * as Array from "effect/Array"
import * as Effect from "effect/Effect"
import { absolute, real, withSlashes } from "../../files/paths.js"
import { type CodeNode, describeNodes, inFileOrder } from "../nodes.js"
import { selectForNodes } from "../queries.js"
import { sourceOf, sourceReader } from "../sourceText.js"
import { userCounts } from "./centrality.js"
import { fileImports, loadedFiles, rootOf, type SourceFile } from "./files.js"
import { type Commit, lastCommitsTo } from "./history.js"
import { type LooseCode, looseCodeIn } from "./looseCode.js"

export interface OutlineEntry {
  readonly node: CodeNode
  /** How many definitions are around it. */
  readonly depth: number
  /** The type that it belongs to, if it stands outside that, as a Rust or Go method does. */
  readonly apartFrom: string | undefined
  /** How many definitions provably use it. */
  readonly users: number
}

export interface FileOutline {
  readonly file: SourceFile
  readonly docstring: string | undefined
  readonly parseErrors: ReadonlyArray<string>
  /** In the order of their lines. None past the limit of files to outline. */
  readonly entries: ReadonlyArray<OutlineEntry> | undefined
  /** The names that it exports and does not define. */
  readonly otherExports: ReadonlyArray<string>
  /** Only where one file is outlined. */
  readonly looseCode: ReadonlyArray<LooseCode>
}

export interface Folder {
  /** Absolute, with `/`. */
  readonly path: string
  /** At any depth. */
  readonly files: ReadonlyArray<SourceFile>
}

export interface Outline {
  readonly kind: "outline"
  /** Every file that the path covers. */
  readonly files: ReadonlyArray<SourceFile>
  readonly outlines: ReadonlyArray<FileOutline>
  /** Where the files are too many to outline, those in sub-folders are given by folder. */
  readonly folders: ReadonlyArray<Folder>
  /** The other files that these import, and that import these. */
  readonly imports: ReadonlyArray<SourceFile>
  readonly importers: ReadonlyArray<SourceFile>
  /** The other files that use their definitions with no import of these: through a re-export, or in one package. */
  readonly otherUsers: ReadonlyArray<SourceFile>
  /** Where a line that is in no definition was asked for, the statement around it. */
  readonly excerpt?: { readonly startLine: number; readonly lines: ReadonlyArray<string> } | undefined
  /** For a single file, its last commits, newest first, if history is loaded. */
  readonly commits: ReadonlyArray<Commit> | undefined
}

const [MAX_IN_DEPTH, MAX_OUTLINED] = [40, 150]

/** The files at or below a path: from a loaded root, else from the working directory, else ending so. */
export const filesAt = (written: string, files: ReadonlyArray<SourceFile>): ReadonlyArray<SourceFile> => {
  const path = withSlashes(written).replace(/^\.(\/|$)|\/+$/g, "")
  const isBelow = (folder: string, file: string) => `${withSlashes(file)}/`.startsWith(`${folder}/`)
  if (path === "") return files
  const whole = withSlashes(real(absolute(path)))
  const readings = [
    ({ relativePath }: SourceFile) => isBelow(path, relativePath),
    ({ file }: SourceFile) => isBelow(whole, file),
    (file: SourceFile) => `/${withSlashes(rootOf(file)).split("/").at(-1)}/${file.relativePath}/`.includes(`/${path}/`)
  ]
  return readings.map((reading) => files.filter(reading)).find((found) => found.length > 0) ?? []
}

/** The deepest folder that holds all these files, with `/` after it. */
export const commonFolder = (files: ReadonlyArray<SourceFile>): string =>
  files
    .map(({ file }) => withSlashes(file).replace(/[^/]*$/, ""))
    .reduce((common, folder) => {
      while (!folder.startsWith(common)) common = common.replace(/[^/]*\/$/, "")
      return common
    })

const entriesOf = (nodes: ReadonlyArray<CodeNode>, usersOf: (iri: string) => number): ReadonlyArray<OutlineEntry> => {
  const around: Array<CodeNode> = []
  return nodes
    .toSorted(
      (a, b) =>
        a.startLine - b.startLine ||
        b.endLine - a.endLine ||
        a.label.length - b.label.length ||
        (a.iri < b.iri ? -1 : 1)
    )
    .map((node) => {
      // An attribute that a constructor sets is on its lines, and is no part of it.
      const owners = around.filter(({ endLine }) => endLine >= node.startLine)
      around.splice(0, around.length, ...owners, node)
      const depth = owners.filter(
        ({ qualifiedName: owner }) =>
          node.qualifiedName.startsWith(owner) && /^[.:]/.test(node.qualifiedName.slice(owner.length))
      ).length
      const type = node.label.slice(0, -node.name.length).replace(/[.:]+$/, "")
      const isInOwner = owners.some(({ label }) => label === type)
      const isApart = node.label !== node.name && (depth === 0 || (!isInOwner && /\.rs$/i.test(node.file)))
      return { node, depth, apartFrom: isApart ? type : undefined, users: usersOf(node.iri) }
    })
}

const outlinesOf = (files: ReadonlyArray<SourceFile>) =>
  Effect.gen(function* () {
    const modules = files.slice(0, MAX_OUTLINED).map(({ module }) => module)
    const defined = yield* selectForNodes<"node">(
      modules,
      (rows) => `SELECT ?node { VALUES ?module ${rows} ?node code:definedIn ?module ; code:qualifiedName [] }`
    )
    const errors = yield* selectForNodes<"module" | "error">(
      modules,
      (rows) => `SELECT * { VALUES ?module ${rows} ?module code:parseError ?error }`
    )
    const exported = yield* selectForNodes<"module" | "name">(
      modules,
      (rows) =>
        `SELECT * { VALUES ?module ${rows} ?module code:exports ?name FILTER NOT EXISTS { ?module code:contains/code:name ?name } }`
    )
    const nodes = yield* describeNodes([...modules, ...defined.map(({ node }) => node)])
    const [usersOf, byFile] = [yield* userCounts(nodes.keys()), Array.groupBy(nodes.values(), ({ file }) => file)]
    const read = yield* sourceReader
    return files.map((file): FileOutline => {
      const inside = byFile[file.file]?.filter(({ iri }) => iri !== file.module)
      return {
        file,
        docstring: nodes.get(file.module)?.docstring,
        parseErrors: errors.flatMap(({ error, module }) => (module === file.module ? error : [])).sort(),
        otherExports: exported.flatMap(({ module, name }) => (module === file.module ? name : [])).sort(),
        entries: inside && entriesOf(inside, usersOf),
        looseCode: files.length === 1 ? looseCodeIn(read(file.file) ?? "", inside ?? []) : []
      }
    })
  })

const modulesUsing = (modules: Iterable<string>) =>
  Effect.map(
    selectForNodes<"using">(
      modules,
      (rows) => `SELECT DISTINCT ?using { VALUES ?module ${rows} ?node code:definedIn ?module .
        ?user code:calls|code:references ?node OPTIONAL { ?user code:definedIn ?home } BIND(COALESCE(?home, ?user) AS ?using) }`
    ),
    (rows) => new Set(rows.map(({ using }) => using))
  )

export const outlineOf = (covered: ReadonlyArray<SourceFile>, all: ReadonlyArray<SourceFile>) =>
  Effect.gen(function* () {
    const [files, top] = [covered.toSorted(inFileOrder), commonFolder(covered)]
    const folderOf = ({ file }: SourceFile) =>
      files.length > MAX_IN_DEPTH ? (/^[^/]*\//.exec(withSlashes(file).slice(top.length))?.[0] ?? "") : ""
    const { "": direct = [], ...below } = Array.groupBy(files, folderOf)
    const [imports, inside] = [yield* fileImports(all), new Set(files.map(({ module }) => module))]
    const imported = new Set(files.flatMap(({ module }) => [...(imports.get(module) ?? [])]))
    const outside = all.filter(({ module }) => !inside.has(module)).sort(inFileOrder)
    const using = yield* modulesUsing(outside.length > 0 ? inside : [])
    // Go imports a whole package, so for one of its files only those that use it count.
    const isOfPackage = files.length === 1 && files[0]!.language === "go"
    const isImporter = ({ module }: SourceFile) =>
      [...(imports.get(module) ?? [])].some((each) => inside.has(each)) && (!isOfPackage || using.has(module))
    return {
      kind: "outline",
      files,
      outlines: yield* outlinesOf(direct),
      folders: Object.entries(below).map(([name, files]) => ({ path: top + name.slice(0, -1), files })),
      imports: outside.filter(({ module }) => imported.has(module)),
      importers: outside.filter(isImporter),
      otherUsers: outside.filter((file) => using.has(file.module) && !isImporter(file)),
      commits: files.length === 1 ? yield* lastCommitsTo(files[0]!) : undefined
    } satisfies Outline
  })

export const withExcerpt = (outline: Outline, line: number) => {
  const [{ file, looseCode }] = outline.outlines as readonly [FileOutline]
  const { endLine = line, startLine = line } =
    looseCode.find((each) => each.startLine <= line && line <= each.endLine) ?? {}
  return Effect.map(sourceOf({ file: file.file, startLine, endLine }), (lines): Outline => ({
    ...outline,
    excerpt: lines && { startLine, lines }
  }))
}

export const outlineAt = (path: string) =>
  Effect.gen(function* () {
    const files = yield* loadedFiles
    const covered = filesAt(path, files)
    return covered.length === 0 ? undefined : yield* outlineOf(covered, files)
  })
