// Chooses the one thing that a user's symbol means, among the definitions that it spells.
import * as Data from "effect/Data"
import * as Effect from "effect/Effect"
import { InvalidInput } from "../../schemas/errors.js"
import { GraphStore } from "../store/GraphStore.js"
import { lookUp } from "./lookup.js"
import { type CodeNode, describeNodes, inSourceOrder } from "./nodes.js"
import { overloadedName, withoutOwnConstructors, withoutParameters } from "./overloads.js"
import { search } from "./search.js"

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
  /** The node, with those overloads, or for a property its other accessors. */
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

const notFound = (symbol: string) =>
  Effect.gen(function* () {
    if (!(yield* hasCode)) return yield* new NoCodeLoaded()
    const overloads = symbol.endsWith(")") ? yield* spelledBy(symbol.replace(/\(.*/s, "")) : []
    const nearest =
      overloads.length > 0
        ? overloads.toSorted(inSourceOrder).slice(0, 20)
        : (yield* search({ name: symbol, limit: 5 })).hits
    const near = new Set(nearest.map(({ label }) => label))
    return yield* new InvalidInput({
      reason: `No definition is named ${JSON.stringify(symbol)}. ${near.size > 0 ? `Nearest: ${[...near].join(", ")}.` : "Search with find_symbol."}`
    })
  })

export const spelledBy = (symbol: string) =>
  lookUp(symbol).pipe(
    Effect.flatMap((found) => describeNodes(found.map(({ node }) => node))),
    Effect.map((nodes) => withoutOwnConstructors([...nodes.values()]))
  )

/**
 * A definition outranks a test that is named after it, and both outrank a file. Among the rest, the kinds in
 * `preferred` come first.
 */
export const resolveSymbol = (symbol: string, preferred: ReadonlyArray<string> = []) =>
  Effect.gen(function* () {
    const spelled = yield* spelledBy(symbol.trim())
    const rank = ({ isTestCase, kind }: CodeNode) =>
      kind === "Module" ? 3 : isTestCase ? 2 : preferred.includes(kind) ? 0 : 1
    const ranked = spelled.toSorted((a, b) => rank(a) - rank(b) || inSourceOrder(a, b))
    const [node] = ranked
    if (node === undefined) return yield* notFound(symbol.trim())
    const best = ranked.filter((each) => rank(each) === rank(node))
    const candidates = best.filter(
      (each, at) => best.findIndex(({ iri }) => propertyOf(iri) === propertyOf(each.iri)) === at
    )
    if (candidates.some(({ iri }) => overloadedName(iri) !== overloadedName(node.iri)))
      return yield* new AmbiguousSymbol({ symbol, candidates })
    const accessors = yield* describeNodes(accessorsOf(node).filter((iri) => iri !== node.iri))
    return {
      node: candidates.length > 1 ? { ...node, label: withoutParameters(node.label) } : node,
      overloads: candidates.length > 1 ? candidates : [],
      declarations: [...candidates, ...accessors.values()].sort(inSourceOrder),
      namesakes: ranked.filter((each) => rank(each) > rank(node) && each.kind !== "Module" && !each.isTestCase)
    } satisfies Subject
  })
