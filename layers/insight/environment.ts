// An environment variable: the code that reads it, and the plays, tasks and templates that set it, with their hosts.
import * as Effect from "effect/Effect"
import { prefixes } from "../../schemas/ontology/vocabulary.js"
import { environmentIri } from "../code/graph/identifiers.js"
import { GraphStore } from "../store/GraphStore.js"
import { unreadIn } from "./blindSpots.js"
import type { SourceFile } from "./explore/files.js"
import { type LastChanges, lastChanges } from "./explore/history.js"
import { hasPathPart } from "./lookup.js"
import { type CodeNode, describeNodes, inFileOrder, inSourceOrder, iriIn, type SourcePath } from "./nodes.js"
import { selectForNodes, selectRows } from "./queries.js"
import type { Reference, ReferenceRequest } from "./references.js"
import { sitesOf } from "./sites.js"
import { codeRoots, mentionsIn, textIndex } from "./textMentions.js"
import { usersOf } from "./useGraph.js"
import { lineReader } from "./sourceText.js"
import { type Tests, testsOf } from "./tests.js"

type Line = SourcePath & { readonly line: number }

export interface Setter {
  /** `Play`, `Task`, `Handler` or `Template`. */
  readonly kind: string
  readonly name: string | undefined
  /** Relative to its Ansible project. */
  readonly file: string
  readonly line: number | undefined
  /** Those that a play which runs it targets. */
  readonly hosts: ReadonlyArray<string>
}

export interface Variable {
  readonly name: string
  readonly reads: ReadonlyArray<Reference>
  /** How many lines read it, and in how many files, whatever the limit. */
  readonly total: number
  readonly files: number
  /** How many more lines `kind` and `path` left out. */
  readonly filteredOut: number
  /** None if no Ansible project is loaded. */
  readonly setters: ReadonlyArray<Setter> | undefined
  /** Other lines that have its name in a string, and lines that read a variable whose name is computed. */
  readonly mentions: ReadonlyArray<Line>
  readonly computedReads: ReadonlyArray<Line>
  /** What sets variables whose names could not be worked out. */
  readonly computedSetters: ReadonlyArray<Setter>
  readonly unread: Readonly<Record<string, number>>
}

export interface VariableProfile extends Variable, Tests {
  /** What uses the definitions that read it. */
  readonly users: ReadonlyArray<CodeNode>
  /** Of the first file's readers. */
  readonly changes: LastChanges | undefined
}

/** The variable that a symbol names: `NAME`, `$NAME` or its IRI. */
const variableNamed = (symbol: string) =>
  Effect.map(
    selectForNodes<"iri" | "name">(
      [iriIn(symbol) ?? environmentIri(symbol.trim().replace(/^\$\{?|\}$/g, ""))],
      (rows) => `SELECT ?iri ?name { VALUES ?iri ${rows} ?iri a code:EnvironmentVariable ; code:name ?name }`
    ),
    ([found]) => found
  )

/** One step at a time, since not every server follows a property path backwards. */
const hostsOf = (setters: ReadonlyArray<string>) =>
  Effect.gen(function* () {
    const [above, hosts] = [new Map<string, Array<string>>(), new Map<string, Array<string>>()]
    for (let pending = setters; pending.length > 0;) {
      for (const table of [above, hosts]) for (const node of pending) table.set(node, [])
      const rows = yield* selectForNodes<"node", "outer" | "host">(
        pending,
        (nodes) => `SELECT ?node ?outer ?host { { VALUES ?node ${nodes} ?node ans:targets/host:hostName ?host } UNION
          { VALUES ?node ${nodes} VALUES ?link { ans:usesRole ans:dependsOn ans:hasTask ans:hasHandler ans:includes ans:rendersTemplate }
          ?outer ?link ?node } }`
      )
      for (const { host, node, outer } of rows) (outer === undefined ? hosts : above).get(node)?.push(outer ?? host!)
      pending = [...new Set(rows.flatMap(({ outer }) => (outer === undefined || above.has(outer) ? [] : outer)))]
    }
    return (setter: string): ReadonlyArray<string> => {
      const reached = new Set([setter])
      for (const node of reached) for (const outer of above.get(node) ?? []) reached.add(outer)
      return [...new Set([...reached].flatMap((node) => hosts.get(node) ?? []))].sort()
    }
  })

const settersWhere = (pattern: string) =>
  Effect.gen(function* () {
    const rows = yield* selectRows<"setter" | "type" | "file", "name" | "line">(
      `SELECT * { ${pattern} . ?setter a ?type ; ans:sourceFile ?file OPTIONAL { ?setter ans:name ?name } OPTIONAL { ?setter ans:line ?line } }`
    )
    const hosts = yield* hostsOf(rows.map(({ setter }) => setter))
    return rows
      .map(({ file, line, name, setter, type }): Setter => ({
        kind: type.slice(prefixes.ans.length),
        name,
        file,
        line: line === undefined ? undefined : Number(line),
        hosts: hosts(setter)
      }))
      .sort((a, b) => (a.file === b.file ? (a.line ?? 0) - (b.line ?? 0) : a.file < b.file ? -1 : 1))
  })

