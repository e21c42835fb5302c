// Calls, constructions and JSX elements.
import type { Expression } from "../../../../schemas/expression.js"
import { memberOf, operationOn, unionOf } from "../../../code/parsing/expressions.js"
import type { SyntaxNode } from "../../../code/parsing/SyntaxNode.js"
import { CONSTRUCTOR } from "../names.js"
import { loadedModule } from "./imports.js"
import { callIndexes, chosenByTags } from "./narrowing.js"
import { build, builderName, extend, openObject } from "./objects.js"
import type { Place } from "./Place.js"
import { argumentsOf, calledName, lastStep, unwrapped } from "./syntax.js"
import { insideTest } from "./tests.js"
import { typeArgumentsOf } from "./types.js"

const TAKES_CONTEXT = new Set([
  "arrow_function",
  "function_expression",
  "generator_function",
  "object",
  "array",
  "ternary_expression",
  "binary_expression",
  "call_expression",
  "new_expression"
])

export const superOf = (place: Place, what: string): Expression =>
  place.owner ? ["operation", "super", what, ["definition", place.owner.index]] : null

/** What is called, without the `(0, f)` that compilers write to drop a receiver. */
const calleeIn = (node: SyntaxNode | undefined): SyntaxNode | undefined => {
  const inner = node?.type === "parenthesized_expression" ? node.named[0] : undefined
  return inner?.type === "sequence_expression" && inner.named[0]?.type === "number" ? inner.named.at(-1) : node
}

export const call = (node: SyntaxNode, place: Place, expected: Expression): Expression => {
  const { builder, isJavaScript, read } = place.file
  const loaded = loadedModule(node, place)
  if (loaded !== undefined) return loaded
  const written = node.child("function") ?? node.child("constructor")
  // The grammar takes `await f<T>(x)` for a call of `await f`.
  const isAwaited = written?.type === "await_expression"
  const target = calleeIn(isAwaited ? written.named[0] : written)
  const named = target?.type === "super" ? superOf(place, CONSTRUCTOR) : read.target(target, place)
  const callee = named?.[0] === "member" && named[1] === null ? null : named
  const name = named?.[0] === "member" ? named[2] : calledName(unwrapped(target))
  const index = builder.call({
    callee,
    name,
    caller: place.caller,
    at: lastStep(unwrapped(target) ?? node).start,
    form: node.type === "new_expression" ? "new" : undefined,
    typeArguments: typeArgumentsOf(node, place)
  })
  if (callee !== null) callIndexes.set(node, index)

  const given = argumentsOf(node)
  const body = insideTest(node, given, place)
  const builds = isJavaScript ? builderName(target) : undefined
  const values: Array<Expression> = []
  let takesContext = false
  for (const [position, argument] of given.entries()) {
    const extended = builds === "assign" && position > 0 ? openObject(values[0], place) : undefined
    const type = unwrapped(argument)?.type ?? ""
    const context: Expression = callee && TAKES_CONTEXT.has(type) ? ["expected", index, position] : null
    takesContext ||= context !== null && !type.endsWith("_expression")
    values.push(
      extended ? extend(extended, argument, place) : read.value(argument, position > 0 ? body : place, context)
    )
  }
  if (takesContext && expected !== null) builder.facts.calls[index]!.expected = expected
  const result = builder.result(index, values)
  if (builds !== undefined) return build(builds, given, values, place) ?? result
  // What `bind` gives runs the function that it was called on.
  if (name === "bind" && callee?.[0] === "member") return unionOf([result, operationOn("bound", callee[1])])
  return isAwaited ? operationOn("await", result) : result
}

/** Records a tag, which for a component is a call, and gives the type of its properties. */
const tag = (node: SyntaxNode | undefined, place: Place): Expression => {
  const { builder, read } = place.file
  const written = node?.child("name")
  if (node === undefined || written === undefined) return null
  if (!/^[A-Z_$]|\./.test(written.text)) {
    const props = memberOf(place.file.intrinsicElements, written.text)
    return (builder.use("read", props, written.start), props)
  }
  const { start, text } = lastStep(written)
  const [callee, typeArguments] = [read.target(written, place), typeArgumentsOf(node, place)]
  return ["operation", "props", builder.call({ callee, name: text, caller: place.caller, at: start, typeArguments })]
}

export const element = (node: SyntaxNode, place: Place): void => {
  const { builder, read } = place.file
  const [opening, closing] = [node.child("open_tag") ?? node, node.child("close_tag")]
  const attributes = opening.all("attribute")
  const props = chosenByTags(tag(opening, place), attributes, place)
  for (const attribute of attributes) {
    const [key, value] = attribute.named
    const expected = attribute.type === "jsx_attribute" ? memberOf(props, key?.text ?? "") : null
    builder.use("write", expected, attribute.start)
    if (attribute.type === "jsx_attribute") read.value(value, place, expected)
    else read.value(key?.named[0], place, props)
  }
  if (opening === node) return
  for (const child of node.children) {
    if (child !== opening && child !== closing) read.value(child, place, memberOf(props, "children"))
  }
  // Whoever renames the component must change this line too.
  if (closing?.startLine !== opening.startLine) tag(closing, place)
}
