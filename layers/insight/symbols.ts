// Finds the one definition that a user's "symbol" means.
import * as Data from "effect/Data"
import * as Effect from "effect/Effect"
import { InvalidInput } from "../../schemas/errors.js"
import { GraphStore } from "../store/GraphStore.js"
import { constructorsOf } from "./callGraph.js"
import { type CodeNode, describeNodes, inSourceOrder, iriIn } from "./nodes.js"
import { named, search } from "./search.js"

export class NoCodeLoaded extends Data.TaggedError("NoCodeLoaded") {}

export class AmbiguousSymbol extends Data.TaggedError("AmbiguousSymbol")<{
  readonly symbol: string
  readonly candidates: ReadonlyArray<CodeNode>
}> {}

export type SymbolFailure = NoCodeLoaded | AmbiguousSymbol

export const hasCode = Effect.map(
  Effect.flatMap(GraphStore, (store) => store.sources),
  (records) => records.some(({ kind }) => kind === "code")
)

/** The functions that a symbol may mean. A class means its constructor. */
const candidatesFor = (symbol: string) =>
  Effect.gen(function* () {
    const iri = iriIn(symbol)
    const all = [
      ...(yield* describeNodes(iri ? [iri] : (yield* named({ name: symbol })).map(({ node }) => node))).values()
    ]
    const ofKind = (kind: string) => all.filter((node) => node.kind === kind)
    const constructors = yield* describeNodes(yield* constructorsOf(ofKind("Class").map((node) => node.iri)))
    const functions = [...ofKind("Function"), ...constructors.values()]
    if (functions.length > 0 || all.length === 0 || ofKind("Module").length > 0)
      return (functions.length > 0 ? functions : ofKind("Module")).sort(inSourceOrder)
    const [{ kind, label, relativePath, startLine }] = all as [CodeNode]
    return yield* new InvalidInput({
      reason: `${label} (${relativePath}:${startLine}) is a ${kind} with no constructor of its own, and calls lead only to functions. Give one of its methods, or query code:callsUnresolved or code:resolvesTo for its uses.`
    })
  })

export const resolveSymbol = (symbol: string) =>
  Effect.gen(function* () {
    const candidates = yield* candidatesFor(symbol.trim())
    if (candidates.length > 1) return yield* new AmbiguousSymbol({ symbol, candidates })
    if (candidates.length === 1) return candidates[0]!
    if (!(yield* hasCode)) return yield* new NoCodeLoaded()
    const near = (yield* search({ name: symbol.trim(), kind: "code:Function", limit: 5 })).hits.map(
      ({ label }) => label
    )
    return yield* new InvalidInput({
      reason: `No function is named ${JSON.stringify(symbol)}. ${near.length > 0 ? `Nearest: ${near.join(", ")}.` : "Search with find_symbol."}`
    })
  })
