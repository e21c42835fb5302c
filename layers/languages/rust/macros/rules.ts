// The rules of a `macro_rules!` item: how they match an invocation's tokens, and what they write.
import { fragmentEnd } from "./fragments.js"
import { isGroup, operatorAt, type Origin, spelling, type Token, type Tokens } from "./tokens.js"

type Part =
  | { readonly is: "token"; readonly token: Token; readonly parts?: Parts | undefined }
  | { readonly is: "variable"; readonly token: Token; readonly name: Token; readonly fragment: string }
  | {
      readonly is: "repetition"
      readonly parts: Parts
      readonly separator: Tokens
      readonly operator: string
      readonly variables: ReadonlyArray<string>
    }
type Parts = ReadonlyArray<Part>

export interface Rule {
  readonly pattern: Parts
  readonly body: Parts
  /** The body's tokens as they are written. */
  readonly template: Tokens
  /** Whether the body leaves out something that the pattern takes. */
  readonly dropsInput: boolean
}

/** The tokens that a variable took, or one match for each turn of the repetition that it is in. */
type Match = { readonly tokens: Tokens } | Array<Match>
type Matches = Map<string, Match>

/** How many more tokens may be read or written. */
export interface Budget {
  tokens: number
}

/** These are put in as they are. Any other fragment stays one token, which a later macro cannot take apart. */
const TRANSPARENT = /^(tt|ident|lifetime)$/

const variablesIn = (parts: Parts): Array<string> =>
  parts.flatMap((part) =>
    part.is === "variable" ? part.name.text : part.is === "repetition" ? part.variables : variablesIn(part.parts ?? [])
  )

const partsOf = (tokens: Tokens, isPattern: boolean): Parts => {
  const parts: Array<Part> = []
  for (let at = 0; at < tokens.length; at++) {
    const [token, next] = [tokens[at]!, tokens[at + 1]]
    if (spelling(token) === "$" && isGroup(next, "(")) {
      const given = operatorAt(tokens, at + 2)
      const separator = /^[*+?]$/.test(given) ? [] : tokens.slice(at + 2, at + 2 + (given.length || 1))
      const inner = partsOf(next.children, isPattern)
      at += 2 + separator.length
      parts.push({
        is: "repetition",
        parts: inner,
        separator,
        operator: spelling(tokens[at]),
        variables: [...new Set(variablesIn(inner))]
      })
    } else if (spelling(token) === "$" && next?.kind === "word") {
      const fragment = isPattern ? spelling(tokens[at + 3]) : ""
      if (next.text === "crate")
        parts.push({ is: "token", token: { ...next, kind: "$crate", isSpaced: token.isSpaced } })
      else parts.push({ is: "variable", token, name: next, fragment })
      at += isPattern ? 3 : 1
    } else
      parts.push({
        is: "token",
        token,
        parts: token.kind === "group" ? partsOf(token.children!, isPattern) : undefined
      })
  }
  return parts
}

/** The rules in the group that follows a macro's name. */
export const rulesOf = (definition: Token | undefined): ReadonlyArray<Rule> => {
  const groups = definition?.children?.filter(({ kind }) => kind === "group") ?? []
  return groups.flatMap((left, index) => {
    const template = index % 2 === 0 ? groups[index + 1]?.children : undefined
    if (template === undefined) return []
    const [pattern, body] = [partsOf(left.children!, true), partsOf(template, false)]
    const used = new Set(variablesIn(body))
    return { pattern, body, template, dropsInput: variablesIn(pattern).some((name) => !used.has(name)) }
  })
}

const isSame = (wanted: Token, given: Token | undefined): boolean =>
  wanted.kind === given?.kind && wanted.text === given.text

const matchRepetition = (
  part: Part & { is: "repetition" },
  tokens: Tokens,
  start: number,
  into: Matches,
  budget: Budget
) => {
  const { operator, parts, separator, variables } = part
  const turns: Array<Matches> = []
  let at = start
  while (at < tokens.length && (operator !== "?" || turns.length === 0)) {
    const between = turns.length === 0 ? [] : separator
    const turn: Matches = new Map()
    const isSeparated = between.every((token, index) => isSame(token, tokens[at + index]))
    const end = isSeparated ? match(parts, tokens, at + between.length, turn, budget) : undefined
    if (end === undefined || end === at) break
    turns.push(turn)
    at = end
  }
  for (const name of variables)
    into.set(
      name,
      turns.map((turn) => turn.get(name)!)
    )
  return operator === "+" && turns.length === 0 ? undefined : at
}

/** Gives the position after what `parts` took. */
const match = (parts: Parts, tokens: Tokens, start: number, into: Matches, budget: Budget): number | undefined => {
  let at: number | undefined = start
  for (const part of parts) {
    const [from, token]: [number, Token | undefined] = [at, tokens[at]]
    if (--budget.tokens < 0) return undefined
    if (part.is === "repetition") at = matchRepetition(part, tokens, from, into, budget)
    else if (part.is === "token") {
      const inner = token?.children ?? []
      const isMatch =
        isSame(part.token, token) && (!part.parts || match(part.parts, inner, 0, into, budget) === inner.length)
      at = isMatch ? from + 1 : undefined
    } else {
      at = fragmentEnd(part.fragment, tokens, from)
      if (at === undefined) return undefined
      const taken = tokens.slice(from, at)
      const isBare = TRANSPARENT.test(part.fragment) || (taken.length === 1 && token?.kind === "fragment")
      budget.tokens -= taken.length
      into.set(part.name.text, {
        tokens: isBare
          ? taken
          : [{ kind: "fragment", text: part.fragment, children: taken, start: 0, end: 0, isSpaced: true }]
      })
    }
    if (at === undefined) return undefined
  }
  return at
}

const write = (
  parts: Parts,
  matches: Matches,
  origin: Origin,
  budget: Budget,
  into: Array<Token> = []
): Array<Token> => {
  const copy = ({ end, isSpaced, kind, start, text }: Token, children?: Tokens) =>
    into.push({ kind, text, children, start, end, isSpaced, origin })
  for (const part of parts) {
    if (--budget.tokens < 0) break
    if (part.is === "token")
      copy(part.token, part.parts ? write(part.parts, matches, origin, budget) : part.token.children)
    else if (part.is === "variable") {
      const found = matches.get(part.name.text)
      // A variable that the pattern does not bind belongs to a macro that this one defines.
      if (found === undefined || Array.isArray(found)) for (const token of [part.token, part.name]) copy(token)
      else
        found.tokens.forEach((token, index) =>
          into.push(index === 0 && part.token.isSpaced && !token.isSpaced ? { ...token, isSpaced: true } : token)
        )
    } else {
      const repeated = part.variables.flatMap((name) => {
        const turns = matches.get(name)
        return Array.isArray(turns) ? { name, turns } : []
      })
      const inner = new Map(matches)
      for (let turn = 0; turn < (repeated[0]?.turns.length ?? 0); turn++) {
        for (const { name, turns } of repeated) inner.set(name, turns[turn] ?? [])
        if (turn > 0) for (const token of part.separator) copy(token)
        write(part.parts, inner, origin, budget, into)
      }
    }
  }
  return into
}

/** What the first rule that matches writes. */
export const applyRules = (rules: ReadonlyArray<Rule>, input: Tokens, origin: Origin, budget: Budget) => {
  for (const rule of rules) {
    const matches: Matches = new Map()
    if (match(rule.pattern, input, 0, matches, budget) !== input.length) continue
    const tokens = write(rule.body, matches, origin, budget)
    return budget.tokens < 0 ? undefined : { rule, tokens }
  }
  return undefined
}
