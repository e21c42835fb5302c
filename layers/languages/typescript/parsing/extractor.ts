import type { Expression } from "../../../../schemas/expression.js"
import type { FileFacts } from "../../../../schemas/facts.js"
import type { Extractor, SourceText } from "../../../code/LanguageLoader.js"
import { memberOf, typeNamed } from "../../../code/parsing/expressions.js"
import { FactsBuilder } from "../../../code/parsing/FactsBuilder.js"
import { shippedGrammar } from "../../../code/parsing/grammar.js"
import { blockComment } from "../../../code/parsing/prose.js"
import type { SyntaxNode } from "../../../code/parsing/SyntaxNode.js"
import { syntaxProblems } from "../../../code/parsing/syntaxProblems.js"
import { joinOptions } from "../components/mixins.js"
import { isComponentFile } from "../components/names.js"
import { bindRegistrations } from "../components/registrations.js"
import { GLOBALS } from "../names.js"
import { toolOf } from "../tools.js"
import { declareAssignedFields } from "./assignments.js"
import { classOrInterface } from "./classes.js"
import { globalsIn, markExported } from "./definitions.js"
import { docCommentsIn } from "./docComments.js"
import { treeOf } from "./newerSyntax.js"
import { joinExports } from "./objects.js"
import type { File, Place, Readers } from "./Place.js"
import { settingsOf } from "./settings.js"
import { statements } from "./statements.js"
import { isDeclarationFile, isDocComment } from "./syntax.js"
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

/** The place at the top of a file. */
const topOf = (root: SyntaxNode, source: SourceText): Place => {
  const { path, text } = source
  const builder = new FactsBuilder(text)
  const exports = (builder.facts.members = builder.scope())
  const isJavaScript = /\.[cm]?jsx?$/i.test(path)
  const file: File = {
    builder,
    source,
    read,
    isJavaScript,
    usesExports: !/\b(?:const|let) exports\b(?! *= *module\.exports)/.test(text),
    docs: isJavaScript ? docCommentsIn(root) : undefined,
    intrinsicElements: intrinsicElementsOf(text),
    fieldAssignments: []
  }
  const isDeclarations = isDeclarationFile(path)
  if (isDeclarations && !root.find("import_statement") && !root.find("export_statement"))
    builder.bind(exports, { name: GLOBALS, value: ["record", 0] })
  const isAmbient = isDeclarations && !/^\s*export\s*(\{|=|default\s+[\w$]+;?$)/m.test(text)
  return { file, scope: 0, functionScope: 0, exports, isAmbient }
}

/** `readTop` reads the statements at the top of the file. */
const scriptFacts = (source: SourceText, readTop: (root: SyntaxNode, place: Place) => void): FileFacts => {
  const root = treeOf(source)
  const place = topOf(root, source)
  const { facts } = place.file.builder
  declareDocTypes(place)
  readTop(root, place)
  declareAssignedFields(place.file)
  const exports = markExported(facts)
  joinExports(place)
  joinOptions(place)
  bindRegistrations(root, place)
  return {
    ...facts,
    docstring: moduleComment(root),
    isTest: /[._-](test|spec)(-d)?\.\w+$/i.test(source.path) || undefined,
    exports,
    globals: globalsIn(facts),
    settings: toolOf(source.path) && settingsOf(root),
    problems: syntaxProblems(root)
  }
}

export const extractor: Extractor = {
  environment:
    /\b(?:process|meta|Bun|Deno)\??\.env\b|["'](?:(?:node:)?process|bun|env-var|@nestjs\/config|\$env\/.*)["']|= process\b(?!\.)/,
  grammar: (path) => (/\.[cm]?ts$/i.test(path) ? grammars.plain : grammars.withJsx),
  skips: (path, text) =>
    /[.-]min\.[cm]?js$/i.test(path) || (!isComponentFile(path) && isMinified(text)) ? "minified" : undefined,
  delegate: (path, text) =>
    isComponentFile(path)
      ? import("../components/extractor.js").then(({ componentExtractor }) =>
          componentExtractor(path, text, scriptFacts)
        )
      : undefined,
  facts: (source) => scriptFacts(source, (root, place) => statements(root.children, place))
}
