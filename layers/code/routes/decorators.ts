// For frameworks whose routes are the decorators, or annotations, on a class's methods.
import { lineageOf } from "../evaluation/Objects.js"
import {
  type Class,
  type Closure,
  type Deferred,
  type Outside,
  outsidesOf,
  type Symbolic
} from "../evaluation/symbolic.js"
import { wrappedIn } from "./wrappers.js"

export const decoratorsOf = (subject: Symbolic): ReadonlyArray<Deferred> =>
  subject.kind === "class" || subject.kind === "function" ? subject.decorators : []

/** The decorators on something whose names match, with those that another one combines. */
export const decoratorsOn = (subject: Symbolic, name: RegExp): ReadonlyArray<Outside> => {
  const matching = (each: Outside): ReadonlyArray<Outside> =>
    name.test(each.name)
      ? [each]
      : wrappedIn(each)
          .flatMap(outsidesOf)
          .filter((inner) => name.test(inner.name))
  return decoratorsOf(subject).flatMap(outsidesOf).flatMap(matching)
}

/** The methods that a class declares or inherits, by name, the nearest first. */
export const methodsOf = (type: Class): ReadonlyMap<string, ReadonlyArray<Closure>> => {
  const methods = new Map<string, Array<Closure>>()
  for (const each of lineageOf(type)) {
    if (each.kind !== "class") continue
    for (const name of each.scope.names) {
      const member = each.scope.own(name)!
      if (member.kind === "function") methods.set(name, [...(methods.get(name) ?? []), member])
    }
  }
  return methods
}
