import type { Expression, Space } from "../../../../schemas/expression.js"
import type { Call, Extension, Use } from "../../../../schemas/facts.js"
import { allOf, type Declarations, declarationsIn } from "../../../code/resolution/DeclarationResolver.js"
import { alternatives, type Declared, firstOf, isOpaque, type Value } from "../../../code/resolution/Value.js"
import type { SourceFile } from "../../../code/resolution/Workspace.js"
import { operandsOf } from "./CallResolver.js"
import { DefaultBuildResolver } from "./DefaultBuildResolver.js"
import { isForeign, isTrait, type Query } from "./ImplResolver.js"
import { targetsOf } from "./Impls.js"
import { isAbstract, isTypePath, RETURNING } from "./MethodResolver.js"
import { OperationResolver } from "./OperationResolver.js"

/**
 * Finds the definition behind each use. It is the last of a chain, in which each builds on the one before: paths,
 * impls, methods, calls and operations. Throughout, a reference has the type of what it refers to.
 */
export class RustResolver extends OperationResolver {
  readonly #defaultBuild = new DefaultBuildResolver(this.workspace, this.modules, this.impls)

  /** Code of the default build calls the alternative that this build has. The others are only referenced. */
  override targets(file: SourceFile, call: Call): ReadonlyArray<Declared> {
    const all = super.targets(file, call)
    const isOff = (target: Declared) => this.modules.isOff(target.file, target.definition.condition)
    if (
      (all.length < 2 && !all.some(isOff)) ||
      this.modules.isOff(file, file.facts.definitions[call.caller ?? -1]?.condition)
    )
      return all
    const built = this.#defaultBuild.targets(file, call)
    const fitting = all.filter(({ definition }) => built.some((each) => each.definition === definition))
    return fitting.every(isOff) ? fitting : fitting.filter((target) => !isOff(target))
  }

  override extended(file: SourceFile, extension: Extension): Declared | undefined {
    const target = targetsOf(this, file, extension).find((each) => each.kind === "instance")
    return extension.traitName !== undefined && target?.definition.kind === "trait" ? undefined : target
  }

  override calleeDeclarations(file: SourceFile, call: Call): Declarations {
    if (call.callee?.[0] === "name") return this.declarations(file, call.callee, "value")
    if (call.callee?.[0] !== "member") return undefined
    const callee = this.callee(file, call)
    // Which of a type's `From` impls runs is not known.
    if (isOpaque(callee, RETURNING))
      return /^(from|try_from|from_str)$/.test(callee.text) && !isForeign(callee.items[0]) ? undefined : []
    const isHeld = callee?.kind === "function" && callee.definition === undefined && call.form !== "method"
    return isHeld ? this.declarations(file, call.callee, "value") : declarationsIn(callee)
  }

  override used(file: SourceFile, [kind, target]: Use): Declarations {
    const [object, name] = target[0] === "member" ? [target[1], target[2]] : []
    if (object?.[0] === "import" && name !== undefined) {
      return declarationsIn(this.importStep(file, file.facts.imports[object[1]]!, name))
    }
    if (object?.[0] === "operation" && name !== undefined) {
      const [, operation, detail, first, second] = object
      switch (operation) {
        case "macros":
          return this.#macrosIn(
            typeof detail === "string" && detail !== "" ? this.workspace.file(detail) : file,
            detail,
            name
          )
        case "fields":
          return this.#fieldsOf(this.withField(this.evaluate(file, first), name), name)
        case "declared":
          return this.#fieldsOf(this.shapeOf(file, first), name)
        case "literal":
          return this.declarations(file, first, "type")
        case "operands":
        case "conversion":
          return this.#run(file, name, first, second, operation === "conversion")
      }
    }
    if (kind === "call") return this.declarations(file, target, "macro")
    // A constant may be a type's argument.
    return (
      (kind === "type" ? this.declarations(file, target, "type") : undefined) ??
      this.declarations(file, target, "value")
    )
  }

  /** The macros of a name in one definition, given by its index, or else those outside functions. */
  #macrosIn(file: SourceFile | undefined, owner: string | number, name: string): Declarations {
    const found = file && this.macrosOf(file)?.get(name)
    return found
      ?.filter(({ parent = -1 }) =>
        typeof owner === "number" ? parent === owner : file!.facts.definitions[parent]?.kind !== "function"
      )
      .map((definition) => ({ file: file!, definition }))
  }

  #fieldsOf(owner: Value | undefined, name: string): Declarations {
    return allOf(
      alternatives(owner).map((each) => {
        if (each.kind !== "instance" && each.kind !== "definition") return isForeign(each) ? [] : undefined
        const { definition, file } = each
        return this.declaredBy(
          file,
          definition.members === undefined ? [] : this.bindings(file, definition.members, name, "value"),
          "value"
        )
      })
    )
  }

  /** The method of a standard trait's impl that an operator or `into` runs. */
  #run(
    file: SourceFile,
    name: string,
    left: Expression | undefined,
    right: Expression | undefined,
    needsArgument: boolean
  ): Declarations {
    const query: Query = { name, space: "value", first: () => this.evaluate(file, right) }
    return alternatives(this.asType(this.evaluate(file, left))).flatMap((type) => {
      const impls = this.candidates(type, query).filter((impl) => !impl.file.isPrelude && isForeign(impl.trait))
      const fitting =
        needsArgument && impls.length > 0 ? this.forArgument(impls, type, this.asType(query.first!())) : impls
      return this.chosen(type, query, fitting).flatMap((impl) => declarationsIn(this.itemIn(impl, type, query)) ?? [])
    })
  }

  override declarations(file: SourceFile, expression: Expression | undefined, space: Space): Declarations {
    const [type, trait] = (expression?.[0] === "member" && operandsOf(expression[1], "as")) || []
    if (expression?.[0] !== "member" || trait === undefined) return super.declarations(file, expression, space)
    const [self, declaring] = [this.asType(this.evaluate(file, type)), this.evaluate(file, trait)]
    const query: Query = { name: expression[2], space, trait: declaring }
    const own = self && !isAbstract(self) ? this.#itemDeclarations(self, query) : undefined
    return own?.length ? own : declaring && this.memberDeclarations(declaring, query.name, space)
  }

  override memberDeclarations(object: Value, name: string, space: Space): Declarations {
    if (object.kind === "module") return declarationsIn(this.member(object, name, space))
    if (object.kind === "external" && !isTypePath(object)) return []
    if (object.kind === "union") return super.memberDeclarations(object, name, space)
    return allOf(alternatives(this.asType(object)).map((type) => this.#itemDeclarations(type, { name, space })))
  }

  /** An associated constant or type of a trait's impl is used together with the trait's own, as no edge joins the two. */
  #itemDeclarations(type: Value, query: Query): Declarations {
    const { name, space } = query
    if (type.kind === "instance" && type.definition.variants?.includes(name))
      return declarationsIn(this.itemOf(type, query))
    const inTrait = (trait: Value | undefined) =>
      isTrait(trait) ? this.inheritedDeclarations(trait, name, space, "instance") : undefined
    const declared = isAbstract(type) ? firstOf(this.traitsOf(type), inTrait) : undefined
    if (declared !== undefined) return declared
    const found = this.chosen(type, query).map((impl) => {
      const own = this.declaredBy(impl.file, this.bindings(impl.file, impl.extension.members, name, space), space)
      return own?.[0]?.definition?.kind === "function" ? own : allOf([own, inTrait(impl.trait)])
    })
    return allOf(found) ?? (isForeign(type) ? [] : undefined)
  }
}
