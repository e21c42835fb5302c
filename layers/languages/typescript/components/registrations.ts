// What a file gives every Vue template: components, and members of the instance such as `$api`.
import type { Expression } from "../../../../schemas/expression.js"
import type { Binding, FileFacts } from "../../../../schemas/facts.js"
import { memberOf, operationOn, typeNamed } from "../../../code/parsing/expressions.js"
import type { SyntaxNode } from "../../../code/parsing/SyntaxNode.js"
import { GLOBALS } from "../names.js"
import { callIndexes } from "../parsing/narrowing.js"
import type { Place } from "../parsing/Place.js"
import { argumentsOf, isFunction, isString, keyOf } from "../parsing/syntax.js"
import { pathOf } from "../parsing/types.js"
import { EVERY_INSTANCE, globalTag } from "./names.js"

/** What a loader such as `() => import("./A.vue")` gives; any other component as it is. */
export const loadedComponent = (node: SyntaxNode | undefined, value: Expression): Expression =>
  isFunction(node) ? memberOf(operationOn("await", operationOn("get", value)), "default") : value

const MAY_REGISTER = /\.component\(|\bglobalProperties\b|\bVue\.prototype\b/
const INSTANCE_PROTOTYPE = /^(?:Vue\.prototype|[\w.]*\bglobalProperties)$/

interface Registered {
  readonly components: Array<Binding>
  readonly members: Array<Binding>
}

/** `app.component("Name", A)`, and `app.config.globalProperties.$name = value` or Vue 2's `Vue.prototype`. */
const findRegistered = (node: SyntaxNode, place: Place, found: Registered): void => {
  const call = place.file.builder.facts.calls[callIndexes.get(node) ?? -1]
  const [name, given] = call?.name === "component" ? argumentsOf(node) : []
  if (isString(name))
    found.components.push({ name: keyOf(name), value: loadedComponent(given, call?.arguments?.[1] ?? null) })
  const left = node.type === "assignment_expression" ? node.child("left") : undefined
  if (left?.type === "member_expression" && INSTANCE_PROTOTYPE.test(left.child("object")?.text ?? ""))
    found.members.push({ name: keyOf(left.child("property")), value: pathOf(node.child("right"), place) })
  for (const child of node.children) findRegistered(child, place, found)
}

/** What a Nuxt plugin returns as `provide`. */
const provided = ({ scopes }: FileFacts): ReadonlyArray<Binding> =>
  scopes
    .flatMap(({ bindings }) => bindings)
    .flatMap(({ name, value }) => (name === "provide" && value?.[0] === "record" ? scopes[value[1]]!.bindings : []))
    .map((binding) => ({ ...binding, name: `$${binding.name}` }))

/** Declares them among the file's globals, under names that no variable can have. */
export const bindRegistrations = (root: SyntaxNode, place: Place): void => {
  const { builder, source } = place.file
  const { definitions, scopes } = builder.facts
  const found: Registered = { components: [], members: [] }
  const globals: Array<Binding> = []
  // The interfaces by which a project tells Vue's own type checker the same.
  definitions.forEach(({ kind, members, name, parent }, index) => {
    if (kind !== "trait" || members === undefined || parent === undefined) return
    if (name === "GlobalComponents") found.components.push(...scopes[members]!.bindings)
    if (name === "ComponentCustomProperties" || name === "Vue")
      globals.push({ name: EVERY_INSTANCE, value: typeNamed(["definition", index]) })
  })
  if (MAY_REGISTER.test(source.text)) findRegistered(root, place, found)
  if (source.text.includes("defineNuxtPlugin")) found.members.push(...provided(builder.facts))

  const recordOf = (bindings: ReadonlyArray<Binding>): Expression => {
    const scope = builder.scope()
    for (const binding of bindings) builder.bind(scope, binding)
    return ["record", scope]
  }
  for (const { name, value } of found.components) globals.push({ name: globalTag(name), value })
  if (found.members.length > 0) globals.push({ name: EVERY_INSTANCE, value: recordOf(found.members) })
  if (globals.length > 0) builder.bind(place.exports!, { name: GLOBALS, value: recordOf(globals) })
}
