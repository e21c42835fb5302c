// What `go test` runs: functions that are named as tests, and the subtests that they start.
import { oneLine } from "../../../code/parsing/prose.js"
import type { SyntaxNode } from "../../../code/parsing/SyntaxNode.js"
import { codeIn, type Place } from "./Place.js"

const TEST_FUNCTION = /^(?:Test|Benchmark|Fuzz|Example)(?!\p{Ll})/u
const TESTING_PARAMETER = /^\(\s*(?:\w+\s+)?\*(?:\w+\.)?[TB]\s*\)$/

/** A method counts if it is one of a suite, which takes nothing. `TestMain(m)` only starts the tests. */
export const isTestName = (name: string, node: SyntaxNode): boolean => {
  const parameters = node.child("parameters")
  if (!TEST_FUNCTION.test(name) || node.child("result") !== undefined) return false
  if (node.type === "method_declaration") return name.startsWith("Test") && codeIn(parameters).length === 0
  return name.startsWith("Example") || /^\(\s*(?:\w+\s+)?\*(?:\w+\.)?[TBF]\s*\)$/.test(parameters?.text ?? "")
}

/** A title that is computed is shown as a template would have it. */
const titleOf = ({ text, type }: SyntaxNode): string =>
  oneLine(type.endsWith("string_literal") ? text.slice(1, -1).replace(/\\(["\\])/g, "$1") : `\${${text}}`)

/** Defines the subtest of a call such as `t.Run("adds", func(t *testing.T) {…})`, if it is one. */
export const defineSubtest = (call: SyntaxNode, given: ReadonlyArray<SyntaxNode>, place: Place): number | undefined => {
  const [title, body] = given
  if (given.length !== 2 || title === undefined || body?.type !== "func_literal") return undefined
  const { builder } = place.file
  const parameters = body.child("parameters")?.text ?? ""
  const around = builder.facts.definitions[place.caller ?? -1]
  const isInSuite = around?.isTest === true && around.extension !== undefined && parameters === "()"
  if (!isInSuite && !TESTING_PARAMETER.test(parameters)) return undefined
  const { end, endLine, startLine } = call
  const name = titleOf(title) || "(untitled)"
  return builder.define({
    kind: "function",
    name,
    startLine,
    endLine,
    start: body.start,
    end,
    parent: place.caller,
    isTest: true
  })
}
