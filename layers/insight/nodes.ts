import * as Array from "effect/Array"
import * as Effect from "effect/Effect"
import { prefixes } from "../../schemas/ontology/vocabulary.js"
import { asIri } from "../../schemas/terms.js"
import { isTestPath } from "../code/discovery/testPaths.js"
import { isRouteIri } from "../code/graph/identifiers.js"
import { isDeclarationFile } from "../languages/typescript/parsing/syntax.js"
import type { GraphStore, QueryFailure } from "../store/GraphStore.js"
import type { Row } from "../store/select.js"
import { parameterTypesOf } from "./overloads.js"
import { selectForNodes, selectRows } from "./queries.js"

/** A definition or a module, with all that a reply says of it. */
export interface CodeNode {
  readonly iri: string
  /** Its class without the prefix, such as `Function`. */
  readonly kind: string
  readonly name: string
  readonly qualifiedName: string
  /** Its name with those of its owners, and without its module's. A Java function's has its parameters' types. */
  readonly label: string
  readonly file: string
  readonly relativePath: string
  readonly startLine: number
  readonly endLine: number
  readonly signature: string | undefined
  readonly docstring: string | undefined
  /** It is a test, or is in a file of tests. */
  readonly isTest: boolean
  /** It is a function that a test runner runs. */
  readonly isTestCase: boolean
}

const EXAMPLE_FOLDER =
  /(^|\/)(examples?|samples?|demos?|tutorials?|playgrounds?|(__\w*)?fixtures(__)?|testdata|bench|benches|benchmarks?|docs?|_*perf(ormance)?[-_]\w+|test[-_](helpers|utils))\//

const COPY = /(^|\/)(_?vendor(ed)?|third[_-]party)\/|((^|\/)dist\/.*|\.min)\.[cm]?[jt]s$/

/** The folders of a Java package, such as `com/example/demo`, say nothing of a file's role. */
const withoutPackage = (path: string): string =>
  path.replace(/(?<=(?:^|\/)src\/(?:[^/]+\/java|(?:com|org|net|io))\/).*\.java$/i, "")

/** A committed bundle, or another project's code: seldom what a question means, and not the place for an edit. */
export const isCopy = ({ relativePath }: SourcePath): boolean => COPY.test(withoutPackage(relativePath))

/** It declares what another file defines. */
export const isStub = ({ file }: SourcePath): boolean => isDeclarationFile(file) || /\.pyi$/i.test(file)

export { isTestPath }

type Always = "iri" | "type" | "name" | "start" | "end"
type Sometimes = "qualifiedName" | "definedIn" | "signature" | "docstring" | "isTest"
type Stated = Row<Always, Sometimes>

export interface LoadedFile extends SourcePath {
  /** What the qualified names of its definitions begin with. */
  readonly prefix?: string | undefined
}

type FileRow = Row<"module" | "file" | "relativePath", "prefix" | "isTest">

const FILE_PATTERN = `?module code:relativePath ?relativePath ; code:filePath ?file
  OPTIONAL { ?module code:qualifiedName ?prefix } OPTIONAL { ?module code:isTest ?isTest }`

const byModule = (rows: ReadonlyArray<FileRow>): ReadonlyMap<string, LoadedFile> =>
  new Map(
    rows.map(({ file, isTest, module, prefix, relativePath }) => [
      module,
      { file, relativePath, prefix, isTest: isTest !== undefined || isTestPath(relativePath) }
    ])
  )

const filesOf = (modules: Iterable<string>) =>
  Effect.map(
    selectForNodes<"module" | "file" | "relativePath", "prefix" | "isTest">(
      modules,
      (rows) => `SELECT * { VALUES ?module ${rows} ${FILE_PATTERN} }`
    ),
    byModule
  )

/** By their Modules. */
export const allFiles = Effect.map(
  selectRows<"module" | "file" | "relativePath", "prefix" | "isTest">(`SELECT * { ${FILE_PATTERN} }`),
  byModule
)

const nodeOf = (iri: string, stated: Stated, { file, isTest, prefix = "", relativePath }: LoadedFile): CodeNode => {
  const { definedIn, docstring, name, qualifiedName = name, signature } = stated
  const kind = stated.type.slice(prefixes.code.length)
  const isInModule = definedIn !== undefined && kind !== "Route" && qualifiedName.startsWith(prefix)
  const path = isInModule ? qualifiedName.slice(prefix.length).replace(/^(::|\.)/, "") : qualifiedName
  const parameters = kind === "Route" ? undefined : parameterTypesOf(iri)
  return {
    iri,
    kind,
    name,
    qualifiedName,
    label: parameters === undefined ? path : `${path}(${parameters.join(", ")})`,
    file,
    relativePath,
    startLine: Number(stated.start),
    endLine: Number(stated.end),
    signature,
    docstring,
    isTest: stated.isTest !== undefined || isTest,
    isTestCase: stated.isTest !== undefined && kind === "Function"
  }
}

