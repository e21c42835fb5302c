// What is known of a macro that is not expanded: the standard library's, a dependency's, or a procedural one.
import type { Expression } from "../../../../schemas/expression.js"
import { operationOn, standard } from "../../../code/parsing/expressions.js"
import type { SyntaxNode } from "../../../code/parsing/SyntaxNode.js"
import { macroIn } from "./invocations.js"
import { expressionsIn, insideArguments, matchIn, mayRead } from "./macroArguments.js"
import { bindPattern } from "./patterns.js"
import { itemNamed, originOf, type Place, siteOf } from "./Place.js"
import { lastName, pathOf } from "./types.js"

/** The value of each, given that of its first argument. */
const VALUES = new Map<string, (first: Expression) => Expression>([
  ["vec", (first) => standard("Vec", first)],
  ["pin", (first) => standard("Pin", first)],
  ["ready", (first) => operationOn("ready", first)],
  ["try", (first) => operationOn("try", first)],
  ["dbg", (first) => first],
  ["format", () => standard("String")]
])

const FORMATTING =
  /^((debug_)?assert(_eq|_ne)?|e?print(ln)?|write(ln)?|format(_args)?|panic|unreachable|todo|unimplemented|trace|debug|info|warn|error|log|event|anyhow|eyre|bail|ensure)$/
const STANDARD =
  /^((debug_)?assert(_eq|_ne)?|e?print(ln)?|write(ln)?|format(_args)?|panic|unreachable|todo|unimplemented|vec|matches|cfg|concat|stringify|env|include\w*|line|file|dbg|try|thread_local|compile_error)$/

/** Records the invocation of what may be a procedural macro of the project. */
export const useMacro = (invocation: SyntaxNode, place: Place): void => {
  const path = invocation.child("macro")
  if (!STANDARD.test(lastName(path))) pathOf(path, place, "call")
}

/** Records the constants that a format string captures, as in `{LIMIT}` and `{:WIDTH$}`. */
const captures = (literal: SyntaxNode, named: ReadonlySet<string>, place: Place): void => {
  for (const { 0: field, index } of literal.text.matchAll(/\{\{|\\u\{|\{[^{}]*\}/g)) {
    for (const [name] of field.matchAll(/(?<=^\{)[A-Za-z_]\w*(?=\s*[:}])|[A-Za-z_]\w*(?=\$)/g)) {
      if (named.has(name) || place.locals.find(name, originOf(literal))) continue
      const { at, generated } = siteOf(literal, place)
      place.file.builder.use("read", itemNamed(name, place), generated?.isIndirect ? at : at + index, generated)
    }
  }
}

const readList = (name: string, list: ReadonlyArray<SyntaxNode>, place: Place): Expression => {
  // `name = value` labels an argument, and assigns nothing.
  const labelOf = (node: SyntaxNode) => (node.type === "assignment_expression" ? node.child("left")?.text : undefined)
  const skipped = name.endsWith("_eq") || name.endsWith("_ne") ? 2 : 0
  const format = FORMATTING.test(name)
    ? list.find(({ type }, at) => at >= skipped && type.endsWith("string_literal"))
    : undefined
  if (format !== undefined) captures(format, new Set(list.flatMap((each) => labelOf(each) ?? [])), place)
  return (
    list.map((each) => place.file.valueOf(/^\w+$/.test(labelOf(each) ?? "") ? each.child("right") : each, place))[0] ??
    null
  )
}

/** Records the calls and uses in an invocation's arguments, and gives what is known of its value. */
export const readArguments = (invocation: SyntaxNode, outer: Place): Expression => {
  const [name, tokens] = [lastName(invocation.child("macro")), invocation.find("token_tree")]
  if (macroIn(invocation, outer) === undefined) useMacro(invocation, outer)
  if (tokens === undefined || !mayRead(name, outer)) return null
  const place = insideArguments(outer)
  const matched = name.endsWith("matches") ? matchIn(tokens, place) : undefined
  if (matched === undefined) {
    const first = readList(name, expressionsIn(tokens, place), place)
    return VALUES.get(name)?.(first) ?? null
  }
  place.locals.within(() => {
    bindPattern(matched.arm.child("pattern"), place.file.valueOf(matched.subject, place), place)
    place.file.valueOf(matched.arm.child("pattern")?.child("condition"), place)
  })
  readList("panic", matched.rest?.named ?? [], place)
  return standard("bool")
}
