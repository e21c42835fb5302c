// What a file says once its names are resolved: its place among modules, its types' relations, its imports and its uses.
import type { Definition, Extension } from "../../../schemas/facts.js"
import type { LinkName } from "../../../schemas/ontology/index.js"
import type { Iri } from "../../../schemas/terms.js"
import { Triples } from "../../../schemas/Triples.js"
import { allOf, declarationsIn } from "../resolution/DeclarationResolver.js"
import type { Resolver } from "../resolution/Resolver.js"
import { alternatives, type Value } from "../resolution/Value.js"
import type { FileNodes, Naming } from "./FileNodes.js"
import type { IsCalled } from "./flowTriples.js"
import { FileUses } from "./useTriples.js"

export interface ResolvedTriples {
  readonly own: Triples
  /** What another file may state too, as when two `impl` blocks name one trait. */
  readonly shared: Triples
  readonly calls: number
  readonly references: number
  readonly callees: ReadonlyArray<Iri>
  readonly isCalled: IsCalled
}

interface Context extends Pick<ResolvedTriples, "own" | "shared"> {
  readonly nodes: FileNodes
  readonly resolver: Resolver
  readonly naming: Naming
}

const linkAll = (triples: Triples, subject: Iri, property: LinkName, objects: ReadonlyArray<Iri | undefined>): void => {
  for (const object of objects.length > 1 ? new Set(objects) : objects) triples.link(subject, property, object)
}

const writeModule = ({ naming, nodes: { file, module }, own, resolver }: Context): void => {
  const traits = resolver.moduleTraits(file)
  own
    .text(module, "code:name", resolver.moduleName(file))
    .text(module, "code:qualifiedName", resolver.modulePath(file))
    .text(module, "code:docstring", file.facts.docstring ?? traits.docstring)
    .text(module, "code:visibility", traits.visibility)
    .flag(module, "code:isTest", file.facts.isTest ?? traits.isTest)
    .link(module, "code:inProject", naming.project(file))
  for (const parent of new Set(resolver.parentModules(file).map(naming.node))) {
    if (parent !== undefined) own.link(parent, "code:hasModule", module)
  }
}

const writeSupertypes = ({ naming, nodes: { file }, resolver, shared }: Context, node: Iri, definition: Definition) => {
  const write = (supertype: Value | undefined, isInterface: boolean) => {
    const target = supertype?.kind === "instance" ? naming.node(supertype) : undefined
    if (supertype?.kind !== "instance" || target === undefined) return
    const isImplemented = isInterface || (supertype.definition.kind === "trait" && definition.kind !== "trait")
    if (target !== node) shared.link(node, isImplemented ? "code:implementsTrait" : "code:extends", target)
    if (isImplemented && !isInterface) shared.text(node, "code:implements", supertype.definition.name)
    if (isImplemented && supertype.definition.kind === "trait")
      shared.text(target, "code:implementedFor", definition.name)
  }
  if (definition.bases) for (const base of resolver.bases({ file, definition })) write(base, false)
  for (const type of definition.interfaces ?? []) write(resolver.evaluate(file, type), true)
}

const writeSatisfied = ({ naming, nodes: { file }, resolver, shared }: Context, node: Iri, definition: Definition) => {
  for (const { methods, name, trait } of resolver.satisfied({ file, definition })) {
    const target = trait && naming.node(trait)
    shared.text(node, "code:implements", name).link(node, "code:implementsTrait", target)
    if (target !== undefined) shared.text(target, "code:implementedFor", definition.name)
    for (const [own, required] of methods) {
      const method = naming.node(own)
      if (method !== undefined) shared.link(method, "code:overrides", naming.node(required))
    }
  }
}

/** Gives the node of the type that it adds to, if that is loaded. */
const writeExtension = ({ naming, nodes: { file }, resolver, shared }: Context, extension: Extension) => {
  const [type, trait] = [resolver.extended(file, extension), resolver.evaluate(file, extension.trait)]
  const [node, traitNode] = [type && naming.node(type), trait?.kind === "instance" ? naming.node(trait) : undefined]
  if (traitNode !== undefined) shared.text(traitNode, "code:implementedFor", extension.targetText ?? extension.name)
  if (node === undefined) return undefined
  shared.text(node, "code:implements", extension.traitName)
  if (traitNode !== node) shared.link(node, "code:implementsTrait", traitNode)
  return node
}

const writeDefinitions = (context: Context): void => {
  const { naming, nodes, own, resolver } = context
  const { file } = nodes
  const { definitions, extensions } = file.facts
  const extended = extensions.map((extension) => writeExtension(context, extension))
  const modulePath = resolver.modulePath(file)
  const qualified: Array<string> = []
  definitions.forEach((definition, index) => {
    const { extension, kind, name, parent } = definition
    const node = nodes.at(index)
    const steps = [parent === undefined ? modulePath : qualified[parent], extensions[extension ?? -1]?.name, name]
    qualified.push(steps.filter(Boolean).join(resolver.separator))
    own.text(node, "code:qualifiedName", qualified[index])
    if (kind === "module") own.link(node, "code:inProject", naming.project(file))
    if (extension !== undefined) {
      const type = extended[extension]
      own.link(type ?? nodes.at(parent), "code:contains", node)
      if (type !== undefined && kind === "function") own.link(type, "code:hasFunction", node)
    }
    if (kind === "function")
      linkAll(own, node, "code:overrides", resolver.overridden({ file, definition }).map(naming.node))
    if (kind === "field")
      linkAll(own, node, "code:redeclares", resolver.redeclared({ file, definition }).map(naming.node))
    if (kind === "class") writeSatisfied(context, node, definition)
    writeSupertypes(context, node, definition)
  })
}

const writeImports = ({ naming, nodes, own, resolver }: Context, uses: FileUses): void => {
  const { file } = nodes
  const linked = new Set<string>()
  const linkOnce = (...link: Parameters<Triples["link"]>) => {
    if (linked.size < linked.add(link.join(" ")).size) own.link(...link)
  }
  file.facts.imports.forEach((item, index) => {
    if (item.isImplicit) return
    const importer = nodes.at(item.module)
    for (const imported of resolver.importedModules(file, item).map(naming.node)) {
      if (imported === importer) continue
      linkOnce(importer, "code:importsModule", imported)
      if (!item.isTypeOnly) linkOnce(importer, "code:importsAtRunTime", imported)
    }
    const targets = resolver.importTargets(file, item)
    const declarations = allOf(targets.map(declarationsIn))
    const dependencies = targets.flatMap(alternatives).filter((value) => value.kind === "external")
    linkAll(own, nodes.imports[index]!, "code:resolvesTo", [
      ...(declarations ?? []).map(naming.node),
      ...dependencies.map(naming.dependency)
    ])
    uses.addImport(item, declarations)
  })
}

export const resolvedTriples = (nodes: FileNodes, resolver: Resolver, naming: Naming): ResolvedTriples => {
  const context: Context = { nodes, resolver, naming, own: new Triples(), shared: new Triples() }
  const { facts } = nodes.file
  const uses = new FileUses(nodes, resolver, naming)
  writeModule(context)
  writeDefinitions(context)
  writeImports(context, uses)
  for (const call of facts.calls) uses.addCall(call)
  for (const use of facts.uses ?? []) uses.addUse(use)
  uses.writeTo(context.own)
  return { own: context.own, shared: context.shared, ...uses.counts, callees: uses.callees, isCalled: uses.isCalled }
}
