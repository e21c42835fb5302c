import type { Expression } from "../../../../schemas/expression.js"
import { operationOn, some, typeNamed } from "../../../code/parsing/expressions.js"
import type { SyntaxNode } from "../../../code/parsing/SyntaxNode.js"
import { define } from "./definitions.js"
import { generics } from "./functions.js"
import { members } from "./members.js"
import type { Place } from "./Place.js"
import { lastName, typeArgumentsOf, typeOf } from "./types.js"

/** Defines a class or an interface with its members. */
export const classOrInterface = (
  node: SyntaxNode,
  outer: Place,
  name = node.child("name")?.text ?? "default"
): number => {
  const { builder, read } = outer.file
  const isInterface = node.type === "interface_declaration"
  const { place: generic, variables } = generics(node, outer)
  const body = node.child("body")
  const scope = builder.scope()
  const declaration = node.parent?.type === "variable_declarator" ? node.parent : node
  const index = define(outer, isInterface ? "trait" : "class", name, declaration, body, {
    members: scope,
    typeVariables: variables
  })
  const definition = builder.facts.definitions[index]!
  if (node.type === "class" && node.child("name"))
    builder.bind(generic.scope, { name: node.child("name")!.text, value: ["definition", index] })

  const heritage = node.find("class_heritage")
  const extended = heritage?.find("extends_clause")
  const implemented = heritage?.find("implements_clause")?.named ?? []
  const base =
    extended &&
    operationOn("base", read.value(extended.child("value"), generic), 0, ...(typeArgumentsOf(extended, generic) ?? []))
  definition.bases = extended
    ? [base ?? null]
    : node.find("extends_type_clause")?.named.map((each) => typeOf(each, generic))
  definition.interfaces = some(implemented.map((each) => typeOf(each, generic)))
  definition.implements = some(implemented.map(lastName))

  const instance = typeNamed(
    ["definition", index],
    variables?.map((variable) => ["variable", variable])
  )
  const self: Expression = ["variable", builder.typeVariable({ name: "this", isSelf: true, bounds: [instance] })]
  const fields = members(
    body?.named ?? [],
    { scope, type: index, isNamed: true },
    { ...generic, parent: index, this: self, exports: undefined }
  )
  definition.fields = some([...fields, ...(definition.fields ?? [])])
  return index
}
