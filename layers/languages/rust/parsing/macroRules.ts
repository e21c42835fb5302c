import { blank } from "../../../code/parsing/prose.js"
import type { SyntaxNode } from "../../../code/parsing/SyntaxNode.js"
import { parsedAs } from "./macros.js"
import type { Place } from "./Place.js"

/** What a call of one of the file's own `macro_rules!` runs. */
export interface Expansion {
  readonly body: SyntaxNode
  /** The expression that each `$name` stands for. */
  readonly arguments: ReadonlyArray<readonly [string, SyntaxNode | undefined]>
  /** Whether some of the call's tokens are in none of those. */
  readonly isPartial: boolean
}

const inside = (group: SyntaxNode | undefined) =>
  group?.children.slice(1, -1).filter(({ type }) => !type.endsWith("comment")) ?? []

/** The tokens that each `$name:kind` of a pattern takes. From a repetition on, anything matches. */
const match = (pattern: ReadonlyArray<SyntaxNode>, tokens: ReadonlyArray<SyntaxNode>) => {
  const taken: Array<readonly [string, ReadonlyArray<SyntaxNode>]> = []
  let at = 0
  for (const [index, part] of pattern.entries()) {
    const next = pattern[index + 1]
    if (part.type.endsWith("_pattern") && part.type !== "token_binding_pattern") return { taken, isPartial: true }
    if (part.type !== "token_binding_pattern") {
      if (tokens[at++]?.text !== part.text) return undefined
      continue
    }
    const isSingle = /^(ident|tt|literal|lifetime|block)$/.test(part.child("type")?.text ?? "")
    const stop = next?.type === "token_repetition_pattern" ? "," : next?.text
    const found = isSingle
      ? at + 1
      : tokens.findIndex((token, position) => position > at && (token.text === stop || /^(,|;|=>)$/.test(token.text)))
    const end = found === -1 ? tokens.length : found
    if (at >= tokens.length) return undefined
    taken.push([part.child("name")?.text ?? "", tokens.slice(at, (at = end))])
  }
  return at === tokens.length ? { taken, isPartial: false } : undefined
}

const bodies = new WeakMap<SyntaxNode, SyntaxNode | undefined>()

const REPETITION = /\$\(((?:[^()]|\([^()]*\))*)\)[,;]?[*+?]/g

/** A rule's right side as a block, with what it repeats written once. Each `$name` is read as an identifier. */
const bodyOf = (right: SyntaxNode, place: Place): SyntaxNode | undefined => {
  if (!bodies.has(right)) {
    const text = right.text
      .slice(1, -1)
      .replaceAll("$crate", " crate")
      .replace(REPETITION, (whole, repeated: string) => `  ${repeated}${blank(whole.slice(repeated.length + 2))}`)
      .replaceAll("$", "_")
    bodies.set(right, parsedAs(text, right.start + 1, "{", "}", place))
  }
  return bodies.get(right)
}

export const expansionOf = (name: string, call: SyntaxNode, place: Place): Expansion | undefined => {
  for (const rule of place.file.macros.get(name)?.named ?? []) {
    const [left, right] = [rule.child("left"), rule.child("right")]
    const matched = left && match(inside(left), inside(call))
    if (matched === undefined || right === undefined) continue
    const body = (place.file.expansionBudget -= right.end - right.start) < 0 ? undefined : bodyOf(right, place)
    const expressionOf = (tokens: ReadonlyArray<SyntaxNode>) =>
      parsedAs(call.source.text.slice(tokens[0]!.start, tokens.at(-1)!.end), tokens[0]!.start, "(", ")", place)
    const given = body ? matched.taken.map(([variable, tokens]) => [variable, expressionOf(tokens)] as const) : []
    return (
      body && {
        body,
        arguments: given,
        isPartial: matched.isPartial || given.some(([, expression]) => expression === undefined)
      }
    )
  }
  return undefined
}
