import type { Call, Callable, TypeVariable } from "../../../../schemas/facts.js"
import { genericInstance, substitute } from "../../../code/resolution/generics.js"
import type { Inference } from "../../../code/resolution/Resolver.js"
import {
  across,
  alternatives,
  type Declared,
  firstOf,
  type FunctionValue,
  isSame,
  type Value
} from "../../../code/resolution/Value.js"
import type { SourceFile } from "../../../code/resolution/Workspace.js"
import { CALL_SIGNATURE, CONSTRUCT_SIGNATURE, CONSTRUCTOR } from "../names.js"
import { MemberResolver } from "./MemberResolver.js"

/** Type variables are sought this far into the members of an object type. */
const MAX_MEMBER_DEPTH = 3

/** What a call runs, which overload it takes, and what its type variables stand for. */
export abstract class CallResolver extends MemberResolver {
  abstract item(value: Value | undefined, key: string | number): Value | undefined

  override constructorOf(type: Declared): FunctionValue | undefined {
    if (type.definition.kind !== "class") return undefined
    const instance = genericInstance(type)
    const found = this.inherited(instance, CONSTRUCTOR, "value", "static", instance)
    return found?.kind === "function" ? found : undefined
  }

  /** Where a function is assigned to something with an annotation, the annotation types its calls. */
  override asFunction(value: Value): FunctionValue | undefined {
    if (value.kind === "function") {
      const declared = this.declaredType(value)
      return (
        (declared?.kind === "function" ? declared : declared && this.#signatures(declared, CALL_SIGNATURE)) ?? value
      )
    }
    if (value.kind === "instance" || value.kind === "record")
      return this.#signatures(value, CALL_SIGNATURE) ?? this.#signatures(value, CONSTRUCT_SIGNATURE)
    const computed = this.computed(value)
    return computed && (computed === value ? super.asFunction(value) : this.asFunction(computed))
  }

  #signatures(type: Value, name: string): FunctionValue | undefined {
    const all = alternatives(this.member(type, name, "value")).filter((each) => each.kind === "function")
    const [first] = all
    if (first === undefined && (type.kind === "union" || type.kind === "intersection"))
      return type.items.find((item) => item?.kind === "function")
    return first && { ...first, callables: all.flatMap((each) => (each.file === first.file ? each.callables : [])) }
  }

  override callee(file: SourceFile, call: Call): Value | undefined {
    return this.#callee(call, file)
  }

