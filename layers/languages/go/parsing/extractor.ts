import { posix } from "node:path"
import type { Extractor } from "../../../code/LanguageLoader.js"
import { FactsBuilder } from "../../../code/parsing/FactsBuilder.js"
import { shippedGrammar } from "../../../code/parsing/grammar.js"
import { syntaxProblems } from "../../../code/parsing/syntaxProblems.js"
import { conditionOf } from "../constraints.js"
import { isExported } from "../names.js"
import { commentsAbove } from "./comments.js"
import { Locals } from "./Locals.js"
import { parseGo } from "./newerSyntax.js"
import { type File, firstIn } from "./Place.js"
import { statement } from "./statements.js"
import { valueOf } from "./values.js"

const grammar = shippedGrammar("go")

export const extractor: Extractor = {
  environment: /\b(?:Getenv|LookupEnv|ExpandEnv)\b|\benv(?:config)?:"/,
  grammar: () => grammar,
  facts: (source) => {
    const { path, text } = source
    const root = parseGo(source)
    const builder = new FactsBuilder(text)
    const isTest = /_test\.go$/i.test(path)
    const locals = new Locals(builder)
    const file: File = { builder, locals, isTest, packages: new Set(), extensions: new Map(), statement, valueOf }
    statement(root, { file, scope: 0, caller: undefined })

    const { facts } = builder
    const clause = root.find("package_clause")
    facts.package = firstIn(clause)?.text
    facts.condition = conditionOf(posix.basename(path), text.slice(0, clause?.start ?? 0))
    facts.decorators = facts.condition === undefined ? undefined : [`go:build ${facts.condition}`]
    facts.docstring = clause && commentsAbove(clause).docstring
    facts.isTest = isTest || undefined
    facts.exports = facts.scopes[0]!.bindings.flatMap(({ name, value }) =>
      value?.[0] === "definition" && isExported(name) ? name : []
    )
    facts.problems = syntaxProblems(root)
    return facts
  }
}
