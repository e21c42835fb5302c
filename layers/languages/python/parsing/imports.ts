// Import statements, and the exports that `__all__` lists.

import type { Expression } from "../../../../schemas/expression.js"
import type { SyntaxNode } from "../../../code/parsing/SyntaxNode.js"
import { bind, type Place } from "./Place.js"
import { identifierIn, stringValue } from "./syntax.js"

export const importStatement = (node: SyntaxNode, place: Place): void => {
  const { builder } = place.file
  const dotted = (name: SyntaxNode | undefined) => name?.text.replace(/[\s\\]/g, "")
  const from = node.type === "future_import_statement" ? "__future__" : dotted(node.child("module_name"))
  const within = (item: string) => (from === undefined ? item : from.endsWith(".") ? from + item : `${from}.${item}`)
  const common = (item: SyntaxNode) => ({
    scope: place.scope,
    startLine: item.startLine,
    endLine: item.endLine,
    isTypeOnly: place.isTypeOnly
  })
  if (from !== undefined && node.find("wildcard_import")) {
    builder.glob(place.scope, ["import", builder.import({ name: "*", path: within("*"), from, ...common(node) })])
  }
  for (const item of node.all("name")) {
    const [written, alias] = [dotted(item.child("name") ?? item) ?? "", item.child("alias")?.text]
    const origin = from === undefined ? { from: written } : { from, item: written }
    const index = builder.import({ name: alias ?? written, path: within(written), ...origin, ...common(item) })
    const [top = "", ...rest] = written.split(".")
    const value: Expression = alias === undefined && rest.length > 0 ? ["operation", "module", top] : ["import", index]
    bind(place, alias ?? top, value, node.end)
  }
}

/** Adds to `__all__`. While all of it is literal, the scope has a binding named `*`. */
export const noteExports = (list: SyntaxNode | undefined, isReplaced: boolean, { file: { builder } }: Place): void => {
  const items =
    list?.type === "string"
      ? [list]
      : list?.type === "binary_operator"
        ? list.named.flatMap((side) => side.named)
        : (list?.named ?? [])
  const names = items.flatMap((item) => stringValue(item) ?? [])
  for (const item of items) {
    const name = identifierIn(item)
    if (name !== undefined) builder.use("import", ["member", ["operation", "module", ""], name], item.start)
  }
  const scope = builder.facts.scopes[0]!
  const isLiteral = names.length === items.length && /^(list|tuple|string|expression_list)$/.test(list?.type ?? "")
  builder.facts.exports = [...(isReplaced ? [] : (builder.facts.exports ?? [])), ...names]
  if (!isLiteral) scope.bindings = scope.bindings.filter(({ name }) => name !== "*")
  else if (isReplaced) scope.bindings.push({ name: "*", value: null })
}
