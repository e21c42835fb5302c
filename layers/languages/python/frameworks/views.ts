// Class-based views, in which each HTTP method is answered by the method of its name.
import { declaredMember, lineageOf } from "../../../code/evaluation/Objects.js"
import type { Deferred, Outside, Symbolic } from "../../../code/evaluation/symbolic.js"
import { unwrapped } from "../../../code/routes/wrappers.js"

const VIEW_METHODS = ["get", "post", "put", "patch", "delete", "head", "options", "trace"]

/** The call of `as_view` that a value is, or that its decorators wrap. */
export const asViewIn = (value: Deferred | undefined): Outside | undefined =>
  unwrapped(value, (each) => (each.kind === "outside" && each.of?.key === "as_view" ? [each] : []))[0]

export const viewClassOf = ({ of }: Outside): Symbolic => of!.subclass ?? of!.of!

/** The methods that a view's loaded classes define, each with its handler. */
export const declaredHandlers = (view: Symbolic): Map<string, Deferred | undefined> =>
  new Map(
    VIEW_METHODS.flatMap((name) => (declaredMember(view, name) ? [[name, declaredMember(view, name)] as const] : []))
  )

/** The full names of its bases that are not loaded. One that is not known has none. */
export const outsideBases = (view: Symbolic): ReadonlyArray<string> =>
  lineageOf(view).flatMap((each) => (each.kind === "class" ? [] : each.kind === "outside" ? each.name : ""))
