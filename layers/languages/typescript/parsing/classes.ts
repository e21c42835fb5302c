import type { Expression } from "../../../../schemas/expression.js"
import { operationOn, some, typeNamed } from "../../../code/parsing/expressions.js"
import type { SyntaxNode } from "../../../code/parsing/SyntaxNode.js"
import { define } from "./definitions.js"
import { tagsOf } from "./docComments.js"
import { documentedType, tagType } from "./docTypes.js"
import { generics } from "./functions.js"
import { members } from "./members.js"
import type { Place } from "./Place.js"
import { lastStep } from "./syntax.js"
import { typeArgumentsOf, typeOf } from "./types.js"

/** What a class extends. A name there is a value, though people think of it as a type. */
const baseOf = (node: SyntaxNode | undefined, place: Place): Expression => {
  const base = place.file.read.target(node, place)
  if (base?.[0] === "name" || base?.[0] === "member")
    place.file.builder.use("type", base, lastStep(node!).start, "value")
  return base
}

/** Defines a class or an interface with its members. */
export const classOrInterface = (
  node: SyntaxNode,
  outer: Place,
  name = node.child("name")?.text ?? "default"
): number => {
  const { builder } = outer.file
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
    operationOn("base", baseOf(extended.child("value"), generic), 0, ...(typeArgumentsOf(extended, generic) ?? []))
  const documented = documentedType(node, generic, "extends")
  const promised = tagsOf(node, outer.file.docs).filter(({ tag, type }) => tag === "implements" && type !== undefined)
  definition.bases = extended
    ? [documented ? ["operation", "first", 0, documented, base ?? null] : (base ?? null)]
    : node.find("extends_type_clause")?.named.map((each) => typeOf(each, generic))
  definition.interfaces = some([
    ...implemented.map((each) => typeOf(each, generic)),
    ...promised.map((tag) => tagType(tag, node, generic))
  ])
  definition.implements = some([
    ...implemented.map((each) => lastStep(each).text),
    ...promised.map(({ type = "" }) => type.replace(/<[^]*/, "").split(".").at(-1)!.trim())
  ])

  const instance = typeNamed(
    ["definition", index],
    variables?.map((variable) => ["variable", variable])
  )
  const self: Expression = ["variable", builder.typeVariable({ name: "this", isSelf: true, bounds: [instance] })]
  const fields = members(
    body?.named ?? [],
    { scope, class: isInterface ? undefined : index, isNamed: true },
    { ...generic, parent: index, this: self, exports: undefined }
  )
  definition.fields = some(fields)
  return index
}
