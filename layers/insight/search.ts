import * as Effect from "effect/Effect"
import type { ClassName } from "../../schemas/ontology/index.js"
import { literal } from "../../schemas/terms.js"
import { nearest } from "../sparql/names.js"
import { type CodeNode, describeNodes, inSourceOrder } from "./nodes.js"
import { selectForNodes, selectRows } from "./queries.js"

export interface Search {
  /** A name, a qualified name, or a few words. */
  readonly name: string
  readonly kind?: ClassName | undefined
  /** A part of the file's path. */
  readonly path?: string | undefined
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

const stepsOf = (name: string): ReadonlyArray<string> =>
  name
    .replace(/\(\)$/, "")
    .split(/::|[./]|(?<=\w)#/)
    .filter(Boolean)

const wordsOf = (text: string): ReadonlyArray<string> =>
  text
    .replace(/(\p{Ll}|\d)(\p{Lu})/gu, "$1 $2")
    .toLowerCase()
    .split(/[^\p{L}\d]+/u)
    .filter(Boolean)
    .slice(0, MAX_WORDS)

/** Whether each owner that the user wrote comes, in order, before the name. */
const isOwnedBy = (qualifiedName: string, owners: ReadonlyArray<string>): boolean => {
  const steps = stepsOf(qualifiedName)
  let at = 0
  return owners.every((owner) => owner === "crate" || (at = steps.indexOf(owner, at) + 1) > 0)
}

const candidates = ({ kind, path }: Pick<Search, "kind" | "path">, pattern: string) => {
  const inPath = (part: string) =>
    `{ ?node code:definedIn/code:filePath ?file } UNION { ?node code:filePath ?file } FILTER(CONTAINS(?file, ${literal(part.replace(/^\.(\/|$)/, ""))}))`
  return selectRows<"node" | "name" | "qualified">(
    `SELECT ?node ?name ?qualified { ?node code:name ?name ; code:qualifiedName ?qualified . ${pattern} ${kind ? `?node a ${kind} .` : ""} ${path ? inPath(path) : ""} }`
  )
}

/** The definitions that have exactly this name or qualified name. */
export const named = (search: Omit<Search, "limit">) =>
  Effect.gen(function* () {
    const called = (name: string) => candidates(search, `FILTER(?name = ${literal(name)})`)
    const whole = yield* called(search.name)
    const steps = stepsOf(search.name)
    if (whole.length > 0 || steps.length === 0 || steps[0] === search.name) return whole
    const found = (yield* called(steps.at(-1)!)).filter(({ qualified }) => isOwnedBy(qualified, steps.slice(0, -1)))
    const direct = found.filter(({ qualified }) => `.${stepsOf(qualified).join(".")}`.endsWith(`.${steps.join(".")}`))
    return direct.length > 0 ? direct : found
  })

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
    add(yield* named(request), () => "exact")

    const isQualified = stepsOf(request.name).length > 1 && !/\s/.test(request.name)
    const text = isQualified ? stepsOf(request.name).at(-1)! : request.name
    const [words, lower] = [wordsOf(text), text.toLowerCase()]
    if (words.length > 0 && !(isQualified && matches.size > 0)) {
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
      if (meant !== undefined) add(yield* named({ ...request, name: meant }), () => "similar name")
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
        `SELECT ?node (COUNT(*) AS ?count) { VALUES ?node ${rows} { ?user code:calls ?node } UNION { ?user code:resolvesTo ?node } } GROUP BY ?node`
    )
    const popularity = ({ iri }: CodeNode) => Number(uses.find(({ node }) => node === iri)?.count ?? 0)
    const hits = [...(yield* describeNodes(best)).values()]
      .sort(
        (a, b) =>
          rank(a.iri) - rank(b.iri) ||
          Number(a.isTest) - Number(b.isTest) ||
          Number(a.kind === "Module") - Number(b.kind === "Module") ||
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
