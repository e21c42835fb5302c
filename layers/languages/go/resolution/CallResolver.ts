// What a call runs and what it gives, with the type arguments that it infers.
import type { Call, Callable } from "../../../../schemas/facts.js"
import { substitute } from "../../../code/resolution/generics.js"
import type { Inference } from "../../../code/resolution/Resolver.js"
import {
  type Declared,
  type ExternalValue,
  type FunctionValue,
  isOpaque,
  type Value
} from "../../../code/resolution/Value.js"
import type { SourceFile } from "../../../code/resolution/Workspace.js"
import { isStandardPath } from "../names.js"
import { PRELUDE_METHODS } from "../prelude.js"
import { definitionOf } from "./MemberResolver.js"
import { OperationResolver } from "./OperationResolver.js"
import { outside } from "./ScopeResolver.js"
import { isType, pointee } from "./types.js"

const MAX_UNIFICATION_DEPTH = 6

/** What an outside call gave, and the standard library's commonest values, which hold no loaded type. */
const NO_INTERFACE =
  /\(\)|^(time|sync|sync\/atomic|reflect|strings|bytes|os|net\/url|testing)\.|^net\/http\.(Header|Request|Response)\b(?!\.Body)/

const mayBeInterface = (path: string): boolean => !NO_INTERFACE.test(path)

const isPackage = ({ path }: ExternalValue, { facts }: SourceFile): boolean =>
  facts.imports.some(({ from }) => from === path)

export class CallResolver extends OperationResolver {
  /** Only a function that the callee names is proven: a variable or a field that holds one may be given another. */
  override targets(file: SourceFile, call: Call): ReadonlyArray<Declared> {
    return (this.calleeDeclarations(file, call) ?? []).filter(
      (each): each is Declared => each.definition?.kind === "function"
    )
  }

