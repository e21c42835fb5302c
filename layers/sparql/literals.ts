import { prefixes } from "../../schemas/ontology/vocabulary.js"
import { iriOf } from "./names.js"
import { keyword, type Token } from "./tokens.js"

export interface TypedLiteral {
  /** As written, so with any escapes. */
  readonly value: string
  readonly datatype: string
}

/** The datatype of a number or a boolean that is written without quotes. */
export const datatypeOfBare = (text: string): string =>
  prefixes.xsd +
  (/^[tf]/.test(text) ? "boolean" : /e/i.test(text) ? "double" : text.includes(".") ? "decimal" : "integer")

/** The numbers and typed literals of a query or an update. */
export function* typedLiterals(tokens: Iterable<Token>): Generator<TypedLiteral> {
  const namespaces = new Map<string, string>()
  let beforeLast: Token | undefined
  let last: Token | undefined
  for (const token of tokens) {
    if (keyword(beforeLast) === "PREFIX") namespaces.set(last!.text.slice(0, -1), token.text.slice(1, -1))
    else if (token.kind === "number" && !["LIMIT", "OFFSET"].includes(keyword(last))) {
      const sign = last?.end === token.start && /^[+-]$/.test(last.text) ? last.text : ""
      yield { value: sign + token.text, datatype: datatypeOfBare(token.text) }
    } else if (keyword(last) === "^^" && beforeLast?.kind === "string") {
      const datatype = iriOf(token.text, namespaces)
      if (datatype !== undefined) yield { value: beforeLast.text.replace(/^("""|'''|.)(.*)\1$/s, "$2"), datatype }
    }
    ;[beforeLast, last] = [last, token]
  }
}
