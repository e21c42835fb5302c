// Selectors: a type's fields, the methods that any file of its package gives it, and what embedding promotes.
import type { Expression, Space } from "../../../../schemas/expression.js"
import type { Binding, Definition } from "../../../../schemas/facts.js"
import { folderOf } from "../../../code/discovery/manifest.js"
import { allOf, type Declarations, declarationsIn } from "../../../code/resolution/DeclarationResolver.js"
import { genericInstance, substitute, substitutionOf } from "../../../code/resolution/generics.js"
import {
  across,
  alternatives,
  type Declared,
  firstOf,
  isOpaque,
  opaque,
  type Substitution,
  union,
  type Value
} from "../../../code/resolution/Value.js"
import type { SourceFile } from "../../../code/resolution/Workspace.js"
import { isExported } from "../names.js"
import { aliasesIn, methodsKey } from "./Packages.js"
import { ScopeResolver } from "./ScopeResolver.js"
import { OUTSIDE_GENERIC, pointee } from "./types.js"

/** A field or a method, with what its type's variables stand for. */
export interface Member {
  readonly file: SourceFile
  readonly binding: Binding
  readonly substitution?: Substitution | undefined
}

/** The members that a selector finds, one for each build, or else the outside type that must have it. */
export type Selection = ReadonlyArray<Member> | "outside" | undefined

const NONE: ReadonlyArray<never> = []
const MAX_INDIRECTIONS = 16

export const definitionOf = ({ binding: { definition, value }, file }: Member): Definition | undefined =>
  file.facts.definitions[definition ?? (value?.[0] === "definition" ? value[1] : -1)]

const isOutside = (value: Value): boolean => value.kind === "external" || isOpaque(value, OUTSIDE_GENERIC)

export class MemberResolver extends ScopeResolver {
  /** The methods that are declared with a type, or an alias of it, as their receiver. */
  protected readonly declaredMethods = this.memo.keyed((type: Definition, home: SourceFile) => {
    const methods = new Map<string, Array<Member>>()
    const receivers = new Set(type.kind === "class" && type.parent === undefined ? [type.name] : [])
    for (const receiver of receivers) {
      for (const file of this.packages.beside(home, methodsKey(receiver))) {
        for (const [aliased, alias] of this.#aliases(file) ?? NONE) if (aliased === receiver) receivers.add(alias)
        // Another build's version of the type keeps its own methods.
        if (file !== home && receiver === type.name && this.bindings(file, 0, receiver, "value").length > 0) continue
        for (const { members, name } of file.facts.extensions) {
          if (name !== receiver) continue
          for (const binding of file.facts.scopes[members]!.bindings)
            if (methods.get(binding.name)?.push({ file, binding }) === undefined)
              methods.set(binding.name, [{ file, binding }])
        }
      }
    }
    return methods
  })

  readonly #aliases = this.memo.keyed(aliasesIn)
  readonly #definedAs = this.memo.keyed(({ value }: Definition, file: SourceFile) => this.evaluate(file, value))
  readonly #embedded = this.memo.keyed(({ bases = [] }: Definition, file: SourceFile) =>
    bases.map((base) => this.evaluate(file, base))
  )

  /** Only a type's name gives a value of a type. The grammar reads some values as types, and those stay what they are. */
  override instantiate(type: Value, given: ReadonlyArray<Value | undefined>): Value | undefined {
    if (type.kind === "external") return given.length === 0 ? type : opaque(OUTSIDE_GENERIC, type.path, ...given)
    if (type.kind !== "definition") return type
    return type.definition.kind === "constant" ? this.through(type) : super.instantiate(type, given)
  }

