// Chooses the one thing that a user's symbol means, among the definitions that it spells.
import * as Data from "effect/Data"
import * as Effect from "effect/Effect"
import { InvalidInput } from "../../schemas/errors.js"
import { literal } from "../../schemas/terms.js"
import { GraphStore } from "../store/GraphStore.js"
import { isRouteIri } from "../code/graph/identifiers.js"
import { routeIn, routesNamed } from "./http/routes.js"
import { selectForNodes, selectRows } from "./queries.js"
import { fieldBehind, lookUp } from "./lookup.js"
import { type CodeNode, describeNodes, inSourceOrder, iriIn, isCopy, isStub } from "./nodes.js"
import { noSuchDefinition, noSuchRoute } from "./notFound.js"
import { overloadedName, withoutOwnConstructors, withoutParameters } from "./overloads.js"
import { isScript } from "./reach.js"
import { stubPartnersOf } from "./stubs.js"
import { areOneItem } from "./twins.js"

export class NoCodeLoaded extends Data.TaggedError("NoCodeLoaded") {}

export class AmbiguousSymbol extends Data.TaggedError("AmbiguousSymbol")<{
  readonly symbol: string
  readonly candidates: ReadonlyArray<CodeNode>
}> {}

export type SymbolFailure = NoCodeLoaded | AmbiguousSymbol

/** What a question is about. */
export interface Subject {
  readonly node: CodeNode
  /** Where the symbol spells several overloads of one method, all of them: the question is about them together. */
  readonly overloads: ReadonlyArray<CodeNode>
  /** The same for versions of one item that a condition chooses between, such as `#[cfg]`. */
  readonly twins: ReadonlyArray<CodeNode>
  /** The node, with those overloads or twins, its Python stubs, or for a property its other accessors. */
  readonly declarations: ReadonlyArray<CodeNode>
  /** Definitions that the symbol spells too, and that were taken to be less likely meant. */
  readonly namesakes: ReadonlyArray<CodeNode>
}

export const hasCode = Effect.map(
  Effect.flatMap(GraphStore, (store) => store.sources),
  (records) => records.some(({ kind }) => kind === "code")
)

const ACCESSOR = /\((?:(static)-)?(?:get|set|delete)\)$/

/** The same for every accessor of one property. Only a node's IRI tells which accessor it is. */
export const propertyOf = (iri: string): string => iri.replace(ACCESSOR, (_, side) => (side ? `(${side})` : ""))

/** The IRIs that a function's fellow accessors would have. */
export const accessorsOf = ({ iri, kind }: CodeNode): ReadonlyArray<string> => {
  if (kind !== "Function") return [iri]
  const property = propertyOf(iri)
  const stem = property.endsWith("(static)") ? `${property.slice(0, -1)}-` : `${property}(`
  return [property, ...["get", "set", "delete"].map((accessor) => `${stem}${accessor})`)]
}

const nodesAt = (iris: ReadonlyArray<string>) =>
  Effect.map(describeNodes(iris), (nodes) => withoutOwnConstructors([...nodes.values()]))

/** A default export with no name of its own is imported under its file's. */
const defaultExportsOf = (modules: ReadonlyArray<string>) =>
  Effect.map(
    selectForNodes<"node">(
      modules,
      (
        rows
      ) => `SELECT ?node { VALUES ?module ${rows} ?module a code:Module ; code:contains ?node . ?node code:name "default"
        FILTER EXISTS { ?module code:language ?language FILTER(?language IN ("javascript", "typescript")) } }`
    ),
    (rows) => rows.map(({ node }) => node)
  )

/** What imports give a name to: an alias, or a default export under a name that is not its file's. */
const importedAs = (name: string) =>
  Effect.map(
    selectRows<"node">(`SELECT DISTINCT ?node { ?import code:name ${literal(name)} ; code:resolvesTo ?node
      FILTER NOT EXISTS { ?node a code:Module } }`),
    (rows) => rows.map(({ node }) => node)
  )

