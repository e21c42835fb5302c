import type { Expression } from "../../../../schemas/expression.js"
import { operationOn } from "../../../code/parsing/expressions.js"
import type { SyntaxNode } from "../../../code/parsing/SyntaxNode.js"
import { resultAt, typeDeclaration, valueDeclaration } from "./definitions.js"
import { defineFunction, functionDeclaration } from "./functions.js"
import { imports } from "./imports.js"
import { codeIn, firstIn, isCode, type Place } from "./Place.js"
import { typeOf } from "./types.js"
import { valueOf } from "./values.js"

const children = (node: SyntaxNode, place: Place): void => {
  for (const child of node.children) if (child.isNamed) statement(child, place)
}

/** The left of `:=`, or else of `=`. A name that the block has already is assigned to, and keeps its type. */
const assign = (node: SyntaxNode, valueAt: (position: number) => Expression, place: Place): void => {
  const { locals } = place.file
  const declares = node.find(":=") !== undefined
  codeIn(node.child("left")).forEach((target, position) => {
    if (!declares || locals.isInBlock(target.text)) valueOf(target, place, "write")
    else locals.declare(target.text, valueAt(position), place.scope, target.start)
  })
}

const shortDeclaration = (node: SyntaxNode, place: Place): void => {
  const [names, given] = [codeIn(node.child("left")), codeIn(node.child("right"))]
  const values = given.map((value, position): Expression => {
    const name = value.type === "func_literal" ? names[position]?.text : undefined
    return name === undefined || name === "_" || place.file.locals.isInBlock(name)
      ? valueOf(value, place)
      : ["definition", defineFunction(name, value, place, node)]
  })
  assign(
    node,
    (position) => (values.length < names.length ? resultAt(values[0] ?? null, position) : values[position]!),
    place
  )
}

/** In a case of one type the variable has that type, and in any other the type of what is tested. */
const typeSwitch = (node: SyntaxNode, place: Place): void => {
  const { locals } = place.file
  statement(node.child("initializer"), place)
  const [alias, tested] = [firstIn(node.child("alias")), valueOf(node.child("value"), place)]
  for (const clause of node.children) {
    if (clause.type !== "type_case" && clause.type !== "default_case") continue
    const listed = clause.all("type").filter(isCode)
    const types = listed.map((type) => (type.text === "nil" ? tested : typeOf(type, place)))
    locals.enter()
    if (alias !== undefined)
      locals.declare(alias.text, types.length === 1 ? types[0]! : tested, place.scope, clause.start)
    statement(clause.find("statement_list"), place)
    locals.leave()
  }
}

export const statement = (node: SyntaxNode | undefined, place: Place): void => {
  const { locals } = place.file
  switch (node?.type) {
    case undefined:
    case "comment":
    case "package_clause":
      return
    case "source_file":
    case "statement_list":
    case "expression_statement":
    case "return_statement":
    case "labeled_statement":
    case "for_clause":
    case "ERROR":
      return children(node, place)
    case "block":
    case "if_statement":
    case "for_statement":
    case "expression_switch_statement":
    case "select_statement":
    case "expression_case":
    case "default_case":
    case "communication_case":
      locals.enter()
      children(node, place)
      return locals.leave()
    case "type_switch_statement":
      locals.enter()
      typeSwitch(node, place)
      return locals.leave()
    case "short_var_declaration":
      return shortDeclaration(node, place)
    case "assignment_statement":
      valueOf(node.child("right"), place)
      for (const target of codeIn(node.child("left"))) valueOf(target, place, "write")
      return
    case "inc_statement":
    case "dec_statement":
      return void valueOf(firstIn(node), place, "write")
    case "range_clause": {
      const ranged = valueOf(node.child("right"), place)
      return assign(node, (position) => operationOn("range", ranged, position), place)
    }
    case "receive_statement": {
      const received = valueOf(node.child("right"), place)
      return assign(node, (position) => (position === 0 ? received : null), place)
    }
    case "var_declaration":
    case "const_declaration":
      return valueDeclaration(node, place)
    case "type_declaration":
      return typeDeclaration(node, place)
    case "function_declaration":
    case "method_declaration":
      return functionDeclaration(node, place)
    case "import_declaration":
      return imports(node, place)
    default:
      valueOf(node, place)
  }
}
