// All that is known of one definition, from the other questions' answers.
import * as Effect from "effect/Effect"
import { type CallTree, callTree } from "../callTree.js"
import { endpointOf } from "../hops.js"
import { anonymousHandlersOf } from "../http/routes.js"
import { type CodeNode, describeNodes, inSourceOrder, isStub, roleOf } from "../nodes.js"
import { selectForNodes } from "../queries.js"
import { findReferences, type References } from "../references.js"
import { sourceOf } from "../sourceText.js"
import { isPythonStubOf } from "../stubs.js"
import { propertyOf, resolveSymbol } from "../symbols.js"
import { type Tests, testsOf } from "../tests.js"
import { userCounts } from "./centrality.js"
import type { SourceFile } from "./files.js"
import { type LastChanges, lastChanges } from "./history.js"

export interface Profile extends Tests {
  readonly node: CodeNode
  /** For a route, its handler, whose source, callees and commits these are. An anonymous one has the route's name. */
  readonly handler?: CodeNode | undefined
  /** None if its file cannot be read from here. */
  readonly source: ReadonlyArray<string> | undefined
  /** Its other versions, as under `#[cfg]`, where the uses, callees and tests are of them all. */
  readonly twins: ReadonlyArray<Pick<Profile, "node" | "source">>
  /** For a type, what it contains. */
  readonly members: ReadonlyArray<CodeNode>
  /** For a trait, the type of each implementation as written, since one such as `Box<T>` has no node. */
  readonly implementedFor: ReadonlyArray<string>
  readonly uses: References
  /** For a function. */
  readonly callees: CallTree | undefined
  /** None if no history is loaded. */
  readonly changes: LastChanges | undefined
}

export interface Profiles {
  readonly kind: "symbol"
  /** Of the likeliest meanings. */
  readonly profiles: ReadonlyArray<Profile>
  /** Every definition that the symbol spells, likeliest first, with how many definitions use it. */
  readonly candidates: ReadonlyArray<{ readonly node: CodeNode; readonly users: number }>
}

const MAX_PROFILES = 3

const membersOf = ({ iri, kind }: CodeNode) =>
  selectForNodes<"member">(
    kind === "Function" ? [] : [iri],
    (rows) => `SELECT ?member { VALUES ?owner ${rows} ?owner code:contains ?member }`
  ).pipe(
    Effect.flatMap((rows) => describeNodes(rows.map(({ member }) => member))),
    Effect.map((members) => [...members.values()].sort(inSourceOrder))
  )

const implementationsOf = ({ iri, kind }: CodeNode) =>
  Effect.map(
    selectForNodes<"type">(
      kind === "Trait" ? [iri] : [],
      (rows) => `SELECT ?type { VALUES ?trait ${rows} ?trait code:implementedFor ?type }`
    ),
    (rows) => rows.map(({ type }) => type).sort()
  )

const handlerOf = (route: CodeNode, [named]: ReadonlyArray<string>) =>
  Effect.gen(function* () {
    if (named !== undefined) return (yield* describeNodes([named])).get(named)
    const [anonymous] = yield* anonymousHandlersOf([route.iri])
    const file = anonymous && (yield* describeNodes([anonymous.module])).get(anonymous.module)
    return (
      file && {
        ...route,
        file: file.file,
        relativePath: file.relativePath,
        startLine: anonymous.startLine,
        endLine: anonymous.endLine
      }
    )
  })

const profileOf = (node: CodeNode, files: ReadonlyArray<SourceFile>, limit: number, symbol = node.iri) =>
  Effect.gen(function* () {
    const { declarations, entrances, methods, twins } = yield* endpointOf(symbol)
    const handler = node.kind === "Route" ? yield* handlerOf(node, methods) : undefined
    const body = handler ?? node
    const home = files.find(({ file }) => file === body.file)
    const isFunction = node.kind === "Function" || handler !== undefined
    return {
      node,
      handler,
      source: yield* sourceOf(body),
      twins: yield* Effect.forEach(
        twins.filter(({ iri }) => iri !== node.iri),
        (twin) => Effect.map(sourceOf(twin), (source) => ({ node: twin, source }))
      ),
      members: yield* membersOf(node),
      implementedFor: yield* implementationsOf(node),
      uses: yield* findReferences({ symbol, limit }),
      callees: isFunction
        ? yield* callTree({ symbol: handler?.iri ?? symbol, direction: "callees", depth: 1, limit })
        : undefined,
      ...(yield* testsOf(handler ? entrances : [...entrances, ...methods])),
      changes: yield* lastChanges(home, handler ? [handler] : declarations.filter(({ file }) => file === node.file))
    } satisfies Profile
  })

/** Fields and tests often share a name with what they hold or test, and are seldom what is meant. */
const unlikeliness = (node: CodeNode): number => 2 * roleOf(node) + Number(node.kind === "Field")

/** The definitions that a symbol takes together: versions of one item, or one and its stubs. */
const takenTogetherBy = (symbol: string) =>
  resolveSymbol(symbol).pipe(
    Effect.map(({ declarations, node, twins }) =>
      declarations.some((each) => isPythonStubOf(each, node)) ? declarations : twins
    ),
    Effect.catchTag("AmbiguousSymbol", () => Effect.succeed<ReadonlyArray<CodeNode>>([]))
  )

export const profilesOf = (
  symbol: string,
  spelled: ReadonlyArray<CodeNode>,
  files: ReadonlyArray<SourceFile>,
  limit: number
) =>
  Effect.gen(function* () {
    const users = yield* userCounts(spelled.map(({ iri }) => iri))
    const twins = spelled.length > 1 ? yield* takenTogetherBy(symbol) : []
    const isTwin = ({ iri }: CodeNode) => twins.some((twin) => twin.iri === iri)
    const isRedundant = (node: CodeNode) =>
      isStub(node) && (isTwin(node) || users(node.iri) === 0) && spelled.some((each) => isPythonStubOf(node, each))
    const properties = new Set<string>()
    const candidates = spelled
      .filter((node) => !isRedundant(node))
      .toSorted((a, b) => unlikeliness(a) - unlikeliness(b) || users(b.iri) - users(a.iri) || inSourceOrder(a, b))
      .filter((node) => properties.size < properties.add(isTwin(node) ? symbol : propertyOf(node.iri)).size)
    const likeliest = candidates.filter((node) => unlikeliness(node) === unlikeliness(candidates[0]!))
    return {
      kind: "symbol",
      profiles: yield* Effect.forEach(likeliest.slice(0, likeliest.length > MAX_PROFILES ? 1 : undefined), (node) =>
        profileOf(node, files, limit, isTwin(node) ? symbol : node.iri)
      ),
      candidates: candidates.map((node) => ({ node, users: users(node.iri) }))
    } satisfies Profiles
  })
