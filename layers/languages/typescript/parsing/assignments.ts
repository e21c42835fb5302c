// Assignments, some of which declare a member: `exports.f = …`, `F.prototype.m = …`, `this.x = …`.
import type { Expression } from "../../../../schemas/expression.js"
import type { Binding } from "../../../../schemas/facts.js"
import { grouped } from "../../../../schemas/grouped.js"
import { memberOf, unionOf } from "../../../code/parsing/expressions.js"
import type { SyntaxNode } from "../../../code/parsing/SyntaxNode.js"
import { WHOLE_EXPORT } from "../names.js"
import { bindingOf, ownMember } from "./bindings.js"
import { defineVariable, exportedName, usedInPlace } from "./definitions.js"
import { documentedType } from "./docTypes.js"
import { exportedLiterals, isAlias, isOwnExport } from "./exportedValues.js"
import { chosenExport, initialisedFunction } from "./functions.js"
import { visibilityOf } from "./members.js"
import { extend, insideOf, type OpenObject, openObject, OWN_EXPORTS } from "./objects.js"
import { destructure, written } from "./patterns.js"
import type { FieldAssignment, File, Owner, Place } from "./Place.js"
import { isEmptyValue, isFunction, lastStep, unwrapped } from "./syntax.js"

/** One assignment to a member. */
interface Assignment {
  readonly node: SyntaxNode
  readonly left: SyntaxNode
  readonly right: SyntaxNode | undefined
  readonly target: Extract<Expression, readonly ["member", ...unknown[]]>
  /** What a `@type` comment says of it. */
  readonly declared: Expression | undefined
}

/** Variables declared with neither a type nor a value, which hold whatever is assigned to them. */
export const untypedVariables = new WeakSet<Binding>()

/** Such a variable's type is taken from its first assignments. */
const MAX_ASSIGNMENTS = 16

const assignedValue = (node: SyntaxNode | undefined): SyntaxNode | undefined =>
  node?.type === "assignment_expression" ? assignedValue(unwrapped(node.child("right"))) : unwrapped(node)

/** `a.f = b.g = function () {}` gives one body two names, each a Function that makes the body's calls. */
const secondName = (node: SyntaxNode, name: string, inside: Place, place: Place): Expression => {
  const { builder, read } = place.file
  const { calls, definitions } = builder.facts
  const firstCall = calls.length
  const value = read.value(node.child("right"), place)
  const first = value?.[0] === "definition" ? value[1] : undefined
  if (first === undefined || definitions[first]!.name === name) return value
  const { start, startLine } = node
  const caller = builder.define({ ...definitions[first]!, name, parent: inside.parent, start, startLine })
  for (const call of calls.slice(firstCall)) if (call.caller === first) builder.call({ ...call, caller })
  return ["definition", caller]
}

/** The function or class that an assignment names. If there is none, it reads nothing. */
const namedValue = (assignment: Assignment, name: string, inside: Place, place: Place): Expression | undefined => {
  const { declared, node, right } = assignment
  const value = unwrapped(right)
  if (value?.type === "class") return ["definition", place.file.read.class(value, place, name)]
  if (value?.type === "assignment_expression" && isFunction(assignedValue(value)))
    return secondName(node, name, inside, place)
  const details = { visibility: visibilityOf(node, name, place), value: declared ?? undefined }
  const index = initialisedFunction(
    right,
    { name, declaration: node, details },
    { ...place, parent: inside.parent },
    inside
  )
  return index === undefined ? undefined : ["definition", index]
}

const plainAssignment = ({ declared, left, node, right, target }: Assignment, place: Place): Expression => {
  const { builder, read } = place.file
  builder.use("write", target, lastStep(left).start)
  const expected = declared ?? memberOf(target[1], target[2])
  // Outside all functions, a function would have no name to be found by but this.
  const isNamed = place.returns === undefined && left.type === "member_expression"
  if (isNamed && right?.type === "assignment_expression" && isFunction(assignedValue(right)))
    return secondName(node, target[2], place, place)
  const index = isNamed
    ? initialisedFunction(right, { name: target[2], declaration: node, expected }, place)
    : undefined
  return stored(
    target,
    index === undefined ? read.value(right, place, expected) : usedInPlace(index, node, place),
    place
  )
}

