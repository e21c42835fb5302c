import { posix } from "node:path"
import type { Member } from "../../../schemas/expression.js"
import {
  type Call,
  type Callable,
  type Definition,
  type Extension,
  type Import,
  isSetter,
  type TypeVariable,
  type Use,
  type UseKind
} from "../../../schemas/facts.js"
import type { FlowRules } from "../flow/FlowRules.js"
import {
  allOf,
  type Declaration,
  DeclarationResolver,
  type Declarations,
  declarationsIn
} from "./DeclarationResolver.js"
import { genericInstance, keyOf, substitute, substitutionOf, typeVariablesOf } from "./generics.js"
import {
  across,
  alternatives,
  type Declared,
  firstOf,
  type FunctionValue,
  type InstanceValue,
  type ModuleValue,
  type Value
} from "./Value.js"
import type { SourceFile, Workspace } from "./Workspace.js"

const MAX_UNIFICATION_DEPTH = 6

/** The type variables that a call has yet to fix, and what is known of them. */
export interface Inference {
  readonly open: ReadonlySet<TypeVariable>
  readonly found: Map<TypeVariable | "self", Value | undefined>
}

/** An interface that a type has without saying so. */
export interface Satisfied {
  readonly name: string
  /** None if it is from outside. */
  readonly trait?: Declared | undefined
  /** Each of the type's methods, which may be another type's in origin, with the interface's method that it stands for. */
  readonly methods: ReadonlyArray<readonly [own: Declared, required: Declared]>
}

/**
 * Finds what names and calls refer to, by scope, imports and types. It holds what languages share; a language extends
 * it and overrides where its rules differ. An answer is proven or `undefined`, never guessed.
 */
export class Resolver extends DeclarationResolver {
  /** Between the steps of a qualified name. */
  readonly separator: string = "."
  /** Whether functions of one name are overloads. Otherwise each is for another build, and a call uses them all. */
  readonly hasOverloads: boolean = true
  /** With these, values are followed to find `code:mayCall`. */
  readonly flow: FlowRules | undefined
  readonly #result
  readonly #context

