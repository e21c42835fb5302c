import * as Context from "effect/Context"
import * as Effect from "effect/Effect"

/** The most that the transport carries in one reply, as bytes of JSON. It holds even where no size limit is set. */
export class MaxReplyBytes extends Context.Reference<MaxReplyBytes>()("oxigraph-mcp/MaxReplyBytes", {
  defaultValue: (): number => Infinity
}) {}

/** The room for the first block of a reply. */
export interface Budget {
  readonly chars: number
  readonly bytes: number
}

export const budgetOf = (maxResultChars: number): Effect.Effect<Budget> =>
  Effect.map(MaxReplyBytes, (bytes) => ({ chars: maxResultChars === 0 ? Infinity : maxResultChars, bytes }))

/** Leaves room for notes, but never gives them more than half. */
export const less = ({ chars, bytes }: Budget, reserved: number): Budget => ({
  chars: Math.max(chars / 2, chars - reserved),
  bytes
})

/** The room that a note about a cut needs. */
export const CUT_NOTE_CHARS = 400

const LONGEST_ESCAPE = 6

export const fits = (text: string, { chars, bytes }: Budget): boolean =>
  text.length <= chars && (text.length * LONGEST_ESCAPE <= bytes || Buffer.byteLength(JSON.stringify(text)) <= bytes)

/** The largest count up to `most` whose text fits, or 0. The text must grow with the count. */
export const mostThatFit = (most: number, textOf: (count: number) => string, budget: Budget): number => {
  let low = 0
  for (let high = most; low < high;) {
    const middle = Math.ceil((low + high) / 2)
    if (fits(textOf(middle), budget)) low = middle
    else high = middle - 1
  }
  return low
}

/** Names the limit that a cut reply ran into. */
export const limitName = ({ chars, bytes }: Budget): string =>
  chars < bytes ? "OXIGRAPH_MAX_RESULT_CHARS" : "the largest message that MCP clients accept"
