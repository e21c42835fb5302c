import type { Operation, Space } from "../../../../schemas/expression.js"
import type { Binding, Call, Callable, Import, TypeVariable } from "../../../../schemas/facts.js"
import { genericInstance } from "../../../code/resolution/generics.js"
import { type Inference, Resolver } from "../../../code/resolution/Resolver.js"
import {
  across,
  alternatives,
  type Declared,
  type FunctionValue,
  isOpaque,
  type ModuleValue,
  opaque,
  union,
  type Value
} from "../../../code/resolution/Value.js"
import type { SourceFile } from "../../../code/resolution/Workspace.js"
import { isPackageFile, Modules } from "./Modules.js"
import { BUILTINS, PRELUDE_MODULES } from "../prelude.js"

/** A class as a value, where what it makes is more than a plain instance: `cls`, or `type[T]`. */
const CLASS_OF = "classOf"
const SUPER = "super"

/** A call with more possible targets than this is left unresolved. */
const MAX_TARGETS = 3

/** An attribute's type is taken from its first assignments, up to this many. */
const MAX_ASSIGNMENTS = 40

const variablesIn = (value: Value | undefined): ReadonlyArray<TypeVariable> => {
  if (value?.kind === "variable") return value.variable.isSelf ? [] : [value.variable]
  return value?.kind === "instance"
    ? value.arguments.flatMap(variablesIn)
    : value && "items" in value
      ? value.items.flatMap(variablesIn)
      : []
}

const identity = (value: Value) => (value.kind === "instance" ? value.definition : value)

export class PythonResolver extends Resolver {
  readonly #modules = new Modules(this.workspace)

  override moduleName(file: SourceFile): string {
    return this.#modules.nameOf(file.path).at(-1) ?? super.moduleName(file)
  }

  override modulePath(file: SourceFile): string {
    return this.#modules.nameOf(file.path).join(".")
  }

  override parentModules(file: SourceFile): ReadonlyArray<ModuleValue> {
    const parent = this.#modules.parentOf(file.path)
    return parent?.kind === "module" ? [parent] : []
  }

  override importedModule(file: SourceFile, item: Import): ModuleValue | undefined {
    const from = this.#modules.find(file.path, item.from)
    const named = from && item.item !== undefined ? this.#modules.submodule(from, item.item) : undefined
    const module = named?.kind === "module" && this.imported(file, item, "value")?.kind === "module" ? named : from
    return module?.kind === "module" ? module : undefined
  }

  override importTargets(file: SourceFile, item: Import): ReadonlyArray<Value | undefined> {
    return [this.imported(file, item, "value")]
  }

