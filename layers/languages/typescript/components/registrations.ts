// The components that a file gives every template: by `app.component("Name", A)`, or in the type `GlobalComponents`.
import type { Expression } from "../../../../schemas/expression.js"
import type { Binding } from "../../../../schemas/facts.js"
import { memberOf, operationOn } from "../../../code/parsing/expressions.js"
import type { SyntaxNode } from "../../../code/parsing/SyntaxNode.js"
import { GLOBALS } from "../names.js"
import { callIndexes } from "../parsing/narrowing.js"
import type { Place } from "../parsing/Place.js"
import { argumentsOf, isFunction, isString, keyOf } from "../parsing/syntax.js"
import { globalTag } from "./names.js"

/** What a loader such as `() => import("./A.vue")` gives; any other component as it is. */
export const loadedComponent = (node: SyntaxNode | undefined, value: Expression): Expression =>
  isFunction(node) ? memberOf(operationOn("await", operationOn("get", value)), "default") : value

/** Declares each among the file's globals, under the name that its tag is looked up by. */
export const bindRegistrations = (root: SyntaxNode, { exports, file: { builder } }: Place): void => {
  const { calls, definitions, scopes } = builder.facts
  const found: Array<Binding> = definitions.flatMap(({ members, name }) =>
    name === "GlobalComponents" && members !== undefined ? scopes[members]!.bindings : []
  )
  const visit = (node: SyntaxNode): void => {
    const call = calls[callIndexes.get(node) ?? -1]
    const [name, given] = call?.name === "component" ? argumentsOf(node) : []
    if (isString(name)) found.push({ name: keyOf(name), value: loadedComponent(given, call?.arguments?.[1] ?? null) })
    node.children.forEach(visit)
  }
  if (root.source.text.includes(".component(")) visit(root)
  if (found.length === 0) return
  const scope = builder.scope()
  for (const { name, value } of found) builder.bind(scope, { name: globalTag(name), value })
  builder.bind(exports!, { name: GLOBALS, value: ["record", scope] })
}
