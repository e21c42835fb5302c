import type { FileFacts, Use } from "../../../../schemas/facts.js"
import type { Extractor } from "../../../code/LanguageLoader.js"
import { some } from "../../../code/parsing/expressions.js"
import { FactsBuilder } from "../../../code/parsing/FactsBuilder.js"
import { shippedGrammar } from "../../../code/parsing/grammar.js"
import { blank } from "../../../code/parsing/prose.js"
import { syntaxProblems } from "../../../code/parsing/syntaxProblems.js"
import { IN_SCOPE } from "../prelude.js"
import { docstringOf, innerAnnotations, marksTest } from "./attributes.js"
import { items } from "./definitions.js"
import { Locals } from "./Locals.js"
import { Macros } from "./Macros.js"
import { valueOf } from "./values.js"

const grammar = shippedGrammar("rust")

/** Syntax that is newer than the grammar, or that it mistakes. Blanking it keeps every offset. */
const UNREADABLE =
  /\bunsafe(?=\s+extern\s*("\w*")?\s*\{)|\bsafe(?=\s+(fn|static)\b)|(?<=&)raw\s+const\b|&(?=raw\b(?!\s+(const|mut)\b))|\+\s*use\s*<[^<>]*>|\basync(?=\s+(move\s*)?\|)/g

const withoutUnreadable = (text: string): string => text.replace(UNREADABLE, blank).replace(/\btry!/g, "tr_!")

/** Without the uses of `Option`, `Some` and the like, in a file where they can only be the standard library's. */
const withoutStandardUses = ({ scopes, uses = [] }: FileFacts): Array<Use> => {
  if (scopes.some(({ globs }) => globs)) return uses
  const bound = new Set(scopes.flatMap(({ bindings }) => bindings.map(({ name }) => name)))
  return uses.filter(([, target]) => target[0] !== "name" || bound.has(target[1]) || !IN_SCOPE.test(target[1]))
}

export const extractor: Extractor = {
  environment: /\benv::(?:var|\{|\*)|env!|\bdotenvy?::|\b(?:arg|clap|structopt)\([^)]*\benv\b/,
  grammar: () => grammar,
  facts: (source) => {
    const first = source.parse()
    const text = first.hasError ? withoutUnreadable(source.text) : source.text
    const root = text === source.text ? first : source.parse(text)
    const builder = new FactsBuilder(source.text)
    const macros = new Macros(source)
    items(root.children, {
      file: { source, builder, macros, items, valueOf },
      scope: 0,
      locals: new Locals(builder),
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
      uses: withoutStandardUses(builder.facts),
      docstring: docstringOf(annotations),
      decorators: some(annotations.attributes),
      isTest: marksTest(annotations),
      exports: [...[...definitions, ...submodules].filter(isPublic).map(({ name }) => name), ...reexported].filter(
        (name) => name !== "_"
      ),
      problems: [
        ...syntaxProblems(root),
        ...[...macros.cut.values()]
          .slice(0, 1)
          .map((line) => ({ line, reason: "a macro expands past the limit, so some of what it writes is missing" }))
      ]
    }
  }
}
