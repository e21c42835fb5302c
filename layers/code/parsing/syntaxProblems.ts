import type { Problem } from "../../../schemas/facts.js"
import type { SyntaxNode } from "./SyntaxNode.js"
import { MAX_DEPTH, TOO_DEEP } from "./treeMemory.js"

const MAX_PROBLEMS = 5
const EXCERPT_LENGTH = 40

const reasonOf = (node: SyntaxNode): string | undefined => {
  if (node.type === TOO_DEEP) return `nested deeper than the limit of ${MAX_DEPTH} levels`
  if (node.isMissing) return `syntax error: missing ${node.type}`
  if (node.type !== "ERROR") return undefined
  return `syntax error near ${JSON.stringify(node.text.slice(0, EXCERPT_LENGTH).split("\n")[0])}`
}

/** The first few places where the parser lost its way, one for each line. */
export const syntaxProblems = (root: SyntaxNode): Array<Problem> => {
  const problems: Array<Problem> = []
  const visit = (node: SyntaxNode): void => {
    if (!node.hasError || problems.length === MAX_PROBLEMS) return
    const reason = reasonOf(node)
    if (reason === undefined) node.children.forEach(visit)
    else if (problems.at(-1)?.line !== node.startLine) problems.push({ line: node.startLine, reason })
  }
  visit(root)
  if (root.hasError && problems.length === 0) problems.push({ line: root.startLine, reason: "syntax error" })
  return problems
}
