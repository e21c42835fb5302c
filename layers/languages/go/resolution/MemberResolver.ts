// Selectors: a type's fields, the methods that any file of its package gives it, and what embedding promotes.
import type { Expression, Space } from "../../../../schemas/expression.js"
import type { Binding, Definition } from "../../../../schemas/facts.js"
import { grouped } from "../../../../schemas/grouped.js"
import { folderOf } from "../../../code/discovery/manifest.js"
import { isBelow } from "../../../code/discovery/selection.js"
import { allOf, type Declarations, declarationsIn } from "../../../code/resolution/DeclarationResolver.js"
import { genericInstance, substitute, substitutionOf } from "../../../code/resolution/generics.js"
import {
  across,
  alternatives,
  type Declared,
  type ExternalValue,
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
import { isInterface, OUTSIDE_GENERIC, pointee } from "./types.js"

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

/** It is in the module's own path, and yet not loaded: its package was deleted, or is generated and ignored. */
const isMissing = ({ dependency, path = "", project }: ExternalValue): boolean =>
  dependency === undefined && project?.name !== undefined && isBelow(project.name, path)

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
        for (const { members } of this.#byReceiver(file)?.get(receiver) ?? NONE) {
          for (const binding of file.facts.scopes[members]!.bindings)
            if (methods.get(binding.name)?.push({ file, binding }) === undefined)
              methods.set(binding.name, [{ file, binding }])
        }
      }
    }
    return methods
  })

  readonly #byReceiver = this.memo.keyed(({ facts }: SourceFile) => grouped(facts.extensions, ({ name }) => name))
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
    return isInterface(constraint)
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
   * The member at the shallowest depth of embedding. An outside or unknown type on the way may have any exported name, so
   * what lies deeper than one is not proven. An unexported name is another name in each package: `user`'s is meant.
   */
  protected select(type: Value, name: string, user?: SourceFile): Selection {
    const isOwn = ({ file }: Member) =>
      user === undefined || file === user || folderOf(file.path) === folderOf(user.path)
    const [isPublic, seen] = [isExported(name), new Set<Definition>()]
    const isNew = (each: Value) => each.kind !== "instance" || seen.size < seen.add(each.definition).size
    let [level, passedOutside, passedUnknown] = [[type] as ReadonlyArray<Value | undefined>, false, false]
    while (level.length > 0) {
      const types = level
        .flatMap(alternatives)
        .flatMap((each) => alternatives(pointee(each)).flatMap((one) => this.boundsOf(one)))
      const found = types.flatMap((each) => this.#ownMembers(each, name)).filter((each) => isPublic || isOwn(each))
      if (found.length > 0) return isPublic && (passedOutside || passedUnknown) ? undefined : found
      const made = types.flatMap((each) => alternatives(pointee(this.underlying(each))))
      passedUnknown ||= level.includes(undefined)
      passedOutside ||= made.some(isOutside)
      level = made.filter(isNew).flatMap((each) => this.embeddedIn(each))
    }
    // A name that a loaded type lacks may be a member that an edit has just removed, unless an outside type can have it.
    return isPublic && passedOutside && !passedUnknown ? "outside" : undefined
  }

  protected typeOfMember({ binding, file, substitution }: Member): Value | undefined {
    return substitute(this.bound(file, [binding], "value"), substitution)
  }

  /** What a selector's left side is a value of. It may be a type, as in `T.Method`, or a variable that names a function. */
  #receiver(object: Value): Value | undefined {
    if (object.kind === "definition") return this.instantiate(object, [])
    return object.kind === "function" ? this.evaluate(object.file, object.definition?.value) : pointee(object)
  }

  /** The commonest case, a member that a type declares itself, needs no search. */
  #selected(type: Value, name: string, user: SourceFile | undefined): Selection {
    const own = type.kind === "instance" && type.definition.members !== undefined ? this.#ownMembers(type, name) : NONE
    return own.length > 0 ? own : this.select(type, name, user)
  }

  #typeOfSelector(object: Value | undefined, name: string, user?: SourceFile): Value | undefined {
    return across(
      across(object, (each) => this.#receiver(each)),
      (type) => {
        if (type.kind === "external" || this.isPackage(type)) return super.member(type, name, "value")
        const found = this.#selected(type, name, user)
        return typeof found === "object" ? union(found.map((member) => this.typeOfMember(member))) : undefined
      }
    )
  }

  override member(object: Value, name: string): Value | undefined {
    return this.#typeOfSelector(object, name)
  }

  override refer(file: SourceFile, expression: Expression | undefined, _space: Space): Value | undefined {
    if (expression?.[0] !== "member") return super.refer(file, expression, "value")
    return this.#typeOfSelector(this.evaluate(file, expression[1]), expression[2], file)
  }

  override memberDeclarations(object: Value, name: string, _space: Space, user?: SourceFile): Declarations {
    const type = this.#receiver(object)
    if (type === undefined) return undefined
    if (type.kind === "union")
      return allOf(alternatives(type).map((each) => this.memberDeclarations(each, name, "value", user)))
    if (type.kind === "external") return isMissing(type) ? undefined : NONE
    if (this.isPackage(type)) return declarationsIn(super.member(type, name, "value"))
    const found = this.#selected(type, name, user)
    if (typeof found !== "object") return found && NONE
    // Of the members for several builds, those that can be built with the user.
    const isSeen = ({ file }: Member) => found.length === 1 || user === undefined || this.packages.sees(user, file)
    return found.flatMap((member) => {
      const definition = definitionOf(member)
      return definition === undefined || member.file.isPrelude || !isSeen(member)
        ? NONE
        : { file: member.file, definition }
    })
  }

  override declarations(file: SourceFile, expression: Expression | undefined, _space: Space): Declarations {
    if (expression?.[0] !== "member") return super.declarations(file, expression, "value")
    const object = this.evaluate(file, expression[1])
    return object && this.memberDeclarations(object, expression[2], "value", file)
  }
}
