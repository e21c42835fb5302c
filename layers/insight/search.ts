import * as Effect from "effect/Effect"
import { literal } from "../../schemas/terms.js"
import { nearest } from "../sparql/names.js"
import { candidates, type Filter, lookUp, stepsOf } from "./lookup.js"
import { type CodeNode, describeNodes, inSourceOrder, isCopy } from "./nodes.js"
import { selectForNodes, selectRows } from "./queries.js"

export interface Search extends Filter {
  /** A symbol, or a few words. */
  readonly name: string
  readonly limit: number
}

export const MATCHES = ["exact", "other case", "prefix", "part of the name", "docstring", "similar name"] as const

export interface Hit extends CodeNode {
  readonly match: (typeof MATCHES)[number]
}

export interface Hits {
  /** Best first. */
  readonly hits: ReadonlyArray<Hit>
  /** How many definitions match, and how many of those exactly, whatever the limit. */
  readonly total: number
  readonly exact: number
}

const MAX_WORDS = 8
/** Tests rank last, but only a described node is known to be one. So this many more than the limit are described. */
const EXTRA_CANDIDATES = 200

const wordsOf = (text: string): ReadonlyArray<string> =>
  text
    .replace(/(\p{Ll}|\d)(\p{Lu})/gu, "$1 $2")
    .toLowerCase()
    .split(/[^\p{L}\d]+/u)
    .filter(Boolean)
    .slice(0, MAX_WORDS)

/** Fields are many and their names are common, so they come after other definitions. */
const kindRank = ({ kind }: CodeNode): number => ["Field", "Module"].indexOf(kind)

export const search = (request: Search) =>
  Effect.gen(function* () {
    const matches = new Map<string, { readonly match: Hit["match"]; readonly length: number }>()
    const add = (
      rows: ReadonlyArray<{ readonly node: string; readonly name: string }>,
      match: (name: string) => Hit["match"]
    ) => {
      for (const { name, node } of rows)
        if (!matches.has(node)) matches.set(node, { match: match(name), length: name.length })
    }
    const allIn = (variable: string, words: ReadonlyArray<string>) =>
      `FILTER(${words.map((word) => `CONTAINS(LCASE(${variable}), ${literal(word)})`).join(" && ")})`
    add(yield* lookUp(request.name, request), () => "exact")

    const isQualified = stepsOf(request.name).length > 1 && !/\s/.test(request.name)
    const text = isQualified ? stepsOf(request.name).at(-1)! : request.name
    const [words, lower] = [wordsOf(text), text.toLowerCase()]
    const isFound = isQualified && [...(yield* describeNodes(matches.keys())).values()].some((node) => !isCopy(node))
    if (words.length > 0 && !isFound) {
      add(yield* candidates(request, allIn("?name", words)), (name) =>
        name.toLowerCase() === lower && name !== text
          ? "other case"
          : name.toLowerCase().startsWith(lower) && !isQualified
            ? "prefix"
            : "part of the name"
      )
      if (matches.size < request.limit)
        add(yield* candidates(request, `?node code:docstring ?doc ${allIn("?doc", words)}`), () => "docstring")
    }
    if (matches.size === 0) {
      const names = (yield* selectRows<"name">(
        "SELECT DISTINCT ?name { ?node code:qualifiedName [] ; code:name ?name }"
      )).map(({ name }) => name)
      const meant = nearest(
        text,
        names.filter((name) => Math.abs(name.length - text.length) <= 2)
      )
      if (meant !== undefined) add(yield* lookUp(meant, request), () => "similar name")
    }

    const rank = (iri: string) => MATCHES.indexOf(matches.get(iri)!.match)
    const shorter = (a: string, b: string) =>
      rank(a) === MATCHES.indexOf("docstring") ? 0 : matches.get(a)!.length - matches.get(b)!.length
    const best = [...matches.keys()]
      .sort((a, b) => rank(a) - rank(b) || shorter(a, b) || (a < b ? -1 : 1))
      .slice(0, request.limit + EXTRA_CANDIDATES)
    const uses = yield* selectForNodes<"node" | "count">(
      best.length > 1 ? best.filter((iri) => rank(iri) === 0) : [],
      (rows) =>
        `SELECT ?node (COUNT(*) AS ?count) { VALUES ?node ${rows} { ?user code:calls ?node } UNION { ?user code:resolvesTo ?node } UNION { ?user code:references ?node } } GROUP BY ?node`
    )
    const popularity = ({ iri }: CodeNode) => Number(uses.find(({ node }) => node === iri)?.count ?? 0)
    const isExactFile = ({ iri, kind }: CodeNode) => kind === "Module" && rank(iri) === 0
    const hits = [...(yield* describeNodes(best)).values()]
      .sort(
        (a, b) =>
          Number(isQualified && isCopy(a)) - Number(isQualified && isCopy(b)) ||
          rank(a.iri) - rank(b.iri) ||
          Number(isCopy(a)) - Number(isCopy(b)) ||
          Number(isExactFile(a)) - Number(isExactFile(b)) ||
          Number(a.isTest) - Number(b.isTest) ||
          kindRank(a) - kindRank(b) ||
          shorter(a.iri, b.iri) ||
          popularity(b) - popularity(a) ||
          inSourceOrder(a, b)
      )
      .slice(0, request.limit)
      .map((node): Hit => ({ ...node, match: matches.get(node.iri)!.match }))
    return {
      hits,
      total: matches.size,
      exact: [...matches.keys()].filter((iri) => rank(iri) === 0).length
    } satisfies Hits
  })
