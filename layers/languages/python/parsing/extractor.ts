import { posix } from "node:path"
import type { Extractor } from "../../../code/LanguageLoader.js"
import { FactsBuilder } from "../../../code/parsing/FactsBuilder.js"
import { shippedGrammar } from "../../../code/parsing/grammar.js"
import { syntaxProblems } from "../../../code/parsing/syntaxProblems.js"
import { declaredEncoding } from "./encoding.js"
import { statement } from "./statements.js"
import { docstringOf } from "./syntax.js"
import { lambda, valueOf } from "./values.js"

const grammar = shippedGrammar("python")

export const extractor: Extractor = {
  environment:
    /\bos\.(?:environ|getenv|path\.expandvars)|from os import (?:\([^)]*|.*)(?:environ|getenv|\*)|import (?:os as|environ)|\b(?:decouple|environs)\b|starlette\.config|class \w+\(.*BaseSettings\b|class \w*Settings\(|\b(?:env|config)(?:\.\w+)?\(\s*["'][A-Z]{2}/,
  grammar: () => grammar,
  encoding: declaredEncoding,
  facts: (source) => {
    const root = source.parse()
    const builder = new FactsBuilder(source.text)
    const isTest = /^(test_.*|.*_tests?|tests?)$/i.test(posix.parse(source.path).name)
    const file = {
      source,
      builder,
      isTest,
      topLevel: new Map<string, number>(),
      typeVariables: new Set<string>(),
      hasTypeComments: /#[ \t]*type:[ \t]*(?!\s|ignore\b)/.test(source.text),
      narrowedAttributes: new Map(),
      statement,
      expression: valueOf,
      lambda
    }
    statement(root, { file, scope: 0, closure: 0 })
    return {
      ...builder.facts,
      docstring: docstringOf(root),
      isTest: isTest || undefined,
      exports: builder.facts.exports ?? [...file.topLevel.keys()].filter((name) => !name.startsWith("_")),
      problems: syntaxProblems(root)
    }
  }
}
