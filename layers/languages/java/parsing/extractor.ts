import { posix } from "node:path"
import type { Extractor, SourceText } from "../../../code/LanguageLoader.js"
import { FactsBuilder } from "../../../code/parsing/FactsBuilder.js"
import { shippedGrammar } from "../../../code/parsing/grammar.js"
import type { SyntaxNode } from "../../../code/parsing/SyntaxNode.js"
import { syntaxProblems } from "../../../code/parsing/syntaxProblems.js"
import { within } from "../names.js"
import { classBody, isTypeDeclaration, looseClass, typeDeclaration } from "./definitions.js"
import { importDeclaration, pathIn } from "./imports.js"
import { Locals } from "./Locals.js"
import { annotation, decoratorsOf } from "./modifiers.js"
import { inOlderSyntax } from "./newerSyntax.js"
import { type File, Place } from "./Place.js"
import { statement } from "./statements.js"
import { forEachDocumented, isAnnotation } from "./syntax.js"
import { usePath } from "./types.js"
import { valueOf } from "./values.js"

const grammar = shippedGrammar("java")

const parse = (source: SourceText): SyntaxNode => {
  const root = source.parse()
  const rewritten = root.hasError ? inOlderSyntax(source.text) : source.text
  return rewritten === source.text ? root : source.parse(rewritten)
}

/** `uses` and `provides` name classes. The other directives name packages and modules. */
const moduleDeclaration = (node: SyntaxNode, place: Place): void => {
  for (const directive of node.child("body")?.children ?? []) {
    if (/^(uses|provides)_/.test(directive.type)) for (const name of directive.named) usePath(name, place)
  }
}

const topLevel = (parent: SyntaxNode, fileName: string, place: Place): void => {
  const { builder } = place.file
  const isClass = parent.children.some(
    ({ type }) => type === "method_declaration" || type === "constructor_declaration"
  )
  forEachDocumented(parent, (node, docstring) => {
    if (node.type === "import_declaration") importDeclaration(node, builder)
    else if (node.type === "package_declaration" || node.type === "module_declaration") {
      const annotations = node.children.filter(isAnnotation)
      for (const each of annotations) annotation(each, place)
      builder.facts.decorators = decoratorsOf(annotations)
      builder.facts.docstring = docstring
      moduleDeclaration(node, place)
    } else if (isClass) return
    else if (isTypeDeclaration(node)) typeDeclaration(node, docstring, place)
    else if (node.type === "ERROR") topLevel(node, fileName, place)
    else statement(node, place)
  })
  if (isClass) looseClass(parent, fileName, place)
}

export const extractor: Extractor = {
  environment: /\bgetenv\b|Value\("[^"]*\$\{[A-Z]|Property\("[A-Z\d_]+"/,
  grammar: () => grammar,
  facts: (source) => {
    const root = parse(source)
    const builder = new FactsBuilder(source.text)
    const { facts } = builder
    builder.scope()
    const own = (facts.package = pathIn(root.find("package_declaration")))
    const imports = (prefix: string) => facts.imports.some(({ path }) => path.startsWith(prefix))
    const [variables, typeVariables] = [new Locals(), new Locals()]
    const hasLombok = source.text.includes("lombok.")
    const file: File = {
      builder,
      variables,
      typeVariables,
      imports,
      hasLombok,
      statement,
      expression: valueOf,
      classBody
    }
    topLevel(root, posix.parse(source.path).name, new Place(file, 0, undefined, undefined, undefined, 0))

    const types = facts.definitions.filter(({ parent }) => parent === undefined)
    // In any other file, the comment before `package` is a licence.
    if (!/^(package|module)-info\./i.test(posix.basename(source.path))) facts.docstring = undefined
    facts.globals = [...types.map(({ name }) => within(own, name)), ...(facts.globals ?? [])]
    facts.exports = types.flatMap(({ name, visibility }) => (visibility === "public" ? name : []))
    facts.isTest = types.some(({ isTest }) => isTest) || undefined
    facts.problems = syntaxProblems(root)
    return facts
  }
}
