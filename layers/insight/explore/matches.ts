// The definitions that fit some words best, with their source and the calls between them.
import * as Effect from "effect/Effect"
import { type CodeNode, describeNodes } from "../nodes.js"
import { selectForNodes } from "../queries.js"
import { sourceReader } from "../sourceText.js"
import { userCounts } from "./centrality.js"
import { edgesOf } from "./files.js"
import { rank, type Ranking, type Scored } from "./ranking.js"
import { withSearchIndex } from "./SearchIndex.js"
import { tokenizer } from "./terms.js"

export interface SourceLine {
  readonly line: number
  readonly text: string
  /** How well it fits the words; 0 if it has none of them. */
  readonly fit: number
}

export interface Match {
  readonly node: CodeNode
  /** None if its file cannot be read from here. */
  readonly source: ReadonlyArray<SourceLine> | undefined
}

export interface Matches {
  readonly kind: "matches"
  /** Best first. */
  readonly matches: ReadonlyArray<Match>
  /** How many definitions have one of the words. */
  readonly total: number
  /** The proven calls between the matches. */
  readonly calls: ReadonlyArray<{ readonly caller: CodeNode; readonly callee: CodeNode }>
  /** The words that the loaded code does not have. */
  readonly unknown: ReadonlyArray<string>
  /** How many files could not be read from here, so that only their names, signatures and docstrings were searched. */
  readonly unsearched: number
}

/** What the graph adds to a score: for each e-fold of users, and for a call to or from another match. */
const BONUS = { users: 0.01, linked: 0.05 }
/** What is kept of a score: for each better match in the file, and for what is seldom asked about. */
const DISCOUNT = { sameFile: 0.9, minorKind: 0.9, inlineTest: 0.5 }
const CANDIDATES = 200

/** Each further match in a file counts for less, so that one file does not fill the answer. */
const bestOf = (scored: ReadonlyArray<Scored>, limit: number): ReadonlyArray<Scored> => {
  const seen = new Map<string, number>()
  return scored
    .toSorted((a, b) => b.score - a.score)
    .map((each) => {
      const before = seen.get(each.document.file.module) ?? 0
      seen.set(each.document.file.module, before + 1)
      return { each, score: each.score * DISCOUNT.sameFile ** before }
    })
    .sort((a, b) => b.score - a.score)
    .slice(0, limit)
    .map(({ each }) => each)
}

const callsAmong = (iris: ReadonlySet<string>) =>
  Effect.map(
    selectForNodes<"caller" | "callee">(
      iris,
      (rows) => `SELECT * { VALUES ?caller ${rows} ?caller code:calls ?callee }`
    ),
    (rows) => rows.filter(({ callee, caller }) => callee !== caller && iris.has(callee))
  )

type Call = Readonly<Record<"caller" | "callee", string>>

/** Scores again with what the graph knows: each definition's kind and users, and the calls between the candidates. */
const withGraph = (
  candidates: ReadonlyArray<Scored>,
  nodes: ReadonlyMap<string, CodeNode>,
  calls: ReadonlyArray<Call>
) =>
  Effect.map(userCounts(nodes.keys()), (usersOf) => {
    const scores = new Map(candidates.map(({ document, score }) => [document.id, score]))
    const bestNeighbour = new Map<string, number>()
    for (const { callee, caller } of calls) {
      bestNeighbour.set(callee, Math.max(bestNeighbour.get(callee) ?? 0, scores.get(caller)!))
      bestNeighbour.set(caller, Math.max(bestNeighbour.get(caller) ?? 0, scores.get(callee)!))
    }
    return candidates.flatMap(({ document, score }): ReadonlyArray<Scored> => {
      const node = nodes.get(document.id)
      if (node === undefined) return []
      const isInlineTest = node.isTest && !document.file.isTest
      const kept = isInlineTest ? DISCOUNT.inlineTest : /Field|Variant|Module/.test(node.kind) ? DISCOUNT.minorKind : 1
      const linked = score + BONUS.linked * Math.min(score, bestNeighbour.get(node.iri) ?? 0)
      return [{ document, score: linked * kept * (1 + BONUS.users * Math.log1p(usersOf(node.iri))) }]
    })
  })

const withSource = (nodes: ReadonlyArray<CodeNode>, terms: Ranking["terms"]) =>
  Effect.map(sourceReader, (read) => {
    const tokenize = tokenizer()
    const fitOf = (text: string) => [...new Set(tokenize(text))].reduce((sum, term) => sum + (terms.get(term) ?? 0), 0)
    return nodes.map((node): Match => {
      const lines = read(node.file)
        ?.split("\n")
        .slice(node.startLine - 1, node.endLine)
      return { node, source: lines?.map((text, at) => ({ line: node.startLine + at, text, fit: fitOf(text) })) }
    })
  })

export const matchesOf = (query: string, limit: number) =>
  Effect.gen(function* () {
    const { scored, terms, unknown, unsearched } = yield* withSearchIndex((index) => ({
      ...rank(index, query),
      unsearched: [...index.files.values()].filter(({ isRead }) => !isRead).length
    }))
    const candidates = bestOf(scored, Math.max(CANDIDATES, limit))
    const nodes = yield* describeNodes(candidates.map(({ document }) => document.id))
    const calls = yield* callsAmong(new Set(nodes.keys()))
    const best = bestOf(yield* withGraph(candidates, nodes, calls), limit).map(({ document }) =>
      nodes.get(document.id)!
    )
    const callees = edgesOf(calls.map(({ callee, caller }) => ({ from: caller, to: callee })))
    return {
      kind: "matches",
      matches: yield* withSource(best, terms),
      total: scored.length,
      calls: best.flatMap((caller) =>
        best.flatMap((callee) => (callees.get(caller.iri)?.has(callee.iri) ? { caller, callee } : []))
      ),
      unknown,
      unsearched
    } satisfies Matches
  })