/** Every definition, module or route that a symbol spells. A file comes before a route of the same path. */
export const spelledBy = (symbol: string) =>
  Effect.gen(function* () {
    const iri = iriIn(symbol)
    if (iri !== undefined && isRouteIri(iri)) return yield* nodesAt([iri])
    const route = routeIn(symbol)
    const isRoute = route !== undefined && (route.method !== undefined || !/\.\w+(?::|$)/.test(symbol))
    const routes = isRoute ? yield* routesNamed(symbol) : []
    if (routes.length > 0) return yield* nodesAt(routes)
    // As a qualified name, `GET /users` would be anything called `users`. A test may have it as its title.
    const spelled = (yield* lookUp(symbol)).filter(({ name }) => route?.method === undefined || name === symbol)
    const definitions = spelled.length > 0 || isRoute ? spelled : yield* fieldBehind(symbol)
    if (definitions.length === 0 && !isRoute)
      return yield* nodesAt([...(yield* routesNamed(symbol)), ...(yield* importedAs(symbol))])
    // `req.fresh` means a member, even where the file of its tests is `req.fresh.js`.
    const isNamedAfterIt = ({ file, isTest, kind }: CodeNode) =>
      kind === "Module" && isTest && isScript(file) && /^\w+\.\w+$/.test(symbol) && !isScript(symbol)
    const nodes = (yield* nodesAt(definitions.map(({ node }) => node))).filter((node) => !isNamedAfterIt(node))
    const isTaken = nodes.some((node) => node.kind !== "Module" && !node.isTest && !isCopy(node))
    const files = isTaken || !/^[\w$]+$/.test(symbol) ? [] : nodes.filter(({ kind }) => kind === "Module")
    return [...nodes, ...(yield* nodesAt(yield* defaultExportsOf(files.map((file) => file.iri))))]
  })

const notFound = (symbol: string) =>
  Effect.gen(function* () {
    if (!(yield* hasCode)) return yield* new NoCodeLoaded()
    if (routeIn(symbol)?.method !== undefined) return yield* new InvalidInput({ reason: yield* noSuchRoute(symbol) })
    const overloads = symbol.endsWith(")") ? yield* spelledBy(symbol.replace(/\(.*/s, "")) : []
    return yield* new InvalidInput({ reason: yield* noSuchDefinition(symbol, overloads) })
  })

/**
 * A definition outranks its copies and its declarations in stubs, then a test that is named after it, and
 * last a file. Among the rest, the kinds in `preferred` come first.
 */
export const resolveSymbol = (symbol: string, preferred: ReadonlyArray<string> = []) =>
  Effect.gen(function* () {
    const spelled = yield* spelledBy(symbol.trim())
    const originals = new Set(
      spelled.flatMap((node) => (node.isTest || isCopy(node) || isStub(node) ? [] : node.label))
    )
    const rank = (node: CodeNode) => {
      if (node.kind === "Module") return 5
      if (node.isTestCase) return 4
      const isSecondHand = isCopy(node) || (isStub(node) && originals.has(node.label))
      // As in `const f = (() => { function f() {} return f })()`, other code uses the outer one.
      const isInner = spelled.some(
        ({ file, kind, label }) => kind === "Constant" && file === node.file && node.label === `${label}.${node.name}`
      )
      // In Rust, `A::m` is A's own method, if it has one, and not a trait's.
      const isShadowed =
        /\.rs$/i.test(node.file) && spelled.some(({ iri }) => node.iri.startsWith(`${iri}(`) && node.iri.endsWith(")"))
      return 2 * Number(isSecondHand || isInner || isShadowed) + Number(!preferred.includes(node.kind))
    }
    const ranked = spelled.toSorted((a, b) => rank(a) - rank(b) || inSourceOrder(a, b))
    const [node] = ranked
    if (node === undefined) return yield* notFound(symbol.trim())
    const best = ranked.filter((each) => rank(each) === rank(node))
    const candidates = best.filter(
      (each, at) => best.findIndex(({ iri }) => propertyOf(iri) === propertyOf(each.iri)) === at
    )
    const areOverloads = candidates.every(({ iri }) => overloadedName(iri) === overloadedName(node.iri))
    if (!areOverloads && !(yield* areOneItem(candidates))) return yield* new AmbiguousSymbol({ symbol, candidates })
    const accessors = yield* describeNodes(accessorsOf(node).filter((iri) => iri !== node.iri))
    const stubs = yield* stubPartnersOf(node)
    return {
      node: candidates.length > 1 ? { ...node, label: withoutParameters(node.label) } : node,
      overloads: candidates.length > 1 && areOverloads ? candidates : [],
      twins: areOverloads ? [] : candidates,
      declarations: [...candidates, ...stubs, ...accessors.values()].sort(inSourceOrder),
      namesakes: ranked.filter(
        (each) =>
          rank(each) > rank(node) &&
          !stubs.some(({ iri }) => iri === each.iri) &&
          each.kind !== "Module" &&
          !each.isTestCase
      )
    } satisfies Subject
  })
