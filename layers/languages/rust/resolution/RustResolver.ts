import type { Expression, Operation, Space } from "../../../../schemas/expression.js"
import type { Call, Callable, Extension, TypeVariable } from "../../../../schemas/facts.js"
import { substitute, substitutionOf } from "../../../code/resolution/generics.js"
import type { Inference } from "../../../code/resolution/Resolver.js"
import {
  across,
  alternatives,
  type Declared,
  type FunctionValue,
  type InstanceValue,
  isOpaque,
  isStandard,
  opaque,
  type Value
} from "../../../code/resolution/Value.js"
import type { SourceFile } from "../../../code/resolution/Workspace.js"
import { MethodResolver, VARIANT } from "./MethodResolver.js"
import { STD } from "../prelude.js"

/** Rust's calls and expressions. A reference has the type of what it refers to. */
export class RustResolver extends MethodResolver {
  readonly #callee = this.memo.keyed((call: Call, file: SourceFile) => this.#find(file, call))

  override callee(file: SourceFile, call: Call): Value | undefined {
    return this.#callee(call, file)
  }

  #find(file: SourceFile, call: Call): Value | undefined {
    const { callee } = call
    const first = () => (call.arguments?.[0]?.[0] === "function" ? undefined : this.evaluate(file, call.arguments?.[0]))
    if (callee?.[0] !== "member") return this.evaluate(file, callee)
    const [, object, name] = callee
    if (call.form === "method") return this.methodOf(this.evaluate(file, object), name, first)
    if (object?.[0] === "operation" && object[1] === "as") {
      return across(this.evaluate(file, object[3]), (type) =>
        this.itemOf(type, name, "value", this.evaluate(file, object[4]), first)
      )
    }
    return across(this.qualifier(file, object), (owner) => {
      if (owner.kind === "module") return this.through(this.member(owner, name, "value"))
      if (owner.kind === "external") {
        const own = name === "fmt" ? across(first(), (self) => this.itemOf(self, name, "value", owner)) : undefined
        return own ?? this.through(this.member(owner, name, "value"))
      }
      const type = this.asType(owner)
      const declared = type && this.itemOf(type, name, "value", undefined, first)
      // In `Trait::method(value)`, the value's type chooses the impl.
      const isOnValue =
        type?.kind === "instance" &&
        type.definition.kind === "trait" &&
        declared?.kind === "function" &&
        declared.definition?.parameters?.[0] === "self"
      return (isOnValue ? across(first(), (self) => this.itemOf(self, name, "value", type)) : undefined) ?? declared
    })
  }

  override runsNoFunction(file: SourceFile, call: Call): boolean {
    const callees = alternatives(this.callee(file, call))
    return (
      callees.length > 0 &&
      callees.every(
        (callee) =>
          isOpaque(callee, VARIANT) ||
          callee.kind === "definition" ||
          (call.name === "Self" && callee.kind === "instance")
      )
    )
  }

  override extended(file: SourceFile, extension: Extension): Declared | undefined {
    const targets = alternatives(this.evaluate(file, extension.target)).filter((target) => target.kind === "instance")
    const target = targets.find((each) => each.file === file) ?? targets[0]
    return extension.traitName !== undefined && target?.definition.kind === "trait" ? undefined : target
  }

  override asFunction(value: Value): FunctionValue | undefined {
    return isStandard(value, "Box", "Arc", "Rc")
      ? value.arguments[0] && super.asFunction(value.arguments[0])
      : super.asFunction(value)
  }

  /** A variable that the receiver has fixed stays fixed. */
  override openVariables(callee: FunctionValue, callable: Callable): ReadonlyArray<TypeVariable> {
    return super.openVariables(callee, callable).filter((variable) => !callee.substitution?.has(variable))
  }

  override parameterType(callee: FunctionValue, callable: Callable, call: Call, position: number): Value | undefined {
    const passesSelf = call.form !== "method" && callee.definition?.parameters?.[0] === "self"
    return super.parameterType(callee, callable, call, passesSelf ? position - 1 : position)
  }

  override parameter(file: SourceFile, callable: Callable, position: number): Value | undefined {
    return this.asType(super.parameter(file, callable, position))
  }

  /** A parameter of type `F` where `F: Fn(A)` expects a function of `A`, whatever `F` turns out to be. */
  override expected(file: SourceFile, call: Call, position: number): Value | undefined {
    const target = alternatives(this.callee(file, call)).find((callee) => callee.kind === "function")
    const callable = target?.callables[0]
    if (target === undefined || callable === undefined) return undefined
    const declared = this.parameterType(target, callable, call, position)
    const wanted = declared && this.asFunction(declared)
    return substitute(
      substitute(wanted, target.substitution),
      this.infer(target, callable, file, call, [], position).found
    )
  }

  override asInstanceOf(value: Value, type: Declared): InstanceValue | undefined {
    if (value.kind === "instance" && value.definition === type.definition) return value
    const viewed = !type.file.isPrelude
      ? undefined
      : type.definition.name === "Iter"
        ? this.element(value)
        : type.definition.name === "Pending"
          ? this.awaited(value)
          : undefined
    const asType = this.asType(value)
    return viewed ? { kind: "instance", ...type, arguments: [viewed] } : asType && super.asInstanceOf(asType, type)
  }

  override apply(callee: Value, file: SourceFile, call: Call): Value | undefined {
    if (isOpaque(callee, "returning")) return callee.items[0]
    if (callee.kind === "instance" && call.name === "Self") return callee
    if (!isOpaque(callee, VARIANT)) return this.asType(super.apply(callee, file, call))
    const [type, fields] = callee.items
    if (type?.kind !== "instance" || fields === undefined) return type
    const open = new Set(type.arguments.flatMap((each) => (each?.kind === "variable" ? each.variable : [])))
    const inference: Inference = { open, found: new Map() }
    if (open.size > 0)
      call.arguments?.forEach((argument, at) =>
        this.unify(this.member(fields, String(at), "value"), this.evaluate(file, argument), inference)
      )
    return substitute(type, new Map([...open].map((variable) => [variable, inference.found.get(variable)])))
  }

  #field(value: Value | undefined, name: string): Value | undefined {
    return this.autoderef(value, (type) => {
      if (type.kind === "tuple") return type.items[Number(name)]
      const isStruct = type.kind === "instance" && type.definition.kind === "class"
      return isStruct ? this.asType(this.inherited(type, name, "value", "instance", type)) : undefined
    })
  }

  /** What the pattern `path { name }` binds when it matches `value`. */
  #destructure(pattern: Value | undefined, name: string, value: Value | undefined): Value | undefined {
    return across(pattern, (shape) => {
      const type = this.asType(shape)
      if (type?.kind !== "instance") return undefined
      const matched =
        value &&
        this.autoderef(value, (each) =>
          each.kind === "instance" && each.definition === type.definition ? each : undefined
        )
      if (!isOpaque(shape, VARIANT)) return this.#field(matched ?? type, name)
      const field = shape.items[1] && this.member(shape.items[1], name, "value")
      const known = alternatives(matched).find((each) => each.kind === "instance") ?? { ...type, arguments: [] }
      return this.asType(substitute(field, substitutionOf(known)))
    })
  }

  #unwrapped(value: Value | undefined): Value | undefined {
    return across(this.asType(value), (type) => {
      if (isStandard(type, "Poll")) return this.standard(STD, "Poll", this.#unwrapped(type.arguments[0]))
      return isStandard(type, "Option", "Result") ? this.asType(type.arguments[0]) : undefined
    })
  }

  /** An annotation with its `_` holes filled from the value. */
  #filled(declared: Value | undefined, actual: Value | undefined): Value | undefined {
    if (declared?.kind !== "instance" || actual?.kind !== "instance" || declared.definition !== actual.definition)
      return declared ?? actual
    return { ...declared, arguments: declared.arguments.map((each, at) => this.#filled(each, actual.arguments[at])) }
  }

  override operation(file: SourceFile, [, name, detail, ...operands]: Operation, space: Space): Value | undefined {
    const at = (index: number) => this.evaluate(file, operands[index])
    const path = (expression: Expression | undefined) =>
      this.refer(file, expression, "value") ?? this.refer(file, expression, "type")
    switch (name) {
      case "standard":
        return this.standard(STD, String(detail), ...operands.map((_, index) => at(index)))
      case "crate":
        return this.rootOf(file)
      case "extern":
        return this.modules.extern(file, String(detail)) ?? this.member(this.rootOf(file), String(detail), space)
      case "self":
        return { kind: "module", file, definition: file.facts.definitions[Number(detail)] }
      case "super":
        return across(at(0), (module) => (module.kind === "module" ? this.modules.parentOf(module) : undefined))
      case "mod": {
        const child = this.modules.fileOf(file.facts.submodules![Number(detail)]!)
        return child && { kind: "module", file: child }
      }
      case "as":
        return at(0)
      case VARIANT:
        return opaque(VARIANT, String(detail), at(0), at(1))
      case "literal":
        return this.asType(this.refer(file, operands[0], "type"))
      case "field":
        return this.#field(at(0), String(detail))
      case "destructure":
        return this.#destructure(path(operands[0]), String(detail), at(1))
      case "try":
        return this.#unwrapped(at(0))
      case "ready":
        return across(at(0), (type) => (isStandard(type, "Poll") ? type.arguments[0] : undefined))
      case "await":
        return this.awaited(at(0))
      case "element":
        return this.element(at(0))
      case "index":
        return this.asType(this.resultOf(this.methodOf(at(0), "index")))
      case "collect":
        return this.#collected(at(0), this.element(at(1)))
      case "dereference":
        return across(at(0), (type) => (isStandard(type, "Pointer", "Box", "Pin", "Guard") ? type.arguments[0] : type))
      case "operator":
        return across(at(0), (type) =>
          type.kind === "instance" && type.file.isPrelude
            ? type
            : this.asType(this.resultOf(this.methodOf(type, String(detail))))
        )
      case "annotated":
        return this.#filled(at(0), at(1))
      case "either":
        return operands.reduce<Value | undefined>(
          (known, _, index) =>
            known?.kind === "instance" && known.arguments.every(Boolean)
              ? known
              : this.#filled(known, this.asType(at(index))),
          undefined
        )
      default:
        return undefined
    }
  }

  /** The collection that `collect` was told to make, with its `_` filled. */
  #collected(collection: Value | undefined, item: Value | undefined): Value | undefined {
    if (isStandard(collection, "Result", "Option")) {
      return {
        ...collection,
        arguments: [this.#collected(collection.arguments[0], this.#unwrapped(item)), collection.arguments[1]]
      }
    }
    if (collection?.kind !== "instance" || !collection.file.isPrelude) return collection
    const items = isStandard(collection, "HashMap") && item?.kind === "tuple" ? item.items : [item]
    return this.#filled(collection, { ...collection, arguments: items })
  }
}
