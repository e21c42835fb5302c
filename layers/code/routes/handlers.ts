// From the value that a route is given to the function that answers it.
import { definitionOf, functionAround } from "../evaluation/definitions.js"
import { alternativesOf, type Deferred, force, type Symbolic } from "../evaluation/symbolic.js"
import type { Declaration } from "../resolution/DeclarationResolver.js"

export interface Handler extends Declaration {
  /** It has no node, and the declaration is the function or file that it is written in. */
  readonly isAnonymous: boolean
  /** The offsets of its own text. */
  readonly span: { readonly start: number; readonly end?: number }
}

const MAX_WRAPPERS = 8

/** What the call that made a value was given: `view` for `login_required(view)`, whether that is loaded or not. */
export const wrappedIn = (value: Symbolic): ReadonlyArray<Deferred> =>
  (value.kind === "outside" ? value.arguments : value.kind === "function" ? value.scope.frame.given : undefined)
    ?.given ?? []

export const handlersIn = (value: Deferred | undefined, depth = 0): ReadonlyArray<Handler> =>
  alternativesOf(value).flatMap((each): ReadonlyArray<Handler> => {
    if (each.kind === "list") return handlersIn(each.items.at(-1), depth + 1)
    if (depth > MAX_WRAPPERS) return []
    const isWrapper = each.kind !== "function" || each.scope.frame.results.some((result) => isOrWraps(result, each))
    const inner = isWrapper ? wrappedIn(each).map((given) => handlersIn(given, depth + 1)) : []
    const found = inner.findLast(({ length }) => length > 0)
    if (found !== undefined || each.kind !== "function") return found ?? []
    const own = definitionOf(each)
    return [
      {
        ...(own ?? functionAround(each.scope.frame.file, each.ast.start)),
        isAnonymous: own === undefined,
        span: each.ast
      }
    ]
  })

const isOrWraps = (result: Deferred, inner: Symbolic): boolean => {
  const known = force(result)
  return known === inner || (known.kind === "outside" && wrappedIn(known).includes(inner))
}
