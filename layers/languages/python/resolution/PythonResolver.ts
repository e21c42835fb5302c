import type { Operation } from "../../../../schemas/expression.js"
import type { Call, Callable, TypeVariable, Use } from "../../../../schemas/facts.js"
import { allOf, type Declaration, type Declarations } from "../../../code/resolution/DeclarationResolver.js"
import { genericInstance } from "../../../code/resolution/generics.js"
import type { Inference } from "../../../code/resolution/Resolver.js"
import {
  across,
  alternatives,
  type Declared,
  type FunctionValue,
  isOpaque,
  opaque,
  union,
  type Value
} from "../../../code/resolution/Value.js"
import type { SourceFile } from "../../../code/resolution/Workspace.js"
import { BUILTINS } from "../prelude.js"
import { flowRules } from "./flow.js"
import { CLASS_OF, MemberResolver, SUPER } from "./MemberResolver.js"
import { methodsRunBy } from "./specialMethods.js"

/** A call with more possible targets than this is left unresolved. */
const MAX_TARGETS = 3

const variablesIn = (value: Value | undefined): ReadonlyArray<TypeVariable> => {
  if (value?.kind === "variable") return value.variable.isSelf ? [] : [value.variable]
  return value?.kind === "instance"
    ? value.arguments.flatMap(variablesIn)
    : value && "items" in value
      ? value.items.flatMap(variablesIn)
      : []
}

export class PythonResolver extends MemberResolver {
  override readonly flow = flowRules(this)