const memberAssignment = (assignment: Assignment, object: OpenObject, place: Place): Expression => {
  const { builder, isJavaScript, read } = place.file
  const { declared, node, right, target } = assignment
  const [name, { owner, scope, side }] = [target[2], object]
  if (name === "prototype" && side === "static" && right !== undefined)
    return extend({ ...object, side: "instance" }, right, place)
  const inside = { ...place, ...insideOf(object, place), parent: owner ?? place.parent }
  const named = namedValue(assignment, name, inside, place)
  const isExport = scope === builder.facts.members
  const isKnown = named === undefined && ownMember(builder.facts, object, name) !== undefined
  // A new member is like a literal's key, and a function's annotation is its context.
  if (!isExport && !isKnown && side !== "instance") {
    const annotation = side === "static" ? builder.facts.definitions[owner!]!.value : undefined
    builder.use("write", ["member", annotation ?? null, name], lastStep(assignment.left).start, scope)
  }
  if (named !== undefined) return (builder.bind(scope, { name, value: named, side }), named)

  const value = assignedValue(right)
  // Compilers begin a module with `exports.a = exports.b = void 0`.
  if (isExport && value?.child("operator")?.type === "void") return null
  if (isKnown) return plainAssignment(assignment, place)
  const isDefinition = isExport
    ? isOwnExport(value)
    : isJavaScript && owner !== undefined && (!isAlias(value) || !!declared)
  const kind = isExport ? "constant" : "field"
  const details = { visibility: "public", variant: side === "static" ? side : undefined } as const
  const index = isDefinition ? defineVariable(inside, kind, name, node, details) : undefined
  const assigned = read.value(right, isExport && index !== undefined ? { ...place, parent: index } : place, declared)
  const held = declared ?? assigned
  if (isExport && index !== undefined) {
    builder.facts.definitions[index]!.value = held
    builder.bind(scope, { name, value: ["definition", index] })
  } else builder.bind(scope, { name, value: held, side, definition: index })
  return held
}

const thisAssignment = (assignment: Assignment, place: Place & { readonly owner: Owner }): Expression => {
  const { builder, fieldAssignments, isJavaScript, read } = place.file
  const { declared = null, left, node, right, target } = assignment
  const { index, isConstructor, side } = place.owner
  const scope = builder.facts.definitions[index]!.members
  const known = scope === undefined ? undefined : ownMember(builder.facts, { scope, side }, target[2])
  if (scope === undefined || known?.value || !(isJavaScript || (isConstructor && known)))
    return plainAssignment(assignment, place)
  const isNamed = known === undefined && isFunction(unwrapped(right))
  const named = isNamed ? namedValue(assignment, target[2], { ...place, parent: index }, place) : undefined
  if (named !== undefined) return (builder.bind(scope, { name: target[2], value: named, side }), named)
  const value = read.value(right, place, declared)
  fieldAssignments.push({ node, name: lastStep(left), place, value, declared })
  return stored(target, value, place)
}

const wholeExport = (node: SyntaxNode, right: SyntaxNode | undefined, place: Place): Expression => {
  const { builder } = place.file
  const declared = documentedType(node, place)
  const assignment = { node, left: node, right, target: ["member", null, WHOLE_EXPORT], declared } as const
  const isChained = right?.type === "assignment_expression"
  const value =
    (isChained ? undefined : namedValue(assignment, exportedName(right), place, place)) ??
    chosenExport(right, node, { ...place, exportedLiterals: exportedLiterals(right) }, declared)
  if (value !== OWN_EXPORTS) builder.bind(builder.facts.members!, { name: WHOLE_EXPORT, value })
  return value
}

