import * as Effect from "effect/Effect"
import { LimitExceeded } from "../../schemas/errors.js"
import { properties } from "../../schemas/ontology/index.js"
import { PROLOGUE } from "./names.js"
import { nesting } from "./outline.js"
import { scan, type Scanned, type Token, tokens } from "./tokens.js"

/** A user's query or update, made ready for the store. */
export interface Prepared {
  readonly written: string
  /** `written` after the predeclared prefixes, with the escapes that its prefixed names lack. */
  readonly text: string
  /** `text` with its tokens, read at the first call. A large INSERT DATA never needs them. */
  readonly scanned: () => Scanned
  /** Where an offset of `text` is in `written`. */
  readonly origin: (offset: number) => number
}

// The engine's parser recurses, and takes more than linear time over some kinds of bracket.
const MAX_NESTING = 64

const NODE_PATH = /\/[\w.%/:()~@-]*/y

/**
 * Where a name such as `ans:host/web01` ends. Tables and documents write our nodes that way, so it is read as one
 * name, although standard SPARQL wants its slashes escaped. After a property, a slash is a path as ever.
 */
const endOfNodeName = (text: string, { text: name, end }: Token): number => {
  if (text[end] !== "/" || !/^(code|ans):[a-z]+$/.test(name) || Object.hasOwn(properties, name)) return end
  NODE_PATH.lastIndex = end
  const path = NODE_PATH.exec(text)![0]
  if (/^\/(\(*[\w-]*:|a?$)/.test(path)) return end
  let length = 0
  for (let depth = 0; length < path.length; length++) {
    if (path[length] === "(") depth++
    if (path[length] === ")" && depth-- === 0) break
  }
  while (path[length - 1] === ".") length--
  return end + length
}

/** The offsets that need a backslash before them, and the deepest nesting. */
const escapesAndDepth = (text: string) => {
  const escapes: Array<number> = []
  let depth = 0
  let deepest = 0
  let covered = 0
  for (const token of tokens(text)) {
    deepest = Math.max(deepest, (depth += nesting(token)))
    if (token.kind !== "name" || token.start < covered) continue
    covered = endOfNodeName(text, token)
    // Dots are escaped too: the engine rejects a valid name that holds two.
    for (let at = token.start + token.text.indexOf(":"); at < covered; at++) {
      if (text[at] === "\\") at++
      else if ("./()~@".includes(text[at]!)) escapes.push(at)
    }
  }
  return { escapes, deepest }
}

export const prepare = (input: string): Effect.Effect<Prepared, LimitExceeded> => {
  const written = input.replace(/^\uFEFF/, "")
  const { escapes, deepest } = escapesAndDepth(written)
  if (deepest > MAX_NESTING) {
    return new LimitExceeded({
      subject: "The nesting of this SPARQL",
      limit: `${MAX_NESTING} brackets`,
      advice: "Flatten it, or split it into several requests."
    })
  }
  const text = PROLOGUE + [0, ...escapes].map((start, index) => written.slice(start, escapes[index])).join("\\")
  let scanned: Scanned | undefined
  return Effect.succeed({
    written,
    text,
    scanned: () => (scanned ??= scan(text)),
    origin: (offset) => {
      const inBody = Math.max(0, offset - PROLOGUE.length)
      return inBody - escapes.filter((at, index) => at + index < inBody).length
    }
  })
}