  override used(file: SourceFile, use: Use): Declarations {
    const [kind, target, , at] = use
    if (target[0] !== "member") return super.used(file, use)
    const [, object, name] = target
    if (kind === "operator") return this.#specialMethods(this.evaluate(file, object), name)
    const form = object?.[0] === "operation" ? object[1] : undefined
    if (form === "keys") return this.#typedKeys(this.evaluate(file, object), name) ?? []
    if (form === "fields") return this.#fieldsSetBy(this.evaluate(file, object), name)
    const found = super.used(file, use)
    if (form === "delete") return found?.map((each) => this.#deleterOf(each) ?? each)
    const isDeclaredHere = ({ definition, file: other }: Declaration) =>
      other === file && definition?.kind === "field" && definition.start <= at && at < definition.end
    return kind === "write" ? found?.filter((each) => !isDeclaredHere(each)) : found
  }

  override calleeDeclarations(file: SourceFile, call: Call): Declarations {
    const found = super.calleeDeclarations(file, call)
    return new Set(found?.map(({ definition }) => definition)).size > MAX_TARGETS ? undefined : found
  }

  /** Syntax looks for a special method on an instance's class, and never on the class that is its operand. */
  #specialMethods(operand: Value | undefined, name: string): Declarations {
    return this.#instancesOf(operand).flatMap((instance) =>
      methodsRunBy(name).flatMap((choices) => {
        for (const method of choices) {
          const found = this.inheritedDeclarations(instance, method, "value", "static")
          if (found !== undefined) return found
        }
        return []
      })
    )
  }

  #instancesOf(value: Value | undefined) {
    return alternatives(value)
      .flatMap((each) => this.boundsOf(each))
      .filter((each) => each.kind === "instance")
      .filter((each) => !each.file.isPrelude)
  }

  #isTypedDict(type: Declared): boolean {
    return this.lineage(type).some(
      (each) => each.kind === "instance" && /[(,]\s*(\w+\.)?TypedDict\b/.test(each.definition.signature ?? "")
    )
  }

  #typedKeys(value: Value | undefined, name: string): Declarations {
    const types = this.#instancesOf(value).filter((each) => this.#isTypedDict(each))
    return allOf(types.map((each) => this.memberDeclarations(each, name, "value")))
  }

  /**
   * The field that a keyword sets: one that is annotated or made by a call, as in data classes, attrs, Pydantic and
   * ORMs, where no `__init__` is loaded, or one that can only pass the keyword on to a base that is not.
   */
  #fieldsSetBy(value: Value | undefined, name: string): Declarations {
    if (value === undefined) return undefined
    const found = this.#instancesOf(value).map((instance) => {
      const constructor = this.constructorOf(instance)
      const isPassedOn =
        !constructor?.definition?.parameters?.includes(name) &&
        this.lineage(instance).some(({ kind }) => kind === "external")
      if (constructor !== undefined && !isPassedOn) return []
      return this.inheritedDeclarations(instance, name, "value", "static")?.filter(({ definition, file }) => {
        const owner = file.facts.definitions[definition?.parent ?? -1]
        if (definition?.kind !== "field" || owner === undefined) return false
        const isAnnotated = /^[^=]*:/.test(definition.signature ?? "")
        const bindings = this.ownBindings({ file, definition: owner }, name, "value", "static")
        return isAnnotated || bindings.some(({ side, value }) => side === undefined && value?.[0] === "result")
      })
    })
    return found.length === 0 ? [] : allOf(found)
  }

  #deleterOf({ definition, file }: Declaration): Declaration | undefined {
    const owner = definition?.kind === "function" ? file.facts.definitions[definition.parent ?? -1] : undefined
    const methods = owner ? this.methodsOf({ file, definition: owner }) : []
    const deleter = methods.find(({ name, variant }) => name === definition?.name && variant === "delete")
    return deleter && { file, definition: deleter }
  }

  override constructorOf(type: Declared): FunctionValue | undefined {
    const instance =
      type.definition.kind === "typeAlias"
        ? this.instantiate({ kind: "definition", ...type }, [])
        : genericInstance(type)
    if (instance?.kind !== "instance") return undefined
    const method = (name: string) =>
      this.isInheritedFromOutside(instance, name, 0)
        ? undefined
        : alternatives(this.inherited(instance, name, "value", "static", instance))[0]
    const initialiser = method("__init__")
    // A subclass of `tuple` is made by its own `__new__`, whatever `__init__` the prelude gives its base.
    const isOwn = initialiser !== undefined && !(initialiser.kind === "function" && initialiser.file.isPrelude)
    const found = isOwn ? initialiser : (method("__new__") ?? initialiser)
    return found?.kind === "function" ? found : undefined
  }

  override asFunction(value: Value): FunctionValue | undefined {
    if (isOpaque(value, CLASS_OF)) {
      const [type] = value.items[0] === undefined ? [] : this.boundsOf(value.items[0])
      return type?.kind === "instance" ? this.constructorOf(type) : undefined
    }
    const call = value.kind === "instance" ? this.member(value, "__call__", "value") : undefined
    return call?.kind === "function" ? call : super.asFunction(value)
  }

  /** A class held in an attribute or returned by a call is no proven target: a subclass may replace it. */
  override targets(file: SourceFile, call: Call): ReadonlyArray<Declared> {
    const callees = alternatives(this.callee(file, call))
    const isOwnClass = call.name === "cls" || call.name === "__class__" || call.callee?.[1] === CLASS_OF
    const isProven = (callee: Value) =>
      callee.kind === "definition"
        ? call.callee?.[0] === "name" || callee.definition.name === call.name
        : callee.kind === "opaque"
          ? isOwnClass
          : callee.kind !== "external"
    const targets = callees.every(isProven) ? super.targets(file, call) : []
    return new Set(targets.map(({ definition }) => definition)).size > MAX_TARGETS ? [] : targets
  }

  override returnType(callee: FunctionValue, callable: Callable): Value | undefined {
    return across(super.returnType(callee, callable), (value) =>
      value.kind === "function" ? { ...value, definition: undefined } : value
    )
  }

  override runsNoFunction(file: SourceFile, call: Call): boolean {
    const callee = this.callee(file, call)
    return (
      callee?.kind === "definition" &&
      !callee.file.isPrelude &&
      this.lineage(callee).every(({ kind }) => kind === "instance")
    )
  }

  override apply(callee: Value, file: SourceFile, call: Call): Value | undefined {
    return isOpaque(callee, CLASS_OF) ? callee.items[0] : super.apply(callee, file, call)
  }

  override instantiate(type: Value, given: ReadonlyArray<Value | undefined>): Value | undefined {
    return isOpaque(type, CLASS_OF) ? type.items[0] : super.instantiate(type, given)
  }

  readonly #variablesInParameters = this.memo.keyed(({ parameters }: Callable, file: SourceFile) => [
    ...new Set(parameters.flatMap((parameter) => variablesIn(this.evaluate(file, parameter))))
  ])

  /** A `TypeVar` belongs to each function that mentions it, unless its class has fixed it. */
  override openVariables(callee: FunctionValue, callable: Callable): ReadonlyArray<TypeVariable> {
    const all = new Set([
      ...super.openVariables(callee, callable),
      ...(this.#variablesInParameters(callable, callee.file) ?? [])
    ])
    return [...all].filter((variable) => !callee.substitution?.has(variable))
  }

  override unify(declared: Value | undefined, actual: Value | undefined, inference: Inference, depth = 0): void {
    const isClass = isOpaque(declared, CLASS_OF) && (actual?.kind === "definition" || isOpaque(actual, CLASS_OF))
    if (isClass) super.unify(declared.items[0], this.instantiate(actual, []), inference, depth + 1)
    else
      super.unify(
        declared,
        actual?.kind === "tuple" && declared?.kind === "instance" ? this.#list(actual) : actual,
        inference,
        depth
      )
  }

  #list(value: Value): Value | undefined {
    return value.kind === "tuple" ? this.standard(BUILTINS, "list", union(value.items)) : value
  }

  /** What the first of these special methods gives. */
  #resultOfSpecial(value: Value | undefined, ...names: ReadonlyArray<string>): Value | undefined {
    return across(value, (each) => {
      const subject = each.kind === "external" ? undefined : this.#list(each)
      return subject && this.resultOf(union(names.map((name) => this.member(subject, name, "value"))))
    })
  }

  #element(value: Value | undefined): Value | undefined {
    return across(value, (each) =>
      each.kind === "definition" && each.definition.kind === "enum"
        ? this.instantiate(each, [])
        : this.#awaited(
            this.#resultOfSpecial(this.#resultOfSpecial(each, "__iter__", "__aiter__"), "__next__", "__anext__")
          )
    )
  }

  #awaited(value: Value | undefined): Value | undefined {
    return across(value, (each) =>
      each.kind === "instance" && each.file.isPrelude && each.definition.name === "Awaitable" ? each.arguments[0] : each
    )
  }

  /** The prelude gives one class to `list`, `set` and `tuple`, so a test for one of those rules none of them out. */
  #isOneOf(value: Value, types: Value | undefined): boolean {
    return alternatives(types).some(
      (type) =>
        type.kind === "instance" &&
        !(type.file.isPrelude && type.definition.name === "list") &&
        this.asInstanceOf(value, type) !== undefined
    )
  }

  /** `value`, where a test has shown that it is one of `types`. What was known already may say more. */
  #narrowed(value: Value | undefined, types: Value | undefined): Value | undefined {
    return across(types, (type) => {
      const known = alternatives(value).filter((each) => type.kind === "instance" && this.asInstanceOf(each, type))
      return union(known) ?? type
    })
  }

  override operation(file: SourceFile, [, name, detail, ...operands]: Operation): Value | undefined {
    if (name === "possibly") return undefined
    const values = (name === "operator" ? operands.slice(0, 1) : operands).map((operand) =>
      this.evaluate(file, operand)
    )
    const [value, other] = values
    const item = (each: Value) =>
      each.kind === "tuple" && typeof detail === "number" ? each.items.at(detail) : undefined
    switch (name) {
      case "standard":
        return this.standard(BUILTINS, String(detail), ...values)
      case "module":
        return detail === "" ? { kind: "module", file } : this.modules.find(file.path, String(detail))
      case "keys":
      case "delete":
      case "staticmethod":
      case "classmethod":
        return value
      case "fields":
        return detail === "new"
          ? across(value, (each) => (each.kind === "function" ? { kind: "external" } : this.instantiate(each, [])))
          : value
      case "instance":
        return across(value, (each) => (each.kind === "instance" ? undefined : this.instantiate(each, [])))
      case "special":
        return this.#resultOfSpecial(value, String(detail))
      case "is":
        return this.#narrowed(value, other)
      case "isNot":
        return union(alternatives(value).filter((each) => !this.#isOneOf(each, other)))
      case CLASS_OF:
      case SUPER:
        return value && opaque(name, "", ...values)
      case "get":
        return this.resultOf(value)
      case "await":
        return this.#awaited(value)
      case "element":
        return this.#element(value)
      case "enter":
        return this.#awaited(this.#resultOfSpecial(value, String(detail), "__enter__"))
      case "unpack":
        return across(value, (each) => (each.kind === "tuple" ? item(each) : this.#element(each)))
      case "index":
        return across(value, (each) =>
          each.kind === "definition"
            ? each
            : each.kind === "tuple" && detail !== ""
              ? item(each)
              : each.kind === "instance" && typeof detail === "string" && detail !== "" && this.#isTypedDict(each)
                ? this.member(each, detail, "value")
                : this.#resultOfSpecial(each, "__getitem__")
        )
      case "slice":
        return across(value, (each) =>
          each.kind === "instance" && !each.file.isPrelude ? undefined : this.#list(each)
        )
      case "operator":
        return across(value, (each) =>
          each.kind === "instance" && each.file.isPrelude ? each : this.#resultOfSpecial(each, String(detail))
        )
      case "assign":
        // What is assigned narrows the annotation, unless it says less, as `[]` does of `list[A]`.
        return other?.kind === "instance" && !other.file.isPrelude && other.arguments.length === 0
          ? other
          : (value ?? other)
      default:
        return undefined
    }
  }
}
