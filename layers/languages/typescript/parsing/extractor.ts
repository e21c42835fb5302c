import type { Expression } from "../../../../schemas/expression.js"
import type { Extractor } from "../../../code/LanguageLoader.js"
import { memberOf, typeNamed } from "../../../code/parsing/expressions.js"
import { FactsBuilder } from "../../../code/parsing/FactsBuilder.js"
import { shippedGrammar } from "../../../code/parsing/grammar.js"
import { blockComment } from "../../../code/parsing/prose.js"
import type { SyntaxNode } from "../../../code/parsing/SyntaxNode.js"
import { syntaxProblems } from "../../../code/parsing/syntaxProblems.js"
import { GLOBALS } from "../names.js"
import { declareAssignedFields } from "./assignments.js"
import { classOrInterface } from "./classes.js"
import { globalsIn, markExported } from "./definitions.js"
import { docCommentsIn } from "./docComments.js"
import { treeOf } from "./newerSyntax.js"
import { joinExports } from "./objects.js"
import type { File, Readers } from "./Place.js"
import { statements } from "./statements.js"
import { isDocComment } from "./syntax.js"
import { declareDocTypes } from "./typedefs.js"
import { typeOf } from "./types.js"
import { targetOf, valueOf } from "./values.js"

const read: Readers = { statements, value: valueOf, target: targetOf, type: typeOf, class: classOrInterface }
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

const intrinsicElementsOf = (text: string): Expression => {
  const runtime = /@jsxImportSource\s+([^\s*]+)/.exec(text.slice(0, 1000))?.[1]?.replace(/\/?$/, "/jsx-runtime")
  return runtime ? typeNamed(memberOf(["member", ["operation", "module", runtime], "JSX"], "IntrinsicElements")) : null
}

export const extractor: Extractor = {
  grammar: (path) => (/\.[cm]?ts$/i.test(path) ? grammars.plain : grammars.withJsx),
  skips: (path, text) => (/[.-]min\.[cm]?js$/i.test(path) || isMinified(text) ? "minified" : undefined),
  facts: (source) => {
    const root = treeOf(source)
    const builder = new FactsBuilder(source.text)
    const exports = (builder.facts.members = builder.scope())
    const isTest = /[._-](test|spec)(-d)?\.\w+$/i.test(source.path)
    const isJavaScript = /\.[cm]?jsx?$/i.test(source.path)
    const usesExports = !/\b(?:const|let) exports\b(?! *= *module\.exports)/.test(source.text)
    const docs = isJavaScript ? docCommentsIn(root) : undefined
    const intrinsicElements = intrinsicElementsOf(source.text)
    const file: File = {
      intrinsicElements,
      builder,
      source,
      read,
      isJavaScript,
      usesExports,
      docs,
      fieldAssignments: []
    }
    const isAmbient =
      /\.d\.[cm]?ts$/i.test(source.path) && !/^\s*export\s*(\{|=|default\s+[\w$]+;?$)/m.test(source.text)
    const place = { file, scope: 0, functionScope: 0, exports, isAmbient }
    const isScript = isAmbient && !root.find("import_statement") && !root.find("export_statement")
    if (isScript) builder.bind(exports, { name: GLOBALS, value: ["record", 0] })
    declareDocTypes(place)
    statements(root.children, place)
    declareAssignedFields(file)
    const names = markExported(builder.facts)
    joinExports(place)
    return {
      ...builder.facts,
      docstring: moduleComment(root),
      isTest: isTest || undefined,
      exports: names,
      globals: globalsIn(builder.facts),
      problems: syntaxProblems(root)
    }
  }
}
