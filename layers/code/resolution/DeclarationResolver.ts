import type { Expression, Space } from "../../../schemas/expression.js"
import type { Binding, Definition } from "../../../schemas/facts.js"
import { isVariable } from "../parsing/variables.js"
import { genericInstance } from "./generics.js"
import { NameResolver } from "./NameResolver.js"
import { alternatives, firstOf, type InstanceValue, type Value } from "./Value.js"
import type { SourceFile } from "./Workspace.js"

/** A loaded definition, or with none a whole file. */
export interface Declaration {
  readonly file: SourceFile
  readonly definition?: Definition | undefined
}

/** What a name denotes. It is empty for a local or for code that is not loaded, and `undefined` where that is not known. */
export type Declarations = ReadonlyArray<Declaration> | undefined

const NONE: ReadonlyArray<never> = []

/** What is known of several alternatives together. */
export const allOf = (each: ReadonlyArray<Declarations>): Declarations =>
  each.length === 1 ? each[0] : each.some(Boolean) ? each.flatMap((found) => found ?? NONE) : undefined

/** The declarations that a value is, as opposed to those that it is an instance of. */
export const declarationsIn = (value: Value | undefined): Declarations =>
  value &&
  alternatives(value).filter(
    (each): each is Value & Declaration =>
      (each.kind === "module" || each.kind === "definition" || (each.kind === "function" && !!each.definition)) &&
      !each.file.isPrelude
  )

/**
 * Finds the definition that a name or a member denotes, where `NameResolver` finds its type. They differ for a field,
 * whose type is another definition, and for a local variable, which denotes none whatever it holds.
 */
export abstract class DeclarationResolver extends NameResolver {
  declarations(file: SourceFile, expression: Expression | undefined, space: Space): Declarations {
    switch (expression?.[0]) {
      case "name":
        return this.nameDeclarations(file, expression[1], expression[2], expression[3], space)
      case "member": {
        const object = this.qualifier(file, expression[1], space)
        return object && this.memberDeclarations(object, expression[2], space)
      }
      default: {
        const value = this.refer(file, expression, space)
        return value?.kind === "instance" && !value.file.isPrelude ? [value] : declarationsIn(value)
      }
    }
  }

  nameDeclarations(file: SourceFile, name: string, scope: number, at: number, space: Space): Declarations {
    const { scopes } = file.facts
    let position = at
    for (let index: number | undefined = scope; index !== undefined; index = scopes[index]!.parent) {
      const all = this.bindings(file, index, name, space)
      const bindings =
        all.length === 0
          ? all
          : this.reaching(
              all.filter(({ narrows }) => !narrows),
              position
            )
      const declared = bindings.length === 0 ? undefined : this.declaredBy(file, bindings, space)
      if (declared !== undefined) return declared
      // A glob here hides what lies further out, and `lookUp` knows the language's rules for those.
      if (bindings.length > 0 || scopes[index]!.globs !== undefined) break
      if (scopes[index]!.isDeferred) position = Infinity
    }
    return declarationsIn(this.lookUp(file, name, scope, at, space))
  }

  memberDeclarations(object: Value, name: string, space: Space): Declarations {
    switch (object.kind) {
      case "union":
      case "intersection":
        return allOf(object.items.map((item) => item && this.memberDeclarations(item, name, space)))
      case "variable":
        return firstOf(this.boundsOf(object), (bound) => this.memberDeclarations(bound, name, space))
      case "record":
        return this.recordDeclarations(object.file, object.scope, name, space)
      case "instance":
      case "definition": {
        const side = object.kind === "instance" ? "instance" : "static"
        const isAlias = object.kind === "definition" && object.definition.kind === "typeAlias"
        const type =
          object.kind === "instance" ? object : isAlias ? this.instantiate(object, []) : genericInstance(object)
        const found = type?.kind === "instance" ? this.inheritedDeclarations(type, name, space, side) : undefined
        if (found !== undefined) return found
      }
    }
    return declarationsIn(this.member(object, name, space))
  }

  /** The member that the first of a type's lineage declares, from the position `skip` on. */
  inheritedDeclarations(
    type: InstanceValue,
    name: string,
    space: Space,
    side: Binding["side"],
    skip = 0
  ): Declarations {
    const lineage = this.lineage(type)
    for (let position = skip; position < lineage.length; position++) {
      const ancestor = lineage[position]!
      if (ancestor.kind === "instance") {
        const bindings = this.ownBindings(ancestor, name, space, side)
        if (bindings.length > 0) return this.declaredBy(ancestor.file, bindings, space)
      } else if (ancestor.kind !== "external") {
        const found = this.memberDeclarations(ancestor, name, space)
        if (found !== undefined) return found
      }
    }
    return undefined
  }

  /** A member of an object or a structural type, by its own bindings or else by those that it spreads. */
  recordDeclarations(file: SourceFile, scope: number, name: string, space: Space): Declarations {
    const bindings = this.reaching(this.bindings(file, scope, name, space), Infinity)
    if (bindings.length > 0) return this.declaredBy(file, bindings, space)
    return this.searchGlobs(file, scope, name, space, (namespaces) =>
      firstOf(namespaces.toReversed(), (spread) =>
        spread && spread.kind !== "external" ? this.memberDeclarations(spread, name, space) : undefined
      )
    )
  }

  /** What bindings of one name declare, or lead to through imports. */
  declaredBy(file: SourceFile, bindings: ReadonlyArray<Binding>, space: Space): Declarations {
    if (file.isPrelude) return NONE
    return allOf(
      bindings.map((binding) => {
        if (binding.definition !== undefined) return [{ file, definition: file.facts.definitions[binding.definition]! }]
        return isVariable(binding) ? NONE : declarationsIn(this.bound(file, [binding], space))
      })
    )
  }
}
