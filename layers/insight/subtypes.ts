import * as Effect from "effect/Effect"
import { type CodeNode, describeNodes, inSourceOrder } from "./nodes.js"
import { selectForNodes } from "./queries.js"

/** The types that extend or implement one, at any remove, nearest first. */
export const subtypesOf = ({ iri, kind }: CodeNode) =>
  Effect.gen(function* () {
    const found = new Map<string, CodeNode>()
    for (let frontier = /Class|Trait|Enum|TypeAlias/.test(kind) ? [iri] : []; frontier.length > 0;) {
      const rows = yield* selectForNodes<"type">(
        frontier,
        (rows) =>
          `SELECT ?type { VALUES ?base ${rows} VALUES ?link { code:extends code:implementsTrait } ?type ?link ?base }`
      )
      const fresh = yield* describeNodes(rows.flatMap(({ type }) => (type === iri || found.has(type) ? [] : type)))
      for (const node of [...fresh.values()].sort(inSourceOrder)) found.set(node.iri, node)
      frontier = [...fresh.keys()]
    }
    return [...found.values()]
  })
