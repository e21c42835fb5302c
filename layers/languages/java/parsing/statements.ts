// Statements, and how far the variables that they declare are in scope.
import type { Expression } from "../../../../schemas/expression.js"
import { operationOn } from "../../../code/parsing/expressions.js"
import type { SyntaxNode } from "../../../code/parsing/SyntaxNode.js"
import { constructorCall, either } from "./calls.js"
import { assuming, condition, type Matches } from "./conditions.js"
import { isTypeDeclaration, typeDeclaration } from "./definitions.js"
import { useAnnotations } from "./modifiers.js"
import { declarator, declaredType, declareLocal, pattern } from "./patterns.js"
import type { Exit, Place } from "./Place.js"
import { firstCode, isCode, lastCode } from "./syntax.js"
import { listedIn, typeOf, VOID, withDimensions } from "./types.js"
import { valueOf } from "./values.js"

const each = (node: SyntaxNode, place: Place): void => {
  for (const child of node.children) if (child.isNamed) statement(child, place)
}

/** Runs `read`, and then forgets the variables and local classes that it declared. */
const scoped = (node: SyntaxNode | undefined, place: Place, read: (node: SyntaxNode, place: Place) => void): void => {
  if (node === undefined) return
  const { file, scope } = place
  const { mark } = file.variables
  read(node, place)
  file.variables.release(mark)
  place.scope = scope
}

/** Whether a statement surely does not run on to the next. */
const leaves = (node: SyntaxNode | undefined): boolean => {
  if (node?.type === "block") return leaves(lastCode(node))
  if (node?.type === "if_statement") return leaves(node.child("consequence")) && leaves(node.child("alternative"))
  return /^(return|throw|break|continue|yield)_/.test(node?.type ?? "")
}

/** Where one branch leaves, what the other may assume holds after the statement too. */
const branches = (node: SyntaxNode, place: Place): void => {
  const [consequence, alternative] = [node.child("consequence"), node.child("alternative")]
  const { whenFalse, whenTrue } = condition(node.child("condition"), place)
  assuming(whenTrue, place, () => scoped(consequence, place, statement))
  assuming(whenFalse, place, () => scoped(alternative, place, statement))
  if (whenFalse.length > 0 && leaves(consequence)) place.file.variables.restore(whenFalse)
  if (whenTrue.length > 0 && leaves(alternative)) place.file.variables.restore(whenTrue)
}

/** `while`, `do` and a plain `for`. After a loop, its condition is false. */
const loop = (node: SyntaxNode, place: Place): void => {
  const { variables } = place.file
  const { mark } = variables
  let after: Matches["whenFalse"] = []
  for (const child of node.children) {
    if (child.field === "condition") {
      const { whenFalse, whenTrue } = condition(child, place)
      variables.restore(whenTrue)
      after = whenFalse
    } else if (child.isNamed) statement(child, place)
  }
  variables.release(mark)
  variables.restore(after)
}

const forEach = (node: SyntaxNode, place: Place): void => {
  useAnnotations(node, place)
  const declared = declaredType(node.child("type"), place)
  const element = operationOn("element", valueOf(node.child("value"), place))
  const type = declared === undefined ? element : withDimensions(declared, node.child("dimensions"), place)
  declareLocal(node.child("name"), type, place)
  scoped(node.child("body"), place, statement)
}

const exit = (value: SyntaxNode | undefined, to: Exit | undefined, place: Place): void => {
  const sent = value === undefined ? VOID : valueOf(value, place, to?.expected)
  to?.values?.push(sent)
}

/** A bare name in a label is a constant of the subject's enum, if it has one, and otherwise a name in scope. */
const label = (node: SyntaxNode, subject: Expression, place: Place): void => {
  for (const child of node.children) {
    if (child.type === "pattern") pattern(child, subject, place)
    else if (child.type !== "identifier") statement(child, place)
    else if (child.text !== "default" && place.file.variables.get(child.text) === undefined) {
      const constants: Expression = ["operation", "cases", place.scope, subject]
      place.file.builder.use("read", ["member", constants, child.text], child.start)
    }
  }
}

const switchBlock = (node: SyntaxNode, place: Place): void => {
  const subject = valueOf(node.child("condition"), place)
  const yields = place.yields?.from === node ? place.yields : undefined
  const arm = ({ children, type }: SyntaxNode) => {
    for (const child of children) {
      if (child.type === "switch_label") label(child, subject, place)
      else if (type === "switch_rule" && child.type === "expression_statement") exit(firstCode(child), yields, place)
      else statement(child, place)
    }
  }
  for (const child of node.child("body")?.children ?? []) {
    if (child.type === "switch_rule") scoped(child, place, arm)
    else arm(child)
  }
}

const localClass = (node: SyntaxNode, place: Place): void => {
  place.scope = place.file.builder.scope(place.scope)
  typeDeclaration(node, undefined, place)
}

export const statement = (node: SyntaxNode, place: Place): void => {
  switch (node.type) {
    case "expression_statement":
      return void valueOf(firstCode(node), place)
    case "line_comment":
    case "block_comment":
    case "break_statement":
    case "continue_statement":
      return
    case "block":
    case "constructor_body":
    case "catch_clause":
      return scoped(node, place, each)
    case "local_variable_declaration":
    case "resource": {
      const written = node.child("type")
      if (written === undefined) return each(node, place)
      useAnnotations(node, place)
      const type = declaredType(written, place)
      if (node.type === "resource") return declarator(node, type, place)
      for (const child of node.children) if (child.field === "declarator") declarator(child, type, place)
      return
    }
    case "if_statement":
      return branches(node, place)
    case "while_statement":
    case "do_statement":
    case "for_statement":
      return loop(node, place)
    case "guard":
      return place.file.variables.restore(condition(firstCode(node), place).whenTrue)
    case "return_statement":
      return exit(firstCode(node), place.returns, place)
    case "yield_statement":
      return exit(firstCode(node), place.yields, place)
    case "enhanced_for_statement":
      return scoped(node, place, forEach)
    case "switch_expression":
      return scoped(node, place, switchBlock)
    case "try_with_resources_statement": {
      const { mark } = place.file.variables
      for (const child of node.children) {
        if (isCode(child)) statement(child, place)
        if (child.field === "body") place.file.variables.release(mark)
      }
      return
    }
    case "catch_formal_parameter": {
      useAnnotations(node, place)
      const types = listedIn(node.find("catch_type")).map((type) => typeOf(type, place))
      return declareLocal(node.child("name"), either(types), place)
    }
    case "labeled_statement":
      return node.children
        .filter(isCode)
        .slice(1)
        .forEach((inner) => statement(inner, place))
    case "explicit_constructor_invocation": {
      const keyword = node.child("constructor") ?? node
      valueOf(node.child("object"), place)
      const of = keyword.type === "this" ? "this" : "super"
      return constructorCall(of, keyword.start, place, of, node.child("arguments"))
    }
    default:
      if (isTypeDeclaration(node)) localClass(node, place)
      else if (node.isNamed) valueOf(node, place)
  }
}