  constructor(workspace: Workspace) {
    super(workspace)
    this.#result = this.memo.keyed((call: Call, file: SourceFile) =>
      across(this.callee(file, call), (callee) => this.apply(callee, file, call))
    )
    this.#context = this.memo.keyed(({ context }: Callable, file: SourceFile) => this.evaluate(file, context))
  }

  /** Runs after files change and before any is resolved, for a language to replace each `Index` that it keeps. */
  reindex(): void {}

  /** A file's `code:name`. */
  moduleName(file: SourceFile): string {
    return posix.parse(file.path).name
  }

  /** A file's `code:qualifiedName`, with which those of its definitions begin. */
  modulePath(file: SourceFile): string {
    const { dir, name } = posix.parse(file.path)
    return posix.join(dir, name)
  }

  /** The modules that have this file as a submodule. */
  parentModules(_file: SourceFile): ReadonlyArray<ModuleValue> {
    return []
  }

  /** What a file's node says of it that only other files tell, as a `mod` item does. */
  moduleTraits(_file: SourceFile): Pick<Definition, "visibility" | "isTest" | "docstring"> {
    return {}
  }

  /** The loaded module that an import takes from, before re-exports are followed. */
  importedModule(_file: SourceFile, _item: Import): ModuleValue | undefined {
    return undefined
  }

  /** All that an import takes from: several files, where it names a package that they make up together. */
  importedModules(file: SourceFile, item: Import): ReadonlyArray<ModuleValue> {
    const module = this.importedModule(file, item)
    return module === undefined ? [] : [module]
  }

  /** What an import names in the end, in every space. */
  importTargets(file: SourceFile, item: Import): ReadonlyArray<Value | undefined> {
    return [this.imported(file, item, "value"), this.imported(file, item, "type")]
  }

  /** Whether a call with no target is known to need none, as when it builds a struct. */
  runsNoFunction(_file: SourceFile, _call: Call): boolean {
    return false
  }

  /** Whether a call whose callee is known, as a class is, still fits none of its overloads, or several. */
  isUndecided(_file: SourceFile, _call: Call): boolean {
    return false
  }

  /** What a call does to the field that its callee denotes, where it runs an accessor that no source declares. */
  accessOf(_file: SourceFile, _call: Call): "read" | "write" | undefined {
    return undefined
  }

  /** What a call's callee is, before it is known to be callable. */
  callee(file: SourceFile, call: Call): Value | undefined {
    return this.evaluate(file, call.callee)
  }

  /** The function that runs when a type is called or constructed. */
  constructorOf(_type: Declared): FunctionValue | undefined {
    return undefined
  }

  /** A value as the function that calling it runs, as with a callable object or a variable bound by `Fn`. */
  asFunction(value: Value): FunctionValue | undefined {
    if (value.kind === "function") return value
    if (value.kind === "definition") return this.constructorOf(value)
    if (value.kind === "variable") return firstOf(this.boundsOf(value), (bound) => this.asFunction(bound))
    if (value.kind === "union" || value.kind === "intersection") {
      return firstOf(value.items, (item) => item && this.asFunction(item))
    }
    return undefined
  }

  /** The loaded definitions that a call runs. With none, it goes to `code:callsUnresolved`. */
  targets(file: SourceFile, call: Call): ReadonlyArray<Declared> {
    return alternatives(this.callee(file, call)).flatMap((callee) => {
      const target = this.asFunction(callee)
      return target?.definition === undefined || target.file.isPrelude
        ? []
        : [{ file: target.file, definition: target.definition }]
    })
  }

  /** What a call's callee denotes, which for a class, or a field that holds a function, is not what it runs. */
  calleeDeclarations(file: SourceFile, call: Call): Declarations {
    const isNamed = call.form !== "method" && (call.callee?.[0] === "name" || call.callee?.[0] === "member")
    return isNamed
      ? this.#forAccess(this.declarations(file, call.callee, "value"), false)
      : declarationsIn(this.callee(file, call))
  }

  /** What a use denotes. */
  used(file: SourceFile, [kind, target, , , given]: Use): Declarations {
    if (typeof given === "string") return this.declarations(file, target, given)
    const inSpace = (space: "type" | "value") => this.declarations(file, target, space)
    if (kind === "type") return inSpace("type")
    if (kind === "import") return allOf([inSpace("value"), inSpace("type")])
    return kind === "construct"
      ? (inSpace("value") ?? inSpace("type"))
      : this.#forAccess(inSpace("value"), kind === "write")
  }

  /**
   * Where types go by shape, a member of an object that no named type describes may be that of any type that the object
   * fits. For such a member, this gives the names of all the object's: none if it may have any. `literal` is the scope
   * of the object literal that it is a key of.
   */
  shapeAround(
    _file: SourceFile,
    _member: Member,
    _found: Declarations,
    _literal?: number
  ): ReadonlyArray<string> | undefined {
    return undefined
  }

  /** What kind of use it is, now that its target is known. Syntax cannot tell a unit struct from a constant, for one. */
  kindOfUse(use: Use, target: Definition | undefined): UseKind {
    return use[0] === "construct" && target?.kind === "constant" ? "read" : use[0]
  }

  /** Of a property's accessors, a write runs the setter and a read the getter. */
  #forAccess(declarations: Declarations, isWrite: boolean): Declarations {
    const isOther = ({ definition }: Declaration) => definition?.kind === "function" && isSetter(definition) !== isWrite
    if (!declarations?.some(isOther)) return declarations
    return declarations.map((declaration) => {
      const { definition, file } = declaration
      const owner = isOther(declaration) ? file.facts.definitions[definition?.parent ?? -1] : undefined
      const accessor =
        owner &&
        this.methodsOf({ file, definition: owner }).find(
          (method) => method.name === definition?.name && isSetter(method) === isWrite
        )
      return accessor === undefined ? declaration : { file, definition: accessor }
    })
  }

  /** The overload that a call uses. */
  signature(callee: FunctionValue, _file: SourceFile, call: Call): Callable | undefined {
    const count = call.arguments?.length ?? 0
    return callee.callables.find(({ parameters }) => parameters.length >= count) ?? callee.callables[0]
  }

  /** The declared type of the parameter that an argument fills, in the callee's terms. */
  parameterType(callee: FunctionValue, callable: Callable, _call: Call, position: number): Value | undefined {
    return substitute(this.evaluate(callee.file, callable.parameters[position]), callee.substitution)
  }

  returnType(callee: FunctionValue, callable: Callable): Value | undefined {
    return substitute(this.#returns(callable, callee.file), callee.substitution)
  }

  readonly #returns = this.memo.keyed(({ returns }: Callable, file: SourceFile) => this.evaluate(file, returns))

  result(file: SourceFile, call: Call): Value | undefined {
    return this.#result(call, file)
  }

  /** What calling `callee` gives, where the language calls it by itself and the arguments do not matter. */
  resultOf(callee: Value | undefined): Value | undefined {
    return across(callee, (each) => {
      const target = this.asFunction(each)
      return target?.callables[0] && this.returnType(target, target.callables[0])
    })
  }

  /** A value of a type that the prelude file `path` defines. */
  standard(path: string, name: string, ...typeArguments: ReadonlyArray<Value | undefined>): Value | undefined {
    const prelude = this.workspace.prelude(path)
    const type = prelude && this.inScope(prelude, 0, name, "type")
    return type && this.instantiate(type, typeArguments)
  }

  /** What calling one alternative of the callee gives. */
  apply(callee: Value, file: SourceFile, call: Call): Value | undefined {
    const target = this.asFunction(callee)
    const callable = target && this.signature(target, file, call)
    if (callee.kind === "definition") {
      if (call.typeArguments !== undefined || target === undefined || callable === undefined) {
        return this.instantiate(callee, call.typeArguments?.map((type) => this.evaluate(file, type)) ?? [])
      }
      const { found } = this.infer(target, callable, file, call, typeVariablesOf(callee))
      return callee.definition.kind === "typeAlias"
        ? this.instantiate(callee, [])
        : substitute(genericInstance(callee), found)
    }
    if (target === undefined || callable === undefined) return undefined
    const returned = this.returnType(target, callable)
    return returned && substitute(returned, this.infer(target, callable, file, call).found)
  }

  expected(file: SourceFile, call: Call, position: number): Value | undefined {
    const callee = this.callee(file, call)
    const target = callee && this.asFunction(callee)
    const callable = target && this.signature(target, file, call)
    if (target === undefined || callable === undefined) return undefined
    const declared = this.parameterType(target, callable, call, position)
    const owned = callee?.kind === "definition" ? typeVariablesOf(callee) : []
    return declared && substitute(declared, this.infer(target, callable, file, call, owned, position).found)
  }

  parameter(file: SourceFile, callable: Callable, position: number): Value | undefined {
    const context = this.#context(callable, file)
    const expected = context && this.asFunction(context)
    return (
      expected &&
      substitute(this.evaluate(expected.file, expected.callables[0]?.parameters[position]), expected.substitution)
    )
  }

  /** The type variables that each call of a signature fixes anew. */
  openVariables(callee: FunctionValue, callable: Callable): ReadonlyArray<TypeVariable> {
    return callable.typeVariables?.map((index) => callee.file.facts.typeVariables[index]!) ?? []
  }

  /**
   * Fixes a signature's type variables, and those `owned` by the type that it constructs, from a call's arguments.
   * While the argument at `pending` is being typed, it is left out, and so are the functions after it.
   */
  infer(
    callee: FunctionValue,
    callable: Callable,
    file: SourceFile,
    call: Call,
    owned: ReadonlyArray<TypeVariable> = [],
    pending = Infinity
  ): Inference {
    const variables = [...owned, ...this.openVariables(callee, callable)]
    const inference: Inference = { open: new Set(variables), found: new Map() }
    if (variables.length === 0) return inference
    call.typeArguments?.forEach((argument, position) => {
      const [variable, value] = [variables[position], this.evaluate(file, argument)]
      if (variable !== undefined && value !== undefined) inference.found.set(variable, value)
    })
    call.arguments?.forEach((argument, position) => {
      if (argument === null || position === pending || (position > pending && argument[0] === "function")) return
      if (inference.found.size === variables.length) return
      const declared = this.parameterType(callee, callable, call, position)
      if (declared !== undefined) this.unify(declared, this.evaluate(file, argument), inference)
    })
    for (const variable of variables) {
      if (!inference.found.has(variable))
        inference.found.set(variable, this.uninferred(callee.file, variable, inference))
    }
    return inference
  }

  /** What a type variable stands for when nothing in the call fixes it. */
  uninferred(_file: SourceFile, _variable: TypeVariable, _inference: Inference): Value | undefined {
    return undefined
  }

  /** `value` seen as an instance of one of its ancestors. */
  asInstanceOf(value: Value, type: Declared): InstanceValue | undefined {
    if (value.kind === "variable") return firstOf(this.boundsOf(value), (bound) => this.asInstanceOf(bound, type))
    if (value.kind === "union" || value.kind === "intersection") {
      return firstOf(value.items, (item) => item && this.asInstanceOf(item, type))
    }
    if (value.kind !== "instance") return undefined
    if (value.definition === type.definition) return value
    const ancestor = this.lineage(value).find((each) => each.kind === "instance" && each.definition === type.definition)
    const seen = substitute(ancestor, substitutionOf(value))
    return seen?.kind === "instance" ? seen : undefined
  }

  /** Learns the open variables in `declared` from the `actual` type. The first thing learnt of each stands. */
  unify(declared: Value | undefined, actual: Value | undefined, inference: Inference, depth = 0): void {
    if (declared === undefined || actual === undefined || depth > MAX_UNIFICATION_DEPTH) return
    const pairwise = (left: ReadonlyArray<Value | undefined>, right: ReadonlyArray<Value | undefined> | undefined) =>
      left.forEach((item, index) => this.unify(item, right?.[index], inference, depth + 1))
    switch (declared.kind) {
      case "variable":
        if (inference.open.has(declared.variable) && !inference.found.has(keyOf(declared.variable))) {
          inference.found.set(keyOf(declared.variable), actual)
          for (const bound of this.boundsOf(declared)) this.unify(bound, actual, inference, depth + 1)
        }
        return
      case "instance":
        if (declared.arguments.length > 0) pairwise(declared.arguments, this.asInstanceOf(actual, declared)?.arguments)
        return
      case "tuple":
      case "opaque":
        if (actual.kind === declared.kind) pairwise(declared.items, actual.items)
        return
      case "union":
      case "intersection":
        // A bare variable would take the whole of `actual`, so the shaped alternatives go first.
        for (const isVariable of [false, true]) {
          for (const item of declared.items) {
            if ((item?.kind === "variable") === isVariable) this.unify(item, actual, inference, depth + 1)
          }
        }
        return
      case "function": {
        const given = this.asFunction(actual)
        const [wanted, offered] = [declared.callables[0], given?.callables[0]]
        if (given === undefined || wanted === undefined || offered === undefined) return
        const returned = actual.kind === "definition" ? this.instantiate(actual, []) : this.returnType(given, offered)
        this.unify(this.returnType(declared, wanted), returned, inference, depth + 1)
      }
    }
  }

  /** The loaded type that an extension adds its members to. */
  extended(file: SourceFile, extension: Extension): Declared | undefined {
    const target = this.evaluate(file, extension.target)
    return target?.kind === "instance" ? target : undefined
  }

  /** The methods of bases and traits that a method stands in for: the nearest along each. */
  overridden({ file, definition }: Declared): ReadonlyArray<Declared> {
    return this.#supertypesAround({ file, definition }).flatMap((supertype) => {
      const found =
        supertype &&
        firstOf(this.ancestry(supertype), (ancestor) => {
          if (ancestor.kind !== "instance") return undefined
          const namesakes = this.methodsOf(ancestor).filter((method) => method.name === definition.name)
          const method = namesakes.find(({ variant }) => variant === definition.variant) ?? namesakes[0]
          return method && { file: ancestor.file, definition: method }
        })
      return found === undefined || found.definition === definition ? [] : [found]
    })
  }

  /** The interfaces that a class satisfies by its shape alone. */
  satisfied(_type: Declared): ReadonlyArray<Satisfied> {
    return []
  }

  /** The members of bases and traits that a field declares again. */
  redeclared(field: Declared): ReadonlyArray<Declaration> {
    return this.#supertypesAround(field)
      .flatMap((supertype) => (supertype && this.memberDeclarations(supertype, field.definition.name, "value")) ?? [])
      .filter(({ definition }) => definition !== field.definition)
  }

  /** The bases and traits of the type, or the block, that a member is written in. */
  #supertypesAround({ file, definition }: Declared): ReadonlyArray<Value | undefined> {
    const extension = file.facts.extensions[definition.extension ?? -1]
    if (extension !== undefined) return [this.evaluate(file, extension.trait)]
    const owner = file.facts.definitions[definition.parent ?? -1]
    if (owner === undefined) return []
    return [
      ...this.bases({ file, definition: owner }),
      ...(owner.interfaces ?? []).map((type) => this.evaluate(file, type))
    ]
  }

  /** The functions written directly in a type. */
  methodsOf({ file, definition }: Declared): ReadonlyArray<Definition> {
    return this.#methods(file)?.get(definition) ?? []
  }

  readonly #methods = this.memo.keyed(({ facts: { definitions } }: SourceFile) => {
    const methods = new Map(definitions.map((definition) => [definition, [] as Array<Definition>]))
    for (const member of definitions) {
      if (member.kind === "function" && member.parent !== undefined)
        methods.get(definitions[member.parent]!)!.push(member)
    }
    return methods
  })
}
