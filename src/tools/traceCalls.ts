import * as Effect from "effect/Effect"
import * as Schema from "effect/Schema"
import * as Insight from "../../layers/insight/Insight.js"
import { InvalidInput } from "../../schemas/errors.js"
import { countUpTo, orSymbolReply, phrase, SYMBOL_FORMS } from "./codeQuestions.js"
import * as Tool from "./Tool.js"
import { renderChains, renderTree } from "./traceLines.js"

const [DEFAULT_DEPTH, DEFAULT_LIMIT, MAX_DEPTH] = [2, 60, 50]
const DEFAULT_CHAINS = 5

export const traceCalls = Tool.make({
  name: "trace_calls",
  title: "Trace callers or callees",
  description:
    "Shows who calls a function or constructs a class, or what it calls, as a tree with the line of each call; or with " +
    '"to", the shortest chains between two symbols. Prefer it to repeated greps: calls are resolved by scope and type, ' +
    "likely ones are listed apart, and it says where more may hide.",
  annotations: Tool.reads,
  loadsProject: true,
  input: Schema.Struct({
    symbol: phrase(SYMBOL_FORMS),
    direction: Schema.optional(
      Schema.Literal("callers", "callees").annotations({
        description: 'Needed unless "to" is given.'
      })
    ),
    to: Schema.optional(phrase("The symbol at the other end, in either direction.")),
    depth: countUpTo(MAX_DEPTH, `How many calls away to go; with "to", ${MAX_DEPTH} by default.`, DEFAULT_DEPTH),
    limit: countUpTo(
      5000,
      `The most entries to show; with "to", the most chains, ${DEFAULT_CHAINS} by default.`,
      DEFAULT_LIMIT
    )
  }),
  run: ({ depth, direction, limit, symbol, to }) =>
    Effect.gen(function* () {
      const insight = yield* Insight.orDefault
      if (to !== undefined) {
        const request = { symbol, to, direction, depth: depth ?? MAX_DEPTH, limit: limit ?? DEFAULT_CHAINS }
        return renderChains(yield* insight.callChains(request), request)
      }
      if (direction === undefined)
        return yield* new InvalidInput({
          reason:
            'Invalid arguments for trace_calls. direction: is missing. Give "callers" or "callees", or a symbol as "to".'
        })
      const request = { symbol, direction, depth: depth ?? DEFAULT_DEPTH, limit: limit ?? DEFAULT_LIMIT }
      return renderTree(yield* insight.traceCalls(request), request)
    }).pipe(orSymbolReply)
})
