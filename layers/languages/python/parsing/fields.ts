// A class has one Field for each name that its body, its `__slots__` or its methods assign.

import type { Expression } from "../../../../schemas/expression.js"
import type { Binding } from "../../../../schemas/facts.js"
import type { SyntaxNode } from "../../../code/parsing/SyntaxNode.js"
import { bind, type ClassBody, define, type Place } from "./Place.js"
import { isSpecialName, signatureOf, stringValue } from "./syntax.js"

export const newClassBody = (): ClassBody => ({ declared: new Map(), slots: [], assigned: [] })

/** The statement that a target is in, or the target alone where that statement has a body. */
const declarationOf = (target: SyntaxNode): SyntaxNode => {
  let node = target.parent
  while (node !== undefined && /pattern|^tuple$|^list$/.test(node.type)) node = node.parent
  return node?.type === "assignment" ? node : target
}

const defineMember = (kind: "field" | "variant", name: string, target: SyntaxNode, place: Place): number => {
  const node = declarationOf(target)
  const signature = node === target ? undefined : signatureOf(node)
  const index = define({ ...place, parent: place.owner }, kind, name, node, { signature })
  const owner = place.file.builder.facts.definitions[place.owner!]!
  ;(kind === "field" ? (owner.fields ??= []) : (owner.variants ??= [])).push(name)
  place.classBody!.declared.set(name, index)
  return index
}

/** Binds a name in a class's body. The first assignment declares it, and later ones write it. */
export const classAttribute = (
  kind: "field" | "variant",
  target: SyntaxNode,
  { from, isDeclared, value }: Pick<Binding, "value" | "isDeclared"> & { readonly from: number },
  place: Place
): void => {
  const name = target.text
  const known = place.classBody!.declared.get(name)
  if (known !== undefined) place.file.builder.use("write", ["name", name, place.scope, target.start], target.start)
  const definition = known ?? (isSpecialName(name) ? undefined : defineMember(kind, name, target, place))
  bind(place, name, value, from, isDeclared, definition)
}

/** Binds `self.name`, or `cls.name`. What it declares is known once the whole class is read. */
export const instanceAttribute = (
  target: SyntaxNode,
  name: string,
  value: Expression,
  isDeclared: boolean | undefined,
  place: Place
): void => {
  const { builder } = place.file
  const binding: Binding = { name, value, side: place.isOnClass ? "static" : "instance", isDeclared }
  builder.bind(builder.facts.definitions[place.owner!]!.members!, binding)
  place.classBody!.assigned.push([target, binding])
}

export const noteSlots = (list: SyntaxNode | undefined, { classBody }: Place): void => {
  const items = list?.type === "string" ? [list] : (list?.named ?? [])
  for (const item of items) classBody!.slots.push(item.child("key") ?? item)
}

/** Declares the attributes that the body of the class did not. `place` is that of its body. */
export const finishFields = (place: Place): void => {
  const { builder } = place.file
  const { assigned, declared, slots } = place.classBody!
  const members = builder.facts.definitions[place.owner!]!.members!
  const fieldFor = (name: string, target: SyntaxNode) =>
    declared.get(name) ?? (isSpecialName(name) ? undefined : defineMember("field", name, target, place))
  for (const [target, binding] of assigned) binding.definition = fieldFor(binding.name, target)
  for (const slot of slots) {
    const name = stringValue(slot)
    if (!name) continue
    // The slot of a field that is declared elsewhere neither reads nor writes it, and is listed as a string.
    if (!declared.has(name))
      builder.bind(members, { name, value: null, side: "instance", definition: fieldFor(name, slot) })
  }
}
