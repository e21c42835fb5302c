// The grammar lacks a few forms of Java 21, and a NUL in a literal. Each is rewritten to one that it has, and every offset stays.
import { blank } from "../../../code/parsing/prose.js"

/** A record's path in a pattern: after `case` or `instanceof`, or nested and before a component's declaration. */
const RECORD_PATH =
  /(?<=\b(?:case|instanceof)\s{1,40})(?:\w+\.)+\w+(?=\s*\()|(?<=[(,]\s{0,40})(?:\w+\.)+[A-Z]\w*(?=\s*\()/g

/** `final` before a pattern's type. Elsewhere after these it says nothing that is kept, except in a signature's text. */
const FINAL_PATTERN = /(?<=(?:\bcase\s|[(,])\s{0,40})final\b/g

/** Annotations before the dots of a variable-arity parameter. */
const ANNOTATED_DOTS = /(?:@[\w.]+\s*){1,8}(?=\.\.\.)/g

export const inOlderSyntax = (text: string): string =>
  text
    .replaceAll("\0", " ")
    .replace(RECORD_PATH, (path) => path.replaceAll(".", "_"))
    .replace(FINAL_PATTERN, blank)
    .replace(ANNOTATED_DOTS, blank)
