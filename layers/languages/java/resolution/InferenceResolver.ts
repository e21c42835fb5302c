// Infers a call's type arguments: from its arguments, from what its lambdas give, and from the type that is wanted of it.
import type { Expression, Operation } from "../../../../schemas/expression.js"
import type { Call, Callable, TypeVariable } from "../../../../schemas/facts.js"
import { genericInstance, substitute, typeVariablesOf } from "../../../code/resolution/generics.js"
import { isOpaque, isSame, type Value } from "../../../code/resolution/Value.js"
import type { SourceFile } from "../../../code/resolution/Workspace.js"
import { CONSTRUCTOR } from "../names.js"
import { CallResolver, isDiamond, isReference, type Resolution } from "./CallResolver.js"
import { type Method, methodSeenFrom } from "./MethodResolver.js"
import { parameterAt } from "./OverloadResolver.js"
import { isObject } from "./types.js"

const NONE: ReadonlyArray<never> = []
const MAX_DEPTH = 6

/** Each type variable of a call, with what is known of it so far. */
type Found = Map<TypeVariable, Value | undefined>

interface Stage {
  /** The type that the context asks for. */
  readonly wanted?: Value | undefined
  /** Arguments that take their types from the call are left out from this position on. */
  readonly before: number
}

const STANDALONE: Stage = { before: 0 }

