import * as Effect from "effect/Effect"
import { messageOf, SparqlSyntaxError } from "../../schemas/errors.js"
import { prefixes } from "../../schemas/ontology/vocabulary.js"
import { aggregateNames } from "../sparql/aggregates.js"
import { nesting, outline } from "../sparql/outline.js"
import { keyword, offsetAt, positionAt, type Token } from "../sparql/tokens.js"
import { namespacesOf, nearest } from "../sparql/names.js"
import type { Prepared } from "../sparql/prepare.js"

// The engine reports how far its parser ever looked, which is often past the mistake, and lists character classes
// as the reason. So once it has rejected a text, the mistake is looked for again here.

interface Finding {
  readonly offset: number
  readonly reason: string
}

const WORDS = new Set(
  `A ABS ADD ADJUST ALL AS ASC ASK AVG BASE BIND BNODE BOUND BY CEIL CLEAR COALESCE CONCAT CONSTRUCT CONTAINS COPY COUNT
  CREATE DATA DATATYPE DAY DEFAULT DELETE DESC DESCRIBE DISTINCT DROP ENCODE_FOR_URI EXISTS FALSE FILTER FLOOR FROM GRAPH
  GROUP GROUP_CONCAT HASLANG HASLANGDIR HAVING HOURS IF IN INSERT INTO IRI ISBLANK ISIRI ISLITERAL ISNUMERIC ISTRIPLE
  ISURI LANG LANGDIR LANGMATCHES LATERAL LCASE LIMIT LOAD MAX MD5 MIN MINUS MINUTES MONTH MOVE NAMED NOT NOW OBJECT OFFSET
  OPTIONAL ORDER PREDICATE PREFIX RAND REDUCED REGEX REPLACE ROUND SAMETERM SAMPLE SECONDS SELECT SEPARATOR SERVICE SHA1
  SHA256 SHA384 SHA512 SILENT STR STRAFTER STRBEFORE STRDT STRENDS STRLANG STRLANGDIR STRLEN STRSTARTS STRUUID SUBJECT
  SUBSTR SUM TIMEZONE TO TRIPLE TRUE TZ UCASE UNDEF UNION URI USING UUID VALUES VERSION WHERE WITH YEAR`.split(/\s+/)
)

const FROM_OTHER_LANGUAGES = new Map(
  Object.entries({
    AND: "&&",
    OR: "||",
    LIKE: "CONTAINS or REGEX",
    LOWER: "LCASE",
    UPPER: "UCASE",
    LENGTH: "STRLEN",
    STARTSWITH: "STRSTARTS",
    ENDSWITH: "STRENDS"
  })
)

const MODIFIERS = new Set(["GROUP", "HAVING", "ORDER", "LIMIT", "OFFSET"])

const quoted = (text: string): string => `\`${text.length > 40 ? `${text.slice(0, 40)}…` : text}\``

