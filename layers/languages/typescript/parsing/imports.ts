import type { Expression } from "../../../../schemas/expression.js"
import type { SyntaxNode } from "../../../code/parsing/SyntaxNode.js"
import { WHOLE_EXPORT } from "../names.js"
import type { Place } from "./Place.js"
import { keyOf } from "./syntax.js"

/** Adds an import of `item`, or with none of the whole module, and gives what it names. */
export const importOf = (place: Place, node: SyntaxNode, from: string, name: string, item?: string): Expression => {
  const { startLine, endLine } = node
  return [
    "import",
    place.file.builder.import({
      name,
      path: from,
      from,
      item,
      scope: place.scope,
      module: place.module,
      startLine,
      endLine
    })
  ]
}

/** The specifier of `require("…")` or `import("…")`. */
export const requiredBy = (node: SyntaxNode | undefined): string | undefined => {
  const [callee, first] = [node?.child("function"), node?.child("arguments")?.named[0]]
  const isLoad = node?.type === "call_expression" && (callee?.type === "import" || callee?.text === "require")
  return isLoad && first?.type === "string" ? keyOf(first) : undefined
}

export const importStatement = (node: SyntaxNode, place: Place): void => {
  const required = node.find("import_require_clause")
  const from = keyOf((required ?? node).child("source"))
  const bind = (at: SyntaxNode, name = "", item?: string) =>
    place.file.builder.bind(place.scope, { name, value: importOf(place, at, from, name, item) })
  if (required !== undefined) return bind(node, required.named[0]?.text, WHOLE_EXPORT)
  const parts = (node.find("import_clause")?.named ?? []).flatMap((part) =>
    part.type === "named_imports" ? part.named : part
  )
  if (parts.length === 0) importOf(place, node, from, "*")
  for (const part of parts) {
    if (part.type === "identifier") bind(part, part.text, "default")
    else if (part.type === "namespace_import") bind(part, part.named[0]?.text)
    else if (part.type === "import_specifier")
      bind(part, (part.child("alias") ?? part.child("name"))?.text, keyOf(part.child("name")))
  }
}

/** `export { … }` and `export * …`, with or without a source. */
export const exportList = (node: SyntaxNode, exports: number, place: Place): void => {
  const { builder } = place.file
  const source = node.child("source")
  const namespace = node.find("namespace_export")
  const clause = node.find("export_clause")
  if (source !== undefined && clause === undefined) {
    const name = namespace ? keyOf(namespace.children.at(-1)) : "*"
    const value = importOf(place, node, keyOf(source), name)
    return namespace ? builder.bind(exports, { name, value }) : builder.glob(exports, value)
  }
  for (const specifier of clause?.named ?? []) {
    const local = keyOf(specifier.child("name"))
    const name = keyOf(specifier.child("alias")) || local
    builder.bind(exports, {
      name,
      value: source ? importOf(place, specifier, keyOf(source), name, local) : ["name", local, place.scope, node.start]
    })
  }
}
