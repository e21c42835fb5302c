// Middleware and decorators stand between a route and what it is given.
import { alternativesOf, type Deferred, type Symbolic } from "../evaluation/symbolic.js"

export const MAX_WRAPPERS = 8

/** What the call that made a value was given: `view` for `login_required(view)`, whether that is loaded or not. */
export const wrappedIn = (value: Symbolic): ReadonlyArray<Deferred> =>
  (value.kind === "outside" ? value.arguments : value.kind === "function" ? value.scope.frame.given : undefined)
    ?.given ?? []

/** What `pick` finds in a value, or else in what that wraps, the outermost first. Wrappers may share what they hold. */
export const unwrapped = <Found>(
  value: Deferred | undefined,
  pick: (value: Symbolic) => ReadonlyArray<Found>,
  inside = wrappedIn
): ReadonlyArray<Found> => {
  const depths = new Map(alternativesOf(value).map((each) => [each, 0]))
  const found: Array<Found> = []
  // The map grows while it is walked.
  for (const [each, depth] of depths) {
    const own = pick(each)
    found.push(...own)
    if (own.length > 0 || depth === MAX_WRAPPERS) continue
    for (const inner of inside(each).flatMap(alternativesOf)) if (!depths.has(inner)) depths.set(inner, depth + 1)
  }
  return found
}