/** A route goes by its method and path. */
const statedOfRoutes = (iris: ReadonlyArray<string>) =>
  Effect.map(
    selectForNodes<"iri" | "type" | "method" | "path" | "start" | "definedIn">(
      iris,
      (nodes) => `SELECT * { VALUES ?iri ${nodes}
        ?iri a ?type ; code:httpMethod ?method ; code:routePath ?path ; code:startLine ?start ; code:definedIn ?definedIn }`
    ),
    (rows) => rows.map(({ method, path, ...row }): Stated => ({ ...row, name: `${method} ${path}`, end: row.start }))
  )

/** Those of some IRIs that are loaded definitions, modules or routes. The store is asked only for files that are not `known`. */
export const describeNodes = (
  iris: Iterable<string>,
  known: ReadonlyMap<string | undefined, LoadedFile> = new Map()
): Effect.Effect<ReadonlyMap<string, CodeNode>, QueryFailure, GraphStore> =>
  Effect.gen(function* () {
    const all = [...iris]
    const rows = yield* selectForNodes<Always, Sometimes>(
      all,
      (
        nodes
      ) => `SELECT * { VALUES ?iri ${nodes} ?iri a ?type ; code:name ?name ; code:startLine ?start ; code:endLine ?end
        OPTIONAL { ?iri code:qualifiedName ?qualifiedName } OPTIONAL { ?iri code:definedIn ?definedIn }
        OPTIONAL { ?iri code:signature ?signature } OPTIONAL { ?iri code:docstring ?docstring } OPTIONAL { ?iri code:isTest ?isTest } }`
    )
    const stated = new Map(
      [...rows, ...(yield* statedOfRoutes(all.filter(isRouteIri)))]
        .filter(({ type }) => type.startsWith(prefixes.code))
        .map((row) => [row.iri, row])
    )
    const modules = [...stated].map(([node, { definedIn }]) => definedIn ?? node)
    const others = yield* filesOf(modules.filter((module) => !known.has(module)))
    return new Map(
      [...stated].flatMap(([iri, values]): ReadonlyArray<[string, CodeNode]> => {
        const module = values.definedIn ?? iri
        const file = known.get(module) ?? others.get(module)
        return file === undefined ? [] : [[iri, nodeOf(iri, values, file)]]
      })
    )
  })

/** Where a file is, and whether it holds tests. */
export type SourcePath = Pick<CodeNode, "file" | "relativePath" | "isTest">

export interface Span {
  readonly iri: string
  readonly startLine: number
  readonly endLine: number
}

/** Makes a function that gives the definitions around a line of one of these files, innermost first. */
export const definitionsAround = (modules: Iterable<string>) =>
  Effect.map(
    selectForNodes<"module" | "iri" | "start" | "end">(
      modules,
      (rows) => `SELECT ?module ?iri ?start ?end { VALUES ?module ${rows}
        ?iri code:definedIn ?module ; code:qualifiedName [] ; code:startLine ?start ; code:endLine ?end }`
    ),
    (rows) => {
      const spans = Array.groupBy(rows, ({ module }) => module)
      return (module: string, line: number): ReadonlyArray<Span> =>
        (spans[module] ?? [])
          .map(({ end, iri, start }) => ({ iri, startLine: Number(start), endLine: Number(end) }))
          .filter(({ endLine, startLine }) => startLine <= line && line <= endLine)
          .sort((a, b) => b.startLine - a.startLine || a.endLine - b.endLine || b.iri.length - a.iri.length)
    }
  )

/** The last step of an import of a file. */
export const moduleNameOf = (path: string): string | undefined => {
  const [stem, folder] = path
    .replace(/\.\w+$/, "")
    .split("/")
    .reverse()
  return /^(__init__|index|mod)$/.test(stem!) ? folder : stem
}

/** 0 for the project's own code, 1 for examples and copies, 2 for tests. */
export const roleOf = (file: SourcePath): number =>
  file.isTest ? 2 : Number(EXAMPLE_FOLDER.test(withoutPackage(file.relativePath)) || isCopy(file))

export const inFileOrder = (a: SourcePath, b: SourcePath): number =>
  roleOf(a) - roleOf(b) || (a.file === b.file ? 0 : a.file < b.file ? -1 : 1)

export const inSourceOrder = (a: CodeNode, b: CodeNode): number =>
  inFileOrder(a, b) || a.startLine - b.startLine || (a.iri < b.iri ? -1 : 1)

/** Reads `<…>`, `code:…` or a whole IRI, as replies show them. */
export const iriIn = (text: string): string | undefined => {
  const bare = text.trim().replace(/^<(.*)>$/, "$1")
  const [, prefix, local] = /^(code|ans):([a-z]+\/.*)/.exec(bare) ?? []
  return local !== undefined
    ? asIri(prefixes[prefix as "code" | "ans"] + local)
    : /^(\w+:\/\/|urn:)/.test(bare)
      ? asIri(bare)
      : undefined
}