  override imported(file: SourceFile, item: Import, space: Space): Value | undefined {
    const from = this.#modules.find(file.path, item.from)
    if (from === undefined || item.item === undefined) return from
    const isOwnPackage = from.kind === "module" && from.file === file
    return (isOwnPackage ? this.#modules.submodule(from, item.item) : undefined) ?? this.member(from, item.item, space)
  }

  override global(_file: SourceFile, name: string, space: Space): Value | undefined {
    if (name === "object") return undefined
    return (/^[a-z]/.test(name) ? this.#fromPrelude(name, space) : undefined) ?? { kind: "external" }
  }

  #fromPrelude(name: string, space: Space): Value | undefined {
    const prelude = this.workspace.prelude(BUILTINS)
    return prelude && this.inScope(prelude, 0, name, space)
  }

  override lookUp(file: SourceFile, name: string, scope: number, at: number, space: Space): Value | undefined {
    const { scopes } = file.facts
    for (let index: number | undefined = scope; index !== undefined; index = scopes[index]!.parent) {
      const all = this.bindings(file, index, name, space)
      const bindings = this.reaching(all, at)
      if (bindings.length > 0) return this.bound(file, bindings, space)
      // A name that a function assigns anywhere is its own everywhere.
      const later = scopes[index]!.isDeferred ? all.filter(({ narrows }) => !narrows) : []
      if (later.length > 0) return this.bound(file, later, space)
      const found = this.globbed(file, index, name, space)
      if (found !== undefined) return found
      if (scopes[index]!.isDeferred) at = Infinity
    }
    return this.global(file, name, space)
  }

  /** The latest assignment that is sure to have run, and those after it that may have. */
  override reaching(bindings: ReadonlyArray<Binding>, at: number): ReadonlyArray<Binding> {
    const reached: Array<Binding> = []
    for (let index = bindings.length - 1; index >= 0; index--) {
      const binding = bindings[index]!
      const isSure = at <= (binding.until ?? Infinity)
      if ((binding.from ?? 0) > at || (binding.narrows && !isSure)) continue
      reached.push(binding)
      if (isSure) break
    }
    return reached
  }

  override ownBindings(type: Declared, name: string, space: Space, side: Binding["side"]): ReadonlyArray<Binding> {
    if (type.definition.members === undefined) return []
    const all = this.bindings(type.file, type.definition.members, name, space).slice(0, MAX_ASSIGNMENTS)
    if (all.length === 0) return all
    const inBody = this.reaching(
      all.filter((binding) => binding.side === undefined),
      Infinity
    )
    const visible = side === "static" ? inBody : [...inBody, ...all.filter((binding) => binding.side !== undefined)]
    const declared = visible.filter(({ isDeclared }) => isDeclared)
    return declared.length > 0 ? declared : visible
  }

  override fromGlob(namespace: Value, name: string, space: Space, importer: SourceFile): Value | undefined {
    if (namespace.kind !== "module") return undefined
    const { file } = namespace
    const isListed = file.facts.exports?.includes(name) === true
    const hasFixedList = this.bindings(file, 0, "*", space).length > 0
    if (!isListed && (hasFixedList || name.startsWith("_"))) return undefined
    return isListed ? super.fromGlob(namespace, name, space, importer) : this.inScope(file, 0, name, space)
  }

  override member(object: Value, name: string, space: Space, receiver: Value = object): Value | undefined {
    if (object.kind === "external")
      return (PRELUDE_MODULES.has(object.path ?? "") && this.#fromPrelude(name, space)) || object
    if (object.kind === "module") {
      const found = super.member(object, name, space)
      return found ?? (isPackageFile(object.file.path) ? this.#modules.submodule(object, name) : undefined)
    }
    if (name === "__class__") return opaque(CLASS_OF, "", object)
    if (object.kind !== "opaque") return this.#throughDescriptor(super.member(object, name, space, receiver))
    const [subject, self = subject] = object.items
    if (object.tag === CLASS_OF) {
      return union(
        alternatives(subject)
          .flatMap((each) => this.boundsOf(each))
          .map((type) => (type.kind === "instance" ? this.inherited(type, name, space, "static", subject!) : undefined))
      )
    }
    if (object.tag !== SUPER) return this.#modules.submodule(object, name)
    return subject?.kind === "instance" && !this.#isInheritedFromOutside(subject, name, 1)
      ? this.inherited(subject, name, space, "instance", self!, 1)
      : undefined
  }

  /** An attribute that is a descriptor stands for what its `__get__` gives. */
  #throughDescriptor(attribute: Value | undefined): Value | undefined {
    return across(attribute, (value) => {
      const getter =
        value.kind === "instance" ? this.inherited(value, "__get__", "value", "instance", value) : undefined
      return getter === undefined ? value : this.resultOf(getter)
    })
  }

  /** Whether a base that is not loaded precedes every base that defines `__init__`, and so probably supplies it. */
  #isInheritedFromOutside(type: Declared, name: string, skip: number): boolean {
    if (name !== "__init__") return false
    const first = this.lineage(type)
      .slice(skip)
      .find((each) => each.kind !== "instance" || this.ownBindings(each, name, "value", "static").length > 0)
    return first !== undefined && first.kind !== "instance"
  }

  /** C3, as Python orders bases; where they contradict each other, the first that is left. */
  override linearise(type: Declared): ReadonlyArray<Value> {
    const bases = this.bases(type).flatMap(
      (base) => alternatives(base).find(({ kind }) => kind === "instance") ?? { ...base }
    )
    if (bases.length === 1)
      return [genericInstance(type), ...this.ancestry(bases[0]!).filter((each) => identity(each) !== type.definition)]
    let lines = [...bases.map((base) => this.ancestry(base)), bases]
    const merged: Array<Value> = [genericInstance(type)]
    while ((lines = lines.filter((line) => line.length > 0)).length > 0) {
      const heads = lines.map((line) => line[0]!)
      const next =
        heads.find((head) => lines.every((line) => line.findIndex((each) => identity(each) === identity(head)) <= 0)) ??
        heads[0]!
      if (identity(next) !== type.definition) merged.push(next)
      lines = lines.map((line) => line.filter((each) => identity(each) !== identity(next)))
    }
    return merged
  }

  override constructorOf(type: Declared): FunctionValue | undefined {
    const instance =
      type.definition.kind === "typeAlias"
        ? this.instantiate({ kind: "definition", ...type }, [])
        : genericInstance(type)
    if (instance?.kind !== "instance") return undefined
    const method = (name: string) =>
      this.#isInheritedFromOutside(instance, name, 0)
        ? undefined
        : alternatives(this.inherited(instance, name, "value", "static", instance))[0]
    const found = method("__init__") ?? method("__new__")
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

  /** A class or callable object held in an attribute or returned by a call is no proven target: a subclass may replace it. */
  override targets(file: SourceFile, call: Call): ReadonlyArray<Declared> {
    const callees = alternatives(this.callee(file, call))
    const isNamed = (callee: Value) =>
      callee.kind === "function" ||
      (call.callee?.[0] === "name"
        ? callee.kind === "definition" || (call.name === "cls" && callee.kind === "opaque")
        : callee.kind === "definition" && callee.definition.name === call.name)
    const targets = callees.every(isNamed) ? super.targets(file, call) : []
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

  override operation(file: SourceFile, [, name, detail, ...operands]: Operation): Value | undefined {
    const values = operands.map((operand) => this.evaluate(file, operand))
    const [value, other] = values
    const item = (each: Value) =>
      each.kind === "tuple" && typeof detail === "number" ? each.items.at(detail) : undefined
    switch (name) {
      case "standard":
        return this.standard(BUILTINS, String(detail), ...values)
      case "module":
        return this.#modules.find(file.path, String(detail))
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
