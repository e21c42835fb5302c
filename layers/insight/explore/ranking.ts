// Scores definitions against words. The library gives each term's BM25 score. Here those are added up, with the best
// in the same file, since a question's words are seldom all in one function. bench/explore.ts measures the weights.
import { roleOf } from "../nodes.js"
import type { Document, SearchIndex } from "./SearchIndex.js"
import { hasAbbreviation, identifiersIn, tokenizer, topicOf } from "./terms.js"

const FIELDS = { name: 2, owner: 0.7, docstring: 0.4, text: 1 }
const INEXACT = { prefix: 0.3, fuzzy: 0.2 }
const WEIGHT = { path: 4, manyInFile: 0.1, nameAsWritten: 6, coverage: 1.5, example: 0.5, test: 0.35 }

const MAX_TERMS = 40
const [MIN_FOR_PREFIX, MIN_FOR_TYPO] = [4, 5]
const ABOUT_TESTS = /\b(tests?|specs?)\b/i
/** Written as only code is: `snake_case`, `camelCase`, in backticks, called, or joined to another name. */
const WRITTEN_AS_CODE = /\b\w*(?:_|[a-z][A-Z])\w*|(?<=`|::|\w\.)\w+|\b\w+(?=`|::|\(|\.\w)/g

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

/** With a typo allowed only if the term is not found as it is. */
const lookUp = ({ definitions, paths }: SearchIndex, term: string, mayBeTypo: boolean) => {
  const search = (fuzzy: number) => {
    const options = { prefix: term.length >= MIN_FOR_PREFIX, fuzzy, weights: INEXACT }
    return { found: definitions.search(term, { ...options, boost: FIELDS }), inPaths: paths.search(term, options) }
  }
  const exact = search(0)
  const isKnown = exact.found.length + exact.inPaths.length > 0
  return {
    ...(!isKnown && mayBeTypo && term.length >= MIN_FOR_TYPO ? search(term.length > 5 ? 2 : 1) : exact),
    isKnown
  }
}

const add = <K>(sums: Map<K, number>, key: K, amount: number) => sums.set(key, (sums.get(key) ?? 0) + amount)

export const rank = (index: SearchIndex, query: string): Ranking => {
  const [tokenize, words] = [tokenizer(), identifiersIn(query).slice(0, MAX_TERMS)]
  const topic = identifiersIn(topicOf(query)).slice(0, MAX_TERMS)
  const written = new Set(tokenize(topic.join(" ")).filter((term) => !hasAbbreviation(term)))
  // Two words in a row may be one identifier.
  const joined = words.slice(1).flatMap((word, at) => tokenize(`${words[at]}${word}`.toLowerCase()).slice(-1))
  const [own, ofFile, terms] = [new Map<Document, number>(), new Map<string, number>(), new Map<string, number>()]
  // How much of the query each definition has, a rare word counting for more.
  const covered = new Map<Document, number>()
  let whole = 0

  for (const term of new Set([...written, ...joined])) {
    const { found, inPaths, isKnown } = lookUp(index, term, written.has(term))
    const inFiles = new Map<string, { readonly best: number; readonly count: number }>()
    for (const result of found) {
      // The root keeps one rare word from outweighing all the others.
      const [document, score] = [index.documents.get(result.id)!, Math.sqrt(result.score)]
      const { best = score, count = 0 } = inFiles.get(document.file.module) ?? {}
      inFiles.set(document.file.module, { best, count: count + 1 })
      add(own, document, score)
    }
    for (const [module, { best, count }] of inFiles)
      add(ofFile, module, best * (1 + WEIGHT.manyInFile * Math.log(count)))
    for (const { id, score } of inPaths) {
      add(ofFile, id, WEIGHT.path * score)
      add(own, index.documents.get(id)!, 0)
    }
    if (!isKnown) continue
    const rarity = Math.log(1 + index.files.size / (1 + inFiles.size))
    terms.set(term, rarity)
    if (!written.has(term)) continue
    whole += rarity
    for (const { id } of found) add(covered, index.documents.get(id)!, rarity)
  }

  const names = new Set(query.match(WRITTEN_AS_CODE))
  const byRole = [1, WEIGHT.example, ABOUT_TESTS.test(query) ? 1 : WEIGHT.test]
  const scored = Array.from(own, ([document, score]): Scored => {
    const { file, name } = document
    const sum = score + ofFile.get(file.module)! + (names.has(name) ? WEIGHT.nameAsWritten : 0)
    const coverage = (covered.get(document) ?? 0) / (whole || 1)
    return { document, score: sum * (1 + WEIGHT.coverage * coverage ** 2) * byRole[roleOf(file)]! }
  })
  const isUnknown = (word: string) =>
    tokenize(word)
      .slice(-1)
      .some((whole) => !terms.has(whole))
  return {
    scored: scored.sort((a, b) => b.score - a.score || (a.document.id < b.document.id ? -1 : 1)),
    terms,
    unknown: [...new Set(topic)].filter(isUnknown)
  }
}
