import { join } from "node:path"
import type { DefinitionKind } from "../../../schemas/facts.js"
import type { ClassName } from "../../../schemas/ontology/index.js"
import { Triples } from "../../../schemas/Triples.js"
import type { FileNodes } from "./FileNodes.js"

const CLASSES: Record<DefinitionKind, ClassName> = {
  function: "code:Function",
  class: "code:Class",
  trait: "code:Trait",
  enum: "code:Enum",
  typeAlias: "code:TypeAlias",
  constant: "code:Constant",
  macro: "code:Macro",
  module: "code:Module",
  field: "code:Field",
  variant: "code:Variant"
}

const HAS_FUNCTIONS: ReadonlySet<DefinitionKind> = new Set(["module", "class", "enum", "trait"])

/** What a file says by itself. It can go to the engine before any other file is read. */
export const fileTriples = (nodes: FileNodes, root: string, language: string): Triples => {
  const { module, file } = nodes
  const { facts } = file
  const triples = new Triples()
    .type(module, "code:Module")
    .text(module, "code:filePath", join(root, file.path))
    .text(module, "code:relativePath", file.path)
    .text(module, "code:language", language)
    .integer(module, "code:startLine", 1)
    .integer(module, "code:endLine", facts.lineCount)
    .texts(module, "code:decorator", facts.decorators)
    .texts(module, "code:exports", facts.exports)
    .texts(
      module,
      "code:parseError",
      facts.problems.map(({ line, reason }) => `line ${line}: ${reason}`)
    )

  facts.definitions.forEach((definition, index) => {
    const { kind, name, parent } = definition
    const node = nodes.at(index)
    triples
      .type(node, CLASSES[kind])
      .text(node, "code:name", name)
      .link(node, "code:definedIn", module)
      .integer(node, "code:startLine", definition.startLine)
      .integer(node, "code:endLine", definition.endLine)
      .text(node, "code:signature", definition.signature)
      .text(node, "code:docstring", definition.docstring)
      .text(node, "code:visibility", definition.visibility)
      .texts(node, "code:decorator", definition.decorators)
      .flag(node, "code:isAsync", definition.isAsync)
      .flag(node, "code:isTest", definition.isTest)
      .texts(node, "code:parameter", definition.parameters)
      .text(node, "code:returnType", definition.returnType)
      .texts(node, "code:hasField", definition.fields)
      .texts(node, "code:hasVariant", definition.variants)
      .texts(node, "code:implements", definition.implements)
    // Which type an extension adds to is known only once names are resolved.
    if (definition.extension !== undefined) return
    const owner = nodes.at(parent)
    const ownerKind = parent === undefined ? "module" : facts.definitions[parent]!.kind
    triples.link(owner, "code:contains", node)
    if (kind === "module" && ownerKind === "module") triples.link(owner, "code:hasModule", node)
    if (kind === "function" && HAS_FUNCTIONS.has(ownerKind)) triples.link(owner, "code:hasFunction", node)
    if (kind === "function" && ownerKind === "trait") triples.text(owner, "code:hasMethod", name)
  })

  facts.imports.forEach((item, index) => {
    if (item.isImplicit) return
    const node = nodes.imports[index]!
    triples
      .type(node, "code:Import")
      .link(nodes.at(item.module), "code:hasImport", node)
      .text(node, "code:name", item.name)
      .text(node, "code:importPath", item.path)
      .flag(node, "code:isTypeOnly", item.isTypeOnly)
      .link(node, "code:definedIn", module)
      .integer(node, "code:startLine", item.startLine)
      .integer(node, "code:endLine", item.endLine)
  })
  return triples
}
