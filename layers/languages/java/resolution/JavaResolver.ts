// What the graph asks of Java: the targets of calls, uses and imports, and the types that operations give.
import type { Expression, Operation } from "../../../../schemas/expression.js"
import type { Call, Definition, Import, Use, UseKind } from "../../../../schemas/facts.js"
import { type Declarations, declarationsIn } from "../../../code/resolution/DeclarationResolver.js"
import { genericInstance } from "../../../code/resolution/generics.js"
import { type Declared, isOpaque, isStandard, type ModuleValue, type Value } from "../../../code/resolution/Value.js"
import type { SourceFile } from "../../../code/resolution/Workspace.js"
import { accessorKey, CONSTRUCTOR, LOCALS_SCOPE, NUMBERS, promoted } from "../names.js"
import type { Resolution } from "./CallResolver.js"
import { InferenceResolver } from "./InferenceResolver.js"
import type { Method } from "./MethodResolver.js"
import { PACKAGE, packageOf } from "./Modules.js"
import { seenFrom } from "./ScopeResolver.js"
import { arrayOf, isExternalInstance, PRIMITIVES, unboxed, WILDCARD } from "./types.js"

const NONE: ReadonlyArray<never> = []

/** Maven's and Gradle's folders for tests and their fixtures. */
const TEST_SOURCES = /(^|\/)src\/(it|test\w*|\w+Test)\//

const provenIn = ({ methods }: Resolution): Method | undefined => (methods.length === 1 ? methods[0] : undefined)

const declaredBy = ({ definition, field, file }: Method): ReadonlyArray<Declared> => {
  const declared = definition ?? field
  return declared === undefined || file.isPrelude ? NONE : [{ file, definition: declared }]
}

const declarationsOf = (resolution: Resolution): Declarations => {
  const method = provenIn(resolution)
  return method ? declaredBy(method) : resolution.isOutside ? NONE : undefined
}

const isConstruction = ({ callee, form }: Call): boolean =>
  form === "new" || (callee?.[0] === "member" && callee[2] === CONSTRUCTOR)

export class JavaResolver extends InferenceResolver {
  override reindex(): void {
    this.modules.reindex()
  }

  override modulePath(file: SourceFile): string {
    return packageOf(file)
  }

  override moduleTraits({ path }: SourceFile): Pick<Definition, "isTest"> {
    return { isTest: TEST_SOURCES.test(path) || undefined }
  }

  override importedModules(file: SourceFile, item: Import): ReadonlyArray<ModuleValue> {
    const source = this.sourceOf(file, item)
    const types = !isOpaque(source, PACKAGE)
      ? [source]
      : item.item === undefined
        ? this.#usedFrom(file, source.text)
        : [this.imported(file, item, "type")]
    return types.flatMap((type) =>
      type?.kind === "definition" && !type.file.isPrelude ? { kind: "module", file: type.file } : NONE
    )
  }

