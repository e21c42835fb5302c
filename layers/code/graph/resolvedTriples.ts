import type { Definition } from "../../../schemas/facts.js"
import type { LinkName } from "../../../schemas/ontology/index.js"
import type { Iri } from "../../../schemas/terms.js"
import { Triples } from "../../../schemas/Triples.js"
import type { Resolver } from "../resolution/Resolver.js"
import { alternatives, type ExternalValue, type Value } from "../resolution/Value.js"
import type { SourceFile } from "../resolution/Workspace.js"
import type { FileNodes } from "./FileNodes.js"

export interface Naming {
  /** None for what the prelude describes. */
  readonly node: (place: { readonly file: SourceFile; readonly definition?: Definition | undefined }) => Iri | undefined
  readonly dependency: (external: ExternalValue) => Iri | undefined
  readonly project: (file: SourceFile) => Iri
}

export interface Links {
  readonly own: Triples
  /** What another file may state too, as when two `impl` blocks name one trait. */
  readonly shared: Triples
  readonly calls: number
}

/** Gathers distinct values for each subject. */
class Grouped<Item> extends Map<Iri, Set<Item>> {
  add(subject: Iri, item: Item | undefined): void {
    if (item !== undefined) this.set(subject, (this.get(subject) ?? new Set<Item>()).add(item))
  }
}

/** What a file says once its names are resolved. */
export const resolvedTriples = (nodes: FileNodes, resolver: Resolver, naming: Naming): Links => {
  const { file, module } = nodes
  const { facts } = file
  const [own, shared] = [new Triples(), new Triples()]
  const linkAll = (subject: Iri, property: LinkName, objects: Iterable<Iri | undefined>) => {
    for (const object of new Set(objects)) own.link(subject, property, object)
  }

  const describeModule = () => {
    const traits = resolver.moduleTraits(file)
    own
      .text(module, "code:name", resolver.moduleName(file))
      .text(module, "code:qualifiedName", resolver.modulePath(file))
      .text(module, "code:docstring", facts.docstring ?? traits.docstring)
      .text(module, "code:visibility", traits.visibility)
      .flag(module, "code:isTest", facts.isTest ?? traits.isTest)
      .link(module, "code:inProject", naming.project(file))
    for (const parent of new Set(resolver.parentModules(file).map(naming.node))) {
      if (parent !== undefined) own.link(parent, "code:hasModule", module)
    }
  }

  const relate = (node: Iri, subtype: Definition, supertype: Value | undefined, isInterface: boolean) => {
    if (supertype?.kind !== "instance") return
    const isImplemented = isInterface || (supertype.definition.kind === "trait" && subtype.kind !== "trait")
    const target = naming.node(supertype)
    shared.link(node, isImplemented ? "code:implementsTrait" : "code:extends", target === node ? undefined : target)
    if (isImplemented && !isInterface && target) shared.text(node, "code:implements", supertype.definition.name)
  }

  const linkDefinitions = () => {
    const extended = facts.extensions.map((extension) => {
      const type = resolver.extended(file, extension)
      const node = type && naming.node(type)
      if (type === undefined || node === undefined) return undefined
      shared.text(node, "code:implements", extension.traitName)
      relate(node, type.definition, resolver.evaluate(file, extension.trait), true)
      return node
    })
    const modulePath = resolver.modulePath(file)
    const qualified: Array<string> = []
    facts.definitions.forEach((definition, index) => {
      const { extension, kind, name, parent } = definition
      const node = nodes.at(index)
      const steps = [
        parent === undefined ? modulePath : qualified[parent],
        facts.extensions[extension ?? -1]?.name,
        name
      ]
      qualified.push(steps.filter(Boolean).join(resolver.separator))
      own.text(node, "code:qualifiedName", qualified[index])
      if (kind === "module") own.link(node, "code:inProject", naming.project(file))
      if (extension !== undefined) {
        const type = extended[extension]
        own.link(type ?? nodes.at(parent), "code:contains", node)
        if (type !== undefined && kind === "function") own.link(type, "code:hasFunction", node)
      }
      if (kind === "function")
        linkAll(node, "code:overrides", resolver.overridden({ file, definition }).map(naming.node))
      if (definition.bases)
        for (const base of resolver.bases({ file, definition })) relate(node, definition, base, false)
      for (const type of definition.interfaces ?? []) relate(node, definition, resolver.evaluate(file, type), true)
    })
  }

  const linkImports = () => {
    const modules = new Grouped<Iri>()
    const nodeOf = (value: Value): Iri | undefined => {
      if (value.kind === "external") return naming.dependency(value)
      const isNode =
        value.kind === "module" || value.kind === "definition" || (value.kind === "function" && value.definition)
      return isNode ? naming.node(value) : undefined
    }
    facts.imports.forEach((item, index) => {
      const from = resolver.importedModule(file, item)
      const source = from && naming.node(from)
      if (source !== nodes.at(item.module)) modules.add(nodes.at(item.module), source)
      const named = resolver.importTargets(file, item).flatMap(alternatives)
      linkAll(nodes.imports[index]!, "code:resolvesTo", named.map(nodeOf))
    })
    for (const [importer, imported] of modules) linkAll(importer, "code:importsModule", imported)
  }

  const linkCalls = (): number => {
    const [resolved, unresolved] = [new Grouped<Iri>(), new Grouped<string>()]
    for (const call of facts.calls) {
      const caller = nodes.at(call.caller)
      const targets = resolver.targets(file, call)
      for (const target of targets) resolved.add(caller, naming.node(target))
      if (targets.length === 0 && call.name !== "" && !resolver.runsNoFunction(file, call))
        unresolved.add(caller, call.name)
    }
    const before = own.count
    for (const [caller, callees] of resolved) linkAll(caller, "code:calls", callees)
    const edges = own.count - before
    for (const [caller, names] of unresolved) own.texts(caller, "code:callsUnresolved", names)
    return edges
  }

  describeModule()
  linkDefinitions()
  linkImports()
  return { own, shared, calls: linkCalls() }
}
