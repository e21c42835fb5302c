// Finds the paths in tokens that are not code as they stand: a macro's body, which may be expanded in another file or
// never, and arguments in a macro's own syntax.
import type { Expression } from "../../../../schemas/expression.js"
import { memberOf } from "../../../code/parsing/expressions.js"
import type { SyntaxNode } from "../../../code/parsing/SyntaxNode.js"
import { Expansion } from "../macros/Expansion.js"
import { groupAt, isGroup, operatorAt, spelling, type Tokens } from "../macros/tokens.js"
import { itemNamed, type Place } from "./Place.js"

const DECLARING = /^(\$|fn|let|mut|mod|struct|enum|union|trait|type|static|const|macro_rules)$/
const KEYWORD = /^(as|break|else|fn|for|if|impl|in|let|match|mut|pub|return|self|Self|super|while)$/

/** Records the paths in tokens, as they resolve at `place`. The tokens' offsets count from `base`. */
export const tokenUses = (tokens: Tokens, place: Place, base = 0): void => {
  const { builder, macros } = place.file
  for (let at = 0; at < tokens.length; at++) {
    const [token, before] = [tokens[at]!, spelling(tokens[at - 1])]
    if (token.children !== undefined && before !== "#") tokenUses(token.children, place, base)
    if (token.kind !== "word" || token.origin?.path !== undefined) continue
    const isDeclared =
      DECLARING.test(before) && !/^[&*]$/.test(spelling(tokens[at - 2]) + (before === "$" ? before : ""))
    if (token.text !== "crate" && (isDeclared || KEYWORD.test(token.text) || place.locals.find(token.text, undefined)))
      continue
    const start = at
    while (operatorAt(tokens, at + 1) === "::" && tokens[at + 3]?.kind === "word") at += 3
    const steps = tokens.slice(start, at + 1).filter(({ kind }) => kind === "word")
    const [name, after] = [steps.at(-1)!.text, operatorAt(tokens, at + 1)]
    const isMember =
      before === "." ? spelling(tokens[start - 2]) !== "." : before === ":" && operatorAt(tokens, start - 2) === "::"
    const isCalled = isGroup(tokens[at + 1], "(") || after === "::"
    const macro = after === "!" ? macros.find(steps.map(({ text }) => text)) : undefined
    if (macro !== undefined) builder.use("call", macro.target, base + tokens[at]!.start)
    // A lone lower-case word is a variable, and one before a colon names a field or a parameter.
    if (after === "!" || (steps.length === 1 && !isMember && (after === ":" || (!isCalled && !/^[A-Z]/.test(name)))))
      continue
    let path: Expression = null
    for (const step of steps) {
      if (step !== token) path = memberOf(path, step.text)
      else
        path =
          step.text === "crate"
            ? ["operation", "crate", 0]
            : isMember
              ? ["member", null, step.text]
              : itemNamed(step.text, place)
      const isType = step !== tokens[at] || /^[A-Z][^_]*$/.test(step.text)
      if (step.text !== "crate") builder.use(isType ? "type" : "read", path, base + step.start)
    }
  }
}

/** Records the paths in a run of nodes that did not parse. */
export const unparsedUses = (nodes: ReadonlyArray<SyntaxNode>, place: Place): void => {
  const [first, last] = [nodes[0], nodes.at(-1)]
  if (first === undefined || last === undefined || first.source instanceof Expansion) return
  tokenUses(groupAt(`(${first.source.text.slice(first.start, last.end)}\n)`, 0)?.children ?? [], place, first.start - 1)
}
