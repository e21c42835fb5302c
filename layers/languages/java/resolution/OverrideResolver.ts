// Which methods override which.
import type { Definition } from "../../../../schemas/facts.js"
import type { Satisfied } from "../../../code/resolution/Resolver.js"
import type { Declared, Value } from "../../../code/resolution/Value.js"
import type { SourceFile } from "../../../code/resolution/Workspace.js"
import { isInherited, type Method, MethodResolver, methodSeenFrom } from "./MethodResolver.js"

const NONE: ReadonlyArray<never> = []

const isDerived = (type: Definition | undefined): type is Definition =>
  type !== undefined && (type.bases !== undefined || type.interfaces !== undefined || type.kind === "variant")

export abstract class OverrideResolver extends MethodResolver {
  override overridden({ definition, file }: Declared): ReadonlyArray<Declared> {
    const owner = file.facts.definitions[definition.parent ?? -1]
    if (!isDerived(owner) || definition.returnType === undefined || definition.visibility === "private") return NONE
    const namesakes = this.declaredMethods({ file, definition: owner }, definition.name)
    return namesakes.flatMap((method) =>
      method.definition === definition ? this.basesOf(method, definition.name) : NONE
    )
  }

  /** The nearest methods that one overrides along each of its class's supertypes. */
  basesOf(own: Method, name: string): ReadonlyArray<Declared> {
    if (own.isStatic) return NONE
    const supertypes = this.supertypes({ file: own.file, definition: own.owner })
    return supertypes.flatMap((supertype) => this.#overriddenIn(supertype, own, name))
  }

  /** There are several where a type inherits one signature from more than one interface. */
  #overriddenIn(type: Value, own: Method, name: string): ReadonlyArray<Declared> {
    if (type.kind !== "instance" || this.methods({ ...type, kind: "definition" }, name).length === 0) return NONE
    const all = this.ancestry(type).flatMap((ancestor): ReadonlyArray<Method> =>
      ancestor.kind !== "instance" || ancestor.definition === own.owner
        ? NONE
        : this.declaredMethods(ancestor, name).filter(
            (method) => isInherited(method) && this.overrides(own, methodSeenFrom(ancestor, method), method)
          )
    )
    const nearest: Array<Method> = []
    for (const method of all) if (!nearest.some((each) => this.#inherits(each, method.owner))) nearest.push(method)
    return nearest.flatMap(({ definition, file }) => (definition ? { file, definition } : NONE))
  }

  #inherits({ file, owner }: Method, base: Definition): boolean {
    return this.lineage({ file, definition: owner }).some(
      (type) => type.kind === "instance" && type.definition === base
    )
  }

  /** A class may implement an interface with methods from a superclass that knows nothing of it. */
  override satisfied({ definition, file }: Declared): ReadonlyArray<Satisfied> {
    if (definition.bases === undefined || definition.interfaces === undefined) return NONE
    return definition.interfaces.flatMap((clause) => {
      const trait = this.evaluate(file, clause)
      if (trait?.kind !== "instance") return NONE
      const required = this.lineage(trait).flatMap((type) =>
        type.kind === "instance" && !type.file.isPrelude ? this.methodsOf(type) : NONE
      )
      const methods = [...new Set(required.map(({ name }) => name))].flatMap((name) =>
        this.methods({ kind: "definition", file, definition }, name).flatMap((method): Satisfied["methods"] => {
          const { definition: inherited, owner } = method
          if (!inherited || method.file.isPrelude || owner === definition || owner.kind === "trait") return NONE
          return this.#overriddenIn(trait, method, name)
            .filter((base) => !this.#inherits(method, base.file.facts.definitions[base.definition.parent!]!))
            .map((base) => [{ file: method.file, definition: inherited }, base] as const)
        })
      )
      return methods.length === 0 ? NONE : { name: trait.definition.name, trait, methods }
    })
  }

  /** The methods that a field's generated accessors override. An inherited field of its name is only hidden. */
  override redeclared({ definition, file }: Declared): ReadonlyArray<Declared> {
    const owner = file.facts.definitions[definition.parent ?? -1]
    if (!isDerived(owner)) return NONE
    return (this.#accessors(owner, file)?.get(definition) ?? NONE).flatMap((name) =>
      this.declaredMethods({ file, definition: owner }, name).flatMap((method) =>
        method.field === definition ? this.basesOf(method, name) : NONE
      )
    )
  }

  /** The names of each field's generated accessors. */
  readonly #accessors = this.memo.keyed(({ members }: Definition, { facts }: SourceFile) => {
    const names = new Map<Definition | undefined, ReadonlyArray<string>>()
    for (const { definition, name, space } of facts.scopes[members ?? -1]?.bindings ?? NONE) {
      const field = space === "method" ? facts.definitions[definition ?? -1] : undefined
      if (field !== undefined) names.set(field, [...(names.get(field) ?? NONE), name])
    }
    return names
  })
}
