import type { Operation, Space } from "../../../../schemas/expression.js"
import type { Call } from "../../../../schemas/facts.js"
import { substitute, substitutionOf } from "../../../code/resolution/generics.js"
import {
  across,
  alternatives,
  firstOf,
  isOpaque,
  isSame,
  isStandard,
  opaque,
  union,
  type Value
} from "../../../code/resolution/Value.js"
import type { SourceFile } from "../../../code/resolution/Workspace.js"
import { CONSTRUCTOR, INDEX_SIGNATURE } from "../names.js"
import { LIB } from "../prelude.js"
import { CallResolver } from "./CallResolver.js"
import { flowRules } from "./flow.js"
import { discriminated, excluded, narrowed, withMember } from "./narrowing.js"

/** A type such as `T["name"]` or `ReturnType<T>`, worked out once `T` is known. Its text is the operation and its detail. */
const DEFERRED = "deferred"
const MAX_DEFERRALS = 8
const MAX_VALUES = 32

/** Which branch of a conditional type holds is not worked out, so only what they agree on is known. */
const agreed = (left: Value | undefined, right: Value | undefined): Value | undefined => {
  if (left === undefined || right === undefined) return left ?? right
  const partsOf = (value: Value) => (value.kind === "intersection" ? value.items : [value])
  const common = partsOf(left).filter((part) => part && partsOf(right).some((other) => isSame(part, other)))
  return common.length > 1 ? { kind: "intersection", items: common } : common[0]
}

/** The operations that the extractor leaves in expressions. Modules, members and calls are in the classes that it extends. */
export class TypeScriptResolver extends CallResolver {
  override readonly flow = flowRules(this)
  /** Overloads are one definition, so namesakes are those of an object's several parts, and a call uses them all. */
  override readonly hasOverloads = false

  override computed(value: Value | undefined, depth = 0): Value | undefined {
    if (value?.kind === "union" && value.items.some((item) => isOpaque(item, DEFERRED)))
      return across(value, (each) => this.computed(each, depth))
    if (!isOpaque(value, DEFERRED)) return value
    if (depth > MAX_DEFERRALS) return undefined
    const [name = "", ...detail] = value.text.split(" ")
    const [operand, other] = value.items.map((item) => this.computed(item, depth + 1))
    return this.computed(this.#operate(name, detail.join(" "), operand, other), depth + 1)
  }

  /** `value[key]` */
  override item(value: Value | undefined, key: string | number): Value | undefined {
    return across(this.computed(value), (object) => {
      if (object.kind === "tuple" && typeof key === "number") return object.items[key]
      if (object.kind === "external") return undefined
      const named = typeof key === "string" && key !== "" ? this.member(object, key, "value") : undefined
      return this.through(named) ?? this.member(object, INDEX_SIGNATURE, "value")
    })
  }

  #awaited(value: Value | undefined): Value | undefined {
    return across(this.computed(value), (each) => {
      const promise = each.kind === "intersection" ? each.items.find((part) => isStandard(part, "Promise")) : each
      return isStandard(promise, "Promise") ? this.#awaited(promise.arguments[0]) : each
    })
  }

