// Tests that are written as calls: `it("adds one", () => …)`.
import { oneLine } from "../../../code/parsing/prose.js"
import type { SyntaxNode } from "../../../code/parsing/SyntaxNode.js"
import type { Place } from "./Place.js"
import { isFunction, keyOf } from "./syntax.js"

const TEST = /^(?:[xf]?it|x?test|specify|(?:t|Deno|QUnit)\.test)(?:\.|$)/
const SUITE = /^(?:[xf]?describe|suite|context)(?:\.|$)|^(?:it|test)\.(?:describe|layer|suite)\b/
const NOT_A_TEST = /\.(?:step|before|after)/
const MAX_STEPS = 5

/** A callee's names without the calls between them: `it.only.each` for `it.only.each(table)`. */
const stepsOf = (node: SyntaxNode | undefined, depth = 0): string => {
  if (node?.type === "identifier") return node.text
  if (node === undefined || depth > MAX_STEPS) return ""
  if (node.type === "call_expression") return stepsOf(node.child("function"), depth + 1)
  return node.type === "member_expression"
    ? `${stepsOf(node.child("object"), depth + 1)}.${node.child("property")?.text}`
    : ""
}

const isTitle = (node: SyntaxNode): boolean => node.type === "string" || node.type === "template_string"

/** A title that is computed is shown as a template would have it. */
const titleOf = (node: SyntaxNode): string =>
  oneLine(isTitle(node) ? keyOf(node).replace(/\\(["'`\\])/g, "$1") : `\${${node.text}}`)

/** The place of a call's arguments after the first. If the call is a test, this defines it, and they are its body. */
export const insideTest = (call: SyntaxNode, given: ReadonlyArray<SyntaxNode>, place: Place): Place => {
  const [first] = given
  if (first === undefined || given.length < 2 || isFunction(first) || !(isTitle(first) || given.some(isFunction)))
    return place
  const callee = stepsOf(call.child("function"))
  if (SUITE.test(callee)) return { ...place, suite: titleOf(first) }
  if (!TEST.test(callee) || NOT_A_TEST.test(callee)) return place
  const { end, endLine, start, startLine } = call
  const test = { name: titleOf(first) || "(untitled)", parent: place.parent, variant: place.suite, isTest: true }
  const index = place.file.builder.define({ kind: "function", ...test, start, end, startLine, endLine })
  return { ...place, parent: index, caller: index, suite: undefined }
}
