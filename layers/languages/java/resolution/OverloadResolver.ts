// Chooses among overloads as the language specification does (§15.12.2), where the types that are known decide it.
import { isOpaque, type Value } from "../../../code/resolution/Value.js"
import type { Method } from "./MethodResolver.js"
import { OverrideResolver } from "./OverrideResolver.js"
import { both, elementOf, Fit, fitIf, isPrimitive } from "./types.js"

const NONE: ReadonlyArray<never> = []

/** What can be told of a lambda or a method reference before its own type is known. */
export interface FunctionShape {
  readonly kind: "shape"
  /** Whether it may implement a method with parameters of these types. */
  readonly accepts: (parameters: ReadonlyArray<Value | undefined>) => boolean
  readonly mayBeVoid: boolean
  readonly mayGiveValue: boolean
  /** What it gives, where that does not depend on the overload. */
  readonly returns: Value | undefined
}

export type Argument = Value | FunctionShape | undefined

export interface Choice {
  /** One where the choice is proven. Otherwise all that may be meant. */
  readonly methods: ReadonlyArray<Method>
  /** The last arguments are gathered into an array. */
  readonly isVariadic: boolean
}

/** Subtyping alone; then with boxing; then with variable arity. The first in which a method applies decides. */
const PHASES = ["strict", "loose", "variadic"] as const
type Phase = (typeof PHASES)[number]

export const takes = ({ hasRest, parameters }: Method, count: number): boolean =>
  parameters === undefined || parameters.length === count || (hasRest && count >= parameters.length - 1)

/** The type that a method declares for an argument. */
export const parameterAt = ({ parameters }: Method, position: number, isVariadic: boolean): Value | undefined =>
  isVariadic && parameters && position >= parameters.length - 1 ? elementOf(parameters.at(-1)) : parameters?.[position]

export abstract class OverloadResolver extends OverrideResolver {
  /** With no method, none applies. The prelude's methods that take any arguments come after all others. */
  choose(candidates: ReadonlyArray<Method>, given: ReadonlyArray<Argument>): Choice {
    let possible: ReadonlyArray<Method> = NONE
    let isVariadic = false
    for (const phase of PHASES) {
      let [applicable, isCertain] = [NONE as ReadonlyArray<Method>, true]
      for (const method of candidates) {
        const fit = this.#fits(method, given, phase)
        if (fit !== Fit.no) [applicable, isCertain] = [[...applicable, method], isCertain && fit === Fit.yes]
      }
      if (applicable.length === 0) continue
      if (possible.length === 0) {
        isVariadic = phase === "variadic"
        if (applicable.length === 1 && (isCertain || candidates.length === 1))
          return { methods: applicable, isVariadic }
      }
      const certain = isCertain ? applicable : this.#certainAmong(applicable, candidates, given, phase)
      const beats = (one: Method, other: Method) =>
        one !== other && this.#isAsSpecific(one, other, given, phase) && !this.#isAsSpecific(other, one, given, phase)
      const unbeaten = applicable.filter((method) => !certain.some((other) => beats(other, method)))
      possible = [...possible, ...unbeaten.filter((method) => !possible.includes(method))]
      if (certain.length > 0) break
    }
    if (possible.length > 0) return { methods: possible, isVariadic }
    return { methods: candidates.filter(({ parameters }) => parameters === undefined).slice(0, 1), isVariadic }
  }

