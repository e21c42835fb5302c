// Turns code and questions alike into search terms, so that "retrying requests" meets `retryRequest`.
import { stemmer } from "stemmer"

// Any character beyond ASCII starts out as a letter: Unicode's classes would make indexing several times slower.
const IDENTIFIER = /[\w\u0080-\uffff]+/g
const PART = /\p{Lu}+(?!\p{Ll})\d*|\p{Lu}?[\p{Ll}\p{M}]+\d*|\p{Script=Han}|[\p{L}\p{M}]+|\d+/gu
/** Longer runs are data, such as hashes. */
const MAX_IDENTIFIER = 80

const STOP_WORDS = new Set(
  `a an and are as at be by can do does for from has have how i if in into is it its not of on or our should so that the
  their then there this to was we what when where which who why will with`.split(/\s+/)
)

/** Code abbreviates what a question spells out. By stem. */
const ABBREVIATIONS = new Map(
  `argument:arg attribute:attr authentication:auth buffer:buf cfg:config command:cmd configuration:config connection:conn
  context:ctx database:db destination:dst directory:dir element:elem environment:env error:err initialize:init initialise:init
  maximum:max message:msg minimum:min option:opt parameter:param repository:repo request:req response:resp temporary:tmp
  variable:var`
    .split(/\s+/)
    .map((pair) => pair.split(":").map(stemmer) as [string, string])
)

/** A text with such a word has its abbreviation too, so a query needs only that. */
export const hasAbbreviation = (term: string): boolean => ABBREVIATIONS.has(term)

const termsOfWord = (word: string): ReadonlyArray<string> => {
  const stem = stemmer(word)
  return hasAbbreviation(stem) ? [stem, ABBREVIATIONS.get(stem)!] : [stem]
}

const termsOfIdentifier = (identifier: string): ReadonlyArray<string> => {
  const parts =
    identifier.length > MAX_IDENTIFIER ? [] : (identifier.match(PART) ?? []).map((part) => part.toLowerCase())
  const words = parts.filter((part) => !STOP_WORDS.has(part))
  return (parts.length > 1 ? [...words, parts.join("")] : words).flatMap(termsOfWord)
}

export const identifiersIn = (text: string): ReadonlyArray<string> => text.match(IDENTIFIER) ?? []

/** Makes a function that gives the stem of each part of each identifier in a text, and of each whole identifier. */
export const tokenizer = () => {
  const known = new Map<string, ReadonlyArray<string>>()
  return (text: string): Array<string> => {
    const terms: Array<string> = []
    for (const identifier of identifiersIn(text)) {
      if (!known.has(identifier)) known.set(identifier, termsOfIdentifier(identifier))
      for (const term of known.get(identifier)!) terms.push(term)
    }
    return terms
  }
}

const QUESTION = /^\s*(how|what|where|which|who|why|when|explain|show me|tell me)\b|\?\s*$/i
const ASKING = new Set(
  `happen happens happened handle handles handled work works implements implemented defined located live lives done used
  gets did were been would could me you actually exactly responsible explain show tell`.split(/\s+/)
)
const ASKED_FOR = /^(which|what) (code|functions?|methods?|class|classes|files?|modules?|parts?)$/i

/** After an article a word is a noun, as in "the handle". With a capital or punctuation it is a name. */
const isAsking = (word: string, before: string | undefined): boolean =>
  before === undefined
    ? ASKING.has(word.toLowerCase())
    : ASKED_FOR.test(`${before} ${word}`) || (ASKING.has(word) && !/^(an?|the)$/i.test(before))

/** A question without the words that only make it one. Other text stays whole: a title may well be "handle errors". */
export const topicOf = (query: string): string => {
  if (!QUESTION.test(query)) return query
  const words = query.trim().split(/\s+/)
  const topic = words.filter((word, at) => !isAsking(word.replace(/[?,.]$/, ""), words[at - 1])).join(" ")
  return tokenizer()(topic).length > 0 ? topic : query
}
