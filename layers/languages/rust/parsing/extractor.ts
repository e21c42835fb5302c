import type { Extractor } from "../../../code/LanguageLoader.js"
import { some } from "../../../code/parsing/expressions.js"
import { FactsBuilder } from "../../../code/parsing/FactsBuilder.js"
import { shippedGrammar } from "../../../code/parsing/grammar.js"
import { blank } from "../../../code/parsing/prose.js"
import { syntaxProblems } from "../../../code/parsing/syntaxProblems.js"
import { docstringOf, innerAnnotations, marksTest } from "./attributes.js"
import { items } from "./definitions.js"

const grammar = shippedGrammar("rust")

/** Syntax that is newer than the grammar, or that it mistakes. Blanking it keeps every offset. */
const UNREADABLE =
  /\bunsafe(?=\s+extern\s*("\w*")?\s*\{)|\bsafe(?=\s+(fn|static)\b)|(?<=&)raw\s+const\b|\+\s*use\s*<[^<>]*>|\basync(?=\s+(move\s*)?\|)/g

const withoutUnreadable = (text: string): string => text.replace(UNREADABLE, blank).replace(/\btry!/g, "tr_!")

/** Macros may call each other without end, so their expansions are held to a multiple of the file. */
const EXPANSION_FACTOR = 8

export const extractor: Extractor = {
  grammar: () => grammar,
  facts: (source) => {
    const first = source.parse()
    const text = first.hasError ? withoutUnreadable(source.text) : source.text
    const root = text === source.text ? first : source.parse(text)
    const builder = new FactsBuilder(source.text)
    items(root.children, {
      file: { source, builder, items, macros: new Map(), expansionBudget: EXPANSION_FACTOR * source.text.length },
      scope: 0,
      macroDepth: 0
    })
    const annotations = innerAnnotations(root)
    const { definitions, imports, scopes, submodules = [] } = builder.facts
    const reexported = scopes[0]!.bindings.flatMap(({ isPrivate, value }) =>
      value?.[0] === "import" && !isPrivate ? imports[value[1]]!.name : []
    )
    const isPublic = (each: { parent?: number; extension?: number; visibility?: string }) =>
      each.parent === undefined && each.extension === undefined && each.visibility === "public"
    return {
      ...builder.facts,
      docstring: docstringOf(annotations),
      decorators: some(annotations.attributes),
      isTest: marksTest(annotations),
      exports: [...[...definitions, ...submodules].filter(isPublic).map(({ name }) => name), ...reexported].filter(
        (name) => name !== "_"
      ),
      problems: syntaxProblems(root)
    }
  }
}
