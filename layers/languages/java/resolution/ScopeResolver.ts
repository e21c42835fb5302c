// What the name of a field, a class or a package means: by classes around it, then by imports and the package.
import type { Expression, Operation, Space } from "../../../../schemas/expression.js"
import type { Binding, Definition, Import, Scope } from "../../../../schemas/facts.js"
import { type Declarations, declarationsIn } from "../../../code/resolution/DeclarationResolver.js"
import { genericInstance, substitute, substitutionOf } from "../../../code/resolution/generics.js"
import {
  type Declared,
  firstOf,
  type InstanceValue,
  isOpaque,
  opaque,
  type Value
} from "../../../code/resolution/Value.js"
import type { SourceFile } from "../../../code/resolution/Workspace.js"
import { keyedByName } from "./byName.js"
import { classesIn, PACKAGE, packageOf, topLevel } from "./Modules.js"
import { TypeResolver } from "./TypeResolver.js"
import { isDeclared, isExternalInstance, PRIMITIVES } from "./types.js"

const NONE: ReadonlyArray<never> = []
const MAX_ANCESTORS = 100

export interface Field {
  readonly kind: "field"
  readonly file: SourceFile
  readonly definition: Definition
  readonly type: Value | undefined
}

type Meaning = Field | Value | undefined

const typeOf = (meaning: Meaning): Value | undefined => (meaning?.kind === "field" ? meaning.type : meaning)

const declarationsOf = (meaning: Meaning): Declarations => {
  if (meaning?.kind === "field") return meaning.file.isPrelude ? NONE : [meaning]
  if (meaning?.kind === "record") return NONE
  // Which wildcard gives such a name is not known, and it may be none of them.
  return meaning?.kind === "external" && !meaning.path?.includes(".") ? undefined : declarationsIn(meaning)
}

const isCapture = (expression: Expression): expression is Operation =>
  expression?.[0] === "operation" && expression[1] === "captured"

/** The class whose members a scope holds. */
export const classOf = (file: SourceFile, { globs }: Scope): InstanceValue | undefined => {
  const self = globs?.[0]
  return self?.[0] === "operation"
    ? genericInstance({ file, definition: file.facts.definitions[self[2] as number]! })
    : undefined
}

/** What a type's own variables become in a value of it. */
export const seenFrom = (instance: InstanceValue, type: Value | undefined): Value | undefined =>
  instance.definition.typeVariables === undefined ? type : substitute(type, substitutionOf(instance))

