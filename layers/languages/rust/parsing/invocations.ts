// Expands an invocation of one of the project's macros into syntax, which is then read like the file's own.
import type { SyntaxNode } from "../../../code/parsing/SyntaxNode.js"
import { Expansion } from "../macros/Expansion.js"
import { applyRules } from "../macros/rules.js"
import { groupAt, type Origin, spelling, type Token, type Tokens } from "../macros/tokens.js"
import { type Macro, MAX_EXPANSION_DEPTH } from "./Macros.js"
import { nameOf, originOf, type Place, use } from "./Place.js"

/** What the grammar needs around each kind of syntax. */
const FRAMES = { items: ["", "\n"], block: ["{", "\n}"], type: ["type T=", ";"], pattern: ["let ", "=0;"] } as const

/** What starting the parser costs, in the unit of the budget. */
const TOKENS_PER_PARSE = 30

export interface Expanded {
  /** A file of items, a block, a type or a pattern. */
  readonly node: SyntaxNode | undefined
  readonly place: Place
  /** Whether all the arguments are in it. Otherwise they are still to be read. */
  readonly isComplete: boolean
}

/** The tokens of a `token_tree` node, or of a macro definition's rules. */
export const groupOf = ({ source, start }: SyntaxNode): Token | undefined =>
  source instanceof Expansion ? source.tokenAt(start) : groupAt(source.text, start)

/** The file whose macro wrote this `$crate`; none for any other `crate`, or if that file is this one. */
export const crateOf = (node: SyntaxNode): string | undefined =>
  node.source instanceof Expansion && node.source.tokenAt(node.start)?.kind === "$crate"
    ? originOf(node)?.path
    : undefined

export const stepsOf = (path: SyntaxNode | undefined): ReadonlyArray<string> => {
  if (path?.type !== "scoped_identifier") return path === undefined ? [] : [nameOf(path)]
  return [...(path.child("path") ? stepsOf(path.child("path")) : [""]), nameOf(path.child("name"))]
}

/** The project's macro that an invocation names. */
export const macroIn = (invocation: SyntaxNode, place: Place): Macro | undefined => {
  const path = invocation.child("macro")
  const [first = "", ...rest] = stepsOf(path).filter(Boolean)
  return path && place.file.macros.find([crateOf(path) ?? first, ...rest])
}

/** Where tokens are one more invocation and nothing else, as a recursive macro's mostly are, they need no parsing. */
const soleInvocation = (tokens: Tokens, place: Place) => {
  const bang = tokens.findIndex((token) => spelling(token) === "!")
  const [path, input] = [tokens.slice(0, bang), tokens[bang + 1]]
  const isSole = bang > 0 && input?.kind === "group" && tokens.slice(bang + 2).every(({ text }) => text === ";")
  if (!isSole || !path.every((token, at) => (at % 3 === 0 ? /^(word|\$crate)$/.test(token.kind) : token.text === ":")))
    return undefined
  const steps = path
    .filter((_, at) => at % 3 === 0)
    .map(({ kind, origin, text }) => (kind === "$crate" && origin?.path) || text)
  const macro = place.file.macros.find(steps)
  return macro && { macro, input, name: path.at(-1)! }
}

/** Records the use of `macro`, and gives what it writes; none if no rule matches, or a limit is passed. */
export const expand = (
  invocation: SyntaxNode,
  macro: Macro,
  as: keyof typeof FRAMES,
  place: Place
): Expanded | undefined => {
  const { builder, macros, source } = place.file
  const [path, tree] = [invocation.child("macro")!, invocation.find("token_tree")]
  use("call", macro.target, path.child("name") ?? path, place)
  const input = tree && !macro.passesItems ? groupOf(tree) : undefined
  if (input === undefined) return undefined
  const outer = invocation.source instanceof Expansion ? invocation.source : undefined
  const { end, start } = !outer
    ? invocation
    : (originOf(path) ?? outer.argumentsBetween(invocation.start, invocation.end) ?? outer.origin)
  const file = outer?.file ?? invocation.source
  if (macros.cut.has(start)) return undefined
  let [next, depth, isComplete] = [{ macro, input }, place.macroDepth, true]
  while (depth++ < MAX_EXPANSION_DEPTH) {
    const origin: Origin = { path: next.macro.path, isLocal: next.macro.isLocal, start, end }
    const applied = applyRules(next.macro.rules, next.input.children ?? [], origin, macros.budget)
    if (applied === undefined) break
    if (depth === place.macroDepth + 1 && !outer) isComplete = !applied.rule.dropsInput
    const sole = soleInvocation(applied.tokens, place)
    if (sole !== undefined && !sole.macro.passesItems) {
      const isIndirect = sole.name.origin?.path !== undefined || undefined
      builder.use("call", sole.macro.target, isIndirect ? start : sole.name.start, { user: place.user, isIndirect })
      next = sole
      continue
    }
    const expansion = Expansion.of(applied.tokens, file, origin, macros.budget)
    if (expansion === undefined) break
    macros.budget.tokens -= TOKENS_PER_PARSE
    const [open, close] = FRAMES[as]
    const root = source.parse(open + expansion.text + close, -open.length, expansion)
    const first = root.named[0]
    return {
      node: as === "items" ? root : as === "block" ? (first?.find("block") ?? root) : first?.child(as),
      place: { ...place, macroDepth: depth, writer: place.writer ?? macro.target },
      isComplete: isComplete && (!root.hasError || outer !== undefined)
    }
  }
  if (depth > MAX_EXPANSION_DEPTH || macros.budget.tokens < 0) macros.cut.set(start, file.lineAt(start))
  return undefined
}
