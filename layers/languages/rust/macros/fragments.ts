// Finds where a fragment such as `$value:expr` ends. Code that compiles needs no more of the grammar than this.
import { isGroup, operatorAt, spelling, type Tokens } from "./tokens.js"

/** Gives the position after the fragment that starts at `at`, or none if there is no such fragment. */
type Skip = (tokens: Tokens, at: number) => number | undefined

const RESERVED = /^(as|else|enum|fn|for|if|impl|in|let|match|mod|mut|pub|ref|static|struct|trait|type|use|where|while)$/
const BINARY = /^([-+*/%^&|=<>]|&&|\|\||<<=?|>>=?|[-+*/%^&|=!<>]=|\.\.=?)$/

const isFragment = (tokens: Tokens, at: number, kinds: RegExp): boolean =>
  tokens[at]?.kind === "fragment" && kinds.test(tokens[at].text)

/** The first position from `at` on that passes the test, or the end. */
const until = (tokens: Tokens, at: number, isEnd: (at: number) => boolean): number => {
  let end = at
  while (end < tokens.length && !isEnd(end)) end += operatorAt(tokens, end).length || 1
  return end
}

const attributes = (tokens: Tokens, at: number): number => {
  let end = at
  while (spelling(tokens[end]) === "#" && isGroup(tokens[end + 1], "[")) end += 2
  return end
}

const angles: Skip = (tokens, at) => {
  for (let end = at, depth = 0; end < tokens.length; end++) {
    const text = spelling(tokens[end])
    if (text === "<") depth++
    else if (text === ">" && spelling(tokens[end - 1]) !== "-" && --depth === 0) return end + 1
  }
  return undefined
}

/** In an expression, `<` opens arguments only after `::`. */
const path = (tokens: Tokens, at: number, isType: boolean): number | undefined => {
  let end: number | undefined = operatorAt(tokens, at) === "::" ? at + 2 : at
  for (;;) {
    const token = tokens[end]
    const isName = token?.kind === "word" ? !RESERVED.test(token.text) : token?.kind === "$crate"
    if (spelling(token) === "<") end = angles(tokens, end)
    else if (isName || isFragment(tokens, end, /^(path|ty)$/)) end++
    else return undefined
    if (end !== undefined && isType && /^<<?$/.test(operatorAt(tokens, end))) end = angles(tokens, end)
    if (end === undefined || operatorAt(tokens, end) !== "::") break
    end += 2
  }
  return end !== undefined && spelling(tokens[end]) === "!" && tokens[end + 1]?.kind === "group" ? end + 2 : end
}

const type: Skip = (tokens, at) => {
  let end: number | undefined = at
  while (end !== undefined) {
    const [token, text]: [Tokens[number] | undefined, string] = [tokens[end], spelling(tokens[end])]
    const isPrefix: boolean =
      /^([&*?]|mut|dyn|impl|unsafe|extern)$/.test(text) ||
      (/^(\*const|extern)$/.test(spelling(tokens[end - 1]) + text) && end > at) ||
      (token?.kind === "lifetime" && spelling(tokens[end - 1]) === "&")
    if (isPrefix || text === "for") {
      end = isPrefix ? end + 1 : angles(tokens, end + 1)
      continue
    }
    const isBound: boolean = token?.kind === "lifetime" && end > at
    const isWhole: boolean = isBound || text === "!" || text === "fn" || isGroup(token, "(") || isGroup(token, "[")
    end = isWhole ? end + 1 : path(tokens, end, true)
    if (end === undefined) break
    if (/^(fn|Fn|FnMut|FnOnce)$/.test(spelling(tokens[end - 1])) && isGroup(tokens[end], "(")) end++
    const operator = operatorAt(tokens, end)
    if (operator !== "+" && !(operator === "->" && isGroup(tokens[end - 1], "("))) break
    end += operator.length
  }
  return end
}

/** `if`, `while`, `for` and `match`, up to the end of their last block. */
const control: Skip = (tokens, at) => {
  let end = at
  for (;;) {
    if (spelling(tokens[end]) === "for" || spelling(tokens[end + 1]) === "let")
      end = until(tokens, end, (each) => operatorAt(tokens, each) === "=" || spelling(tokens[each]) === "in")
    end = until(tokens, end, (each) => block(tokens, each) !== undefined) + 1
    if (end > tokens.length) return undefined
    if (spelling(tokens[end]) !== "else") return end
    end++
  }
}

const operand: Skip = (tokens, at) => {
  let end: number | undefined = attributes(tokens, at)
  while (/^([-!*&|]|mut|move|async|unsafe|const|loop|return|break)$/.test(spelling(tokens[end]))) {
    const text = spelling(tokens[end++])
    if (tokens[end]?.kind === "lifetime") end++
    if (/^(return|break)$/.test(text) && (end === tokens.length || /^[,;]$/.test(spelling(tokens[end])))) return end
    if (text !== "|") continue
    while (end < tokens.length && spelling(tokens[end++]) !== "|");
    if (operatorAt(tokens, end) === "->") end = type(tokens, end + 2)
    if (end === undefined) return undefined
  }
  const token = tokens[end]
  if (token?.kind === "lifetime") return spelling(tokens[end + 1]) === ":" ? operand(tokens, end + 2) : undefined
  if (/^(if|while|for|match)$/.test(spelling(token))) return control(tokens, end)
  if (token?.kind === "literal" || token?.kind === "group" || isFragment(tokens, end, /^(expr|literal|block)/))
    return end + 1
  end = spelling(token) === "_" ? undefined : path(tokens, end, false)
  return end !== undefined && isGroup(tokens[end], "{") && tokens[end - 1]?.kind !== "group" ? end + 1 : end
}

