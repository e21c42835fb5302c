// Which of the values that a CommonJS module exports are Constants of its own.
import type { SyntaxNode } from "../../../code/parsing/SyntaxNode.js"
import { loadedBy } from "./imports.js"
import { argumentsOf, choicesIn } from "./syntax.js"

const STANDARD_VALUE = /^(?:(?:process|Number|Math|Symbol)\.|(?:Infinity|NaN)$)/
const KEEPS_KEYS = /^Object\.(?:freeze|seal|preventExtensions|assign)$/

/** Whether a value only passes on something that has a name of its own. */
export const isAlias = (node: SyntaxNode | undefined): boolean =>
  node?.type === "identifier" ||
  loadedBy(node) !== undefined ||
  (node?.type === "member_expression" && isAlias(node.child("object")))

/** Whether exporting a value is what names it. `process.env.PORT` has no definition to pass on. */
export const isOwnExport = (node: SyntaxNode | undefined): boolean => !isAlias(node) || STANDARD_VALUE.test(node!.text)

/** The object literals whose keys `module.exports = value` exports. */
export const exportedLiterals = (value: SyntaxNode | undefined): ReadonlyArray<SyntaxNode> =>
  choicesIn(value).flatMap((node) => {
    if (node.type === "object") return node
    if (node.type === "assignment_expression") return exportedLiterals(node.child("right"))
    const keepsKeys = node.type === "call_expression" && KEEPS_KEYS.test(node.child("function")?.text ?? "")
    return keepsKeys ? argumentsOf(node).flatMap(exportedLiterals) : []
  })
