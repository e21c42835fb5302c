import * as Effect from "effect/Effect"
import type { Iri } from "../../schemas/terms.js"
import { absolute, real, relativeTo } from "../files/paths.js"
import { repositoryAround } from "../files/repository/location.js"
import { type ChangedDefinition, type ChangedFile, GitHistory } from "../git/GitHistory.js"
import { GraphStore } from "../store/GraphStore.js"
import { type BlindSpots, blindSpots } from "./blindSpots.js"
import { isConstructor } from "./entryPoints.js"
import { rootOf } from "./explore/files.js"
import { type FileHistory, historyOfFiles } from "./fileHistory.js"
import { variablesReadBy } from "./environment.js"
import { endpointOf } from "./hops.js"
import { danglingRequests, type LooseRequest } from "./http/blindSpots.js"
import { type AffectedRoute, affectedRoutes, usersAcross } from "./http/impact.js"
import { hasLoaded } from "./http/routes.js"
import { withInitialised } from "./initialisers.js"
import { stepsOf } from "./lookup.js"
import { type Mentions, spellingOf } from "./mentions.js"
import { type CodeNode, describeNodes, inSourceOrder, moduleNameOf } from "./nodes.js"
import { selectForNodes, selectForStrings, selectRows } from "./queries.js"
import { sitesOf, type UnresolvedSite } from "./sites.js"
import { type Tests, testsOf } from "./tests.js"
import {
  type Edge,
  isDeadEnd,
  type Link,
  localUsersOf,
  overridesWhere,
  type Step,
  type Walk,
  walk
} from "./useGraph.js"

export interface ImpactRequest {
  /** A repository, or a folder or file in it. */
  readonly path: string
  /** A ref; by default, the changes are the uncommitted ones. */
  readonly since?: string | undefined
  readonly depth: number
}

export interface Change extends Omit<ChangedDefinition, "iri"> {
  /** Relative to the repository. */
  readonly path: string
  /** None if it was removed, or its code is not loaded. */
  readonly node: CodeNode | undefined
}

export interface Affected {
  readonly node: CodeNode
  /** In uses from the nearest change. */
  readonly distance: number
  /** `call`: by calls alone. `reference`: by other proven uses too. `mayCall`: not proven. */
  readonly link: Link
}

export interface Impact {
  /** What could not be compared. */
  readonly notes: ReadonlyArray<string>
  /** The repository. */
  readonly root: string
  readonly files: ReadonlyArray<ChangedFile>
  readonly changes: ReadonlyArray<Change>
  /** For a symbol, or a loaded file with no edits: what the rest of the answer supposes to have changed. */
  readonly supposed: "definitions" | "statements" | undefined
  /** What uses the changes, tests included, nearest first. A changed test is here at distance 0. */
  readonly affected: ReadonlyArray<Affected>
  /** The routes whose handlers are changed or affected. */
  readonly routes: ReadonlyArray<AffectedRoute>
  /** What requests those, and its users in turn. Distances count from the route. */
  readonly clients: ReadonlyArray<Affected>
  /** Where the changes may have renamed or removed a route: the requests that now reach none. */
  readonly danglingRequests: ReadonlyArray<LooseRequest>
  /** The environment variables that changed code reads, each with whether loaded Ansible sets it. */
  readonly variables: ReadonlyArray<{ readonly name: string; readonly isSet: boolean | undefined }>
  /** The tests that are not among those: beyond the depth, or joined to the changes only by imports. */
  readonly otherTests: Tests
  /** Whether there are more users beyond the depth. */
  readonly hasMore: boolean
  /** The places that still spell the name of something removed or renamed. What leads to them counts as not proven. */
  readonly leftovers: ReadonlyArray<Mentions>
  readonly blindSpots: BlindSpots
  /** None unless the repository's history is loaded. */
  readonly history: FileHistory | undefined
}

const MAX_LEFTOVERS = 200
const [FEW_CHANGES, PLACES_FOR_EACH] = [3, 12]