export abstract class InferenceResolver extends CallResolver {
  readonly #results = this.memo.keyed((call: Call, file: SourceFile) =>
    this.#returned(file, call, { wanted: this.#wantedOf(file, call), before: Infinity })
  )
  readonly #functions = this.memo.keyed(({ context }: Callable, file: SourceFile) =>
    this.functionalMethod(this.evaluate(file, context))
  )

  override result(file: SourceFile, call: Call): Value | undefined {
    return this.#results(call, file)
  }

  override parameter(file: SourceFile, callable: Callable, position: number): Value | undefined {
    return this.#functions(callable, file)?.parameters?.[position]
  }

  /** The type that a lambda is to give. */
  returnedBy(file: SourceFile, callable: Callable): Value | undefined {
    return this.#functions(callable, file)?.returns
  }

  override expected(file: SourceFile, call: Call, position: number): Value | undefined {
    const resolution = this.resolution(file, call)
    const stage: Stage = { wanted: this.#wantedOf(file, call), before: position }
    return this.#agreed(resolution, (method) =>
      substitute(parameterAt(method, position, resolution.isVariadic), this.#infer(file, call, method, stage))
    )
  }

  standaloneType(file: SourceFile, expression: Expression): Value | undefined {
    if (expression?.[0] === "operation" && expression[1] === "discardable")
      return this.standaloneType(file, expression[3]!)
    const call = expression?.[0] === "result" ? file.facts.calls[expression[1]] : undefined
    return call?.expected === undefined ? this.typeOf(file, expression) : this.#returned(file, call, STANDALONE)
  }

  /** The type of a value. A name from outside, such as a library's constant, tells nothing of it. */
  abstract typeOf(file: SourceFile, expression: Expression | undefined): Value | undefined

  #wantedOf(file: SourceFile, call: Call): Value | undefined {
    if (call.expected === undefined) return undefined
    const isGeneric =
      isDiamond(call) || this.resolution(file, call).methods.some(({ variables }) => variables.length > 0)
    return isGeneric ? this.evaluate(file, call.expected) : undefined
  }

  /** What holds whichever of the possible overloads is meant. */
  #agreed({ methods }: Resolution, typeFor: (method: Method) => Value | undefined): Value | undefined {
    const first = methods[0] && typeFor(methods[0])
    for (let at = 1; at < methods.length && first !== undefined; at++)
      if (!isSame(first, typeFor(methods[at]!))) return undefined
    return first
  }

  #returned(file: SourceFile, call: Call, stage: Stage): Value | undefined {
    const resolution = this.resolution(file, call)
    const { methods, receiver } = resolution
    if (call.form === "new") {
      if (!isDiamond(call) || receiver?.kind !== "instance") return receiver
      return substitute(genericInstance(receiver), this.#infer(file, call, methods[0], stage))
    }
    if (call.arguments === undefined) {
      if (call.name === "getClass") return this.builtIn("Class", [this.erased(receiver)])
      if (call.name === "clone" && isOpaque(receiver, "array")) return receiver
    }
    return this.#agreed(resolution, (method) => substitute(method.returns, this.#infer(file, call, method, stage)))
  }

  #infer(file: SourceFile, call: Call, method: Method | undefined, stage: Stage): Found | undefined {
    if (method?.variables.length === 0 && !isDiamond(call)) return undefined
    const { isVariadic, receiver } = this.resolution(file, call)
    const built = isDiamond(call) && receiver?.kind === "instance" ? genericInstance(receiver) : undefined
    const variables = method?.variables ?? (built ? typeVariablesOf(built) : NONE)
    const explicit = call.form === "new" ? undefined : call.typeArguments
    const found: Found = new Map(variables.map((variable, at) => [variable, this.evaluate(file, explicit?.[at])]))
    if (explicit !== undefined) return found

    const learnFromContext = (into: Found) => {
      if (stage.wanted !== undefined) this.#learnFromContext(built ?? method?.returns, stage.wanted, into)
    }
    const withContext = () => {
      const copy = new Map(found)
      learnFromContext(copy)
      return copy
    }
    // Arguments that may take their types from the call come last, from left to right.
    const late: Array<() => void> = []
    call.arguments?.forEach((argument, position) => {
      const declared = method && parameterAt(method, position, isVariadic)
      if (declared === undefined || !this.#mentions(declared, found)) return
      const inner = argument?.[0] === "result" ? file.facts.calls[argument[1]] : undefined
      if (argument?.[0] === "function" || isReference(argument) || inner?.expected !== undefined) {
        if (position >= stage.before) return this.#learnParameters(file, declared, argument, found)
        late.push(() => {
          if (isReference(argument)) this.#learnGiven(declared, found, withContext())
          this.#learnFromFunction(file, declared, argument, found)
        })
      } else if (inner && declared.kind === "instance" && this.#isGeneric(file, inner)) {
        const result = () =>
          this.#returned(file, inner, { wanted: substitute(declared, withContext()), before: Infinity })
        late.push(() => this.#learn(declared, result(), found))
      } else this.#learn(declared, this.typeOf(file, argument), found)
    })
    for (const learn of late) learn()
    learnFromContext(found)
    this.#completeByBounds(method?.file ?? file, found)
    return found
  }

  /** `ArrayList::new` gives no type arguments, but as a `C extends Collection<T>` it has those of the bound. */
  #completeByBounds(file: SourceFile, found: Found): void {
    for (const [variable, type] of found) {
      if (variable.bounds === undefined || type?.kind !== "instance" || !type.arguments.includes(undefined)) continue
      const own: Found = new Map(typeVariablesOf(type).map((each, at) => [each, type.arguments[at]]))
      const bound = substitute(this.evaluate(file, variable.bounds[0]), found)
      if (bound !== undefined) this.#learnFromContext(genericInstance(type), bound, own)
      found.set(variable, substitute(genericInstance(type), own))
    }
  }

  #isGeneric(file: SourceFile, call: Call): boolean {
    const { methods } = this.resolution(file, call)
    return methods.length === 1 && methods[0]!.variables.length > 0
  }

  #mentions(type: Value | undefined, found: Found): boolean {
    if (type?.kind === "variable") return found.has(type.variable)
    const parts = type?.kind === "instance" ? type.arguments : type?.kind === "opaque" ? type.items : NONE
    return parts.some((part) => this.#mentions(part, found))
  }

  /** A variable that several arguments fill stands for what they have in common. */
  #learn(declared: Value | undefined, actual: Value | undefined, found: Found, depth = 0): void {
    if (declared === undefined || actual === undefined || depth > MAX_DEPTH) return
    if (declared.kind === "variable") {
      if (!found.has(declared.variable) || isOpaque(actual, "null") || isOpaque(actual, "void")) return
      const [known, type] = [found.get(declared.variable), this.boxed(actual)]
      // Inside type arguments, `? super T` is written as `T`, and a wider type there says no more.
      if (known === undefined) found.set(declared.variable, type)
      else if (depth === 0) found.set(declared.variable, this.commonType(known, type) ?? known)
      if (known === undefined) for (const bound of this.boundsOf(declared)) this.#learn(bound, type, found, depth + 1)
    } else if (isOpaque(declared, "array")) {
      if (isOpaque(actual, "array")) this.#learn(declared.items[0], actual.items[0], found, depth)
    } else if (declared.kind === "instance" && declared.arguments.length > 0) {
      const seen = this.asInstanceOf(actual, declared)
      declared.arguments.forEach((argument, at) => this.#learn(argument, seen?.arguments[at], found, depth + 1))
    }
  }

  /** The result is a subtype of what is wanted, and fills the variables that the arguments left. */
  #learnFromContext(returns: Value | undefined, wanted: Value, found: Found): void {
    if (returns?.kind === "variable" && isObject(wanted)) return
    const seen =
      returns?.kind === "instance" && wanted.kind === "instance" ? this.asInstanceOf(returns, wanted) : returns
    this.#learn(seen, wanted, found, 1)
  }

  /** What a method reference is given, as the context has it. The reference itself says less: `Map.Entry::getKey` has no arguments. */
  #learnGiven(declared: Value, found: Found, wanted: Found): void {
    for (const type of this.functionalMethod(declared)?.parameters ?? NONE)
      if (type?.kind === "variable" && found.has(type.variable)) found.set(type.variable, wanted.get(type.variable))
  }

  /** The types that a lambda writes for its parameters. */
  #learnParameters(file: SourceFile, declared: Value, argument: Expression, found: Found): void {
    if (argument?.[0] !== "function") return
    file.facts.callables[argument[1]]!.parameters.forEach((type, position) => {
      if (type)
        this.#learn(this.functionalMethod(declared)?.parameters?.[position], this.evaluate(file, type), found, 1)
    })
  }

  #learnFromFunction(file: SourceFile, declared: Value, argument: Expression, found: Found): void {
    if (argument?.[0] === "result") return this.#learn(declared, this.typeOf(file, argument), found)
    const { parameters, returns } = this.functionalMethod(declared) ?? {}
    this.#learnParameters(file, declared, argument, found)
    if (argument?.[0] === "function") {
      if (!this.#mentions(returns, found)) return
      return this.#learn(returns, this.typeOf(file, file.facts.callables[argument[1]]!.returns), found)
    }
    if (!isReference(argument) || parameters === undefined) return
    const given = parameters.map((type) => substitute(type, found))
    const resolution = this.referenced(file, argument, () => given)
    const { receiver } = resolution
    const isUnbound =
      receiver?.kind === "definition" && argument[2] !== CONSTRUCTOR && resolution.methods[0]?.isStatic === false
    if (isUnbound && resolution.methods[0]!.parameters)
      this.#learn(parameters[0], this.instantiate(receiver, NONE), found, 1)
    this.#learn(returns, this.#referenceResult(argument, resolution, given), found)
  }

  #referenceResult(reference: Operation, resolution: Resolution, given: ReadonlyArray<Value | undefined>) {
    const { receiver } = resolution
    if (reference[2] === CONSTRUCTOR) {
      if (receiver?.kind === "external") return this.instantiate(receiver, NONE)
      if (receiver?.kind !== "definition") return receiver
      return this.instantiate(
        receiver,
        typeVariablesOf(receiver).map(() => undefined)
      )
    }
    return this.#agreed(resolution, (declared) => {
      const isUnbound = receiver?.kind === "definition" && !declared.isStatic
      const self = isUnbound
        ? ((given[0] && this.asInstanceOf(given[0], receiver)) ?? this.instantiate(receiver, NONE))
        : undefined
      const method = self?.kind === "instance" ? methodSeenFrom(self, declared) : declared
      const found: Found = new Map(method.variables.map((variable) => [variable, undefined]))
      method.parameters?.forEach((type, at) => this.#learn(type, given[isUnbound ? at + 1 : at], found))
      return substitute(method.returns, found)
    })
  }
}
