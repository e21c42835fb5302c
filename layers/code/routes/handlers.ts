// From the value that a route is given to the function that answers it.
import { definitionOf, functionAround } from "../evaluation/definitions.js"
import { alternativesOf, type Closure, type Deferred, force, type Symbolic } from "../evaluation/symbolic.js"
import type { Declaration } from "../resolution/DeclarationResolver.js"
import { delegatesOf } from "./delegates.js"
import { MAX_WRAPPERS, wrappedIn } from "./wrappers.js"

export interface Handler extends Declaration {
  /** It has no node, and the declaration is the function or file that it is written in. */
  readonly isAnonymous: boolean
  /** The offsets of its own text. */
  readonly span: { readonly start: number; readonly end?: number }
}

export const handlersIn = (handler: Deferred | undefined): ReadonlyArray<Handler> => {
  const seen = new Map<Symbolic, ReadonlyArray<Handler>>()
  const inAny = (value: Deferred | undefined, depth: number): ReadonlyArray<Handler> => {
    const all = (depth > MAX_WRAPPERS ? [] : alternativesOf(value)).flatMap((each) => {
      if (!seen.has(each)) seen.set(each, []).set(each, inOne(each, depth))
      return seen.get(each)!
    })
    return [...new Set(all)]
  }
  const inOne = (each: Symbolic, depth: number): ReadonlyArray<Handler> => {
    if (each.kind === "list") return inAny(each.items.at(-1), depth + 1)
    const wrapped = each.kind !== "function" ? wrappedIn(each) : isMadeByCall(each) ? delegatesOf(each) : []
    const found = wrapped.map((given) => inAny(given, depth + 1)).findLast(({ length }) => length > 0)
    if (found !== undefined || each.kind !== "function") return found ?? []
    const own = definitionOf(each)
    const declaration = own ?? functionAround(each.scope.frame.file, each.ast.start)
    return [{ ...declaration, isAnonymous: own === undefined, span: each.ast }]
  }
  return inAny(handler, 0)
}

/** Whether the function around it returns it, perhaps converted, as by `http.HandlerFunc(…)`. */
const isMadeByCall = (closure: Closure): boolean =>
  closure.scope.frame.results
    .map(force)
    .some((result) => result === closure || (result.kind === "outside" && wrappedIn(result).includes(closure)))
