// Class-based views, in which each HTTP method is answered by the method of its name.
import { declaredMember, lineageOf } from "../../../code/evaluation/Objects.js"
import type { Deferred, Outside, Symbolic } from "../../../code/evaluation/symbolic.js"
import { wrappedIn } from "../../../code/routes/handlers.js"
import { alternativesOf } from "../../../code/evaluation/symbolic.js"

export const VIEW_METHODS = ["get", "post", "put", "patch", "delete", "head", "options", "trace"]

/** The call of `as_view` that a value is, or that its decorators wrap. */
export const asViewIn = (value: Deferred | undefined, depth = 0): Outside | undefined =>
  alternativesOf(value).flatMap((each) => {
    if (each.kind === "outside" && each.of?.key === "as_view") return each
    return depth > 8 ? [] : wrappedIn(each).flatMap((inner) => asViewIn(inner, depth + 1) ?? [])
  })[0]

export const viewClassOf = ({ of }: Outside): Symbolic => of!.subclass ?? of!.of!

/** The methods that a view's loaded classes define, each with its handler. */
export const declaredHandlers = (view: Symbolic): Map<string, Deferred | undefined> =>
  new Map(
    VIEW_METHODS.flatMap((name) => (declaredMember(view, name) ? [[name, declaredMember(view, name)] as const] : []))
  )

/** The full names of its bases that are not loaded. One that is not known has none. */
export const outsideBases = (view: Symbolic): ReadonlyArray<string> =>
  lineageOf(view).flatMap((each) => (each.kind === "class" ? [] : each.kind === "outside" ? each.name : ""))
