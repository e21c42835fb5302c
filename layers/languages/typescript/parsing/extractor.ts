import type { Extractor } from "../../../code/LanguageLoader.js"
import { FactsBuilder } from "../../../code/parsing/FactsBuilder.js"
import { shippedGrammar } from "../../../code/parsing/grammar.js"
import { blockComment } from "../../../code/parsing/prose.js"
import type { SyntaxNode } from "../../../code/parsing/SyntaxNode.js"
import { syntaxProblems } from "../../../code/parsing/syntaxProblems.js"
import { classOrInterface } from "./classes.js"
import { markExported } from "./definitions.js"
import { treeOf } from "./newerSyntax.js"
import type { Readers } from "./Place.js"
import { statements } from "./statements.js"
import { isDocComment } from "./syntax.js"
import { typeOf } from "./types.js"
import { valueOf } from "./values.js"

const read: Readers = { statements, value: valueOf, type: typeOf, class: classOrInterface }
const grammars = { plain: shippedGrammar("typescript"), withJsx: shippedGrammar("tsx") }

const MINIFIED_LINE = 500

/** Long lines that are mostly code. A long string or a table of data is not that. */
const isMinified = (text: string): boolean => {
  const long = text
    .split("\n")
    .filter((line) => line.length > MINIFIED_LINE && (line.match(/[;{}()]/g)?.length ?? 0) > line.length / 40)
  return long.reduce((sum, line) => sum + line.length, 0) > Math.max(text.length / 2, 2 * MINIFIED_LINE)
}

/** A comment at the top is the file's own unless it stands directly on a declaration. */
const moduleComment = (root: SyntaxNode): string | undefined => {
  const [first, next] = root.children.filter(({ type }) => type !== "hash_bang_line")
  if (first === undefined || !isDocComment(first)) return undefined
  const isApart =
    next === undefined ||
    next.type === "comment" ||
    next.type === "import_statement" ||
    next.startLine > first.endLine + 1
  return isApart || /@(module|file|fileoverview|packageDocumentation)\b/.test(first.text)
    ? blockComment(first.text)
    : undefined
}

export const extractor: Extractor = {
  grammar: (path) => (/\.[cm]?ts$/i.test(path) ? grammars.plain : grammars.withJsx),
  skips: (path, text) => (/[.-]min\.[cm]?js$/i.test(path) || isMinified(text) ? "minified" : undefined),
  facts: (source) => {
    const root = treeOf(source)
    const builder = new FactsBuilder(source.text)
    const exports = (builder.facts.members = builder.scope())
    const isTest = /[._-](test|spec)(-d)?\.\w+$/i.test(source.path)
    const file = { builder, read, isJavaScript: /\.[cm]?jsx?$/i.test(source.path) }
    const isAmbient =
      /\.d\.[cm]?ts$/i.test(source.path) && !/^\s*export\s*(\{|=|default\s+[\w$]+;?$)/m.test(source.text)
    statements(root.children, { file, scope: 0, functionScope: 0, exports, isAmbient })
    const names = markExported(builder.facts)
    return {
      ...builder.facts,
      docstring: moduleComment(root),
      isTest: isTest || undefined,
      exports: names,
      problems: syntaxProblems(root)
    }
  }
}