const variableAssignment = (left: SyntaxNode, right: SyntaxNode | undefined, place: Place): Expression => {
  const { builder, read } = place.file
  const target = written(left, place)
  const binding = left.type === "identifier" ? bindingOf(builder.facts, left.text, place.scope) : undefined
  if (binding === undefined || !untypedVariables.has(binding))
    return stored(target, read.value(right, place, target), place)
  const value = read.value(right, place)
  const held = binding.value?.[0] === "definition" ? builder.facts.definitions[binding.value[1]]! : binding
  const earlier = held.value?.[0] === "union" ? (held.value.slice(1) as Array<Expression>) : [held.value ?? null]
  // As a union even of one, so that the variable is not taken for the definition that it holds.
  if (value !== null && earlier.length < MAX_ASSIGNMENTS)
    held.value = ["union", ...earlier.filter((each) => each !== null), value]
  return value
}

/** Records for the flow of values what JavaScript assigns, where no binding holds it. */
const stored = (target: Expression, value: Expression, { file }: Place): Expression => {
  if (file.isJavaScript) file.builder.store(target, value)
  return value
}

export const assignment = (node: SyntaxNode, place: Place): Expression => {
  const { isJavaScript, read } = place.file
  const [left, right] = [unwrapped(node.child("left")), node.child("right")]
  if (left === undefined) return read.value(right, place)
  if (left.type === "object_pattern" || left.type === "array_pattern") {
    const value = read.value(right, place)
    return (destructure(left, value, place, (name) => written(name, place)), value)
  }
  if (left.type === "member_expression" && left.text === "module.exports") return wholeExport(node, right, place)
  if (left.type !== "member_expression" && left.type !== "subscript_expression")
    return variableAssignment(left, right, place)
  const target = read.target(left, place)
  if (target?.[0] !== "member") return stored(target, read.value(right, place, target), place)

  // A comment before `(` casts what is in the brackets.
  const declared = node.text.startsWith("(") ? undefined : documentedType(node, place)
  const parts = { node, left, right, target, declared }
  const { owner } = place
  if (owner !== undefined && left.child("object")?.type === "this") return thisAssignment(parts, { ...place, owner })
  const object = openObject(target[1], place)
  const isOpen = object !== undefined && (isJavaScript || object.side !== undefined || target[1] === OWN_EXPORTS)
  return isOpen ? memberAssignment(parts, object, place) : plainAssignment(parts, place)
}

/** The type of a field: as documented, or else what the constructor gives it, or else what any method does. */
const fieldType = (all: ReadonlyArray<FieldAssignment>): Expression => {
  const { name, place } = all[0]!
  const { index, side } = place.owner
  const given = all.filter(({ node }) => !isEmptyValue(node.child("right")))
  const initial = given.filter((each) => each.place.owner.isConstructor)
  const assigned = unionOf((initial.length > 0 ? initial : given).map(({ value }) => value))
  const documented = all.find(({ declared }) => declared !== null)?.declared
  if (documented !== undefined || !place.file.builder.facts.definitions[index]!.bases) return documented ?? assigned
  const inherited = memberOf(["operation", "super", side ?? "instance", ["definition", index]], name.text)
  return ["operation", "first", 0, ...(initial.length > 0 ? [assigned, inherited] : [inherited, assigned])]
}

/** Once a file is read: the first `this.x = …` for a member that nothing else declares is its declaration. */
export const declareAssignedFields = ({ builder, fieldAssignments }: File): void => {
  const byField = grouped(fieldAssignments, ({ name, place: { owner } }) => `${owner.index} ${owner.side} ${name.text}`)
  for (const all of byField.values()) {
    const first = all.find(({ place }) => place.owner.isConstructor) ?? all[0]!
    const [name, { index, side }] = [first.name.text, first.place.owner]
    const owner = builder.facts.definitions[index]!
    const known = ownMember(builder.facts, { scope: owner.members!, side }, name)
    for (const each of all) {
      if (known || each !== first) builder.use("write", ["member", each.place.this ?? null, name], each.name.start)
    }
    if (known !== undefined) {
      if (builder.facts.definitions[known.definition ?? -1]?.kind !== "function") known.value ??= fieldType(all)
      continue
    }
    const details = {
      visibility: visibilityOf(first.node, name, first.place),
      variant: side === "static" ? side : undefined
    }
    const definition = defineVariable({ ...first.place, parent: index }, "field", name, first.node, details)
    builder.bind(owner.members!, { name, value: fieldType(all), side, definition })
    if (owner.kind === "class") (owner.fields ??= []).push(name)
  }
}
