import type { Definition, Extension, Use, UseKind } from "../../../../schemas/facts.js"
import type { Declarations } from "../../../code/resolution/DeclarationResolver.js"
import { alternatives, type Declared } from "../../../code/resolution/Value.js"
import type { SourceFile } from "../../../code/resolution/Workspace.js"
import { OUTSIDE_MAPS } from "../prelude.js"
import { InterfaceResolver } from "./InterfaceResolver.js"
import { isCollection, pointee } from "./types.js"

/** For the key of a composite literal, the operation that holds the literal's type. */
const literalOf = ([, target]: Use) =>
  target[0] === "member" && target[1]?.[0] === "operation" && target[1][1] === "literal" ? target[1] : undefined

export class GoResolver extends InterfaceResolver {
  override extended(file: SourceFile, extension: Extension): Declared | undefined {
    return alternatives(pointee(this.evaluate(file, extension.target))).find((type) => type.kind === "instance")
  }

  override used(file: SourceFile, use: Use): Declarations {
    const [kind, target, , at] = use
    const literal = literalOf(use)
    if (literal !== undefined && target[0] === "member") {
      const made = this.underlying(pointee(this.evaluate(file, literal)))
      const asValue = () => (literal[2] === "local" ? [] : this.nameDeclarations(file, target[2], 0, at, "value"))
      if (isCollection(made) || (made?.kind === "external" && OUTSIDE_MAPS.has(made.path))) return asValue()
      // An outside type may be a struct or a map, so a key that spells a constant is in doubt.
      if (made?.kind === "external")
        return asValue()?.some(({ definition }) => definition?.kind === "constant") ? undefined : []
    }
    if (kind !== "construct" || target[0] === "name" || target[0] === "member")
      return this.declarations(file, target, "value")
    return alternatives(pointee(this.evaluate(file, target))).filter((type) => type.kind === "instance")
  }

  /** The grammar cannot always tell a type from a value, nor a field from a map's key. */
  override kindOfUse(use: Use, target: Definition | undefined): UseKind {
    const [kind] = use
    if (target?.kind === "class" || target?.kind === "trait" || target?.kind === "typeAlias")
      return kind === "read" ? "type" : kind
    return kind === "write" && (target?.kind === "field" || literalOf(use) === undefined) ? kind : "read"
  }
}