const expression: Skip = (tokens, at) => {
  let end = operatorAt(tokens, at).startsWith("..") ? at : operand(tokens, at)
  while (end !== undefined) {
    const operator = operatorAt(tokens, end)
    const next: number = end + operator.length
    if (operator === "?" || isGroup(tokens[end], "(") || isGroup(tokens[end], "[")) end++
    else if (operator === ".") end = tokens[next]?.kind === "literal" ? next + 1 : path(tokens, next, false)
    else if (spelling(tokens[end]) === "as") end = path(tokens, end + 1, true) ?? type(tokens, end + 1)
    else if (BINARY.test(operator)) end = operand(tokens, next) ?? (operator === ".." ? next : undefined)
    else break
  }
  return end
}

const pattern =
  (ends: RegExp): Skip =>
  (tokens, at) => {
    const end = until(tokens, at, (each) => ends.test(operatorAt(tokens, each) || spelling(tokens[each])))
    return end === at || /^[@#]$/.test(spelling(tokens[at])) || isGroup(tokens[at], "{") ? undefined : end
  }

const visibility = (tokens: Tokens, at: number): number => {
  if (isFragment(tokens, at, /^vis$/)) return at + 1
  if (spelling(tokens[at]) !== "pub") return at
  const next = tokens[at + 1]
  return isGroup(next, "(") && /^(crate|self|super|in)$/.test(spelling(next.children[0])) ? at + 2 : at + 1
}

const item: Skip = (tokens, at) => {
  const start = visibility(tokens, attributes(tokens, at))
  if (isFragment(tokens, start, /^item$/)) return start + 1
  const words = `${spelling(tokens[start])} ${spelling(tokens[start + 1])}`
  const hasValue = /^(use|type|static|const(?! (fn|unsafe|async|extern)$)) /.test(words)
  const isItem = /^(fn|struct|enum|union|trait|impl|mod|extern|unsafe|async|const|macro_rules) /.test(words)
  if (!hasValue && !isItem && spelling(tokens[(path(tokens, start, false) ?? 0) - 2]) !== "!") return undefined
  const end = until(
    tokens,
    start,
    (each) => spelling(tokens[each]) === ";" || (!hasValue && block(tokens, each) !== undefined)
  )
  return end < tokens.length ? end + 1 : undefined
}

const block: Skip = (tokens, at) => (isGroup(tokens[at], "{") || isFragment(tokens, at, /^block$/) ? at + 1 : undefined)

const literal: Skip = (tokens, at) => {
  const end = spelling(tokens[at]) === "-" ? at + 1 : at
  const token = tokens[end]
  if (token?.kind === "fragment") return literal(token.children!, 0) === token.children!.length ? end + 1 : undefined
  return token?.kind === "literal" || /^(true|false)$/.test(spelling(token)) ? end + 1 : undefined
}

const meta: Skip = (tokens, at) => {
  const end = path(tokens, at, false)
  if (end === undefined) return undefined
  return tokens[end]?.kind === "group" ? end + 1 : operatorAt(tokens, end) === "=" ? expression(tokens, end + 1) : end
}

const statement: Skip = (tokens, at) => {
  if (spelling(tokens[at]) !== "let") return item(tokens, at) ?? expression(tokens, at)
  const end = until(tokens, at, (each) => /^[=;]$/.test(spelling(tokens[each])))
  return spelling(tokens[end]) === "=" ? expression(tokens, end + 1) : end
}

const SKIPS = new Map(
  Object.entries<Skip>({
    block,
    expr: expression,
    expr_2021: expression,
    ident: (tokens, at) =>
      tokens[at]?.kind === "$crate" || (tokens[at]?.kind === "word" && tokens[at].text !== "_") ? at + 1 : undefined,
    item,
    lifetime: (tokens, at) => (tokens[at]?.kind === "lifetime" ? at + 1 : undefined),
    literal,
    meta,
    pat: pattern(/^(=>|[,;=:]|if|in)$/),
    pat_param: pattern(/^(=>|[,;=:|]|if|in)$/),
    path: (tokens, at) => path(tokens, at, true),
    stmt: statement,
    tt: (tokens, at) => (at < tokens.length ? at + (operatorAt(tokens, at).length || 1) : undefined),
    ty: type,
    vis: visibility
  })
)

export const fragmentEnd = (kind: string, tokens: Tokens, at: number): number | undefined =>
  SKIPS.get(kind)?.(tokens, at) ?? (tokens[at]?.kind === "fragment" && tokens[at].text === kind ? at + 1 : undefined)
