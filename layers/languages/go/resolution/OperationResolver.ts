// The operations that lead from one type to another, such as indexing and `range`.
import type { Operation } from "../../../../schemas/expression.js"
import { substitute, typeVariablesOf } from "../../../code/resolution/generics.js"
import {
  across,
  alternatives,
  type Declared,
  type FunctionValue,
  isOpaque,
  opaque,
  type Value
} from "../../../code/resolution/Value.js"
import type { SourceFile } from "../../../code/resolution/Workspace.js"
import { MemberResolver } from "./MemberResolver.js"
import { outside } from "./ScopeResolver.js"
import { basic, isCollection, isType, OUTSIDE_GENERIC, pointee, pointerTo } from "./types.js"

const elementOf = (container: Value): Value | undefined => {
  if (container.kind === "external") return outside(container, "[]")
  return container.kind === "opaque" && container.tag !== OUTSIDE_GENERIC ? container.items.at(-1) : undefined
}

export class OperationResolver extends MemberResolver {
  override operation(file: SourceFile, [, name, detail, ...operands]: Operation): Value | undefined {
    if (name === "standard") return basic(String(detail))
    const first = this.evaluate(file, operands[0])
    const rest = () => operands.slice(1).map((operand) => this.asType(this.evaluate(file, operand)))
    switch (name) {
      case "literal":
        return first
      case "address":
        return across(first, pointerTo)
      case "dereference":
        return across(first, (each) => {
          if (isType(each)) return pointerTo(this.instantiate(each, []))
          return each.kind === "external" ? each : across(this.underlying(each), pointee)
        })
      case "at":
        return across(first, (each) =>
          each.kind === "tuple" ? each.items[Number(detail)] : each.kind === "external" ? each : undefined
        )
      case "index":
        return across(first, (each) => this.indexed(each, rest))
      case "range":
        return across(this.#container(first), (each) => this.#ranged(each, Number(detail), first))
      case "sliced":
        return across(first, (each) => {
          const array = this.#container(each)
          return isOpaque(array, "array") ? opaque("slice", "", array.items[0]) : each
        })
      case "arithmetic":
        return first === undefined || isOpaque(first, "basic") ? (this.evaluate(file, operands[1]) ?? first) : first
      case "typeParameter": {
        const [type] = alternatives(first)
        const variable = isType(type) ? typeVariablesOf(type)[Number(detail)] : undefined
        return variable && { kind: "variable", file: (type as Declared).file, variable }
      }
      default:
        return opaque(name, String(detail), first, ...rest())
    }
  }

  /** A type argument may have been read as an expression, which gives the type itself and not a value of it. */
  protected asType(value: Value | undefined): Value | undefined {
    return isType(value) ? this.instantiate(value, []) : value
  }

  #container(value: Value | undefined): Value | undefined {
    return across(this.underlying(value), (each) => (isOpaque(each, "pointer") ? this.underlying(each.items[0]) : each))
  }

  /** An element, or else a generic type or function with its arguments. */
  protected indexed(value: Value, given: () => ReadonlyArray<Value | undefined>): Value | undefined {
    if (isType(value)) return this.instantiate(value, given())
    if (value.kind !== "function") return across(this.#container(value), elementOf)
    const variables = value.callables[0] === undefined ? [] : this.openVariables(value, value.callables[0])
    return substitute(
      value,
      new Map(given().flatMap((type, index) => (variables[index] ? [[variables[index], type] as const] : [])))
    )
  }

  /** The first or the second variable of a `range` over `ranged`, whose type is made of `container`. */
  #ranged(container: Value, position: number, ranged: Value | undefined): Value | undefined {
    if (container.kind === "external") return outside(container, "[]")
    if (container.kind === "function") {
      const yielded = this.parameterAt(container, 0)
      const consumer = yielded && this.asFunction(yielded)
      return consumer && this.parameterAt(consumer, position)
    }
    if (container.kind !== "opaque") return undefined
    if (container.tag === "map" || container.tag === "channel") return container.items[position]
    if (container.tag === "basic") return container.text === "string" ? basic("int") : ranged
    return position === 0 && isCollection(container) ? basic("int") : elementOf(container)
  }

  protected parameterAt({ callables, file, substitution }: FunctionValue, position: number): Value | undefined {
    return substitute(this.evaluate(file, callables[0]?.parameters[position]), substitution)
  }

  override asFunction(value: Value): FunctionValue | undefined {
    return alternatives(this.underlying(value)).find((each) => each.kind === "function")
  }
}
