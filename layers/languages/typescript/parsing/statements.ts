import type { Expression } from "../../../../schemas/expression.js"
import { operationOn } from "../../../code/parsing/expressions.js"
import type { SyntaxNode } from "../../../code/parsing/SyntaxNode.js"
import { GLOBALS, WHOLE_EXPORT } from "../names.js"
import { classOrInterface } from "./classes.js"
import { declare, define, defineVariable, exportedName } from "./definitions.js"
import { documentedType } from "./docTypes.js"
import { chosenExport, generics, initialisedFunction, overloadable } from "./functions.js"
import { exportList, importStatement } from "./imports.js"
import { afterAssertion, narrowedBy, narrowedByTag } from "./narrowing.js"
import { isAnonymousSignature } from "./newerSyntax.js"
import { destructure, written } from "./patterns.js"
import type { Place } from "./Place.js"
import { keyOf, lastStep, unwrapped } from "./syntax.js"
import { pathOf, typeOf } from "./types.js"
import { valueOf } from "./values.js"
import { declarator } from "./variables.js"

const EXITS = new Set(["return_statement", "throw_statement", "continue_statement", "break_statement"])
const MAX_ALIAS_SIGNATURE = 200

const exits = (node: SyntaxNode | undefined): boolean =>
  node?.type === "statement_block" ? exits(node.named.at(-1)) : EXITS.has(node?.type ?? "")

const nested = (place: Place): Place => ({ ...place, scope: place.file.builder.scope(place.scope), exports: undefined })

/** A namespace that holds only types is no value, and may share its name with one. */
const declaresValues = (node: SyntaxNode): boolean =>
  /^(?:internal_module|module|statement_block|export_statement|expression_statement|ambient_declaration)$/.test(
    node.type
  )
    ? node.named.some((child) => child.field !== "name" && declaresValues(child))
    : node.type !== "interface_declaration" && node.type !== "type_alias_declaration"

const namespace = (node: SyntaxNode, place: Place): void => {
  const { builder } = place.file
  const [path, body] = [node.child("name"), node.child("body")]
  const isAmbient = place.isAmbient || node.parent?.type === "ambient_declaration"
  const space = declaresValues(node) ? undefined : "type"
  const inside = (path?.type === "string" ? [keyOf(path)] : (path?.text.split(".") ?? [])).reduce(
    (outer: Place, name, depth) => {
      const [scope, exports] = [builder.scope(outer.scope), builder.scope()]
      const index = define(outer, "module", name, node, body, { members: exports })
      declare({ ...outer, isAmbient: outer.isAmbient || depth > 0 }, node, name, ["definition", index], space)
      // `declare module "./a"` adds to that module, and sees what it exports.
      if (path?.type === "string") builder.glob(scope, ["operation", "module", name])
      return { ...outer, scope, functionScope: scope, exports, module: index, parent: index, caller: index, isAmbient }
    },
    place
  )
  statements(body?.children ?? [], inside)
  // An interface here is merged with the module's own, so it has to be renamed with that.
  for (const declaration of path?.type === "string" ? (body?.named ?? []) : []) {
    const name = (declaration.child("declaration") ?? declaration).child("name")
    if (name?.parent?.type === "interface_declaration")
      builder.use("type", ["member", ["operation", "module", keyOf(path)], name.text], name.start)
  }
}

/** The place inside `declare global`. */
const globalBlock = (place: Place): Place => {
  const { builder } = place.file
  const exports = builder.scope()
  builder.bind(builder.facts.members!, { name: GLOBALS, value: ["record", exports] })
  return { ...place, exports, isAmbient: true }
}

const enumeration = (node: SyntaxNode, name: string, outer: Place): number => {
  const { builder } = outer.file
  // A member's value may name the members before it.
  const scope = builder.scope(outer.scope)
  const index = define(outer, "enum", name, node, node.child("body"), { members: scope })
  const place = { ...outer, scope, parent: index }
  builder.facts.definitions[index]!.variants = node.child("body")?.named.map((member) => {
    const variant = keyOf(member.child("name") ?? member)
    const definition = defineVariable(place, "variant", variant, member, { visibility: "public" })
    valueOf(member.child("value"), place)
    builder.bind(scope, {
      name: variant,
      value: ["operation", "literal", `${name}.${variant}`],
      side: "static",
      definition
    })
    return variant
  })
  return index
}

