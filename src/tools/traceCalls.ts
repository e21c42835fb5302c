import * as Effect from "effect/Effect"
import * as Schema from "effect/Schema"
import {
  constructorsOf,
  type Direction,
  possibleCallers,
  type Reach,
  reach,
  unresolvedCallees
} from "../../layers/insight/callGraph.js"
import { short } from "../../layers/insight/termCounts.js"
import { type CodeNode, describeNodes, inSourceOrder, iriIn } from "../../layers/insight/nodes.js"
import { named, search } from "../../layers/insight/search.js"
import { Sources } from "../../layers/sources/Sources.js"
import { InvalidInput } from "../../schemas/errors.js"
import { bounded, counted } from "../../schemas/wording.js"
import { countUpTo, hasCode, nameOf, NO_CODE, phrase, placesOf } from "./codeQuestions.js"
import * as Tool from "./Tool.js"

const [DEFAULT_DEPTH, DEFAULT_LIMIT] = [2, 60]
const MAX_CANDIDATES = 25
const MAX_POSSIBLE = 8

/** The functions that a symbol may mean. A class means its constructor. */
const candidatesFor = (symbol: string) =>
  Effect.gen(function* () {
    const iri = iriIn(symbol)
    const all = [
      ...(yield* describeNodes(iri ? [iri] : (yield* named({ name: symbol })).map(({ node }) => node))).values()
    ]
    const ofKind = (kind: string) => all.filter((node) => node.kind === kind)
    const constructors = yield* describeNodes(yield* constructorsOf(ofKind("Class").map((node) => node.iri)))
    const functions = [...ofKind("Function"), ...constructors.values()]
    if (functions.length > 0 || all.length === 0 || ofKind("Module").length > 0)
      return (functions.length > 0 ? functions : ofKind("Module")).sort(inSourceOrder)
    const [{ kind, label, relativePath, startLine }] = all as [CodeNode]
    return yield* new InvalidInput({
      reason: `${label} (${relativePath}:${startLine}) is a ${kind} with no constructor of its own, and calls lead only to functions. Give one of its methods, or query code:callsUnresolved or code:resolvesTo for its uses.`
    })
  })

/** Nearer nodes are chosen first, so that a limit cuts the far end of the tree. */
const treeOf = (
  root: CodeNode,
  { distances, edges }: Reach,
  nodes: ReadonlyMap<string, CodeNode>,
  limit: number,
  at: (node: CodeNode) => string
) => {
  const childrenOf = (from: string) =>
    (edges.get(from) ?? [])
      .filter(({ to }) => nodes.has(to))
      .sort((a, b) => inSourceOrder(nodes.get(a.to)!, nodes.get(b.to)!))
  const [expandedUnder, shown] = [new Map([[root.iri, ""]]), new Map<string, number>()]
  let room = limit
  for (const from of expandedUnder.keys()) {
    const children = childrenOf(from).slice(0, room)
    room -= children.length
    shown.set(from, children.length)
    for (const { to } of children) if (!expandedUnder.has(to)) expandedUnder.set(to, from)
  }
  const linesBelow = (from: string, indent: string): ReadonlyArray<string> => {
    const children = childrenOf(from)
    const lines = children.slice(0, shown.get(from)).flatMap(({ isImplementation, to, via }) => {
      const isExpanded = expandedUnder.get(to) === from
      const remarks = [
        via && `via ${nodes.get(via)?.label}`,
        isImplementation && "implementation",
        to === from || to === root.iri ? "recursive" : !isExpanded && edges.has(to) && "expanded elsewhere"
      ].filter(Boolean)
      const line = `${indent}${nameOf(nodes.get(to)!)} ${at(nodes.get(to)!)}${remarks.length > 0 ? ` (${remarks.join(", ")})` : ""}`
      return [line, ...(isExpanded ? linesBelow(to, `${indent}  `) : [])]
    })
    const hidden = children.length - shown.get(from)!
    return hidden > 0 && hidden < children.length ? [...lines, `${indent}… ${hidden} more`] : lines
  }
  return { lines: linesBelow(root.iri, "  "), hidden: distances.size - expandedUnder.size }
}

const trace = (root: CodeNode, direction: Direction, depth: number, limit: number) =>
  Effect.gen(function* () {
    const reached = yield* reach([root.iri], direction, depth, limit)
    const nodes = yield* describeNodes([
      ...reached.distances.keys(),
      ...[...reached.edges.values()].flat().flatMap(({ via }) => via ?? [])
    ])
    const calledAs = /^(__init__|constructor)$/.test(root.name)
      ? (root.label.split(".").at(-2) ?? root.name)
      : root.name
    const possible = direction === "callers" ? (yield* possibleCallers([calledAs])).sort(inSourceOrder) : []
    const unresolved = direction === "callees" ? yield* unresolvedCallees(root.iri) : []
    const { at, notes } = placesOf([...nodes.values(), ...possible.slice(0, MAX_POSSIBLE)])
    const { hidden, lines } = treeOf(root, reached, nodes, limit, at)
    const direct = reached.edges.get(root.iri)?.length ?? 0
    const text = [
      `${root.label} ${at(root)} has ${counted(direct, direction === "callers" ? "direct caller" : "direct callee")}${direct > 0 ? ":" : "."}`,
      ...lines,
      ...(hidden > 0
        ? [`Cut at the limit of ${limit}: at least ${hidden} more are not shown. Raise limit, or lower depth.`]
        : []),
      ...(hidden === 0 && reached.goesOn
        ? [`There are more beyond depth ${Math.max(...reached.distances.values())}.`]
        : []),
      ...(possible.length > 0 ? [`Unresolved calls named ${calledAs} may hide more callers:`] : []),
      ...bounded(
        possible.map((node) => `  ${nameOf(node)} ${at(node)}`),
        MAX_POSSIBLE
      ),
      ...(unresolved.length > 0
        ? [`Unresolved calls (outside the loaded code, or of unknown type): ${bounded(unresolved, 40).join(", ")}`]
        : [])
    ]
    return { text: text.join("\n"), notes }
  })

const ambiguous = (symbol: string, candidates: ReadonlyArray<CodeNode>): Tool.Reply => {
  const { at, notes } = placesOf(candidates)
  const lines = bounded(
    candidates.map((node) => `${node.label} ${at(node)} ${short(node.iri)}`),
    MAX_CANDIDATES
  )
  return {
    text: [
      `${JSON.stringify(symbol)} is ambiguous. Call again with a qualified name, or the IRI of one of these ${candidates.length} candidates:`,
      ...lines
    ].join("\n"),
    notes
  }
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
    Effect.gen(function* () {
      const warnings = yield* (yield* Sources).settle
      const candidates = yield* candidatesFor(symbol.trim())
      const [only] = candidates
      if (only === undefined) {
        if (!(yield* hasCode)) return { text: NO_CODE }
        const near = (yield* search({ name: symbol.trim(), kind: "code:Function", limit: 5 })).hits.map(
          ({ label }) => label
        )
        return yield* new InvalidInput({
          reason: `No function is named ${JSON.stringify(symbol)}. ${near.length > 0 ? `Nearest: ${near.join(", ")}.` : "Search with find_symbol."}`
        })
      }
      const reply = candidates.length > 1 ? ambiguous(symbol, candidates) : yield* trace(only, direction, depth, limit)
      return { ...reply, notes: [...(reply.notes ?? []), ...warnings] }
    })
})
