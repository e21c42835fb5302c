import type { Expression } from "../../../../schemas/expression.js"
import type { Import, Lines } from "../../../../schemas/facts.js"
import { standard } from "../../../code/parsing/expressions.js"
import type { SyntaxNode } from "../../../code/parsing/SyntaxNode.js"
import { WHOLE_EXPORT } from "../names.js"
import type { Place } from "./Place.js"
import { argumentsOf, isString, keyOf } from "./syntax.js"

/** Adds an import of `item`, or with none of the whole module, and gives what it names. */
export const importOf = (
  { file, module, scope }: Place,
  { endLine, startLine }: Lines,
  { form, from, isTypeOnly, item, name }: Pick<Import, "form" | "from" | "name" | "item" | "isTypeOnly">
): Expression => [
  "import",
  file.builder.import({
    name,
    path: from,
    from,
    form: form ?? (item === WHOLE_EXPORT ? "require" : undefined),
    item,
    scope,
    module,
    startLine,
    endLine,
    isTypeOnly: isTypeOnly || undefined
  })
]

const REQUIRES = /^(?:require|module\.require|jest\.requireActual)$/
const IMPORTS = /^(?:import|vi\.importActual)$/

/** What `require("…")` or `import("…")` loads. The second gives a promise. */
export const loadedBy = (node: SyntaxNode | undefined): { from: string; isAsync: boolean } | undefined => {
  const callee = node?.type === "call_expression" ? node.child("function") : undefined
  if (callee === undefined || callee.end - callee.start > "jest.requireActual".length) return undefined
  const isAsync = IMPORTS.test(callee.text)
  const [first] = isAsync || REQUIRES.test(callee.text) ? argumentsOf(node) : []
  return isString(first) ? { from: keyOf(first), isAsync } : undefined
}

/** The value of a call that loads a module; `undefined` for any other. */
export const loadedModule = (node: SyntaxNode, place: Place): Expression | undefined => {
  const loaded = loadedBy(node)
  if (loaded === undefined) return undefined
  const module = importOf(place, node, {
    from: loaded.from,
    form: loaded.isAsync ? "dynamic" : "require",
    name: "*",
    item: loaded.isAsync ? undefined : WHOLE_EXPORT
  })
  return loaded.isAsync ? standard("Promise", module) : module
}

export const importStatement = (node: SyntaxNode, place: Place, isInComment = false): void => {
  const required = node.find("import_require_clause")
  const from = keyOf((required ?? node).child("source"))
  const isOfTypes = isInComment || node.find("type") !== undefined
  const bind = (at: SyntaxNode, name = "", item?: string) => {
    const isTypeOnly = isOfTypes || at.find("type") !== undefined
    const value = importOf(place, at, { from, name, item, isTypeOnly })
    place.file.builder.bind(place.scope, { name, value })
  }
  if (required !== undefined) return bind(node, required.named[0]?.text, WHOLE_EXPORT)
  const parts = (node.find("import_clause")?.named ?? []).flatMap((part) =>
    part.type === "named_imports" ? part.named : part
  )
  if (parts.length === 0) importOf(place, node, { from, name: "*", isTypeOnly: isOfTypes })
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
  const from = keyOf(source)
  const namespace = node.find("namespace_export")
  const clause = node.find("export_clause")
  // By its text, since the parser is not shown the `type` of `export type *`.
  const isOfTypes = /^export\s+type\b/.test(node.text)
  if (source !== undefined && clause === undefined) {
    const name = namespace ? keyOf(namespace.children.at(-1)) : "*"
    const value = importOf(place, node, { from, name, isTypeOnly: isOfTypes })
    return namespace ? builder.bind(exports, { name, value }) : builder.glob(exports, value)
  }
  for (const specifier of clause?.named ?? []) {
    const item = keyOf(specifier.child("name"))
    const name = keyOf(specifier.child("alias")) || item
    const isTypeOnly = isOfTypes || specifier.find("type") !== undefined
    const value: Expression = source
      ? importOf(place, specifier, { from, name, item, isTypeOnly })
      : ["name", item, place.scope, node.start]
    if (source === undefined) builder.use("import", value, specifier.start)
    builder.bind(exports, { name, value })
  }
}
