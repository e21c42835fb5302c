// Conditions. A pattern's variables are in scope just where it must have matched (§6.3.1); elsewhere their names may be fields'.
import type { SyntaxNode } from "../../../code/parsing/SyntaxNode.js"
import type { Local } from "./Locals.js"
import { declareLocal, pattern } from "./patterns.js"
import type { Place } from "./Place.js"
import { firstCode } from "./syntax.js"
import { typeOf } from "./types.js"

const NONE: ReadonlyArray<never> = []

export interface Matches {
  readonly whenTrue: ReadonlyArray<Local>
  readonly whenFalse: ReadonlyArray<Local>
}

const NO_MATCHES: Matches = { whenTrue: NONE, whenFalse: NONE }

/** Runs `read` with these variables in scope. */
export const assuming = <Result>(locals: ReadonlyArray<Local>, { file }: Place, read: () => Result): Result => {
  const { mark } = file.variables
  file.variables.restore(locals)
  const result = read()
  file.variables.release(mark)
  return result
}

const instanceOf = (node: SyntaxNode, place: Place): Matches => {
  const { expression, variables } = place.file
  const [subject, mark] = [expression(node.child("left"), place), variables.mark]
  declareLocal(node.child("name"), typeOf(node.child("right"), place), place)
  pattern(node.child("pattern"), subject, place)
  return { whenTrue: variables.take(mark), whenFalse: NONE }
}

/** The right side is read only where the left had this outcome, and so is the whole. */
const shortCircuit = (node: SyntaxNode, outcome: keyof Matches, place: Place): Matches => {
  const left = condition(node.child("left"), place)[outcome]
  const right = assuming(left, place, () => condition(node.child("right"), place))[outcome]
  return left.length + right.length === 0 ? NO_MATCHES : { ...NO_MATCHES, [outcome]: [...left, ...right] }
}

/** Reads a boolean expression, and gives the variables that its patterns declare. */
export const condition = (node: SyntaxNode | undefined, place: Place): Matches => {
  if (node?.type === "parenthesized_expression") return condition(firstCode(node), place)
  if (node?.type === "instanceof_expression") return instanceOf(node, place)
  const operator = node?.child("operator")?.type
  if (operator === "&&") return shortCircuit(node!, "whenTrue", place)
  if (operator === "||") return shortCircuit(node!, "whenFalse", place)
  if (operator === "!") {
    const { whenFalse, whenTrue } = condition(node!.child("operand"), place)
    return { whenTrue: whenFalse, whenFalse: whenTrue }
  }
  place.file.expression(node, place)
  return NO_MATCHES
}
