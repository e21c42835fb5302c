// Whether two types are identical, as a method's signature must be to its interface's.
import type { TypeVariable } from "../../../../schemas/facts.js"
import { substitute } from "../../../code/resolution/generics.js"
import type { Resolver } from "../../../code/resolution/Resolver.js"
import type { FunctionValue, RecordValue, Value } from "../../../code/resolution/Value.js"

const MAX_DEPTH = 12

type Types = ReadonlyArray<Value | undefined>

/** One comparison. A type variable stands for whatever it first meets: generic types match if some instances do. */
export class Identity {
  readonly #chosen = new Map<TypeVariable, Value>()

  constructor(private readonly resolver: Resolver) {}

  /** A type that is not known is identical to none. */
  holds(a: Value | undefined, b: Value | undefined, depth = 0): boolean {
    if (a === undefined || b === undefined || depth > MAX_DEPTH) return false
    if (a.kind === "variable") {
      if (b.kind === "variable" && a.variable === b.variable) return true
      const chosen = this.#chosen.get(a.variable)
      if (chosen === undefined) this.#chosen.set(a.variable, b)
      return chosen === undefined || this.holds(chosen, b, depth + 1)
    }
    if (a.kind === "union") return a.items.some((item) => this.holds(item, b, depth + 1))
    if (b.kind === "variable" || b.kind === "union") return this.holds(b, a, depth + 1)
    const all = (these: Types, those: Types) =>
      these.length === those.length && these.every((item, index) => this.holds(item, those[index], depth + 1))
    switch (a.kind) {
      case "instance":
        return b.kind === a.kind && a.definition === b.definition && all(a.arguments, b.arguments)
      case "external":
        return b.kind === a.kind && a.path === b.path
      case "tuple":
        return b.kind === a.kind && all(a.items, b.items)
      case "opaque":
        // An array's length is known only where it is a literal.
        return (
          b.kind === a.kind &&
          a.tag === b.tag &&
          (a.text === b.text || (a.tag === "array" && !(a.text && b.text))) &&
          all(a.items, b.items)
        )
      case "function":
        return (
          b.kind === a.kind &&
          a.callables[0]?.hasRest === b.callables[0]?.hasRest &&
          all(this.#signature(a), this.#signature(b))
        )
      case "record":
        return b.kind === a.kind && namesIn(a) === namesIn(b) && all(this.#members(a), this.#members(b))
      default:
        return false
    }
  }

  /** A text that identical types share. None for a type that may match types with different texts, as a generic one does. */
  keyOf(type: Value | undefined, depth = 0): string | undefined {
    const all = (types: Types) => {
      const keys = types.map((each) => this.keyOf(each, depth + 1))
      return keys.includes(undefined) ? undefined : `(${keys.join()})`
    }
    if (type === undefined || depth > MAX_DEPTH || type.kind === "variable" || type.kind === "union") return undefined
    if (type.kind === "instance") return type.definition.name
    if (type.kind === "external") return type.path ?? ""
    if (type.kind === "function") return all(this.#signature(type))
    return type.kind === "tuple" || type.kind === "opaque" ? all(type.items) : ""
  }

  #signature({ callables: [callable], file, substitution }: FunctionValue): Types {
    const types = callable === undefined ? [null] : [...callable.parameters, callable.returns]
    return types.map((type) => substitute(this.resolver.evaluate(file, type), substitution))
  }

  #members({ file, scope, substitution }: RecordValue): Types {
    return file.facts.scopes[scope]!.bindings.map(({ value }) =>
      substitute(this.resolver.evaluate(file, value), substitution)
    )
  }
}

const namesIn = ({ file, scope }: RecordValue): string =>
  file.facts.scopes[scope]!.bindings.map(({ name }) => name).join()