const exportStatement = (node: SyntaxNode, place: Place): void => {
  const [declaration, exports] = [node.child("declaration"), place.exports]
  if (declaration !== undefined) return statement(declaration, place)
  if (exports === undefined) return
  const given = node.child("value") ?? (node.find("=") && node.named[0])
  if (given === undefined) return exportList(node, exports, place)
  const value = unwrapped(given)
  const declared = documentedType(node, place)
  const naming = { name: exportedName(value), declaration: node, details: { value: declared ?? undefined } }
  const index = value?.type === "class" ? classOrInterface(value, place) : initialisedFunction(given, naming, place)
  const isPassedOn = given.type === "identifier"
  const exported: Expression =
    index !== undefined
      ? ["definition", index]
      : isPassedOn
        ? pathOf(given, place)
        : chosenExport(given, node, place, declared)
  if (isPassedOn) place.file.builder.use("import", exported, given.start)
  place.file.builder.bind(exports, { name: node.find("=") ? WHOLE_EXPORT : "default", value: exported })
}

/** `import A = N.A` gives a definition another name, as any import does. */
const importAlias = (node: SyntaxNode, place: Place): void => {
  const [[name, path], { facts }] = [node.named, place.file.builder]
  const value = pathOf(path, place)
  for (let step = path; step !== undefined; step = step.named[0])
    place.file.builder.use("import", pathOf(step, place), lastStep(step).start)
  declare(place, node, name?.text ?? "", value)
  for (const scope of [place.scope, place.exports]) {
    const binding = facts.scopes[scope ?? -1]?.bindings.at(-1)
    if (binding?.value === value) binding.isModule = true
  }
}

const switchStatement = (node: SyntaxNode, outer: Place): void => {
  const place = nested(outer)
  const subject = unwrapped(node.child("value"))
  valueOf(subject, outer)
  const clauses = node.child("body")?.named ?? []
  const cases = clauses.flatMap((clause) => clause.child("value") ?? [])
  let labels: Array<SyntaxNode | undefined> = []
  for (const clause of clauses) {
    const body = clause.all("body")
    labels.push(clause.child("value"))
    valueOf(clause.child("value"), place)
    const isDefault = clause.type === "switch_default" && labels.length === 1
    statements(body, narrowedByTag(place, subject, isDefault ? cases : labels, !isDefault))
    if (exits(body.at(-1))) labels = []
  }
}

