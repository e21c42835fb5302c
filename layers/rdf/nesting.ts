import type { Chunks } from "./encoding.js"
import { MAX_NESTING, tooDeep } from "./limits.js"

const [QUOTE, APOSTROPHE, BACKSLASH, HASH, LESS, GREATER, LINE_FEED, RETURN] = Buffer.from("\"'\\#<>\n\r")
const [OPEN_BRACE, CLOSE_BRACE, OPEN_BRACKET, CLOSE_BRACKET] = Buffer.from("{}[]")

/** Takes a document chunk by chunk, and tells whether it has gone too deep. */
type DepthCheck = (chunk: Buffer) => boolean

export const jsonDepthCheck = (): DepthCheck => {
  let depth = 0
  let isInString = false
  let isEscaped = false
  return (chunk) => {
    for (let at = 0; at < chunk.length; at++) {
      const byte = chunk[at]
      if (isEscaped) isEscaped = false
      else if (byte === QUOTE) isInString = !isInString
      else if (isInString) isEscaped = byte === BACKSLASH
      else if (byte === CLOSE_BRACE || byte === CLOSE_BRACKET) depth--
      else if ((byte === OPEN_BRACE || byte === OPEN_BRACKET) && ++depth > MAX_NESTING) return true
    }
    return false
  }
}

enum In {
  Statement,
  Less,
  Iri,
  Comment,
  OpeningQuotes,
  String
}

/**
 * Follows `<<` and `>>` in Turtle and its relatives. Their other brackets cost the engine no stack. Since it knows where
 * strings are, it also tells of a carriage return in one.
 */
export const tripleTermDepthCheck = (onReturnInString: () => void): DepthCheck => {
  const saved = { state: In.Statement, halves: 0, quote: 0, needed: 0, run: 0, isEscaped: false }
  return (chunk) => {
    // `halves` is twice the depth, as each `>` closes half a level. `run` counts quotes in a row.
    let { state, halves, quote, needed, run, isEscaped } = saved
    for (let at = 0; at < chunk.length; at++) {
      const byte = chunk[at]!
      if (state === In.Iri) {
        const end = chunk.indexOf(GREATER!, at)
        if (end < 0) break
        at = end
        state = In.Statement
      } else if (isEscaped) isEscaped = false
      else if (state === In.String) {
        if (byte === RETURN) onReturnInString()
        isEscaped = byte === BACKSLASH
        run = byte === quote ? run + 1 : 0
        if (run === needed) state = In.Statement
      } else if (state === In.Statement) {
        if (byte === LESS) state = In.Less
        else if (byte === GREATER && halves > 0) halves--
        else if (byte === HASH) state = In.Comment
        else if (byte === BACKSLASH) isEscaped = true
        else if (byte === QUOTE || byte === APOSTROPHE) {
          state = In.OpeningQuotes
          quote = byte
          run = 1
        }
      } else if (state === In.Less) {
        state = byte === LESS || byte === GREATER ? In.Statement : In.Iri
        if (byte === LESS && (halves += 2) > 2 * MAX_NESTING) return true
      } else if (state === In.Comment) {
        if (byte === LINE_FEED || byte === RETURN) state = In.Statement
      } else if (byte !== quote || ++run === 3) {
        // One quote opens a string, two are an empty one, and three open a long one.
        state = run === 2 ? In.Statement : In.String
        if (run < 3) at--
        needed = run
        run = 0
      }
    }
    Object.assign(saved, { state, halves, quote, needed, run, isEscaped })
    return false
  }
}

export async function* withinDepthLimit(chunks: Chunks, name: string, isTooDeep: DepthCheck): Chunks {
  for await (const chunk of chunks) {
    if (isTooDeep(chunk)) throw tooDeep(name)
    yield chunk
  }
}
