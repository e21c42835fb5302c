import type { Expression } from "../../../../schemas/expression.js"
import { operationOn } from "../../../code/parsing/expressions.js"
import type { SyntaxNode } from "../../../code/parsing/SyntaxNode.js"
import { WHOLE_EXPORT } from "../names.js"
import { classOrInterface } from "./classes.js"
import { declare, define } from "./definitions.js"
import { generics, namedFunction, overloadable } from "./functions.js"
import { exportList, importStatement } from "./imports.js"
import { narrowedBy, narrowedByTag } from "./narrowing.js"
import { destructure } from "./patterns.js"
import type { Place } from "./Place.js"
import { unwrapped, isFunction, keyOf } from "./syntax.js"
import { pathOf, typeOf } from "./types.js"
import { valueOf } from "./values.js"
import { declarator } from "./variables.js"

const EXITS = new Set(["return_statement", "throw_statement", "continue_statement", "break_statement"])
const MAX_ALIAS_SIGNATURE = 200

const exits = (node: SyntaxNode | undefined): boolean =>
  node?.type === "statement_block" ? exits(node.named.at(-1)) : EXITS.has(node?.type ?? "")

const nested = (place: Place): Place => ({ ...place, scope: place.file.builder.scope(place.scope), exports: undefined })

const namespace = (node: SyntaxNode, place: Place): void => {
  const { builder } = place.file
  const [written, body] = [node.child("name"), node.child("body")]
  const isAmbient = place.isAmbient || node.parent?.type === "ambient_declaration"
  const inside = (written?.type === "string" ? [keyOf(written)] : (written?.text.split(".") ?? [])).reduce(
    (outer: Place, name, depth) => {
      const [scope, exports] = [builder.scope(outer.scope), builder.scope()]
      const index = define(outer, "module", name, node, body, { members: exports })
      declare({ ...outer, isAmbient: outer.isAmbient || depth > 0 }, node, name, ["definition", index])
      return { ...outer, scope, functionScope: scope, exports, module: index, parent: index, caller: index, isAmbient }
    },
    place
  )
  statements(body?.children ?? [], inside)
}

const exportStatement = (node: SyntaxNode, place: Place): void => {
  const [declaration, exports] = [node.child("declaration"), place.exports]
  if (declaration !== undefined) return statement(declaration, place)
  if (exports === undefined) return
  const written = node.child("value") ?? (node.find("=") && node.named[0])
  if (written === undefined) return exportList(node, exports, place)
  const value = unwrapped(written)
  const name = value?.child("name")?.text ?? "default"
  const exported: Expression = isFunction(value)
    ? ["definition", namedFunction(value, { name, declaration: node }, place)]
    : value?.type === "class"
      ? ["definition", classOrInterface(value, place)]
      : valueOf(written, place)
  place.file.builder.bind(exports, { name: node.find("=") ? WHOLE_EXPORT : "default", value: exported })
}

const switchStatement = (node: SyntaxNode, outer: Place): void => {
  const place = nested(outer)
  const subject = unwrapped(node.child("value"))
  valueOf(subject, outer)
  let labels: Array<SyntaxNode | undefined> = []
  for (const clause of node.child("body")?.named ?? []) {
    const body = clause.all("body")
    labels.push(clause.child("value"))
    valueOf(clause.child("value"), place)
    statements(body, narrowedByTag(place, subject, labels, true))
    if (exits(body.at(-1))) labels = []
  }
}

const statement = (node: SyntaxNode, place: Place): void => {
  const { builder } = place.file
  const name = node.child("name")?.text ?? ""
  switch (node.type) {
    case "comment":
      return
    case "import_statement":
      return importStatement(node, place)
    case "import_alias":
      return declare(place, node, node.named[0]?.text ?? "", pathOf(node.named[1], place))
    case "export_statement":
      return exportStatement(node, place)
    case "function_declaration":
    case "generator_function_declaration":
    case "function_signature": {
      const index = overloadable(node, { name }, place.scope, place)
      return index === undefined ? undefined : declare(place, node, name, ["definition", index], "value")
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
      const written = node.child("value")
      const index = define(
        place,
        "typeAlias",
        name,
        node,
        node.end - node.start > MAX_ALIAS_SIGNATURE ? written : undefined,
        { typeVariables: variables }
      )
      builder.facts.definitions[index]!.value = typeOf(written, { ...inside, parent: index }, true)
      return declare(place, node, name, ["definition", index], "type")
    }
    case "enum_declaration": {
      const variants = node
        .child("body")
        ?.named.map((each) => (valueOf(each.child("value"), place), keyOf(each.child("name") ?? each)))
      return declare(place, node, name, [
        "definition",
        define(place, "enum", name, node, node.child("body"), { variants })
      ])
    }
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
      const pattern = node.child("parameter") ?? (node.child("kind") && node.child("left"))
      destructure(pattern, item, inside, ({ text }, value) =>
        builder.bind(inside.scope, { name: text, value, space: "value" })
      )
      return statements(node.all("body"), inside)
    }
    case "statement_block":
    case "for_statement":
      return statements(
        node.children,
        node.parent?.type === "ambient_declaration" ? { ...place, isAmbient: false } : nested(place)
      )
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

export const statements = (nodes: ReadonlyArray<SyntaxNode>, start: Place): void => {
  const { scopes } = start.file.builder.facts
  let place = start
  for (const node of nodes) {
    if (!node.isNamed) continue
    const before = scopes[place.scope]!.bindings.length
    statement(node, isHoisted(node) ? start : place)
    // An early exit narrows types in a new scope. Declarations move back to the block's, where earlier functions see them.
    if (place !== start) scopes[start.scope]!.bindings.push(...scopes[place.scope]!.bindings.splice(before))
    if (node.type === "if_statement" && place.exports === undefined && exits(node.child("consequence")))
      place = narrowedBy(place, node.child("condition"), false)
  }
}