  /** What a type is made of: the struct or interface that it is defined as, a built-in type, or a variable's core type. */
  underlying(value: Value | undefined, depth = 0): Value | undefined {
    if (value === undefined || depth > MAX_INDIRECTIONS) return undefined
    if (value.kind === "union") return across(value, (each) => this.underlying(each, depth + 1))
    if (value.kind === "variable") return this.#core(this.boundsOf(value)[0], depth + 1)
    if (value.kind !== "instance" || value.definition.members !== undefined) return value
    return this.underlying(substitute(this.#definedAs(value.definition, value.file), substitutionOf(value)), depth + 1)
  }

  /** The type that a constraint allows, or the first of them: an operation must suit all alike. */
  #core(constraint: Value | undefined, depth: number): Value | undefined {
    if (constraint === undefined || depth > MAX_INDIRECTIONS) return undefined
    if (isOpaque(constraint, "terms")) return this.#core(constraint.items[0], depth + 1)
    const isInterface =
      constraint.kind === "record" || (constraint.kind === "instance" && constraint.definition.kind === "trait")
    return isInterface
      ? firstOf(this.embeddedIn(constraint), (each) => this.#core(each, depth + 1))
      : this.underlying(constraint, depth + 1)
  }

  /** The types that a struct or an interface embeds. */
  protected embeddedIn(type: Value | undefined): ReadonlyArray<Value | undefined> {
    if (type?.kind === "record")
      return (
        type.file.facts.scopes[type.scope]!.globs?.map((glob) =>
          substitute(this.evaluate(type.file, glob), type.substitution)
        ) ?? NONE
      )
    if (type?.kind !== "instance" || type.definition.bases === undefined) return NONE
    const embedded = this.#embedded(type.definition, type.file) ?? NONE
    return type.arguments.length === 0 ? embedded : embedded.map((each) => substitute(each, substitutionOf(type)))
  }

  override bases(type: Declared): ReadonlyArray<Value> {
    // In an interface, what is not an interface is a type that the constraint allows.
    const isBase = (base: Value) =>
      type.definition.kind !== "trait" || (base.kind === "instance" && base.definition.kind === "trait")
    return this.embeddedIn(genericInstance(type)).flatMap(alternatives).filter(isBase)
  }

  /** The members that are written in a struct or an interface: all, or those of one name. */
  protected writtenIn(type: Value | undefined, name?: string): ReadonlyArray<Member> {
    if (type?.kind !== "instance" && type?.kind !== "record") return NONE
    const { file } = type
    const scope = type.kind === "record" ? type.scope : type.definition.members
    if (scope === undefined) return NONE
    const bindings = name === undefined ? file.facts.scopes[scope]!.bindings : this.bindings(file, scope, name, "value")
    if (bindings.length === 0) return NONE
    const substitution =
      type.kind === "record" ? type.substitution : type.arguments.length > 0 ? substitutionOf(type) : undefined
    return bindings.map((binding) => ({ file, binding, substitution }))
  }

  #ownMembers(type: Value, name: string): ReadonlyArray<Member> {
    const methods = type.kind === "instance" ? this.declaredMethods(type.definition, type.file)?.get(name) : undefined
    if (methods === undefined)
      return alternatives(pointee(this.underlying(type))).flatMap((each) => this.writtenIn(each, name))
    if (type.kind !== "instance" || type.arguments.length === 0) return methods
    return methods.map(({ binding, file }) => ({ file, binding, substitution: substitutionOf(type) }))
  }

  /**
   * The member at the shallowest depth of embedding. An outside type on the way may have any exported name, so what lies
   * deeper than one is not proven.
   */
  protected select(type: Value, name: string): Selection {
    let seen: Set<unknown> | undefined
    let passedOutside = false
    for (let level: ReadonlyArray<Value | undefined> = [type], isKnown = true; ;) {
      const types = level.flatMap((each) => alternatives(pointee(each)).flatMap((one) => this.boundsOf(one)))
      const found =
        types.length === 1 ? this.#ownMembers(types[0]!, name) : types.flatMap((each) => this.#ownMembers(each, name))
      if (found.length > 0) return (passedOutside || !isKnown) && isExported(name) ? undefined : found
      if (types.length === 0) return passedOutside && isKnown ? "outside" : undefined
      isKnown &&= !level.includes(undefined)
      const made = types.flatMap((each) => alternatives(pointee(this.underlying(each))))
      passedOutside ||= made.some(isOutside)
      const visited = (seen ??= new Set())
      const isNew = (each: Value) => each.kind !== "instance" || visited.size < visited.add(each.definition).size
      level = made.filter(isNew).flatMap((each) => this.embeddedIn(each))
    }
  }

  protected typeOfMember({ binding, file, substitution }: Member): Value | undefined {
    return substitute(this.bound(file, [binding], "value"), substitution)
  }

  /** What a selector's left side is a value of. It may be a type, as in `T.Method`, or a variable that names a function. */
  #receiver(object: Value): Value | undefined {
    if (object.kind === "definition") return this.instantiate(object, [])
    return object.kind === "function" ? this.evaluate(object.file, object.definition?.value) : pointee(object)
  }

  override member(object: Value, name: string, space: Space): Value | undefined {
    return across(this.#receiver(object), (type) => {
      if (type.kind === "external" || this.isPackage(type)) return super.member(type, name, space)
      const found = this.select(type, name)
      return typeof found === "object" ? union(found.map((member) => this.typeOfMember(member))) : undefined
    })
  }

  override memberDeclarations(object: Value, name: string, space: Space): Declarations {
    if (object.kind === "union")
      return allOf(alternatives(object).map((each) => this.memberDeclarations(each, name, space)))
    const type = this.#receiver(object)
    if (type === undefined) return undefined
    if (type.kind === "external") return NONE
    if (this.isPackage(type)) return declarationsIn(super.member(type, name, space))
    const found = this.select(type, name)
    if (typeof found !== "object") return found && NONE
    return found.flatMap((member) => {
      const definition = definitionOf(member)
      return definition === undefined || member.file.isPrelude ? NONE : { file: member.file, definition }
    })
  }

  /** Of the members for several builds, or of several packages, those that this file can mean. */
  override declarations(file: SourceFile, expression: Expression | undefined, _space: Space): Declarations {
    const found = super.declarations(file, expression, "value")
    if (found === undefined || found.length < 2 || expression?.[0] !== "member") return found
    const isVisible = (other: SourceFile) => isExported(expression[2]) || folderOf(other.path) === folderOf(file.path)
    return found.filter((each) => isVisible(each.file) && this.packages.sees(file, each.file))
  }

  /** A qualifier is a value or a package, whatever follows it. */
  override qualifier(file: SourceFile, object: Expression): Value | undefined {
    return this.evaluate(file, object)
  }
}
