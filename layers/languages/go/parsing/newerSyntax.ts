// Valid Go that the grammar refuses.
import type { SourceText } from "../../../code/LanguageLoader.js"
import type { SyntaxNode } from "../../../code/parsing/SyntaxNode.js"

/**
 * The grammar wants a type after `new` and `make`, but `new` takes a value too from Go 1.26, and a package may have its own
 * functions of those names. In capitals they are plain calls, and the nodes keep the file's own text.
 */
const TAKING_A_VALUE = /\b(?:new|make)(?=\((?!\s*(?:[*[(]|<-|(?:map|chan|func|struct|interface)\b|[\w.]+\[)))/g

/** In `const (A; B)` it misses a last semicolon, and otherwise reads the group well. */
const forgiveGroups = (node: SyntaxNode): void => {
  const faulty = node.children.filter(({ hasError }) => hasError)
  faulty.forEach(forgiveGroups)
  const isGroup = node.type === "const_declaration" || node.type === "var_spec_list"
  if (node.type !== "ERROR" && (isGroup || faulty.length > 0)) node.hasError = faulty.some(({ hasError }) => hasError)
}

export const parseGo = ({ parse, text }: SourceText): SyntaxNode => {
  // It also wants a line break after the last declaration.
  const ended = text.endsWith("\n") ? text : `${text}\n`
  const first = parse(ended)
  if (!first.hasError) return first
  const rewritten = ended.replace(TAKING_A_VALUE, (name) => name.toUpperCase())
  const root = rewritten === ended ? first : parse(rewritten)
  forgiveGroups(root)
  return root
}
