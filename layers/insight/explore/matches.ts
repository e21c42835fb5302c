// The definitions that fit some words best, with their source and the calls between them.
import * as Effect from "effect/Effect"
import { type CodeNode, describeNodes } from "../nodes.js"
import { selectForNodes } from "../queries.js"
import { sourceReader } from "../sourceText.js"
import { userCounts } from "./centrality.js"
import { rank, type Scored } from "./ranking.js"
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

export const G = { users: 0.02, linked: 0.1, decay: 0.85, field: 0.9, test: 0.4 }
const CANDIDATES = 200

/** Each further match in a file counts for less, so that one file does not fill the answer. */
const spreadOverFiles = (scored: ReadonlyArray<Scored>): ReadonlyArray<Scored> => {
  const seen = new Map<string, number>()
  return scored
    .toSorted((a, b) => b.score - a.score)
    .map(({ document, score }) => {
      const before = seen.get(document.file.module) ?? 0
      seen.set(document.file.module, before + 1)
      return { document, score: score * G.decay ** before }
    })
    .sort((a, b) => b.score - a.score)
}

const callsAmong = (iris: ReadonlySet<string>) =>
  Effect.map(
    selectForNodes<"caller" | "callee">(
      iris,
      (rows) => `SELECT * { VALUES ?caller ${rows} ?caller code:calls ?callee }`
    ),
    (rows) => rows.filter(({ callee, caller }) => callee !== caller && iris.has(callee))
  )

export const matchesOf = (query: string, limit: number) =>
  Effect.gen(function* () {
    const { scored, terms, unknown, unsearched } = yield* withSearchIndex((index) => ({
      ...rank(index, query),
      unsearched: [...index.files.values()].filter(({ isRead }) => !isRead).length
    }))
    const chosen = new Set(
      spreadOverFiles(scored)
        .slice(0, Math.max(CANDIDATES, limit))
        .map(({ document }) => document)
    )
    const candidates = scored.filter(({ document }) => chosen.has(document))
    const scores = new Map(candidates.map(({ document, score }) => [document.id, score]))
    const [nodes, usersOf] = [yield* describeNodes(scores.keys()), yield* userCounts(scores.keys())]
    const calls = yield* callsAmong(new Set(nodes.keys()))

    const bestNeighbour = new Map<string, number>()
    for (const { callee, caller } of calls) {
      bestNeighbour.set(callee, Math.max(bestNeighbour.get(callee) ?? 0, scores.get(caller)!))
      bestNeighbour.set(caller, Math.max(bestNeighbour.get(caller) ?? 0, scores.get(callee)!))
    }
    const inGraph = candidates.flatMap(({ document, score }) => {
      const node = nodes.get(document.id)
      if (node === undefined) return []
      const byKind =
        node.isTest && !document.file.isTest ? G.test : /Field|Variant|Module/.test(node.kind) ? G.field : 1
      const linked = score + G.linked * Math.min(score, bestNeighbour.get(node.iri) ?? 0)
      return { document, score: linked * byKind * (1 + G.users * Math.log1p(usersOf(node.iri))) }
    })
    const best = spreadOverFiles(inGraph)
      .slice(0, limit)
      .map(({ document }) => nodes.get(document.id)!)

    const [read, tokenize] = [yield* sourceReader, tokenizer()]
    const fitOf = (text: string) => [...new Set(tokenize(text))].reduce((sum, term) => sum + (terms.get(term) ?? 0), 0)
    const sourceOf = ({ endLine, file, startLine }: CodeNode) =>
      read(file)
        ?.split("\n")
        .slice(startLine - 1, endLine)
        .map((text, at) => ({ line: startLine + at, text, fit: fitOf(text) }))
    return {
      kind: "matches",
      matches: best.map((node) => ({ node, source: sourceOf(node) })),
      total: scored.length,
      calls: best.flatMap((caller) =>
        best.flatMap((callee) =>
          calls.some((call) => call.caller === caller.iri && call.callee === callee.iri) ? { caller, callee } : []
        )
      ),
      unknown,
      unsearched
    } satisfies Matches as Matches
  })
