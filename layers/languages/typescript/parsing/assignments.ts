// Assignments, some of which declare a member: `exports.f = …`, `F.prototype.m = …`, `this.x = …`.
import type { Expression } from "../../../../schemas/expression.js"
import type { Binding } from "../../../../schemas/facts.js"
import { typeNamed } from "../../../code/parsing/expressions.js"
import type { SyntaxNode } from "../../../code/parsing/SyntaxNode.js"
import { WHOLE_EXPORT } from "../names.js"
import { namedFunction } from "./functions.js"
import type { Place } from "./Place.js"
import { unwrapped, isFunction } from "./syntax.js"

/** A member that an assignment declares, as CommonJS and classes written with functions do. */
interface AssignedMember {
  readonly scope: number
  readonly name: string
  readonly side?: Binding["side"]
  /** The class or function that it is added to. */
  readonly owner?: number
}

const topLevel = (name: string, place: Place): Expression | undefined =>
  place.file.builder.facts.scopes[place.functionScope]!.bindings.findLast((binding) => binding.name === name)?.value

/** The scope for what is assigned to the properties of a function, a class or an object that this file declares. */
const propertiesOf = (
  name: string,
  side: "static" | "instance",
  place: Place
): Omit<AssignedMember, "name"> | undefined => {
  const { builder } = place.file
  const bound = topLevel(name, place)
  const definition = bound?.[0] === "definition" ? builder.facts.definitions[bound[1]] : undefined
  const held = definition?.kind === "constant" ? definition.value : bound
  if (held?.[0] === "record") return side === "static" ? { scope: held[1] } : undefined
  if (bound?.[0] !== "definition" || (definition?.kind !== "function" && definition?.kind !== "class")) return undefined
  return { scope: (definition.members ??= builder.scope()), side, owner: bound[1] }
}

const assignedMember = (target: SyntaxNode | undefined, place: Place): AssignedMember | undefined => {
  if (target?.type !== "member_expression") return undefined
  const { facts } = place.file.builder
  const [object, name] = [target.child("object")?.text ?? "", target.child("property")?.text ?? ""]
  if (object === "module" && name === "exports") return { scope: facts.members!, name: WHOLE_EXPORT }
  if (object === "exports" || object === "module.exports") return { scope: facts.members!, name }
  if (object === "this") {
    const { index, isConstructor, side } = place.owner ?? {}
    const scope = facts.definitions[index ?? -1]?.members
    const isDeclared = facts.scopes[scope ?? -1]?.bindings.some(
      (binding) => binding.name === name && binding.value !== null
    )
    return scope === undefined || isDeclared || !(isConstructor || place.file.isJavaScript)
      ? undefined
      : { scope, name, side, owner: index }
  }
  const [, variable, prototype] = /^([\w$]+)(\.prototype)?$/.exec(object) ?? []
  const found = variable === undefined ? undefined : propertiesOf(variable, prototype ? "instance" : "static", place)
  if (found?.owner === undefined && !place.file.isJavaScript) return undefined
  return found && { ...found, name }
}

export const assignment = (node: SyntaxNode, place: Place): Expression => {
  const { builder, read } = place.file
  const [left, right] = [node.child("left"), unwrapped(node.child("right"))]
  const member = assignedMember(left, place)
  const target = read.value(left, place)
  if (member === undefined) {
    const isMethod = place.returns === undefined && left?.type === "member_expression" && isFunction(right)
    return isMethod
      ? [
          "definition",
          namedFunction(right, { name: left.child("property")!.text, declaration: node, expected: target }, place)
        ]
      : read.value(node.child("right"), place, target)
  }
  const { owner, side, scope } = member
  const name = member.name === WHOLE_EXPORT ? (right?.child("name")?.text ?? "default") : member.name
  const isOnThis = left?.child("object")?.type === "this"
  const inside: Place =
    owner !== undefined && side === "instance"
      ? { ...place, parent: owner, this: typeNamed(["definition", owner]), owner: { index: owner, side } }
      : { ...place, parent: owner ?? place.parent, this: ["record", scope] }
  const value: Expression = isFunction(right)
    ? ["definition", namedFunction(right, { name, declaration: node, details: { visibility: "public" } }, inside)]
    : right?.type === "class"
      ? ["definition", read.class(right, place, name)]
      : read.value(node.child("right"), place)
  if (member.name === "prototype" && value?.[0] === "record") {
    for (const binding of builder.facts.scopes[value[1]]!.bindings)
      builder.bind(scope, { ...binding, side: "instance" })
  }
  builder.bind(scope, { name: member.name, value, side })
  const type = builder.facts.definitions[owner ?? -1]
  if (isOnThis && type?.kind === "class" && !isFunction(right)) (type.fields ??= []).push(name)
  return value
}