const isGo = (path: string): boolean => /\.go$/i.test(path)

/** Importers run a file's own statements, and Go's `init`. An edit to its imports mostly serves another edit, which is followed instead. */
const affectsImporters = ({ definitions, importsChanged, moduleCodeChanged, path }: ChangedFile): boolean =>
  moduleCodeChanged ||
  (importsChanged && definitions.length === 0) ||
  (isGo(path) && definitions.some(({ name, owner }) => name === "init" && owner === undefined))

const modulesAt = (files: ReadonlyArray<Pick<ChangedFile, "absolutePath">>) =>
  Effect.map(
    selectForStrings<"module">(
      files.map(({ absolutePath }) => absolutePath),
      (paths) => `SELECT ?module { VALUES ?path ${paths} ?module code:filePath ?path ; a code:Module }`
    ),
    (rows) => rows.map(({ module }) => module)
  )

const definitionsIn = (modules: ReadonlyArray<string>) =>
  Effect.map(
    selectForNodes<"node">(
      modules,
      (rows) => `SELECT ?node { VALUES ?module ${rows} ?node code:definedIn ?module ; code:qualifiedName [] }`
    ),
    (rows) => rows.map(({ node }) => node)
  )

/** Beside its users, a changed member concerns those that override it, and a changed file those that import it, at any remove. */
const dependantsOf =
  (changed: ReadonlySet<string>, modules: Set<string>): Step =>
  (nodes) =>
    Effect.gen(function* () {
      const overrides = yield* overridesWhere(
        "base",
        nodes.filter((node) => changed.has(node))
      )
      const importers = yield* selectForNodes<"module" | "importer">(
        nodes.filter((node) => modules.has(node)),
        (rows) => `SELECT ?module ?importer { { VALUES ?module ${rows} ?importer code:importsModule ?module }
          UNION { VALUES ?module ${rows} ?import code:resolvesTo ?module . ?importer code:hasImport ?import } }`
      )
      for (const { importer } of importers) modules.add(importer)
      const edge = (from: string, to: string): Edge => ({ from, to, link: "reference", user: to, used: from })
      return [
        ...(yield* withInitialised(localUsersOf)(nodes)),
        ...overrides.map(({ base, member }) => edge(base, member)),
        ...importers.map(({ importer, module }) => edge(module, importer))
      ]
    })

/** The name that imports knew a file by, if it is gone from there. Go's imports name no files. */
const formerModuleName = ({ isParsed, oldPath, path, type }: ChangedFile): string | undefined => {
  if (!isParsed || isGo(path) || (type !== "deleted" && type !== "renamed")) return undefined
  return moduleNameOf(oldPath ?? path)
}

/** Imports that lead nowhere, and whose path goes through one of these names. */
const brokenImports = (names: ReadonlySet<string>) =>
  Effect.gen(function* () {
    const imports =
      names.size === 0
        ? []
        : yield* selectRows<"path" | "module" | "line">(
            `SELECT ?path ?module ?line { ?import code:importPath ?path FILTER NOT EXISTS { ?import code:resolvesTo [] }
            ?import code:definedIn ?module ; code:startLine ?line }`
          )
    return imports.flatMap(({ line, path, ...row }) => {
      const module = row.module as Iri
      return stepsOf(path)
        .filter((name) => names.has(name))
        .map((name): UnresolvedSite => ({
          name,
          module,
          user: module,
          line: Number(line),
          kind: "import",
          isMember: false
        }))
    })
  })

const formerName = ({
  change,
  hasNewParameters,
  name,
  oldName
}: Omit<ChangedDefinition, "iri">): ReadonlyArray<string> =>
  change === "removed" || hasNewParameters ? [name] : oldName === undefined ? [] : [oldName]

