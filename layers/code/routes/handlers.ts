// From the value that a route is given to the function that answers it.
import { definitionOf, functionAround } from "../evaluation/definitions.js"
import { alternativesOf, type Deferred, force, type Symbolic } from "../evaluation/symbolic.js"
import type { Declaration } from "../resolution/DeclarationResolver.js"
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
    const isWrapper = each.kind !== "function" || each.scope.frame.results.some((result) => isOrWraps(result, each))
    const inner = isWrapper ? wrappedIn(each).map((given) => inAny(given, depth + 1)) : []
    const found = inner.findLast(({ length }) => length > 0)
    if (found !== undefined || each.kind !== "function") return found ?? []
    const own = definitionOf(each)
    const declaration = own ?? functionAround(each.scope.frame.file, each.ast.start)
    return [{ ...declaration, isAnonymous: own === undefined, span: each.ast }]
  }
  return inAny(handler, 0)
}

const isOrWraps = (result: Deferred, inner: Symbolic): boolean => {
  const known = force(result)
  return known === inner || (known.kind === "outside" && wrappedIn(known).includes(inner))
}
