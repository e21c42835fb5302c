// Finds the method that a call or a method reference means.
import type { Expression, Operation } from "../../../../schemas/expression.js"
import type { Call, Import, Scope } from "../../../../schemas/facts.js"
import { typeVariablesOf } from "../../../code/resolution/generics.js"
import { type InstanceValue, isOpaque, type Value } from "../../../code/resolution/Value.js"
import type { SourceFile } from "../../../code/resolution/Workspace.js"
import { CONSTRUCTOR } from "../names.js"
import { keyedByName } from "./byName.js"
import type { Method } from "./MethodResolver.js"
import { packageOf } from "./Modules.js"
import { type Argument, type Choice, type FunctionShape, OverloadResolver, takes } from "./OverloadResolver.js"
import { classOf } from "./ScopeResolver.js"
import { Fit, isExternalInstance, isPrimitive } from "./types.js"

const NONE: ReadonlyArray<never> = []

export interface Resolution extends Choice {
  /** The value or class that the method is sought in. For a construction, the class's instance. */
  readonly receiver: Value | undefined
  /** No loaded method is meant, whatever the arguments. */
  readonly isOutside: boolean
}

interface Candidates {
  readonly receiver: Value | undefined
  readonly methods: ReadonlyArray<Method>
  /** There may be more, in code that is not loaded. */
  readonly isOpen: boolean
}

const UNKNOWN: Candidates = { receiver: undefined, methods: NONE, isOpen: true }
const UNRESOLVED: Resolution = { receiver: undefined, methods: NONE, isVariadic: false, isOutside: false }

export const isReference = (expression: Expression | undefined): expression is Operation =>
  expression?.[0] === "operation" && expression[1] === "reference"

/** `new A<>()` */
export const isDiamond = ({ form, typeArguments }: Call): boolean => form === "new" && typeArguments?.length === 0

export abstract class CallResolver extends OverloadResolver {
  readonly #resolved = this.memo.keyed((call: Call, file: SourceFile) => this.#resolve(file, call))

  readonly #unqualified = keyedByName(this.memo, (scope: Scope, name, file) => this.#inScope(file, name, scope))

  /** An argument's type as far as it does not depend on the overload that takes it. */
  abstract standaloneType(file: SourceFile, expression: Expression): Value | undefined

  resolution(file: SourceFile, call: Call): Resolution {
    return this.#resolved(call, file) ?? UNRESOLVED
  }

  #resolve(file: SourceFile, call: Call): Resolution {
    const { isOpen, methods, receiver } = this.#candidates(file, call)
    const given = call.arguments ?? NONE
    let usable = methods.filter((method) => takes(method, given.length))
    if (usable.length > 1) usable = usable.filter((method) => this.#isAccessible(method, file))
    const [only] = usable
    if (only === undefined)
      return { receiver, methods: NONE, isVariadic: false, isOutside: this.#isOutside(receiver, isOpen) }
    const isOutside = usable.every((method) => method.file.isPrelude)
    if (usable.length === 1 && !only.hasRest && (isOutside || given.length === 0))
      return { receiver, methods: usable, isVariadic: false, isOutside }
    const choice = this.choose(
      usable,
      given.map((argument) => this.#argument(file, argument))
    )
    return { receiver, methods: choice.methods, isVariadic: choice.isVariadic, isOutside }
  }

  /** A method that a loaded class lacks may have been removed, unless the class inherits from outside. */
  #isOutside(receiver: Value | undefined, isOpen: boolean): boolean {
    if (receiver?.kind === "external") return receiver.path !== undefined
    if (receiver?.kind !== "instance" && receiver?.kind !== "definition") return isOpaque(receiver, "array")
    return (
      receiver.file.isPrelude ||
      (isOpen && this.lineage(receiver).some((type) => type.kind === "external" && !!type.path))
    )
  }

  #candidates(file: SourceFile, call: Call): Candidates {
    const { callee } = call
    if (call.form === "new") {
      const type = this.refer(file, callee, "type")
      const receiver =
        type && this.instantiate(type, call.typeArguments?.map((each) => this.evaluate(file, each)) ?? NONE)
      if (!isDiamond(call) || type?.kind !== "definition") return this.#membersOf(receiver, CONSTRUCTOR)
      const inferring = (method: Method) => ({ ...method, variables: [...typeVariablesOf(type), ...method.variables] })
      return { receiver, methods: this.methods(type, CONSTRUCTOR).map(inferring), isOpen: false }
    }
    if (callee?.[0] === "name") return this.#unqualified(file.facts.scopes[callee[2]]!, callee[1], file) ?? UNKNOWN
    if (callee?.[0] !== "member") return UNKNOWN
    return this.#membersOf(this.evaluate(file, callee[1]), callee[2])
  }