  /** An argument of unknown type tells nothing apart where all rivals want the same of it, since one of them does apply. */
  #certainAmong(
    applicable: ReadonlyArray<Method>,
    candidates: ReadonlyArray<Method>,
    given: ReadonlyArray<Argument>,
    phase: Phase
  ): ReadonlyArray<Method> {
    const isVariadic = phase === "variadic"
    const rivals = isVariadic ? applicable : candidates.filter((each) => this.#appliesLater(each, given))
    const isMoot = (at: number) =>
      rivals.every((each) =>
        this.hasSameErasure(
          parameterAt(each, at, isVariadic || each.parameters!.length !== given.length),
          parameterAt(applicable[0]!, at, isVariadic)
        )
      )
    return applicable.filter((method) =>
      given.every((argument, at) => this.#fitsAt(method, argument, at, phase) === Fit.yes || isMoot(at))
    )
  }

  #appliesLater(method: Method, given: ReadonlyArray<Argument>): boolean {
    return this.#fits(method, given, "loose") !== Fit.no || this.#fits(method, given, "variadic") !== Fit.no
  }

  #fits(method: Method, given: ReadonlyArray<Argument>, phase: Phase): Fit {
    let fit = fitIf(
      phase === "variadic" ? method.hasRest && takes(method, given.length) : method.parameters?.length === given.length
    )
    for (let at = 0; at < given.length && fit !== Fit.no; at++)
      fit = both(fit, this.#fitsAt(method, given[at], at, phase))
    return fit
  }

  #fitsAt(method: Method, argument: Argument, position: number, phase: Phase): Fit {
    const wanted = this.erased(parameterAt(method, position, phase === "variadic"), method.variables)
    if (argument?.kind === "shape") return this.#fitsFunction(argument, wanted, method)
    return phase === "strict" ? this.isSubtype(argument, wanted) : this.isAssignable(argument, wanted)
  }

  #fitsFunction(shape: FunctionShape, wanted: Value | undefined, { variables }: Method): Fit {
    if (wanted === undefined || wanted.kind === "external") return Fit.maybe
    const method = this.functionalMethod(wanted)
    if (method?.parameters === undefined) {
      return wanted.kind === "instance" && wanted.definition.kind === "trait" && this.isOpen(wanted)
        ? Fit.maybe
        : Fit.no
    }
    if (!shape.accepts(method.parameters)) return Fit.no
    if (isOpaque(method.returns, "void")) return fitIf(shape.mayBeVoid)
    const gives = shape.returns && this.isAssignable(shape.returns, this.erased(method.returns, variables))
    return both(fitIf(shape.mayGiveValue), gives ?? Fit.yes)
  }

  #isAsSpecific(one: Method, other: Method, given: ReadonlyArray<Argument>, phase: Phase): boolean {
    const isVariadic = phase === "variadic"
    const count = Math.max(given.length, one.parameters!.length, other.parameters!.length)
    for (let position = 0; position < count; position++) {
      const own = parameterAt(one, position, isVariadic)
      const wanted = this.erased(parameterAt(other, position, isVariadic), other.variables)
      const [fit, argument] = [this.isSubtype(own, wanted), given[position]]
      if (fit === Fit.yes || (own === undefined && wanted === undefined)) continue
      // If the other applies at all, its parameter is a supertype of the argument, and so of one that is the same type.
      if (fit === Fit.maybe && argument && argument.kind !== "shape" && this.hasSameErasure(own, argument)) continue
      if (argument?.kind !== "shape" || !this.#suitsBetter(own, wanted, argument, other)) return false
    }
    return true
  }

  /** Of two functional interfaces, the one that keeps the result, and keeps it without boxing. */
  #suitsBetter(one: Value | undefined, other: Value | undefined, shape: FunctionShape, { variables }: Method): boolean {
    const [own, theirs] = [this.functionalMethod(one)?.returns, this.functionalMethod(other)?.returns]
    if (own === undefined || theirs === undefined || this.isSubtype(other, one) === Fit.yes) return false
    if (isOpaque(theirs, "void")) return !isOpaque(own, "void") && (shape.returns !== undefined || !shape.mayBeVoid)
    if (shape.returns === undefined || isOpaque(own, "void")) return false
    if (isPrimitive(own) !== isPrimitive(theirs)) return isPrimitive(own) === isPrimitive(shape.returns)
    return this.isSubtype(own, this.erased(theirs, variables)) === Fit.yes
  }
}