export abstract class ScopeResolver extends TypeResolver {
  readonly #types = keyedByName(this.memo, (scope: Scope, name, file) => this.#inScopes(file, scope, name, "type"))
  readonly #fields = keyedByName(this.memo, (scope: Scope, name, file) => this.#inScopes(file, scope, name, "value"))
  readonly #sources = this.memo.keyed((item: Import, file: SourceFile) => this.atPath(file, item.from))
  /** The classes that one extends and implements, without their type arguments. */
  readonly #parents = this.memo.keyed(({ bases, interfaces }: Definition, file: SourceFile) =>
    [...(bases ?? NONE), ...(interfaces ?? NONE)].flatMap((clause) => {
      const parent = clause?.[0] === "type" ? this.refer(file, clause[1], "type") : this.evaluate(file, clause)
      return parent?.kind === "definition" || parent?.kind === "instance" ? parent : NONE
    })
  )

  /** In an expression, a name is a field's if it can be, then a class's, then a package's. */
  #named(file: SourceFile, name: string, scope: number, space: Space): Meaning {
    const own = file.facts.scopes[scope]!
    const field = space === "type" ? undefined : this.#fields(own, name, file)
    return field ?? this.#types(own, name, file) ?? this.modules.root(name, space)
  }

  override lookUp(file: SourceFile, name: string, scope: number, _at: number, space: Space): Value | undefined {
    return typeOf(this.#named(file, name, scope, space))
  }

  override nameDeclarations(file: SourceFile, name: string, scope: number, _at: number, space: Space): Declarations {
    return declarationsOf(this.#named(file, name, scope, space))
  }

  /** Which of two classes of one name a package holds depends on who asks, so a member is sought from a file. */
  override refer(file: SourceFile, expression: Expression | undefined, space: Space): Value | undefined {
    if (expression?.[0] !== "member") return super.refer(file, expression, space)
    if (isCapture(expression[1])) {
      return typeOf(this.#hiding(file, expression[1], expression[2]) ?? this.refer(file, expression[1][3], space))
    }
    return typeOf(this.#member(this.refer(file, expression[1], space), expression[2], space, file))
  }

  override declarations(file: SourceFile, expression: Expression | undefined, space: Space): Declarations {
    if (expression?.[0] !== "member") return super.declarations(file, expression, space)
    if (isCapture(expression[1])) return declarationsOf(this.#hiding(file, expression[1], expression[2])) ?? NONE
    return this.declarationsInside(this.refer(file, expression[1], space), expression[2], space, file)
  }

  /** The field that a local class has in place of a variable that it would capture. */
  #hiding(file: SourceFile, [, , owner]: Operation, name: string): Meaning {
    return this.#inherited(
      genericInstance({ file, definition: file.facts.definitions[owner as number]! }),
      name,
      "value"
    )
  }

  declarationsInside(object: Value | undefined, name: string, space: Space, user: SourceFile): Declarations {
    const isOutside =
      (object?.kind === "external" && object.path?.includes(".")) ||
      ((object?.kind === "instance" || object?.kind === "definition") && object.file.isPrelude)
    return isOutside ? NONE : declarationsOf(this.#member(object, name, space, user))
  }

  /** The class or package that has a whole dotted name. */
  atPath(user: SourceFile, path: string): Value | undefined {
    let found: Value | undefined = opaque(PACKAGE, "")
    for (const step of path.split(".")) found = typeOf(this.#member(found, step, "type", user))
    return found
  }

  /** The package or class that an import takes from. */
  sourceOf(file: SourceFile, item: Import): Value | undefined {
    return this.#sources(item, file)
  }

  override imported(file: SourceFile, item: Import, space: Space): Value | undefined {
    return typeOf(this.importedMeaning(file, item, space))
  }

  importedMeaning(file: SourceFile, item: Import, space: Space, name = item.item): Meaning {
    const source = this.sourceOf(file, item)
    if (name === undefined) return source
    return source?.kind === "definition"
      ? this.#inherited(genericInstance(source), name, space)
      : this.#member(source, name, space, file)
  }

  /** The imports that are bound by a name, or by `*`. Only static ones give more than types. */
  importsOf(file: SourceFile, name: string, space: Space): ReadonlyArray<Import> {
    const bindings = this.bindings(file, 0, name, space)
    if (bindings.length === 0) return NONE
    return bindings.flatMap(({ value }) => (value?.[0] === "import" ? file.facts.imports[value[1]]! : NONE))
  }

  #member(object: Value | undefined, name: string, space: Space, user: SourceFile): Meaning {
    switch (object?.kind) {
      case "instance":
        return this.#inherited(object, name, space)
      case "definition": {
        const type = genericInstance(object)
        const found = (space === "value" && this.#inherited(type, name, space)) || this.#inherited(type, name, "type")
        if (found !== undefined || !object.file.isPrelude) return found
        return { kind: "external", path: `${packageOf(object.file)}.${object.definition.name}.${name}` }
      }
      case "variable":
      case "intersection":
        return firstOf(this.upperBounds(object), (bound) => this.#member(bound, name, space, user))
      case "external":
        return isExternalInstance(object) ? undefined : { kind: "external", path: `${object.path}.${name}` }
      case "opaque":
        if (isOpaque(object, PACKAGE)) return this.modules.member(object.text, name, user)
        return name === "length" ? PRIMITIVES.get("int") : undefined
      default:
        return undefined
    }
  }

  #inherited(type: InstanceValue, name: string, space: Space): Meaning {
    return space === "type" ? this.#memberClass(type, name) : this.#field(type, name)
  }

  /** It does without lineages, since the clauses that make them may name member classes. */
  #memberClass(type: Declared, name: string): Value | undefined {
    const queue = [type]
    for (const { definition, file } of queue) {
      const value = this.#bindingIn({ definition, file }, name, "type")?.value
      // A Lombok builder's class.
      if (value?.[0] === "record") return { kind: "record", file, scope: value[1] }
      const member = value?.[0] === "definition" ? file.facts.definitions[value[1]] : undefined
      if (member && (definition === type.definition || member.visibility !== "private"))
        return { kind: "definition", file, definition: member }
      if (queue.length > MAX_ANCESTORS) continue
      for (const parent of this.#parents(definition, file) ?? NONE)
        if (!queue.some((each) => each.definition === parent.definition)) queue.push(parent)
    }
    return undefined
  }

  #field(type: InstanceValue, name: string): Field | undefined {
    const own = this.#fieldIn(type, name)
    if (own !== undefined) return own
    for (const ancestor of this.lineage(type)) {
      const found = ancestor.kind === "instance" ? this.#fieldIn(ancestor, name) : undefined
      if (found && found.definition.visibility !== "private") return { ...found, type: seenFrom(type, found.type) }
    }
    return undefined
  }

  #fieldIn(type: InstanceValue, name: string): Field | undefined {
    const { file } = type
    const binding = this.#bindingIn(type, name, "value")
    if (binding === undefined) return undefined
    const definition = file.facts.definitions[binding.definition!]!
    // The prelude's other fields stand for methods.
    if (file.isPrelude && !isDeclared(definition, /^final\b/)) return undefined
    return { kind: "field", file, definition, type: seenFrom(type, this.bound(file, [binding], "value")) }
  }

  #bindingIn({ definition: { members }, file }: Declared, name: string, space: Space): Binding | undefined {
    return members === undefined ? undefined : this.bindings(file, members, name, space)[0]
  }

  #inScopes(file: SourceFile, scope: Scope, name: string, space: "type" | "value"): Meaning {
    const type = classOf(file, scope)
    const local = type === undefined && space === "type" ? classesIn(scope).get(name) : undefined
    const found = type === undefined ? this.refer(file, local, space) : this.#inherited(type, name, space)
    if (found !== undefined) return found
    const outer = file.facts.scopes[scope.parent ?? -1]
    if (outer !== undefined) return (space === "type" ? this.#types : this.#fields)(outer, name, file)
    return space === "type" ? this.#importedType(file, name) : this.#importedField(file, name)
  }

  #importedField(file: SourceFile, name: string): Meaning {
    const meanings = (key: string) =>
      this.importsOf(file, key, "value").map((item) => this.importedMeaning(file, item, "value", name))
    return meanings(name).find(Boolean) ?? meanings("*").find((meaning) => meaning?.kind === "field")
  }

  #importedType(file: SourceFile, name: string): Meaning {
    if (file.isPrelude) return topLevel(file, name) ?? this.modules.standard(name)
    const single = this.importsOf(file, name, "type")
    const found = firstOf(single, (item) => this.importedMeaning(file, item, "type"))
    if (found !== undefined || single.length > this.importsOf(file, name, "value").length) return found

    const wildcards = this.importsOf(file, "*", "type")
    const offered = (item: Import) => {
      const source = this.sourceOf(file, item)
      if (isOpaque(source, PACKAGE)) return this.modules.classIn(source.text, name, file)
      return source?.kind === "definition" ? this.importedMeaning(file, item, "type", name) : undefined
    }
    const known =
      this.modules.classIn(packageOf(file), name, file) ??
      firstOf(wildcards, offered) ??
      this.modules.classIn("java.lang", name, file)
    if (known !== undefined || !/^\p{Lu}/u.test(name)) return known
    const outside = wildcards.filter(
      (item) => isOpaque(this.sourceOf(file, item), PACKAGE) && !this.modules.isLoaded(item.from)
    )
    if (outside.length === 0) return undefined
    return { kind: "external", path: outside.length === 1 ? `${outside[0]!.from}.${name}` : name }
  }
}
