import type { Expression, Operation, Space } from "../../../../schemas/expression.js"
import type { Call, Callable, Import, TypeVariable } from "../../../../schemas/facts.js"
import { genericInstance, substitute, substitutionOf } from "../../../code/resolution/generics.js"
import { type Inference, Resolver } from "../../../code/resolution/Resolver.js"
import {
  across,
  alternatives,
  type Declared,
  firstOf,
  type FunctionValue,
  type InstanceValue,
  isOpaque,
  isStandard,
  type ModuleValue,
  opaque,
  union,
  type Value
} from "../../../code/resolution/Value.js"
import type { SourceFile } from "../../../code/resolution/Workspace.js"
import { Modules } from "./Modules.js"
import { CALL_SIGNATURE, CONSTRUCT_SIGNATURE, CONSTRUCTOR, INDEX_SIGNATURE, WHOLE_EXPORT } from "../names.js"
import { LIB } from "../prelude.js"

/** A type such as `T["name"]` or `ReturnType<T>`, which is worked out once `T` is known. Its text is the operation and its detail. */
const DEFERRED = "deferred"
const MAX_DEFERRALS = 8

export class TypeScriptResolver extends Resolver {
  readonly #modules = new Modules(this.workspace)

  override moduleName(file: SourceFile): string {
    return super.moduleName(file).replace(/\.d$/, "")
  }

  override importedModule(file: SourceFile, item: Import): ModuleValue | undefined {
    const module = this.#modules.find(file.path, item.from)
    return module?.kind === "module" ? module : undefined
  }

  override imported(file: SourceFile, item: Import, space: Space): Value | undefined {
    const module = this.#modules.find(file.path, item.from)
    if (module?.kind !== "module" || item.item === undefined) return module
    if (item.item !== "default" && item.item !== WHOLE_EXPORT) return this.member(module, item.item, space)
    const hasNoDefault = item.item === WHOLE_EXPORT || this.#exportsOf(module, "default", space).length === 0
    return (
      super.member(module, item.item, space) ??
      super.member(module, WHOLE_EXPORT, space) ??
      (hasNoDefault && space === "value" ? module : undefined)
    )
  }