  readonly #callee = this.memo.keyed(({ callee }: Call, file: SourceFile) => {
    const isIndirect = callee?.[0] === "member" && (callee[2] === "call" || callee[2] === "apply")
    const direct = this.computed(this.evaluate(file, callee))
    if (!isIndirect || direct !== undefined)
      return across(direct, (each) => (each.kind === "module" ? this.wholeExport(each) : each))
    // `f.call(…)` runs `f`, with arguments that no longer line up.
    return across(this.evaluate(file, callee[1]), (target) =>
      target.kind === "function"
        ? { ...target, callables: target.callables.map((each) => ({ ...each, parameters: [] })) }
        : undefined
    )
  })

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
    const takesKinds = (callable: Callable) =>
      given.every((argument, at) => {
        if (argument?.[0] !== "function" && argument?.[0] !== "record") return true
        const wanted = this.parameterType(callee, callable, call, at)
        if (wanted === undefined || wanted.kind === "external") return false
        return argument[0] === "record" ? wanted.kind !== "function" : this.asFunction(wanted) !== undefined
      })
    const fitting = callee.callables.filter(fits)
    return fitting.find(takesKinds) ?? fitting[0] ?? super.signature(callee, file, call)
  }

  override parameterType(callee: FunctionValue, callable: Callable, _call: Call, position: number): Value | undefined {
    const last = callable.parameters.length - 1
    if (!callable.hasRest || position < last) return this.declaredParameter(callee, callable, position)
    return this.item(this.declaredParameter(callee, callable, last), position - last)
  }

  /** A parameter's type, by its annotation or else by the context that its function is written in. */
  protected declaredParameter({ file, substitution }: FunctionValue, callable: Callable, position: number) {
    const written = callable.parameters[position]
    const isContextual = written === null && callable.context !== undefined
    return substitute(
      isContextual ? this.parameter(file, callable, position) : this.evaluate(file, written),
      substitution
    )
  }

  override expected(file: SourceFile, call: Call, position: number): Value | undefined {
    return this.#expected(call, file)?.(position, file, call)
  }

  /** Every key of an object literal asks for the same argument's type. */
  readonly #expected = this.memo.keyed((_call: Call, _file: SourceFile) =>
    this.memo.keyed((position: number, file: SourceFile, call: Call) => super.expected(file, call, position))
  )

  override parameter(file: SourceFile, callable: Callable, position: number): Value | undefined {
    const context = this.#contextOf(callable, file)
    const [wanted] = context?.callables ?? []
    return context && wanted && this.parameterType(context, wanted, { callee: null, name: "" }, position)
  }

  readonly #contextOf = this.memo.keyed(({ context }: Callable, file: SourceFile) => {
    const type = this.evaluate(file, context)
    return type && this.asFunction(type)
  })

  /** While an argument is being typed, what the call's own context asks for fixes the variables that are still open. */
  override infer(
    callee: FunctionValue,
    callable: Callable,
    file: SourceFile,
    call: Call,
    owned: ReadonlyArray<TypeVariable> = [],
    pending = Infinity
  ): Inference {
    const inference = super.infer(callee, callable, file, call, owned, pending)
    // A default may name the receiver's variables, as in `filter<S = T>`.
    for (const variable of callee.substitution ? inference.open : []) {
      const value = variable.fallback || variable.bounds ? inference.found.get(variable) : undefined
      if (value?.kind === "variable" && value.file === callee.file)
        inference.found.set(variable, substitute(value, callee.substitution))
    }
    if (pending === Infinity || !call.expected) return inference
    const isOpen = (variable: TypeVariable) =>
      isSame(inference.found.get(variable), this.uninferred(callee.file, variable, inference))
    const context: Inference = { open: new Set([...inference.open].filter(isOpen)), found: new Map() }
    if (context.open.size === 0) return inference
    const type = owned.length > 0 ? this.callee(file, call) : undefined
    const returned = type?.kind === "definition" ? genericInstance(type) : this.returnType(callee, callable)
    this.unify(returned, this.evaluate(file, call.expected), context)
    for (const [variable, value] of context.found) inference.found.set(variable, value)
    return inference
  }

  override uninferred(file: SourceFile, variable: TypeVariable, inference: Inference): Value | undefined {
    const { bounds, fallback } = variable
    const value = (fallback && this.evaluate(file, fallback)) ?? this.evaluate(file, bounds?.[0])
    return substitute(value, inference.found)
  }

  override unify(declared: Value | undefined, given: Value | undefined, inference: Inference, depth = 0): void {
    const actual = declared?.kind === "variable" ? given : this.computed(given)
    if (declared === undefined || actual === undefined || inference.found.size >= inference.open.size) return
    if (declared.kind === "record" && depth < MAX_MEMBER_DEPTH) {
      for (const { name } of declared.file.facts.scopes[declared.scope]!.bindings) {
        const offered = this.through(this.member(actual, name, "value"))
        if (offered !== undefined) this.unify(this.member(declared, name, "value"), offered, inference, depth + 1)
      }
    }
    super.unify(declared, actual, inference, depth)
    const offered = declared.kind === "function" && depth < MAX_MEMBER_DEPTH ? this.asFunction(actual) : undefined
    const [wanted, signature] = [
      declared.kind === "function" ? declared.callables[0] : undefined,
      offered?.callables[0]
    ]
    if (declared.kind !== "function" || offered === undefined || wanted === undefined || signature === undefined) return
    // What a function declares of its parameters, or proves of them, tells as much as what it returns.
    const types = ({ parameters, proves }: Callable, count: number) => [proves, ...parameters.slice(0, count)]
    const theirs = types(signature, wanted.parameters.length)
    types(wanted, signature.parameters.length).forEach((type, at) => {
      if (!type || !theirs[at]) return
      const value = substitute(this.evaluate(offered.file, theirs[at]), offered.substitution)
      this.unify(substitute(this.evaluate(declared.file, type), declared.substitution), value, inference, depth + 1)
    })
  }

  override apply(callee: Value, file: SourceFile, call: Call): Value | undefined {
    const made = call.form === "new" && callee.kind === "function" ? this.instantiate(callee, []) : undefined
    const constructor =
      call.form === "new" && (callee.kind === "instance" || callee.kind === "record")
        ? this.#signatures(callee, CONSTRUCT_SIGNATURE)
        : undefined
    return made ?? this.computed(super.apply(constructor ?? callee, file, call))
  }
}
