import type { Expression, Operation, Space } from "../../../../schemas/expression.js"
import { substitute, substitutionOf } from "../../../code/resolution/generics.js"
import { across, alternatives, isStandard, opaque, type Value } from "../../../code/resolution/Value.js"
import type { SourceFile } from "../../../code/resolution/Workspace.js"
import { STD } from "../prelude.js"
import { CallResolver } from "./CallResolver.js"
import { PROJECTION } from "./MethodResolver.js"

/** The types of Rust's own kinds of expression, which the extractor writes as operations. */
export class OperationResolver extends CallResolver {
  /** The first of a value's type and what that dereferences to that has a field. */
  protected withField(value: Value | undefined, name: string): Value | undefined {
    return this.autoderef(value, (type) => {
      if (type.kind !== "instance") return type.kind === "tuple" ? type : undefined
      return type.definition.kind === "class" && this.ownBindings(type, name, "value", "instance").length > 0
        ? type
        : undefined
    })
  }

  #field(value: Value | undefined, name: string): Value | undefined {
    return across(this.withField(value, name), (type) => {
      if (type.kind !== "instance") return type.kind === "tuple" ? type.items[Number(name)] : undefined
      const field = this.asType(substitute(this.fieldOf(type, name), substitutionOf(type)))
      const declared = isStandard(value, "Projected")
        ? this.inheritedDeclarations(type, name, "value", "instance")
        : undefined
      return declared?.[0]?.definition?.decorators?.includes("pin") ? this.standard(STD, "Pin", field) : field
    })
  }

  /** The variant, or else the type, that a pattern or a struct literal names. */
  protected shapeOf(file: SourceFile, path: Expression | undefined): Value | undefined {
    return across(this.refer(file, path, "type") ?? this.refer(file, path, "value"), (shape) =>
      shape.kind === "definition" && shape.definition.kind === "variant" ? shape : this.asType(shape)
    )
  }

  /** What the pattern `path { name }` binds when it matches `value`. */
  #destructure(pattern: Value | undefined, name: string, value: Value | undefined): Value | undefined {
    return across(pattern, (shape) => {
      const type = this.asType(shape)
      if (type?.kind !== "instance" || (shape.kind !== "definition" && shape.kind !== "instance")) return undefined
      const matched = this.autoderef(value, (each) =>
        each.kind === "instance" && each.definition === type.definition ? each : undefined
      )
      const known = alternatives(matched).find((each) => each.kind === "instance") ?? type
      return this.asType(substitute(this.fieldOf(shape, name), substitutionOf(known)))
    })
  }

  #unwrapped(value: Value | undefined): Value | undefined {
    return across(this.asType(value), (type) => {
      if (isStandard(type, "Poll")) return this.standard(STD, "Poll", this.#unwrapped(type.arguments[0]))
      return isStandard(type, "Option", "Result") ? this.asType(type.arguments[0]) : undefined
    })
  }

  /** An annotation with its `_` holes filled from the value. */
  #filled(declared: Value | undefined, actual: Value | undefined): Value | undefined {
    if (declared?.kind !== "instance" || actual?.kind !== "instance" || declared.definition !== actual.definition)
      return declared ?? actual
    return { ...declared, arguments: declared.arguments.map((each, at) => this.#filled(each, actual.arguments[at])) }
  }

  /** In `<&T as Trait>::Name`, the reference chooses the impl. */
  override refer(file: SourceFile, expression: Expression | undefined, space: Space): Value | undefined {
    const cast = expression?.[0] === "member" && space === "type" ? expression[1] : undefined
    if (expression?.[0] !== "member" || cast?.[0] !== "operation" || cast[1] !== "as" || cast[2] === 0)
      return super.refer(file, expression, space)
    return opaque(PROJECTION, expression[2], this.evaluate(file, cast[3]), opaque("borrow", String(cast[2])))
  }

  override operation(file: SourceFile, [, name, detail, ...operands]: Operation, space: Space): Value | undefined {
    const at = (index: number) => this.evaluate(file, operands[index])
    switch (name) {
      case "standard":
        return this.standard(STD, String(detail), ...operands.map((_, index) => at(index)))
      case "crate":
        return this.rootOf((typeof detail === "string" && this.workspace.file(detail)) || file)
      case "extern":
        return this.modules.extern(file, String(detail)) ?? this.member(this.rootOf(file), String(detail), space)
      case "self":
        return { kind: "module", file, definition: file.facts.definitions[Number(detail)] }
      case "super":
        return across(at(0), (module) => (module.kind === "module" ? this.modules.parentOf(module) : undefined))
      case "mod": {
        const child = this.modules.fileOf(file.facts.submodules![Number(detail)]!)
        return child && { kind: "module", file: child }
      }
      case "as":
      case "&":
      case "&mut":
        return at(0)
      case "target":
        return across(this.asType(at(0)), (type) => this.associated(type, "Deref", "Target"))
      case "slice":
        return across(at(0), (type) =>
          isStandard(type, "String", "Vec") ? this.associated(type, "Deref", "Target") : type
        )
      case "inferred":
        return this.refer(file, operands[0], space)
      case "argument":
        return across(this.asType(at(0)), (type) =>
          type.kind === "instance" ? type.arguments[Number(detail)] : undefined
        )
      case "holding":
        return across(at(0), (type) =>
          type.kind === "instance" && type.file.isPrelude
            ? this.#filled(type, {
                ...type,
                arguments: operands
                  .slice(1)
                  .map((_, index) => this.asType(at(index + 1)))
                  .slice(-type.arguments.length)
              })
            : type
        )
      case "literal":
        return this.asType(this.refer(file, operands[0], "type"))
      case "field":
        return this.#field(at(0), String(detail))
      case "destructure":
        return this.#destructure(this.shapeOf(file, operands[0]), String(detail), at(1))
      case "try":
        return this.#unwrapped(at(0))
      case "ready":
        return across(at(0), (type) => (isStandard(type, "Poll") ? type.arguments[0] : undefined))
      case "await":
        return this.awaited(at(0))
      case "element":
        return this.element(at(0))
      case "index":
        return this.asType(this.resultOf(this.methodOf(at(0), { name: "index", space: "value" })))
      case "collect":
        return this.#collected(at(0), this.element(at(1)))
      case "dereference":
        return across(at(0), (type) => (isStandard(type, "Pointer", "Box", "Pin", "Guard") ? type.arguments[0] : type))
      case "operator":
        return across(at(0), (type) =>
          type.kind === "instance" && type.file.isPrelude
            ? type
            : this.asType(this.resultOf(this.methodOf(type, { name: String(detail), space: "value" })))
        )
      case "annotated":
        return this.#filled(at(0), at(1))
      case "either":
        return operands.reduce<Value | undefined>(
          (known, _, index) =>
            known?.kind === "instance" && known.arguments.every(Boolean)
              ? known
              : this.#filled(known, this.asType(at(index))),
          undefined
        )
      default:
        return undefined
    }
  }

  /** The collection that `collect` was told to make, with its `_` filled. */
  #collected(collection: Value | undefined, item: Value | undefined): Value | undefined {
    if (isStandard(collection, "Result", "Option")) {
      return {
        ...collection,
        arguments: [this.#collected(collection.arguments[0], this.#unwrapped(item)), collection.arguments[1]]
      }
    }
    if (collection?.kind !== "instance" || !collection.file.isPrelude) return collection
    const items = isStandard(collection, "HashMap") && item?.kind === "tuple" ? item.items : [item]
    return this.#filled(collection, { ...collection, arguments: items })
  }
}