  #element(value: Value | undefined): Value | undefined {
    return across(this.computed(value), (each) => {
      if (each.kind === "tuple") return union(each.items)
      const iterable = this.standard(LIB, "Iterable")
      const own = iterable?.kind === "instance" ? this.asInstanceOf(each, iterable)?.arguments[0] : undefined
      const iterator = own ? undefined : this.resultOf(this.member(each, "[Symbol.iterator]", "value"))
      return own ?? (isStandard(iterator, "Iterable") ? iterator.arguments[0] : undefined)
    })
  }

  /** `T[keyof T]` */
  #values(object: Value): Value | undefined {
    const bindings = object.kind === "record" ? object.file.facts.scopes[object.scope]!.bindings : []
    const named = bindings.length > MAX_VALUES ? [] : bindings.map(({ name }) => this.member(object, name, "value"))
    return this.member(object, INDEX_SIGNATURE, "value") ?? union(named)
  }

  #parameters(callee: Value): Value | undefined {
    const target = this.asFunction(callee)
    const items = target?.callables[0]?.parameters.map((_, position) =>
      this.declaredParameter(target, target.callables[0]!, position)
    )
    return items && { kind: "tuple", items }
  }

  /** The properties that a class component takes. */
  #classProps(component: Value | undefined): Value | undefined {
    const instance = component?.kind === "definition" ? this.instantiate(component, []) : undefined
    return instance && this.member(instance, "props", "value")
  }

  #operate(name: string, detail: string | number, value: Value | undefined, other?: Value): Value | undefined {
    switch (name) {
      case "index":
        return this.item(value, detail)
      case "item":
        return this.item(value, Number(detail)) ?? this.#element(value)
      case "values":
        return across(value, (each) => this.#values(each))
      case "get":
        return this.resultOf(value)
      case "parameters":
        return across(value, (each) => this.#parameters(each))
      case "componentProps":
        return this.#classProps(value) ?? this.item(this.#operate("parameters", 0, value), 0)
      case "bound":
        return across(value, (each) => (each.kind === "function" ? each : undefined))
      case "await":
        return this.#awaited(value)
      case "awaitAll":
        return value?.kind === "tuple"
          ? { ...value, items: value.items.map((item) => this.#awaited(item)) }
          : this.standard(LIB, "Array", this.#awaited(this.#element(value)))
      case "flat":
        return across(value, (each) => this.#element(each) ?? each)
      case "instance":
        return across(value, (type) =>
          type.kind === "definition" || type.kind === "function"
            ? (this.instantiate(type, []) ?? this.resultOf(type))
            : this.resultOf(type)
        )
      case "element":
        return this.#element(value)
      case "narrow":
        return narrowed(this, value, other)
      case "exclude":
        return excluded(this, value, other)
      default:
        return undefined
    }
  }

  /** What a call of a type guard proves of its first argument. */
  #proven(file: SourceFile, call: Call): Value | undefined {
    const guard = firstOf(alternatives(this.callee(file, call)), (each) => this.asFunction(each))
    const signature = guard && this.signature(guard, file, call)
    if (guard === undefined || !signature?.proves) return undefined
    const proven = substitute(this.evaluate(guard.file, signature.proves), guard.substitution)
    return substitute(proven, this.infer(guard, signature, file, call).found)
  }

  #super(type: Value, what: string | number): Value | undefined {
    const base =
      "definition" in type && type.definition ? this.bases({ ...type, definition: type.definition })[0] : undefined
    if (base?.kind !== "instance" || what === "instance") return base
    return what === CONSTRUCTOR
      ? (substitute(this.constructorOf(base), substitutionOf(base)) ??
          (base.definition.kind === "function" ? this.valueOf(base) : undefined))
      : this.valueOf(base)
  }

  override operation(file: SourceFile, [, name, detail, ...operands]: Operation, space: Space): Value | undefined {
    const at = (index: number) => this.evaluate(file, operands[index])
    const from = (first: number) => operands.slice(first).map((operand) => this.evaluate(file, operand))
    switch (name) {
      case "standard":
        return this.standard(LIB, String(detail), ...from(0))
      case "string":
        return { kind: "external" }
      case "literal":
      case "keys":
      case "mapped":
      case "pick":
      case "omit":
        return opaque(name, String(detail), ...from(0))
      case "defer":
        return opaque(DEFERRED, String(detail), ...from(0))
      case "module":
        return file.isPrelude ? undefined : this.modules.find(file.path, String(detail))
      case "exports":
        return { kind: "module", file }
      case "withDefault":
        // What compilers' helpers make of a CommonJS module has that module for its default export.
        return operands[0]?.[0] === "import" ? this.importedModule(file, file.facts.imports[operands[0][1]]!) : at(0)
      case "value":
        return space === "type" ? undefined : at(0)
      case "first":
        return at(0) ?? at(1)
      case "base":
        return across(at(0), (base) =>
          base.kind === "definition" ? this.instantiate(base, from(1)) : this.#operate("instance", 0, base)
        )
      case "super":
        return across(at(0), (type) => this.#super(type, detail))
      case "props": {
        const call = file.facts.calls[Number(detail)]!
        return this.#classProps(this.callee(file, call)) ?? this.expected(file, call, 0)
      }
      case "guard":
        return narrowed(this, at(0), this.#proven(file, file.facts.calls[Number(detail)]!))
      case "failedGuard": {
        const value = at(0)
        return value?.kind === "union"
          ? excluded(this, value, this.#proven(file, file.facts.calls[Number(detail)]!))
          : value
      }
      case "is":
      case "isNot":
        return discriminated(this, at(0), String(detail), from(1), name === "is")
      case "has":
      case "lacks":
        return withMember(this, at(0), String(detail), name === "has")
      case "either":
        return agreed(at(0), at(1))
      default:
        return this.#operate(name, detail, at(0), at(1))
    }
  }
}
