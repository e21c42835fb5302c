import type { Expression } from "../../../../schemas/expression.js"
import type { Call, Callable, TypeVariable } from "../../../../schemas/facts.js"
import { genericInstance, substitute, typeVariablesOf } from "../../../code/resolution/generics.js"
import type { Inference } from "../../../code/resolution/Resolver.js"
import {
  across,
  alternatives,
  type Declared,
  firstOf,
  type FunctionValue,
  type InstanceValue,
  isOpaque,
  isStandard,
  type Value
} from "../../../code/resolution/Value.js"
import type { SourceFile } from "../../../code/resolution/Workspace.js"
import { madeBy } from "../derives.js"
import { STD } from "../prelude.js"
import { isTrait, type Query } from "./ImplResolver.js"
import { isAbstract, isTypePath, MethodResolver, RETURNING, takesSelf, typeMadeBy } from "./MethodResolver.js"

/** The operands of an operation of this name. */
export const operandsOf = (expression: Expression | undefined, name: string): ReadonlyArray<Expression> | undefined =>
  expression?.[0] === "operation" && expression[1] === name ? (expression.slice(3) as Array<Expression>) : undefined

/** What a call runs, what it expects, and what it gives. */
export class CallResolver extends MethodResolver {
  readonly #callee = this.memo.keyed((call: Call, file: SourceFile) => this.#find(file, call))

  override callee(file: SourceFile, call: Call): Value | undefined {
    return this.#callee(call, file)
  }

