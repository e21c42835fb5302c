// Classes, interfaces, enums, records and annotation types.
import type { Expression } from "../../../../schemas/expression.js"
import type { DefinitionKind } from "../../../../schemas/facts.js"
import { some } from "../../../code/parsing/expressions.js"
import type { SyntaxNode } from "../../../code/parsing/SyntaxNode.js"
import { CONSTRUCTOR } from "../names.js"
import { constructorCall } from "./calls.js"
import { addImplicitMembers } from "./generated.js"
import { addLombokMembers } from "./lombok.js"
import { type ClassBody, component, enumConstant, fields, method } from "./members.js"
import { define, useAnnotations } from "./modifiers.js"
import { parametersIn } from "./patterns.js"
import { Place } from "./Place.js"
import { forEachDocumented } from "./syntax.js"
import { declareTypeVariables, erasedName, listedIn, typeOf } from "./types.js"

const KINDS = new Map<string, DefinitionKind>([
  ["class_declaration", "class"],
  ["record_declaration", "class"],
  ["interface_declaration", "trait"],
  ["annotation_type_declaration", "trait"],
  ["enum_declaration", "enum"]
])

export const isTypeDeclaration = ({ type }: SyntaxNode): boolean => KINDS.has(type)

const members = (body: SyntaxNode, owner: ClassBody): void =>
  forEachDocumented(body, (node, docstring) => {
    switch (node.type) {
      case "method_declaration":
      case "constructor_declaration":
      case "compact_constructor_declaration":
      case "annotation_type_element_declaration":
        return method(node, docstring, owner)
      case "import_declaration":
      case "package_declaration":
      case "identifier":
        return
      case "local_variable_declaration":
      case "field_declaration":
      case "constant_declaration":
        return fields(node, docstring, owner)
      case "enum_constant":
        return enumConstant(node, docstring, owner)
      case "enum_body_declarations":
      case "ERROR":
        return members(node, owner)
      default:
        if (isTypeDeclaration(node)) typeDeclaration(node, docstring, owner.place)
        else owner.place.file.statement(node, owner.place)
    }
  })

/** The scope of a class's members has the class as its glob, since what it inherits is visible there too. */
const enter = (index: number, { caller, file, scope }: Place): Place => {
  const inner = file.builder.scope(scope)
  file.builder.glob(inner, ["operation", "this", index])
  file.builder.facts.definitions[index]!.members = inner
  return new Place(file, inner, index, caller, index, file.variables.mark)
}

const readBody = (body: SyntaxNode, place: Place, header?: SyntaxNode): void => {
  const { builder, hasLombok, variables } = place.file
  const { definitions } = builder.facts
  const [definition, mark] = [definitions[place.owner!]!, variables.mark]
  if (mark > 0) {
    const declarators = body.children.flatMap((member) => member.all("declarator"))
    for (const declarator of declarators) variables.set(declarator.child("name")?.text ?? "", undefined)
  }
  const components = header && parametersIn(header, place)
  const owner: ClassBody = { definition, place, fields: [], components }
  for (const parameter of components ?? []) {
    component(parameter, owner)
    variables.set(parameter.name?.text ?? "", undefined)
  }
  members(body, owner)
  addImplicitMembers(owner)
  if (hasLombok) addLombokMembers(body, owner)
  variables.release(mark)
  for (let index = place.owner! + 1; index < definitions.length && !definition.isTest; index++) {
    if (definitions[index]!.isTest) definition.isTest = true
  }
}

/** The body of an anonymous class, or of an enum's constant. */
export const classBody = (body: SyntaxNode, definition: number, place: Place): void =>
  readBody(body, enter(definition, place))

export const typeDeclaration = (node: SyntaxNode, docstring: string | undefined, outer: Place): void => {
  const { builder, typeVariables } = outer.file
  const [name, body] = [node.child("name"), node.child("body")]
  if (name === undefined || body === undefined) return
  const index = define(KINDS.get(node.type)!, name.text, node, body.start, docstring, outer)
  const definition = builder.facts.definitions[index]!
  const { mark } = typeVariables
  builder.bind(outer.scope, { name: definition.name, value: ["definition", index], space: "type" })

  // What a class inherits is not in scope in the clauses that say what it inherits.
  const types = (nodes: ReadonlyArray<SyntaxNode>): Array<Expression> | undefined =>
    some(nodes.map((type) => typeOf(type, outer)))
  const interfaces = listedIn(node.child("interfaces"))
  useAnnotations(node, outer)
  definition.typeVariables = declareTypeVariables(node, outer)
  definition.bases = types(listedIn(node.child("superclass") ?? node.find("extends_interfaces")))
  definition.interfaces = types(interfaces)
  definition.implements = some(interfaces.map(erasedName))
  types(listedIn(node.child("permits")))

  const place = enter(index, outer)
  readBody(body, place, node.child("parameters"))
  const isDerived = definition.kind === "class" && definition.bases !== undefined
  if (isDerived && !builder.facts.scopes[place.scope]!.bindings.some((member) => member.name === CONSTRUCTOR))
    constructorCall("super", name.start, place)
  typeVariables.release(mark)
}

/**
 * Members with no class around them make one: the class whose header a syntax error took apart, or else the implicit
 * class of a file that has methods at its top.
 */
export const looseClass = (holder: SyntaxNode, fileName: string, place: Place): void => {
  const { builder } = place.file
  const keyword = holder.children.findIndex(({ type }) => KINDS.has(`${type}_declaration`))
  const written = keyword < 0 ? undefined : holder.children[keyword + 1]
  const name = written?.type === "identifier" ? written.text : fileName
  const first = holder.children[keyword] ?? holder.find("method_declaration") ?? holder
  const kind = KINDS.get(`${first.type}_declaration`) ?? "class"
  const { end, endLine } = holder
  const index = builder.define({ kind, name, start: first.start, startLine: first.startLine, end, endLine })
  builder.bind(place.scope, { name, value: ["definition", index], space: "type" })
  classBody(holder, index, place)
}