  /** The classes of a loaded package that a file names. */
  #usedFrom(file: SourceFile, home: string): ReadonlyArray<Value> {
    if (!this.modules.isLoaded(home)) return NONE
    const { calls, uses = NONE } = file.facts
    const constructed = calls.flatMap(({ callee, form }) => (form === "new" ? [callee] : NONE))
    const named = [...uses.map(([, target]) => target), ...constructed].map((name) =>
      name?.[0] === "name" ? this.refer(file, name, "type") : undefined
    )
    return [...new Set(named)].flatMap((type) =>
      type?.kind === "definition" && type.definition.parent === undefined && packageOf(type.file) === home ? type : NONE
    )
  }

  /** A static import brings every field, method and class of its name. */
  override importTargets(file: SourceFile, item: Import): ReadonlyArray<Value | undefined> {
    const source = this.sourceOf(file, item)
    const isLoaded = isOpaque(source, PACKAGE)
      ? this.modules.isLoaded(source.text)
      : source === undefined || (source.kind === "definition" && !source.file.isPrelude)
    if (!isLoaded) return [this.modules.external(item.path, file)]
    if (item.item === undefined) return NONE
    const field = this.importedMeaning(file, item, "value")
    const members = [
      ...this.importedMethods(source, item.item).flatMap(declaredBy),
      ...(field?.kind === "field" ? [field] : NONE)
    ]
    return [
      this.imported(file, item, "type"),
      ...members.map(({ definition, file }): Value => ({ kind: "definition", file, definition }))
    ]
  }

  /** A method from outside is known by its whole name, where its class's is. */
  override callee(file: SourceFile, call: Call): Value | undefined {
    const resolution = this.resolution(file, call)
    const [{ receiver }, method] = [resolution, provenIn(resolution)]
    if (call.form === "new") return this.refer(file, call.callee, "type")
    if (method?.definition && !method.file.isPrelude)
      return this.valueOf({ file: method.file, definition: method.definition })
    const isDescribed = (receiver?.kind === "instance" || receiver?.kind === "definition") && receiver.file.isPrelude
    const owner = isDescribed
      ? `${packageOf(receiver.file)}.${receiver.definition.name}`
      : receiver?.kind === "external" && receiver.path
    return resolution.isOutside ? { kind: "external", path: owner ? `${owner}.${call.name}` : undefined } : undefined
  }

  /** A generated accessor has no node, so a call of one points at the interface's method that it implements, if any. */
  override targets(file: SourceFile, call: Call): ReadonlyArray<Declared> {
    const method = provenIn(this.resolution(file, call))
    if (method?.field === undefined) return method === undefined ? NONE : declaredBy(method)
    const isOfInterface = ({ definition, file }: Declared) =>
      !file.isPrelude && file.facts.definitions[definition.parent!]!.kind === "trait"
    return this.basesOf(method, call.name).filter(isOfInterface)
  }

  override calleeDeclarations(file: SourceFile, call: Call): Declarations {
    if (call.form === "new") return this.declarations(file, call.callee, "type")
    return declarationsOf(this.resolution(file, call)) ?? (this.runsNoFunction(file, call) ? NONE : undefined)
  }

  override runsNoFunction(file: SourceFile, call: Call): boolean {
    const { methods, receiver } = this.resolution(file, call)
    if (methods.length > 0) return methods.every(({ definition, file }) => !definition && !file.isPrelude)
    const isLoaded = isConstruction(call) && receiver?.kind === "instance" && !receiver.file.isPrelude
    return isLoaded && call.arguments === undefined && this.methods(receiver, CONSTRUCTOR).length === 0
  }

  override isUndecided(file: SourceFile, call: Call): boolean {
    const { isOutside, methods } = this.resolution(file, call)
    return !isOutside && methods.length !== 1 && !this.runsNoFunction(file, call)
  }

  override kindOfUse([kind]: Use, target: Definition | undefined): UseKind {
    if (kind !== "read" && kind !== "type") return kind
    return target?.kind === "class" || target?.kind === "trait" || target?.kind === "enum" ? "type" : "read"
  }

  override accessOf(file: SourceFile, call: Call): "read" | "write" {
    const isInBuilder = this.resolution(file, call).receiver?.kind === "record"
    return call.arguments === undefined && !isInBuilder ? "read" : "write"
  }

  override used(file: SourceFile, use: Use): Declarations {
    const [kind, target] = use
    if (target[0] === "member" && target[1]?.[0] === "operation") {
      const [, object, name] = target
      switch (object[1]) {
        case "reference": {
          const given = () => this.functionalMethod(this.evaluate(file, object[4]))?.parameters
          const resolution = this.referenced(file, object, given)
          return object[2] === CONSTRUCTOR && resolution.methods.length === 0 ? NONE : declarationsOf(resolution)
        }
        case "elements": {
          const type = this.evaluate(file, object[3])
          return type && this.methods(type, name).flatMap(declaredBy)
        }
        case "accessor":
          return this.#mayBeAccessor(file, object) ? undefined : NONE
        case "cases":
          return this.#constantIn(file, object, name)
      }
    }
    return this.declarations(file, target, kind === "type" || kind === "import" ? "type" : "value")
  }

  /** Whether a call or a reference finds no method, and may mean one that Lombok writes, or wrote before an edit. */
  #mayBeAccessor(file: SourceFile, [, , name, call]: Operation): boolean {
    const { isOutside, methods, receiver } =
      call?.[0] === "result"
        ? this.resolution(file, file.facts.calls[call[1]]!)
        : this.referenced(file, call as Operation, () => undefined)
    if (isOutside || methods.length > 0) return false
    if (receiver === undefined) return this.workspace.declaring(accessorKey(name as string)).length > 0
    return this.methods(receiver, name as string).length === 0
  }

  /** A label of a `switch`. */
  #constantIn(file: SourceFile, [, , scope, subject]: Operation, name: string): Declarations {
    const type = this.erased(this.typeOf(file, subject))
    const isEnum = type?.kind === "external" || (type?.kind === "instance" && type.definition.kind === "enum")
    if (isEnum) return this.declarationsInside(type, name, "value", file)
    const found = this.nameDeclarations(file, name, scope as number, 0, "value")
    return found?.length === 0 ? declarationsIn(type) : found
  }

  typeOf(file: SourceFile, expression: Expression | undefined): Value | undefined {
    const value = this.evaluate(file, expression)
    const isName = value?.kind === "definition" || (value?.kind === "external" && !isExternalInstance(value))
    return isName || value?.kind === "function" || isOpaque(value, PACKAGE) ? undefined : value
  }

  override operation(file: SourceFile, operation: Operation): Value | undefined {
    const { callables, definitions, scopes } = file.facts
    const [detail, operand] = [operation[2], operation[3]]
    switch (operation[1]) {
      case "standard":
        return this.builtIn(detail as string, operand === undefined ? NONE : [this.boxed(this.evaluate(file, operand))])
      case "local":
        return this.bound(file, [scopes[LOCALS_SCOPE]!.bindings[detail as number]!], "value")
      case "this":
        return genericInstance({ file, definition: definitions[detail as number]! })
      case "super":
        return this.#superclass({ file, definition: definitions[detail as number]! })
      case "array":
        return arrayOf(this.evaluate(file, operand))
      case "wildcard":
        return WILDCARD
      case "element":
        return this.#element(this.typeOf(file, operand))
      case "class":
      case "discardable":
        return this.typeOf(file, operand)
      case "instance": {
        const type = this.evaluate(file, operand)
        return type?.kind === "definition" || type?.kind === "external" ? this.instantiate(type, NONE) : type
      }
      case "path":
        return this.atPath(file, detail as string)
      case "returned":
        return this.returnedBy(file, callables[detail as number]!)
      case "either": {
        const types = (operation.slice(3) as Array<Expression>).map((each) => this.typeOf(file, each))
        return types.length === 0 ? undefined : types.reduce((one, other) => this.commonType(one, other))
      }
      case "arithmetic":
        return this.#arithmetic(detail as string, this.typeOf(file, operand), this.typeOf(file, operation[4]))
      case "component":
        return this.#component(this.evaluate(file, operand), detail as number, this.typeOf(file, operation[4]))
      default:
        return undefined
    }
  }

  #superclass(type: Declared): Value | undefined {
    const { bases, kind } = type.definition
    const base = kind === "class" && bases === undefined ? undefined : this.supertypes(type)[0]
    return base === undefined || (base.kind === "instance" && base.definition.kind === "trait") ? this.object : base
  }

  /** An item of an array or an `Iterable`. */
  #element(container: Value | undefined): Value | undefined {
    if (isOpaque(container, "array")) return container.items[0]
    const iterable = this.modules.standard("Iterable")
    return container && iterable && this.asInstanceOf(container, iterable)?.arguments[0]
  }

  #arithmetic(operator: string, left: Value | undefined, right: Value | undefined): Value | undefined {
    if (operator === "+" && (isStandard(left, "String") || isStandard(right, "String"))) return this.builtIn("String")
    const [first = "", second = ""] = [unboxed(left), unboxed(right)]
    if (first === "boolean" || second === "boolean") return operator === "+" ? undefined : PRIMITIVES.get("boolean")
    return NUMBERS.includes(first) && NUMBERS.includes(second) ? PRIMITIVES.get(promoted(first, second)) : undefined
  }

  /** A pattern that gives no type arguments has those of what it is matched against. */
  #component(record: Value | undefined, position: number, subject: Value | undefined): Value | undefined {
    if (record?.kind !== "instance") return undefined
    const { definition, file } = record
    const field = file.facts.scopes[definition.members ?? -1]?.bindings[position]
    const isSubject = subject?.kind === "instance" && subject.definition === definition
    return field && seenFrom(isSubject ? subject : record, this.evaluate(file, field.value))
  }
}