/** What is gone has no node, so its users are known only by its name. */
const leftoversOf = (files: ReadonlyArray<ChangedFile>, changes: ReadonlyArray<Change>) =>
  Effect.gen(function* () {
    const gone = changes.flatMap(formerName)
    const modules = files.flatMap((file) => formerModuleName(file) ?? [])
    const names = [...new Set([...gone, ...modules])].filter((name) => !isConstructor({ name }))
    if (names.length === 0) return []
    const removed = files.flatMap(({ absolutePath: file, definitions }) =>
      definitions.flatMap((each) => (each.owner === undefined ? formerName(each).map((name) => ({ name, file })) : []))
    )
    const { unresolved } = yield* sitesOf(yield* GraphStore, { names })
    const sites = { proven: [], unresolved: [...unresolved, ...(yield* brokenImports(new Set(modules)))] }
    return (yield* blindSpots({
      names,
      sites,
      definitions: [],
      unused: [],
      namesInText: names,
      removed,
      inDetail: { names, places: MAX_LEFTOVERS }
    })).mentions
  })

const blindSpotsOf = (nodes: ReadonlyArray<CodeNode>, walked: Walk) =>
  Effect.gen(function* () {
    const definitions = nodes.filter(({ isTest, kind }) => kind !== "Module" && !isTest)
    const unused = definitions.filter(({ iri }) => isDeadEnd(walked, iri))
    const names = definitions.map(spellingOf)
    const sites = yield* sitesOf(yield* GraphStore, { targets: definitions.map(({ iri }) => iri), names })
    const changed = definitions.filter(({ iri }) => walked.visits.get(iri)?.distance === 0)
    return yield* blindSpots({
      names,
      sites,
      definitions,
      unused,
      subjects: changed,
      namesInText: [...changed, ...unused].map(spellingOf),
      inDetail: { names: changed.length > FEW_CHANGES ? [] : changed.map(spellingOf), places: PLACES_FOR_EACH }
    })
  })

/** What is taken to have changed, where nothing has. */
interface Supposition extends Pick<ChangedFile, "absolutePath"> {
  readonly kind: NonNullable<Impact["supposed"]>
  readonly nodes: ReadonlyArray<string>
}

