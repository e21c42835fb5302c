import * as Effect from "effect/Effect"
import * as Schema from "effect/Schema"
import * as Insight from "../../layers/insight/Insight.js"
import { bounded, counted } from "../../schemas/wording.js"
import { countUpTo, locationsOf, nameOf, orSymbolReply, phrase } from "./codeQuestions.js"
import * as Tool from "./Tool.js"

const [DEFAULT_DEPTH, DEFAULT_LIMIT] = [2, 60]
const MAX_POSSIBLE = 8

type Branch = Pick<Insight.CallEntry, "children" | "omitted">

const nodesIn = ({ children }: Branch): ReadonlyArray<Insight.CodeNode> =>
  children.flatMap((entry) => [entry.node, ...nodesIn(entry)])

const render = (tree: Insight.Answer<Insight.CallTree>, limit: number): Tool.Reply => {
  const { calledAs, direction, hidden, moreBeyond, possibleCallers, root, unresolvedCallees } = tree
  const { at, notes } = locationsOf([root, ...nodesIn(tree), ...possibleCallers.slice(0, MAX_POSSIBLE)])
  const linesBelow = ({ children, omitted }: Branch, indent: string): ReadonlyArray<string> => [
    ...children.flatMap((entry) => {
      const { isImplementation, node, repeats, via } = entry
      const remarks = [via && `via ${via.label}`, isImplementation && "implementation", repeats].filter(Boolean)
      const line = `${indent}${nameOf(node)} ${at(node)}${remarks.length > 0 ? ` (${remarks.join(", ")})` : ""}`
      return [line, ...linesBelow(entry, `${indent}  `)]
    }),
    ...(omitted > 0 && children.length > 0 ? [`${indent}… ${omitted} more`] : [])
  ]
  const direct = tree.children.length + tree.omitted
  const text = [
    `${root.label} ${at(root)} has ${counted(direct, direction === "callers" ? "direct caller" : "direct callee")}${direct > 0 ? ":" : "."}`,
    ...linesBelow(tree, "  "),
    ...(hidden > 0
      ? [`Cut at the limit of ${limit}: at least ${hidden} more are not shown. Raise limit, or lower depth.`]
      : []),
    ...(hidden === 0 && moreBeyond !== undefined ? [`There are more beyond depth ${moreBeyond}.`] : []),
    ...(possibleCallers.length > 0 ? [`Unresolved calls named ${calledAs} may hide more callers:`] : []),
    ...bounded(
      possibleCallers.map((node) => `  ${nameOf(node)} ${at(node)}`),
      MAX_POSSIBLE
    ),
    ...(unresolvedCallees.length > 0
      ? [`Unresolved calls (outside the loaded code, or of unknown type): ${bounded(unresolvedCallees, 40).join(", ")}`]
      : [])
  ]
  return { text: text.join("\n"), notes: [...notes, ...tree.warnings] }
}

export const traceCalls = Tool.make({
  name: "trace_calls",
  title: "Trace callers or callees",
  description:
    "Shows who calls a function, or what it calls, as a tree with the path:line of each definition. Calls are resolved " +
    "by scope, imports and types, never by name alone; callers that come through a trait or base method are marked " +
    '"via", and the reply says where unresolved calls may hide more. An ambiguous name lists its candidates.',
  annotations: Tool.reads,
  input: Schema.Struct({
    symbol: phrase(
      'A name, a qualified name such as "Parser.parse", or an IRI from find_symbol. A class means its constructor.'
    ),
    direction: Schema.Literal("callers", "callees").annotations({ description: "Who calls it, or what it calls." }),
    depth: countUpTo(50, "How many calls away to go.", DEFAULT_DEPTH),
    limit: countUpTo(5000, "The most entries to show.", DEFAULT_LIMIT)
  }),
  run: ({ depth = DEFAULT_DEPTH, direction, limit = DEFAULT_LIMIT, symbol }) =>
    Insight.orDefault.pipe(
      Effect.flatMap((insight) => insight.traceCalls({ symbol, direction, depth, limit })),
      Effect.map((tree) => render(tree, limit)),
      orSymbolReply
    )
})
