// Valid Go that the grammar refuses.
import type { SourceText } from "../../../code/LanguageLoader.js"
import type { SyntaxNode } from "../../../code/parsing/SyntaxNode.js"

/**
 * The grammar wants a type after `new` and `make`, but `new` takes a value too from Go 1.26, and a package may have its own
 * functions of those names. In capitals they are plain calls, and the nodes keep the file's own text.
 */
const TAKING_A_VALUE = /\b(?:new|make)(?=\((?!\s*(?:[*[(]|<-|(?:map|chan|func|struct|interface)\b|[\w.]+\[)))/g

const isLongString = ({ parent, text, type }: SyntaxNode): boolean =>
  type === "binary_expression" &&
  parent?.type !== type &&
  /^""(?:\s*\+\s*"")*$/.test(text.replace(/"(?:[^"\\\n]|\\.)*"|`[^`]*`/g, '""'))

/**
 * Clears the errors that lose nothing. In `const (A; B)` the grammar only misses a last semicolon, and generated code joins
 * a string from more pieces than a tree may have levels.
 */
const forgive = (node: SyntaxNode): void => {
  if (!node.hasError || node.type === "ERROR") return
  if (isLongString(node)) return void (node.hasError = false)
  const faulty = node.children.filter(({ hasError }) => hasError)
  faulty.forEach(forgive)
  if (faulty.length > 0 || node.type === "const_declaration" || node.type === "var_spec_list")
    node.hasError = faulty.some(({ hasError }) => hasError)
}

export const parseGo = ({ parse, text }: SourceText): SyntaxNode => {
  const read = (piece: string) => {
    // The grammar wants a line break after the last declaration.
    const root = parse(piece.endsWith("\n") ? piece : `${piece}\n`)
    forgive(root)
    return root
  }
  const first = read(text)
  const rewritten = first.hasError ? text.replace(TAKING_A_VALUE, (name) => name.toUpperCase()) : text
  return rewritten === text ? first : read(rewritten)
}