const stringFault = ({ text }: Token): string | undefined => {
  const unescaped = text.replace(/\\([tbnrf"'\\]|u[\da-fA-F]{4}|U[\da-fA-F]{8})/g, "_")
  const escape = /\\./.exec(unescaped)?.[0]
  if (escape !== undefined) return `${quoted(escape)} is not an escape. In a string, write a backslash twice.`
  const delimiter = /^("""|'''|.)/.exec(text)![0]
  if (unescaped.length >= 2 * delimiter.length && unescaped.endsWith(delimiter)) return undefined
  return "this string is not closed. A string of several lines needs three quotes."
}

/** The first token that is wrong whatever surrounds it. */
const badToken = (all: ReadonlyArray<Token>, hasBase: boolean): Finding | undefined => {
  const declared = namespacesOf(all)
  const isBased = hasBase || all.some((token) => keyword(token) === "BASE")
  const fault = (token: Token, at: number): string | undefined => {
    if (token.kind === "string") return stringFault(token)
    if (token.kind === "language" && /^@(prefix|base)$/.test(token.text)) {
      return `${quoted(token.text)} is Turtle. Write ${token.text.slice(1).toUpperCase()}, with no dot at the end.`
    }
    if (token.kind === "iri" && !isBased && !/^<[a-z][a-z\d+.-]*:/i.test(token.text)) {
      return `${quoted(token.text)} is a relative IRI. Write it in full, or declare a BASE.`
    }
    if (token.kind === "name" && keyword(all[at - 1]) !== "PREFIX") {
      const prefix = token.text.slice(0, token.text.indexOf(":"))
      if (declared.has(prefix)) return undefined
      if (token.text.endsWith(":") && all[at + 1]?.text === "/") return "an IRI goes between angle brackets."
      return `the prefix ${quoted(`${prefix}:`)} is not declared. Add PREFIX ${prefix}: <…>, or use one of ${Object.keys(prefixes).join(": ")}:`
    }
    if (token.kind !== "word" || WORDS.has(keyword(token)) || /[\\/]/.test(all[at - 1]?.text ?? "")) return undefined
    const meant = FROM_OTHER_LANGUAGES.get(keyword(token)) ?? nearest(token.text, WORDS)
    const advice =
      meant === undefined ? "A variable begins with ?, and a string needs quotes." : `Did you mean ${meant}?`
    return `${quoted(token.text)} is not a SPARQL keyword or function. ${advice}`
  }
  for (const [at, token] of all.entries()) {
    const reason = fault(token, at)
    if (reason !== undefined) return { offset: token.start, reason }
  }
  return undefined
}

const openBrackets = (all: ReadonlyArray<Token>): Array<Token> => {
  const open: Array<Token> = []
  for (const token of all) {
    if (nesting(token) > 0) open.push(token)
    if (nesting(token) < 0) open.pop()
  }
  return open
}

/** Words for a token that the grammar does not allow where it is. */
const unexpected = (all: ReadonlyArray<Token>, at: number, expected: string | undefined): Finding => {
  const token = all[at]
  const open = openBrackets(all.slice(0, at)).at(-1)
  if (token === undefined) {
    const unclosed = open === undefined ? "" : `: a ${quoted(open.text)} is not closed`
    return { offset: all.at(-1)!.end, reason: `the text ends too early${unclosed}.` }
  }
  const word = keyword(token)
  const advice = (): string => {
    if (open === undefined && nesting(token) < 0) return " No bracket is open."
    if (open === undefined && aggregateNames.has(word)) return ` Name it in brackets: (${word}(…) AS ?n).`
    if (open === undefined && word === ",") return " Only spaces separate the items."
    if (open === undefined && MODIFIERS.has(word)) return " After the pattern come GROUP BY, HAVING, ORDER BY, LIMIT."
    if (open?.text === "{" && MODIFIERS.has(word)) return " It goes after the closing }."
    if (word === "=" && keyword(all[at - 1]) === "=") return " Equality is a single =."
    if (word === "SELECT" && open?.text === "{") return " A subquery needs braces of its own."
    if (word === "<") return " An IRI holds no spaces, and ends with >."
    if (token.kind === "variable" && all.slice(0, at).some((before) => keyword(before) === "DATA")) {
      return " INSERT DATA and DELETE DATA take no variables: use a WHERE clause."
    }
    if (open?.text === "{" && word === "") return " Is a . or ; missing before it?"
    if (open?.text === "{" && "}.;".includes(word)) return " A triple needs a subject, a predicate and an object."
    return expected === undefined ? "" : ` Expected ${quoted(expected)}.`
  }
  return { offset: token.start, reason: `unexpected ${quoted(token.text)}.${advice()}` }
}

/** A variable that is selected beside an aggregate, but is not grouped by. */
const ungrouped = (all: ReadonlyArray<Token>): Finding | undefined => {
  for (const [form, token] of all.entries()) {
    const shape = keyword(token) === "SELECT" ? outline(all, form) : undefined
    if (shape === undefined) continue
    const head = all.slice(form, shape.open)
    const group = shape.clauses.get("GROUP")
    if (group === undefined && !head.some((item) => aggregateNames.has(keyword(item)))) continue
    const keys = all.slice(group ?? shape.end, shape.clauses.get("ORDER") ?? shape.end).map(({ text }) => text)
    let depth = 0
    const loose = head.find(
      (item) =>
        (depth += nesting(item)) === 0 && (item.text === "*" || item.kind === "variable") && !keys.includes(item.text)
    )
    if (loose !== undefined) {
      return {
        offset: loose.start,
        reason: `${quoted(loose.text)} is selected, but is neither in GROUP BY nor aggregated.`
      }
    }
  }
  return undefined
}

// Loaded at the first syntax error, since building it takes longer than most queries.
let parser: Promise<{ readonly parse: (text: string) => unknown }> | undefined
const MAX_REPARSED_CHARS = 1_000_000

/** What a second, stricter parser says is wrong with the text. */
const strictParserMessage = (text: string): Effect.Effect<string> =>
  text.length > MAX_REPARSED_CHARS
    ? Effect.succeed("")
    : Effect.promise(() =>
        (parser ??= import("@traqula/parser-sparql-1-2").then(
          ({ Parser }) => new Parser({ lexerConfig: { positionTracking: "full" } })
        ))
          .then((loaded) => loaded.parse(text))
          .then(() => "", messageOf)
      )

const grammarFault = (text: string, all: ReadonlyArray<Token>, message: string): Finding | undefined => {
  const caret = /^Parse error on line (\d+)\n[^\n]*\n(-*)\^/.exec(message)
  const offset = caret
    ? offsetAt(text, { line: Number(caret[1]), column: 1 }) + caret[2]!.length
    : message.startsWith("Parse error")
      ? text.length
      : Number(/^unexpected character: .* at offset: (\d+)/s.exec(message)?.[1])
  if (!Number.isNaN(offset)) {
    const at = all.findIndex(({ end }) => end > offset)
    return unexpected(all, at < 0 ? all.length : at, /\nExpecting --> (.+?) <--/.exec(message)?.[1])
  }
  const variable = /already bound \((\?.+)\)/.exec(message)?.[1]
  const target = all.findLast((token, at) => token.text === variable && keyword(all[at - 1]) === "AS")
  return target && { offset: target.start, reason: `${quoted(target.text)} is bound already. Choose a new name.` }
}

const engineFault = (text: string, rejection: SparqlSyntaxError): Finding => {
  // Among the character classes there may be a sentence, such as "BIND is overriding an existing variable".
  const sentence = /[A-Z][A-Za-z]+(?: [A-Za-z*]+){2,}/.exec(rejection.reason)?.[0]
  const reason = rejection.reason.startsWith("expected") ? (sentence ?? "this is not valid here") : rejection.reason
  return { offset: offsetAt(text, rejection), reason: reason.slice(0, 300) }
}

/** Turns the store's rejection of a prepared text into a short error that points into the text as it was written. */
export const diagnose = (
  { written, text, scanned, origin }: Prepared,
  rejection: SparqlSyntaxError,
  hasBase: boolean
): Effect.Effect<never, SparqlSyntaxError> =>
  Effect.gen(function* () {
    const all = scanned().tokens
    const lexical = badToken(all, hasBase)
    // A word that it does not know stops the second parser before it looks at the grammar.
    const grammatical = lexical
      ? undefined
      : grammarFault(text, all, yield* strictParserMessage(text.replace(/\r(?!\n)/g, " ")))
    const { offset, reason } = lexical ?? grammatical ?? ungrouped(all) ?? engineFault(text, rejection)
    return yield* new SparqlSyntaxError({ text: written, ...positionAt(written, origin(offset)), reason })
  })
