// Scores definitions against words. The library gives each term's BM25 score; here they are joined, with those of the
// rest of the file, since the words of a question are seldom all in one function. bench/explore.ts tunes the weights.
import { roleOf } from "../nodes.js"
import type { Document, SearchIndex } from "./SearchIndex.js"
import { identifiersIn, tokenizer } from "./terms.js"

export const W = {
  name: 2,
  owner: 0.7,
  docstring: 0.4,
  text: 1,
  path: 2,
  file: 1,
  spread: 0.3,
  exact: 4,
  pair: 0.7,
  prefix: 0.3,
  example: 0.5,
  test: 0.35,
  size: 0,
  b: 0.6,
  k: 1.2,
  d: 0.5,
  common: 0.3,
  pow: 1
}

const MAX_TERMS = 40
const MIN_FOR_PREFIX = 4
const ABOUT_TESTS = /\b(tests?|specs?)\b/i

export interface Scored {
  readonly document: Document
  readonly score: number
}

export interface Ranking {
  /** Best first. */
  readonly scored: ReadonlyArray<Scored>
  /** The terms that are in the code, each with how rare it is. */
  readonly terms: ReadonlyMap<string, number>
  /** The words that are nowhere in it. */
  readonly unknown: ReadonlyArray<string>
}

/** Each term with its weight. Two words in a row may be one identifier. */
const termsOf = (query: string): ReadonlyMap<string, number> => {
  const [tokenize, words] = [tokenizer(), identifiersIn(query)]
  const pairs = words.slice(1).flatMap((word, at) => tokenize(`${words[at]}${word}`.toLowerCase()).slice(-1))
  return new Map([
    ...pairs.slice(0, MAX_TERMS).map((term) => [term, W.pair] as const),
    ...tokenize(query)
      .slice(0, MAX_TERMS)
      .map((term) => [term, 1] as const)
  ])
}

const add = <K>(sums: Map<K, number>, key: K, amount: number) => sums.set(key, (sums.get(key) ?? 0) + amount)

/** Written as only code is: `snake_case`, `camelCase`, in backticks, or joined to another name. */
const namesIn = (query: string): ReadonlySet<string> =>
  new Set(query.match(/\w*(?:_|[a-z][A-Z])\w*|(?<=`|::|\w\.)\w+|\w+(?=`|::|\(|\.\w)/g))

export const rank = (index: SearchIndex, query: string): Ranking => {
  const [own, ofFile, terms] = [new Map<Document, number>(), new Map<string, number>(), new Map<string, number>()]
  for (const [term, weight] of termsOf(query)) {
    const options = {
      prefix: term.length >= MIN_FOR_PREFIX,
      weights: { prefix: W.prefix, fuzzy: 0 },
      bm25: { k: W.k, b: W.b, d: W.d }
    }
    const boost = { name: W.name, owner: W.owner, docstring: W.docstring, text: W.text }
    const inFiles = new Map<string, { best: number; count: number }>()
    for (const { id, score } of index.definitions.search(term, { ...options, boost })) {
      const document = index.documents.get(id)!
      add(own, document, weight * score ** W.pow)
      const { best = score, count = 0 } = inFiles.get(document.file.module) ?? {}
      inFiles.set(document.file.module, { best, count: count + 1 })
    }
    for (const [module, { best, count }] of inFiles)
      add(ofFile, module, weight * W.file * best ** W.pow * (1 + W.spread * Math.log(count)))
    const inPaths = index.paths.search(term, options)
    for (const { id, score } of inPaths) {
      add(ofFile, id, weight * W.path * score)
      add(own, index.files.get(id)!.documents[0]!, 0)
    }
    if (inFiles.size + inPaths.length > 0) terms.set(term, Math.log(1 + index.files.size / (1 + inFiles.size)))
  }
  const [names, tokenize] = [namesIn(query), tokenizer()]
  const byRole = [1, W.example, ABOUT_TESTS.test(query) ? 1 : W.test]
  const scored = Array.from(own, ([document, score]) => ({
    document,
    score:
      (score + ofFile.get(document.file.module)! + (names.has(document.name) ? W.exact : 0)) *
      byRole[roleOf(document.file)]! *
      document.file.lines ** W.size
  }))
  return {
    scored: scored.sort((a, b) => b.score - a.score || (a.document.id < b.document.id ? -1 : 1)),
    terms,
    unknown: [...new Set(identifiersIn(query))].filter((word) =>
      tokenize(word)
        .slice(-1)
        .some((term) => !terms.has(term))
    )
  }
}