  #find(file: SourceFile, call: Call): Value | undefined {
    const { callee, scope } = call
    if (callee?.[0] !== "member") return this.evaluate(file, callee)
    const [, object, name] = callee
    const first = () => (call.arguments?.[0]?.[0] === "function" ? undefined : this.evaluate(file, call.arguments?.[0]))
    const query: Query = { name, space: "value", first, from: scope === undefined ? undefined : { file, scope } }
    if (call.form === "method") {
      const borrow = ["&", "&mut"].find((each) => operandsOf(object, each))
      const receiver = this.evaluate(file, object)
      const method = this.methodOf(receiver, { ...query, borrow, count: (call.arguments?.length ?? 0) + 1 })
      // In an impl for another crate's type, a method that seems to call itself calls that type's own of the same name.
      const isItself = method?.kind === "function" && method.definition === file.facts.definitions[call.caller ?? -1]
      return isItself && receiver?.kind === "external" ? undefined : method
    }
    const cast = operandsOf(object, "as")
    if (cast !== undefined) {
      const [type, trait] = cast.map((each) => this.evaluate(file, each))
      return this.itemOf(type ?? trait, { ...query, trait })
    }
    const wanted = () => this.asType(this.evaluate(file, operandsOf(object, "inferred")?.[1]))
    return across(this.qualifier(file, object), (owner) => {
      // In an expression, type arguments that are left out are inferred, and do not take their defaults.
      const open =
        owner.kind === "definition" && owner.definition.kind !== "typeAlias"
          ? typeVariablesOf(owner).map(() => undefined)
          : undefined
      const type = owner.kind === "module" ? undefined : open ? this.instantiate(owner, open) : this.asType(owner)
      const mayBeTrait = isTrait(type) || isTypePath(type)
      const implemented = mayBeTrait ? this.#implemented({ ...query, trait: type }, wanted) : undefined
      if (implemented !== undefined) return implemented
      if (owner.kind !== "module" && type?.kind !== "external") return this.itemOf(type, query)
      return (
        (mayBeTrait ? this.implItem(owner, query) : undefined) ?? this.through(this.qualified(owner, name, "value"))
      )
    })
  }

  /** In `Trait::method(value)` the value's type chooses the impl, and in `Trait::make()` the type that is wanted. */
  #implemented(query: Query, wanted: () => Value | undefined): Value | undefined {
    const of = (type: Value | undefined, first?: Query["first"]) =>
      across(type, (each) =>
        isAbstract(each) && isTrait(query.trait) ? this.itemOf(each, query) : this.implItem(each, { ...query, first })
      )
    const isMaking = /^(default|from|try_from)$/.test(query.name)
    const onValue = isMaking ? undefined : of(this.asType(query.first?.()))
    if (takesSelf(onValue)) return onValue
    const result = wanted()
    const made = firstOf(
      [result, isStandard(result, "Result", "Option") ? this.asType(result.arguments[0]) : undefined],
      (type) => (type === result || query.name !== "default" ? of(type, query.first) : undefined)
    )
    return isMaking || !takesSelf(made) ? made : undefined
  }

  override runsNoFunction(file: SourceFile, call: Call): boolean {
    const callees = alternatives(this.callee(file, call))
    return (
      callees.length > 0 &&
      callees.every(({ kind }) => kind === "definition" || (call.name === "Self" && kind === "instance"))
    )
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

  /** The declared type of a struct's or a variant's field. */
  protected fieldOf({ definition, file }: Declared, name: string): Value | undefined {
    return definition.members === undefined ? undefined : this.inScope(file, definition.members, name, "value")
  }

  /** A parameter of type `F` where `F: Fn(A)` expects a function of `A`, whatever `F` turns out to be. */
  override expected(file: SourceFile, call: Call, position: number): Value | undefined {
    const [target] = alternatives(this.callee(file, call))
    if (target?.kind === "definition" || target?.kind === "instance") {
      const field = this.fieldOf(target, String(position))
      return field?.kind === "variable" ? undefined : field
    }
    const callable = target?.kind === "function" ? target.callables[0] : undefined
    if (target?.kind !== "function" || callable === undefined) return undefined
    const declared = this.parameterType(target, callable, call, position)
    const wanted = declared && (substitute(this.asFunction(declared), target.substitution) ?? declared)
    return wanted && substitute(wanted, this.infer(target, callable, file, call, [], position).found)
  }

  /** A variant or a tuple struct that is passed as a function gives its type. */
  override unify(declared: Value | undefined, actual: Value | undefined, inference: Inference, depth = 0): void {
    if (actual?.kind !== "definition" || declared?.kind === "variable")
      return super.unify(declared, actual, inference, depth)
    const callable = declared?.kind === "function" ? declared.callables[0] : undefined
    const made = declared?.kind === "function" && callable ? this.returnType(declared, callable) : declared
    super.unify(made, this.asType(actual), inference, depth + 1)
  }

  override asInstanceOf(value: Value, type: Declared): InstanceValue | undefined {
    if (value.kind === "instance" && value.definition === type.definition) return value
    const standIn = type.file.isPrelude ? type.definition.name : undefined
    const viewed = standIn === "Iter" ? this.element(value) : standIn === "Pending" ? this.awaited(value) : undefined
    const own = this.asType(value)
    return viewed ? { kind: "instance", ...type, arguments: [viewed] } : own && super.asInstanceOf(own, type)
  }

  override apply(callee: Value, file: SourceFile, call: Call): Value | undefined {
    if (isOpaque(callee, RETURNING)) return callee.items[0]
    if (callee.kind === "external") {
      const result = call.typeArguments && madeBy(callee.path ?? "")
      if (result !== undefined) {
        const made = this.asType(this.evaluate(file, call.typeArguments!.at(-1)))
        return result === "Self" ? made : this.standard(STD, result, made)
      }
      const type = /^(.*::[A-Z]\w*)::(new|default|from|[A-Z]\w*)$/.exec(callee.path ?? "")?.[1]
      return type === undefined ? undefined : { ...callee, path: type }
    }
    if (callee.kind === "instance" && call.name === "Self") return callee
    if (callee.kind !== "definition" || call.typeArguments !== undefined)
      return this.asType(super.apply(callee, file, call))
    const type = typeMadeBy(callee)
    const variables = typeVariablesOf(type)
    const inference: Inference = { open: new Set(variables), found: new Map() }
    if (variables.length > 0)
      call.arguments?.forEach((argument, at) =>
        this.unify(this.fieldOf(callee, String(at)), this.evaluate(file, argument), inference)
      )
    return substitute(
      genericInstance(type),
      new Map(variables.map((variable) => [variable, inference.found.get(variable)]))
    )
  }
}