  #exportsOf({ file }: ModuleValue, name: string, space: Space) {
    return this.bindings(file, file.facts.members ?? 0, name, space)
  }

  override global(_file: SourceFile, name: string, space: Space): Value | undefined {
    const prelude = this.workspace.prelude(LIB)
    return prelude && this.inScope(prelude, 0, name, space)
  }

  override fromGlob(namespace: Value, name: string, space: Space, importer: SourceFile): Value | undefined {
    return name === "default" || name === WHOLE_EXPORT ? undefined : super.fromGlob(namespace, name, space, importer)
  }

  override member(given: Value, name: string, space: Space, receiver?: Value): Value | undefined {
    const object = this.#computed(given)
    if (object === undefined) return undefined
    if (object.kind === "function")
      return name === "prototype" && object.definition
        ? this.instantiate(object, [])
        : this.#expando(object, name, "static")
    if (object.kind === "definition" && name === "prototype") return genericInstance(object)
    if (object.kind === "tuple") return this.member(this.#array(object)!, name, space)
    const found = super.member(object, name, space, receiver ?? object)
    if (found !== undefined || object.kind !== "module" || object.definition !== undefined) return found
    return across(this.through(super.member(object, WHOLE_EXPORT, "value")), (whole) =>
      whole === object || (whole.kind === "module" && whole.file === object.file && !whole.definition)
        ? undefined
        : this.member(whole, name, space)
    )
  }

  /** What `f.name = …` or `f.prototype.name = …` has added to a function. */
  #expando({ definition, file }: FunctionValue, name: string, side: "static" | "instance"): Value | undefined {
    const bindings = definition === undefined ? [] : this.ownBindings({ file, definition }, name, "value", side)
    return bindings.length === 0 ? undefined : this.bound(file, bindings, "value")
  }

  /** A function that is used with `new` has instances, as a class does. */
  override instantiate(type: Value, given: ReadonlyArray<Value | undefined>): Value | undefined {
    if (type.kind !== "function") return super.instantiate(type, given)
    return type.definition?.members === undefined
      ? undefined
      : { kind: "instance", file: type.file, definition: type.definition, arguments: [] }
  }

  override bases(type: Declared): ReadonlyArray<Value> {
    return super.bases(type).flatMap((base) => alternatives(this.#computed(base)))
  }

  override constructorOf(type: Declared): FunctionValue | undefined {
    if (type.definition.kind !== "class") return undefined
    const instance = genericInstance(type)
    const found = this.inherited(instance, CONSTRUCTOR, "value", "static", instance)
    return found?.kind === "function" ? found : undefined
  }

  /** Where a function is assigned to something with an annotation, the annotation types its calls. */
  override asFunction(value: Value): FunctionValue | undefined {
    if (value.kind === "function") {
      const declared =
        value.definition?.value && substitute(this.evaluate(value.file, value.definition.value), value.substitution)
      return (
        (declared && declared.kind !== "function"
          ? this.#signatures(declared, CALL_SIGNATURE)
          : (declared as FunctionValue | undefined)) ?? value
      )
    }
    if (value.kind === "instance" || value.kind === "record")
      return this.#signatures(value, CALL_SIGNATURE) ?? this.#signatures(value, CONSTRUCT_SIGNATURE)
    const computed = this.#computed(value)
    return computed && (computed === value ? super.asFunction(value) : this.asFunction(computed))
  }

  #signatures(type: Value, name: string): FunctionValue | undefined {
    const all = alternatives(this.member(type, name, "value")).filter((each) => each.kind === "function")
    const [first] = all
    return first && { ...first, callables: all.flatMap((each) => (each.file === first.file ? each.callables : [])) }
  }

  override callee(file: SourceFile, call: Call): Value | undefined {
    const { callee } = call
    const isIndirect = callee?.[0] === "member" && (callee[2] === "call" || callee[2] === "apply")
    const direct = super.callee(file, call)
    const target = isIndirect && direct === undefined ? this.evaluate(file, callee[1]) : undefined
    // `f.call(…)` runs `f`, with arguments that no longer line up.
    return target?.kind === "function"
      ? { ...target, callables: target.callables.map((each) => ({ ...each, parameters: [] })) }
      : this.#computed(direct)
  }

  override targets(file: SourceFile, call: Call): ReadonlyArray<Declared> {
    return alternatives(this.callee(file, call)).flatMap((callee) => {
      const parts = callee.kind === "intersection" ? callee.items : [callee]
      const target = firstOf(parts, (part) =>
        part?.kind === "definition" ? this.constructorOf(part) : part?.kind === "function" ? part : undefined
      )
      return target?.definition === undefined || target.file.isPrelude
        ? []
        : [{ file: target.file, definition: target.definition }]
    })
  }

  override runsNoFunction(file: SourceFile, call: Call): boolean {
    const callee = this.callee(file, call)
    return (
      callee?.kind === "definition" &&
      !callee.file.isPrelude &&
      this.lineage(callee).every(
        (each) =>
          each.kind === "instance" &&
          !each.file.isPrelude &&
          (each.definition.bases?.length ?? 0) === this.bases(each).length
      )
    )
  }

  /** The first overload that takes as many arguments, and functions where they are given. */
  override signature(callee: FunctionValue, file: SourceFile, call: Call): Callable | undefined {
    const given = call.arguments ?? []
    if (callee.callables.length < 2) return callee.callables[0]
    const fits = ({ parameters, required = 0, hasRest }: Callable) =>
      given.length >= required && (hasRest || given.length <= parameters.length)
    const takesFunctions = ({ parameters }: Callable) =>
      given.every((argument, at) => {
        if (argument?.[0] !== "function") return true
        const wanted = this.evaluate(callee.file, parameters[Math.min(at, parameters.length - 1)])
        return wanted !== undefined && this.asFunction(wanted) !== undefined
      })
    const fitting = callee.callables.filter(fits)
    return fitting.find(takesFunctions) ?? fitting[0] ?? super.signature(callee, file, call)
  }

  override parameterType(callee: FunctionValue, callable: Callable, call: Call, position: number): Value | undefined {
    const last = callable.parameters.length - 1
    if (!callable.hasRest || position < last) return super.parameterType(callee, callable, call, position)
    return this.#index(super.parameterType(callee, callable, call, last), position - last)
  }

  override uninferred(file: SourceFile, variable: TypeVariable, inference: Inference): Value | undefined {
    return substitute(this.evaluate(file, variable.fallback ?? variable.bounds?.[0]), inference.found)
  }

  override apply(callee: Value, file: SourceFile, call: Call): Value | undefined {
    const made = call.form === "new" && callee.kind === "function" ? this.instantiate(callee, []) : undefined
    const constructor =
      call.form === "new" && (callee.kind === "instance" || callee.kind === "record")
        ? this.#signatures(callee, CONSTRUCT_SIGNATURE)
        : undefined
    return made ?? this.#computed(super.apply(constructor ?? callee, file, call))
  }

  override asInstanceOf(value: Value, type: Declared): InstanceValue | undefined {
    const subject = value.kind === "tuple" ? this.#array(value) : this.#computed(value)
    const isRecord = type.file.isPrelude && type.definition.name === "Record" && subject?.kind === "record"
    if (isRecord)
      return { kind: "instance", ...type, arguments: [undefined, this.member(subject, INDEX_SIGNATURE, "value")] }
    return subject && super.asInstanceOf(subject, type)
  }

  #array(tuple: Value): Value | undefined {
    return tuple.kind === "tuple" ? this.standard(LIB, "Array", union(tuple.items)) : tuple
  }

  #index(value: Value | undefined, key: string | number): Value | undefined {
    return across(this.#computed(value), (object) => {
      if (object.kind === "tuple" && typeof key === "number") return object.items[key]
      if (object.kind === "external") return undefined
      return (
        (typeof key === "string" && key !== "" ? this.through(this.member(object, key, "value")) : undefined) ??
        this.member(object, INDEX_SIGNATURE, "value")
      )
    })
  }

  #awaited(value: Value | undefined): Value | undefined {
    return across(this.#computed(value), (each) =>
      isStandard(each, "Promise") ? this.#awaited(each.arguments[0]) : each
    )
  }

  /** A value with its deferred types worked out. */
  #computed(value: Value | undefined, depth = 0): Value | undefined {
    if (value?.kind === "union" && value.items.some((item) => isOpaque(item, DEFERRED)))
      return across(value, (each) => this.#computed(each, depth))
    if (!isOpaque(value, DEFERRED)) return value
    const [name = "", ...detail] = value.text.split(" ")
    return depth > MAX_DEFERRALS
      ? undefined
      : this.#computed(this.#operate(name, detail.join(" "), this.#computed(value.items[0], depth + 1)), depth + 1)
  }

  #operate(name: string, detail: string | number, value: Value | undefined): Value | undefined {
    switch (name) {
      case "index":
        return this.#index(value, detail)
      case "get":
        return this.resultOf(value)
      case "bound":
        return across(value, (each) => (each.kind === "function" ? each : undefined))
      case "await":
        return this.#awaited(value)
      case "instance":
        return across(value, (type) =>
          type.kind === "definition"
            ? this.instantiate(type, [])
            : this.instantiate(type, []) === undefined || type.kind !== "function"
              ? this.resultOf(type)
              : this.instantiate(type, [])
        )
      case "element":
        return across(this.#computed(value), (each) =>
          each.kind === "tuple" ? union(each.items) : this.#iterated(each)
        )
      default:
        return undefined
    }
  }

  #iterated(value: Value): Value | undefined {
    const iterable = this.standard(LIB, "Iterable")
    const own = iterable?.kind === "instance" ? this.asInstanceOf(value, iterable)?.arguments[0] : undefined
    const iterator = own ? undefined : this.resultOf(this.member(value, "[Symbol.iterator]", "value"))
    return own ?? (isStandard(iterator, "Iterable") ? iterator.arguments[0] : undefined)
  }

  /** `value`, where a test has shown that it is a `type`. */
  #narrowed(value: Value | undefined, type: Value | undefined): Value | undefined {
    if (type?.kind !== "instance") return type ?? value
    return (
      union(
        alternatives(value).filter((each) => each.kind === "instance" && this.asInstanceOf(each, type) !== undefined)
      ) ?? type
    )
  }

  /** The alternatives of `value` whose `property` may be, or may not be, one of the `literals`. */
  #discriminated(
    value: Value | undefined,
    property: string,
    literals: ReadonlyArray<string>,
    isEqual: boolean
  ): Value | undefined {
    if (value?.kind !== "union") return value
    return union(
      alternatives(value).filter((each) => {
        const tags = alternatives(this.through(this.member(each, property, "value")))
        return (
          tags.length === 0 || tags.some((tag) => !isOpaque(tag, "literal") || literals.includes(tag.text) === isEqual)
        )
      })
    )
  }

  override operation(file: SourceFile, [, name, detail, ...operands]: Operation, space: Space): Value | undefined {
    const at = (index: number) => this.evaluate(file, operands[index])
    const literals = (list: ReadonlyArray<Expression>) =>
      list.flatMap((each) => (each?.[0] === "operation" ? String(each[2]) : []))
    switch (name) {
      case "standard":
        return this.standard(LIB, String(detail), ...operands.map((_, index) => at(index)))
      case "literal":
        return opaque("literal", String(detail))
      case "module":
        return this.#modules.find(file.path, String(detail))
      case "value":
        return space === "type" ? undefined : at(0)
      case "base":
        return across(at(0), (base) =>
          base.kind === "definition"
            ? this.instantiate(
                base,
                operands.slice(1).map((_, index) => at(index + 1))
              )
            : this.#operate("instance", 0, base)
        )
      case "super":
        return across(at(0), (type) => {
          const base = type.kind === "definition" ? this.bases(type)[0] : undefined
          if (base?.kind !== "instance" || detail === "instance") return base
          return detail === CONSTRUCTOR
            ? substitute(this.constructorOf(base), substitutionOf(base))
            : this.valueOf(base)
        })
      case "narrow":
        return this.#narrowed(at(0), at(1))
      case "guard": {
        const call = file.facts.calls[Number(detail)]!
        const guard = alternatives(this.callee(file, call)).find((each) => each.kind === "function")
        const proven = guard?.callables[0]?.proves
        return guard && proven ? this.#narrowed(at(0), this.evaluate(guard.file, proven)) : at(0)
      }
      case "is":
      case "isNot":
        return this.#discriminated(at(0), String(detail), literals(operands.slice(1)), name === "is")
      case "either": {
        // Which branch of a conditional type holds is not worked out, so it is known only if they agree.
        const branches = union([at(0), at(1)])
        return branches?.kind === "union" ? undefined : branches
      }
      case "defer":
        return opaque(DEFERRED, String(detail), at(0))
      default:
        return this.#operate(name, detail, at(0))
    }
  }
}