const statement = (node: SyntaxNode, place: Place): void => {
  const { builder } = place.file
  const name = isAnonymousSignature(node) ? "default" : (node.child("name")?.text ?? "")
  switch (node.type) {
    case "comment":
      return
    case "import_statement":
      return importStatement(node, place)
    case "import_alias":
      return importAlias(node, place)
    case "export_statement":
      return exportStatement(node, place)
    case "function_declaration":
    case "generator_function_declaration":
    case "function_signature": {
      const index = overloadable(node, { name }, place.scope, place)
      // In JavaScript, a constructor function also names a type.
      const space = place.file.isJavaScript && /^[A-Z]/.test(name) ? undefined : "value"
      return index === undefined ? undefined : declare(place, node, name, ["definition", index], space)
    }
    case "class_declaration":
    case "abstract_class_declaration":
    case "interface_declaration":
      return declare(
        place,
        node,
        name,
        ["definition", classOrInterface(node, place)],
        node.type === "interface_declaration" ? "type" : undefined
      )
    case "type_alias_declaration": {
      const { place: inside, variables } = generics(node, place)
      const type = node.child("value")
      const index = define(
        place,
        "typeAlias",
        name,
        node,
        node.end - node.start > MAX_ALIAS_SIGNATURE ? type : undefined,
        { typeVariables: variables }
      )
      builder.facts.definitions[index]!.value = typeOf(type, { ...inside, parent: index }, true)
      return declare(place, node, name, ["definition", index], "type")
    }
    case "enum_declaration":
      return declare(place, node, name, ["definition", enumeration(node, name, place)])
    case "internal_module":
    case "module":
      return namespace(node, place)
    case "variable_declarator":
      return declarator(node, place)
    case "return_statement": {
      const value = valueOf(node.named[0], place, place.returns?.expected)
      return void place.returns?.values.push(value)
    }
    case "if_statement": {
      const test = node.child("condition")
      const [consequence, alternative] = [node.child("consequence"), node.child("alternative")]
      valueOf(test, place)
      if (consequence !== undefined) statement(consequence, narrowedBy({ ...place, exports: undefined }, test, true))
      return alternative && statement(alternative, narrowedBy({ ...place, exports: undefined }, test, false))
    }
    case "switch_statement":
      return switchStatement(node, place)
    case "for_in_statement":
    case "catch_clause": {
      const inside = nested(place)
      const items = valueOf(node.child("right"), place)
      const item = node.child("operator")?.type === "of" ? operationOn("element", items) : null
      const isDeclared = node.type === "catch_clause" || node.child("kind") !== undefined
      destructure(node.child("parameter") ?? node.child("left"), item, inside, (target, value) =>
        isDeclared ? builder.bind(inside.scope, { name: target.text, value, space: "value" }) : written(target, place)
      )
      return statements(node.all("body"), inside)
    }
    case "statement_block":
    case "for_statement":
      return statements(node.children, node.parent?.type === "ambient_declaration" ? globalBlock(place) : nested(place))
    case "ambient_declaration":
    case "lexical_declaration":
    case "variable_declaration":
    case "expression_statement":
    case "try_statement":
    case "finally_clause":
    case "else_clause":
    case "while_statement":
    case "do_statement":
    case "labeled_statement":
    case "with_statement":
    case "ERROR":
      return statements(node.children, place)
    default:
      return void valueOf(node, place)
  }
}

const isHoisted = ({ type }: SyntaxNode): boolean =>
  /function_declaration|class_declaration|interface_decl|type_alias_decl/.test(type)

const ADDS_MEMBERS = /^(?:Object\.\w+\(|(?:\w+\.)?inherits\()?([\w$]+)(?:\.prototype\b|\.[\w$]+ =|,)/

/** A function is hoisted, so `A.prototype.m = …` may come before it. Then it is read first. */
const withConstructorsFirst = (nodes: ReadonlyArray<SyntaxNode>): Iterable<SyntaxNode> => {
  const functions = nodes.filter(({ type }) => type === "function_declaration")
  if (functions.length === 0) return nodes
  const byName = new Map(functions.map((node) => [node.child("name")?.text, node]))
  const extendedBy = ({ text, type }: SyntaxNode) =>
    type === "expression_statement" ? byName.get(ADDS_MEMBERS.exec(text)?.[1]) : undefined
  return new Set(nodes.flatMap((node) => [extendedBy(node) ?? node, node]))
}

export const statements = (nodes: ReadonlyArray<SyntaxNode>, start: Place): void => {
  const { scopes } = start.file.builder.facts
  let place = start
  for (const node of start.file.isJavaScript ? withConstructorsFirst(nodes) : nodes) {
    if (!node.isNamed) continue
    const before = scopes[place.scope]!.bindings.length
    statement(node, isHoisted(node) ? start : place)
    // An early exit narrows types in a new scope. Declarations move back to the block's, where earlier functions see them.
    if (place !== start) scopes[start.scope]!.bindings.push(...scopes[place.scope]!.bindings.splice(before))
    if (node.type === "if_statement" && place.exports === undefined && exits(node.child("consequence")))
      place = narrowedBy(place, node.child("condition"), false)
    if (node.type === "expression_statement" && place.exports === undefined) place = afterAssertion(place, node)
  }
}