  #membersOf(receiver: Value | undefined, name: string): Candidates {
    const isClass = receiver?.kind === "instance" || receiver?.kind === "definition"
    const isOpen = isClass && !receiver.file.isPrelude && name !== CONSTRUCTOR && this.isOpen(receiver)
    return { receiver, methods: this.methods(receiver, name), isOpen }
  }

  /** The innermost class that has a method of the name hides all others. After the classes come static imports. */
  #inScope(file: SourceFile, name: string, start: Scope): Candidates {
    const { scopes } = file.facts
    let open: InstanceValue | undefined
    for (let scope: Scope | undefined = start; scope !== undefined; scope = scopes[scope.parent ?? -1]) {
      const type = classOf(file, scope)
      if (type === undefined) continue
      const methods = this.methods({ kind: "definition", file, definition: type.definition }, name)
      if (methods.length > 0) return { receiver: type, methods, isOpen: !!open || this.isOpen(type) }
      if (open === undefined && this.isOpen(type)) open = type
    }
    const single = this.importsOf(file, name, "method")
    const sources = (single.length > 0 ? single : this.importsOf(file, "*", "method")).map((item) =>
      this.sourceOf(file, item)
    )
    const methods = [...new Set(sources.flatMap((source) => this.importedMethods(source, name)))]
    const outside = sources.filter((each) => each?.kind !== "definition" || each.file.isPrelude)
    const receiver =
      single.length === 0 && open ? open : outside.length > 1 ? { kind: "external" as const, path: "" } : outside[0]
    return { receiver, methods, isOpen: !!open || outside.length > 0 }
  }

  importedMethods(source: Value | undefined, name: Import["item"]): ReadonlyArray<Method> {
    if (source?.kind !== "definition" || name === undefined) return NONE
    return this.methods(source, name).filter(({ isStatic, parameters }) => isStatic || parameters === undefined)
  }

  #isAccessible({ definition, file, owner }: Method, user: SourceFile): boolean {
    const visibility = definition?.visibility ?? "public"
    if (visibility === "public" || file === user || file.isPrelude) return true
    if (visibility === "private") return false
    if (packageOf(file) === packageOf(user)) return true
    const inherits = (type: Value) => type.kind === "instance" && type.definition === owner
    return (
      visibility === "protected" &&
      user.facts.definitions.some((each) => each.bases && this.lineage({ file: user, definition: each }).some(inherits))
    )
  }

  #argument(file: SourceFile, expression: Expression): Argument {
    if (expression?.[0] === "function") return this.#lambdaShape(file, expression[1])
    return isReference(expression) ? this.#referenceShape(file, expression) : this.standaloneType(file, expression)
  }

  #lambdaShape(file: SourceFile, index: number): FunctionShape {
    const { parameters, returns: result } = file.facts.callables[index]!
    const form = result?.[0] === "operation" ? (result[1] === "standard" ? result[2] : result[1]) : undefined
    const returns = parameters.includes(null) ? undefined : this.standaloneType(file, result)
    return {
      kind: "shape",
      accepts: (types) =>
        types.length === parameters.length &&
        types.every((type, at) => {
          const written = this.evaluate(file, parameters[at])
          return !written || !type || written === type || !(isPrimitive(written) || isPrimitive(type))
        }),
      mayBeVoid: form === "void" || form === "discardable",
      mayGiveValue: form !== "void" && !isOpaque(returns, "void"),
      returns
    }
  }

  /** What stands before the `::`, and whether that is a type, so that a first argument may be the receiver. */
  referenceReceiver(file: SourceFile, [, , , object]: Operation): readonly [Value | undefined, isType: boolean] {
    const value = this.evaluate(file, object)
    if (value?.kind === "definition") return [value, true]
    return [
      value,
      (object?.[0] === "operation" && object[1] === "class") ||
        (value?.kind === "external" && !isExternalInstance(value))
    ]
  }

  #referenceShape(file: SourceFile, reference: Operation): FunctionShape {
    const name = reference[2] as string
    const [receiver, isType] = this.referenceReceiver(file, reference)
    const { isOpen, methods } = this.#membersOf(receiver, name)
    const exact = methods.length === 1 && !isOpen && !methods[0]!.hasRest ? methods[0] : undefined
    const isBound = (method: Method) => !isType || method.isStatic || name === CONSTRUCTOR
    const accepts = (method: Method, types: ReadonlyArray<Value | undefined>) =>
      takes(method, types.length) &&
      (method !== exact ||
        types.every(
          (type, at) =>
            type?.kind === "variable" || this.isAssignable(type, this.erased(method.parameters?.[at])) !== Fit.no
        ))
    const returns = exact?.returns?.kind === "variable" ? undefined : exact?.returns
    return {
      kind: "shape",
      accepts: (types) => {
        if (isOpaque(receiver, "array") && name === CONSTRUCTOR) return types.length === 1
        return (
          isOpen ||
          methods.length === 0 ||
          methods.some((method) =>
            isBound(method) ? accepts(method, types) : types.length > 0 && accepts(method, types.slice(1))
          )
        )
      },
      mayBeVoid: true,
      mayGiveValue: methods.length === 0 || methods.some((method) => !isOpaque(method.returns, "void")),
      returns: name === CONSTRUCTOR ? receiver && this.instantiate(receiver, NONE) : returns
    }
  }

  /** The method that a reference means, where it is called with arguments of these types. */
  referenced(
    file: SourceFile,
    reference: Operation,
    given: () => ReadonlyArray<Value | undefined> | undefined
  ): Resolution {
    const name = reference[2] as string
    const [receiver, isType] = this.referenceReceiver(file, reference)
    const { isOpen, methods: all } = this.#membersOf(receiver, name)
    const methods = all.length > 1 ? all.filter((method) => this.#isAccessible(method, file)) : all
    const isOutside =
      methods.length === 0 ? this.#isOutside(receiver, isOpen) : methods.every((each) => each.file.isPrelude)
    const types = methods.length > 1 ? given() : undefined
    if (types === undefined) return { receiver, methods, isVariadic: false, isOutside }
    const mayBeUnbound = isType && name !== CONSTRUCTOR
    const direct = this.choose(mayBeUnbound ? methods.filter(({ isStatic }) => isStatic) : methods, types)
    const self = receiver?.kind === "definition" ? this.instantiate(receiver, NONE) : receiver
    if (!mayBeUnbound || types.length === 0 || this.isSubtype(types[0], self) === Fit.no)
      return { ...direct, receiver, isOutside }
    const unbound = this.choose(
      methods.filter(({ isStatic }) => !isStatic),
      types.slice(1)
    )
    return { receiver, methods: [...direct.methods, ...unbound.methods], isVariadic: direct.isVariadic, isOutside }
  }
}