const hasAnsible = Effect.map(
  Effect.flatMap(GraphStore, (store) => store.sources),
  (records) => records.some(({ kind }) => kind === "ansible")
)

const inLineOrder = (a: Line, b: Line): number => inFileOrder(a, b) || a.line - b.line

export const computedReads = Effect.gen(function* () {
  const rows = yield* selectRows<"module" | "line">("SELECT * { ?module code:readsUnknownEnvironment ?line }")
  const files = yield* describeNodes(rows.map(({ module }) => module))
  return rows
    .flatMap(({ line, module }): ReadonlyArray<Line> => {
      const found = files.get(module)
      return found
        ? [{ file: found.file, relativePath: found.relativePath, isTest: found.isTest, line: Number(line) }]
        : []
    })
    .sort(inLineOrder)
})

/** None if the symbol names no variable. */
export const findVariable = ({ kind = "read", limit, path = "", symbol }: ReferenceRequest) =>
  Effect.gen(function* () {
    const variable = yield* variableNamed(symbol)
    if (variable === undefined) return undefined
    const { iri, name } = variable
    const roots = yield* codeRoots
    const index = yield* textIndex(roots)
    const { proven } = yield* sitesOf(yield* GraphStore, { targets: [iri] })
    const lineOf = ({ file, isTest, relativePath }: SourcePath, line: number): Line => ({
      file,
      isTest,
      relativePath,
      line
    })
    const all = [...new Map(proven.map((site) => [`${site.module} ${site.line}`, site])).values()]
      .flatMap(({ line, module, user }) =>
        index.byModule.has(module) ? { ...lineOf(index.byModule.get(module)!, line), user } : []
      )
      .sort(inLineOrder)
    const wanted = all.filter(({ file }) => kind === "read" && hasPathPart(file, path))
    const [users, textAt] = [yield* describeNodes(wanted.slice(0, limit).map(({ user }) => user)), yield* lineReader]
    const isDeployed = yield* hasAnsible
    return {
      name,
      reads: wanted.slice(0, limit).map((read): Reference => ({
        ...read,
        kinds: ["read"],
        user: users.get(read.user),
        via: undefined,
        overloads: [],
        text: textAt(read.file, read.line)
      })),
      total: wanted.length,
      files: new Set(wanted.map(({ file }) => file)).size,
      filteredOut: all.length - wanted.length,
      setters: isDeployed ? yield* settersWhere(`?setter ans:setsEnvironment <${iri}>`) : undefined,
      mentions: mentionsIn(index, [name])
        .flatMap(({ file, line }) => (file.isTemplate ? [] : lineOf(file, line)))
        .filter((each) => !all.some(({ file, line }) => file === each.file && line === each.line))
        .sort(inLineOrder),
      computedReads: yield* computedReads,
      computedSetters: isDeployed ? yield* settersWhere("?setter ans:setsUnknownEnvironment []") : [],
      unread: unreadIn(roots)
    } satisfies Variable
  })

export const variableProfile = (symbol: string, files: ReadonlyArray<SourceFile>, limit: number) =>
  Effect.gen(function* () {
    const variable = yield* findVariable({ symbol, limit })
    if (variable === undefined) return undefined
    const readers = variable.reads.flatMap(({ user }) => user ?? [])
    const iris = readers.map(({ iri }) => iri)
    const users = yield* describeNodes((yield* usersOf(iris)).flatMap(({ link, to }) => (link === "mayCall" ? [] : to)))
    const home = files.find(({ file }) => file === readers[0]?.file)
    return {
      ...variable,
      users: [...users.values()].sort(inSourceOrder),
      ...(yield* testsOf(iris)),
      changes: yield* lastChanges(
        home,
        readers.filter(({ file }) => file === home?.file)
      )
    } satisfies VariableProfile
  })

/** The variables that some definitions read, each with whether anything loaded sets it; unknown with no Ansible loaded. */
export const variablesReadBy = (readers: Iterable<string>) =>
  Effect.gen(function* () {
    const rows = yield* selectForNodes<"name", "setter">(
      readers,
      (nodes) => `SELECT DISTINCT ?name ?setter { VALUES ?reader ${nodes} ?reader code:readsEnvironment ?variable .
        ?variable code:name ?name OPTIONAL { ?setter ans:setsEnvironment ?variable } }`
    )
    const isKnown = yield* hasAnsible
    const isSet = new Map(rows.map(({ name, setter }) => [name, isKnown ? setter !== undefined : undefined]))
    return [...isSet.keys()].sort().map((name) => ({ name, isSet: isSet.get(name) }))
  })