  /** A call is asked for its targets and then for what it names, which here is one question. */
  readonly #named = this.memo.keyed((call: Call, file: SourceFile) =>
    call.name === "" ? [] : this.declarations(file, call.callee, "value")
  )

  override calleeDeclarations(file: SourceFile, call: Call) {
    return this.#named(call, file)
  }

  /** A call through an outside interface, such as `io.Closer`, may run any loaded method of its name. */
  override isUndecided(file: SourceFile, call: Call): boolean {
    const { callee, name } = call
    const receiver = callee?.[0] === "member" ? this.evaluate(file, callee[1]) : undefined
    // Of an outside type only the name is known. Nobody points to an interface, and a package is no value.
    if (receiver?.kind === "external") return mayBeInterface(receiver.path ?? "") && !isPackage(receiver, file)
    const object = pointee(receiver)
    if (object?.kind === "instance" && object.definition.kind === "trait" && this.targets(file, call).length === 0)
      return true
    const found = object && PRELUDE_METHODS.has(name) ? this.select(object, name, file) : undefined
    return (
      typeof found === "object" &&
      found.some((each) => each.file.isPrelude && definitionOf(each)?.extension === undefined)
    )
  }

  override runsNoFunction(file: SourceFile, call: Call): boolean {
    const named = this.calleeDeclarations(file, call) ?? []
    if (named.length > 0)
      return named.every(({ definition }) => definition?.kind !== "constant" && definition?.kind !== "field")
    return call.callee?.[0] === "name" && (call.name === "any" || call.name === "error")
  }

  override apply(callee: Value, file: SourceFile, call: Call): Value | undefined {
    const given = () => call.typeArguments?.map((type) => this.asType(this.evaluate(file, type))) ?? []
    if (isType(callee)) return this.instantiate(callee, given())
    if (callee.kind === "external") return this.#isClosed(callee, file, call) ? outside(callee, "()") : undefined
    const target = call.typeArguments === undefined ? callee : this.indexed(callee, given)
    const found = target && this.asFunction(target)
    const callable = found?.callables[0]
    const returned = callable && this.returnType(found, callable)
    return returned && callable.typeVariables
      ? substitute(returned, this.#inferred(found, callable, file, call, given()))
      : returned
  }

  #inferred(
    callee: FunctionValue,
    callable: Callable,
    file: SourceFile,
    call: Call,
    given: ReadonlyArray<Value | undefined>
  ) {
    const variables = this.openVariables(callee, callable)
    const inference: Inference = { open: new Set(variables), found: new Map() }
    // What is given for one variable may fix another through its constraint, as `S ~[]E` does.
    given.forEach(
      (type, index) =>
        variables[index] &&
        this.unify({ kind: "variable", file: callee.file, variable: variables[index] }, type, inference)
    )
    const values = call.arguments ?? []
    const only = values.length === 1 ? this.evaluate(file, values[0]) : undefined
    const count = only?.kind === "tuple" ? only.items.length : values.length
    for (let position = 0; position < count && inference.found.size < variables.length; position++) {
      const last = callable.parameters.length - 1
      const isRest = callable.hasRest === true && position >= last
      const declared = this.parameterAt(callee, isRest ? last : position)
      const actual =
        only?.kind === "tuple" ? only.items[position] : this.asType(only ?? this.evaluate(file, values[position]))
      this.unify(isRest && declared?.kind === "opaque" ? declared.items[0] : declared, actual, inference)
    }
    for (const variable of variables) if (!inference.found.has(variable)) inference.found.set(variable, undefined)
    return inference.found
  }

  /**
   * Whether an outside call can only give an outside value. A dependency's generic function may hand back a loaded type that
   * it was given. Those of the standard library that do are in the prelude.
   */
  #isClosed({ path = "" }: ExternalValue, file: SourceFile, call: Call): boolean {
    if (call.typeArguments !== undefined) return false
    // A method has no type parameters of its own.
    const qualifier = call.callee?.[0] === "member" ? this.evaluate(file, call.callee[1]) : undefined
    const isOfPackage = qualifier?.kind === "external" && isPackage(qualifier, file)
    if ((qualifier !== undefined && !isOfPackage) || isStandardPath(path.replace(/\.[^/]*$/, ""))) return true
    const isOutside = (value: Value | undefined) =>
      value?.kind === "external" ||
      isOpaque(value, "basic") ||
      (value?.kind === "instance" && value.file.isPrelude && value.arguments.length === 0)
    return (call.arguments ?? []).every(
      (argument) => argument === null || isOutside(pointee(this.evaluate(file, argument)))
    )
  }

  override unify(declared: Value | undefined, actual: Value | undefined, inference: Inference, depth = 0): void {
    if (declared === undefined || actual === undefined || depth > MAX_UNIFICATION_DEPTH) return
    const deeper = (left: Value | undefined, right: Value | undefined) => this.unify(left, right, inference, depth + 1)
    if (declared.kind === "opaque") {
      const made = this.underlying(actual)
      if (declared.tag === "terms") deeper(declared.items[0], actual)
      else if (isOpaque(made, declared.tag)) declared.items.forEach((item, index) => deeper(item, made.items[index]))
    } else if (declared.kind === "function") {
      const given = this.asFunction(actual)
      if (given === undefined) return
      declared.callables[0]?.parameters.forEach((_, at) =>
        deeper(this.parameterAt(declared, at), this.parameterAt(given, at))
      )
      deeper(this.resultOf(declared), this.resultOf(given))
    } else if (
      declared.kind === "instance" &&
      actual.kind === "instance" &&
      actual.definition === declared.definition
    ) {
      declared.arguments.forEach((argument, index) => deeper(argument, actual.arguments[index]))
    } else if (declared.kind === "record" || (declared.kind === "instance" && declared.arguments.length > 0)) {
      // A generic interface learns from the methods of what satisfies it, and any other type from what it is made of.
      const made = this.underlying(declared)
      if (made?.kind === "opaque" || made?.kind === "function") return deeper(made, actual)
      for (const member of this.writtenIn(made))
        deeper(this.typeOfMember(member), this.member(actual, member.binding.name))
      for (const embedded of this.embeddedIn(made)) deeper(embedded, actual)
    } else if (declared.kind !== "instance") super.unify(declared, actual, inference, depth)
  }
}