const impactOf = (
  { files, notes, root }: Pick<Impact, "files" | "notes" | "root">,
  depth: number,
  supposition?: Supposition
) =>
  Effect.gen(function* () {
    const { absolutePath, kind: supposed, nodes = [] } = supposition ?? {}
    const definitions = files.flatMap((file) => file.definitions.map((each) => ({ ...each, path: file.path })))
    const changed = new Set(supposed === "definitions" ? nodes : definitions.flatMap(({ iri }) => iri ?? []))
    const modules = new Set(supposed === "statements" ? nodes : yield* modulesAt(files.filter(affectsImporters)))
    const starts = [...changed, ...modules]
    const walked = yield* walk(starts, dependantsOf(changed, modules), { depth })
    const far = yield* testsOf(starts, dependantsOf(changed, modules))
    const reached = yield* describeNodes(walked.visits.keys())
    const changes = definitions.map(({ iri, ...rest }): Change => ({ ...rest, node: reached.get(iri ?? "") }))

    const leftovers = yield* leftoversOf(files, changes)
    const spellers = leftovers.flatMap(({ places }) => places.flatMap(({ user }) => user?.iri ?? []))
    // A file with a broken import fails to load, or hands the name on, so its importers are concerned too.
    const broken = leftovers.flatMap(({ places }) =>
      places.flatMap(({ kind, user }) => (kind === "import" && user?.kind === "Module" ? user.iri : []))
    )
    const beyond = yield* walk(spellers, dependantsOf(new Set(), new Set(broken)), { depth: depth - 1 })
    const unproven = yield* describeNodes([...beyond.visits.keys()].filter((iri) => !reached.has(iri)))

    const all: ReadonlyArray<Affected> = [
      ...Array.from(reached.values(), (node) => ({ node, ...walked.visits.get(node.iri)! })),
      ...Array.from(unproven.values(), (node) => ({
        node,
        distance: beyond.visits.get(node.iri)!.distance + 1,
        link: "mayCall" as const
      }))
    ].sort((a, b) => a.distance - b.distance || inSourceOrder(a.node, b.node))
    const routes = yield* affectedRoutes(walked)
    const across = yield* usersAcross(routes, depth)
    const mayLoseRoutes = routes.length > 0 || changes.some(({ change }) => change === "removed") || modules.size > 0
    const hasHttp = (yield* hasLoaded("routes")) && (yield* hasLoaded("requests"))
    const hasHistory = (yield* (yield* GraphStore).sources).some(({ kind, path }) => kind === "git" && path === root)
    const testFiles = new Set([...all, ...across.users].flatMap(({ node }) => (node.isTest ? node.file : [])))
    const touched = absolutePath ? [{ path: relativeTo(root, absolutePath), absolutePath }] : files
    return {
      root,
      files,
      notes,
      changes,
      supposed,
      affected: all.filter(({ distance, node }) => node.kind !== "Route" && (distance > 0 || node.isTest)),
      routes,
      clients: across.users.filter(
        ({ node }) => !reached.has(node.iri) || walked.visits.get(node.iri)!.link === "mayCall"
      ),
      danglingRequests: mayLoseRoutes && hasHttp && !supposed ? yield* danglingRequests : [],
      variables: yield* variablesReadBy(
        [...walked.visits].flatMap(([iri, { distance }]) => (distance === 0 ? iri : []))
      ),
      otherTests: {
        tests: far.tests.filter(({ node }) => (walked.visits.get(node.iri)?.link ?? "mayCall") === "mayCall"),
        likelyTests: far.likelyTests.filter(({ node }) => !walked.visits.has(node.iri)),
        importingTests: far.importingTests.filter(({ file }) => !testFiles.has(file)),
        outsideTests: starts.length === 0 ? [] : far.outsideTests.filter(({ file }) => !testFiles.has(file)),
        hooks: far.hooks,
        testsSoughtTo: far.testsSoughtTo
      },
      hasMore: across.hasMore || (walked.stoppedAt ?? beyond.stoppedAt) !== undefined,
      leftovers,
      blindSpots: yield* blindSpotsOf([...all.map(({ node }) => node), ...routes.map(({ route }) => route)], walked),
      history: hasHistory && touched.length > 0 ? yield* historyOfFiles(root, touched) : undefined
    } satisfies Impact
  })

/** A file's definitions, or its statements if it has none. */
const allOf = (modules: ReadonlyArray<string>) =>
  Effect.map(definitionsIn(modules), (own): Omit<Supposition, "absolutePath"> =>
    own.length > 0 ? { kind: "definitions", nodes: own } : { kind: "statements", nodes: modules }
  )

export const changeImpact = ({ depth, path, since }: ImpactRequest) =>
  Effect.gen(function* () {
    const changes = yield* (yield* GitHistory).changesSince(path, since)
    const absolutePath = real(absolute(path))
    const unedited = changes.files.length === 0 && !since?.trim() ? yield* modulesAt([{ absolutePath }]) : []
    if (unedited.length === 0) return yield* impactOf(changes, depth)
    return yield* impactOf(changes, depth, { absolutePath, ...(yield* allOf(unedited)) })
  })

/** What a change to a definition, to a type's methods or to a module's definitions would affect. */
export const symbolImpact = (symbol: string, depth: number) =>
  Effect.gen(function* () {
    const subject = yield* endpointOf(symbol)
    const { entrances, methods, node } = subject
    const root = repositoryAround(rootOf(node))?.root ?? rootOf(node)
    const parts =
      node.kind === "Module"
        ? yield* allOf([node.iri])
        : { kind: "definitions" as const, nodes: [...entrances, ...methods] }
    const supposition = { absolutePath: node.file, ...parts }
    return { ...(yield* impactOf({ files: [], notes: [], root }, depth, supposition)), subject }
  })
