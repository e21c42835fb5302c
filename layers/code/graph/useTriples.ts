import type { Member } from "../../../schemas/expression.js"
import type { Call, DefinitionKind, Import, Use } from "../../../schemas/facts.js"
import type { LinkName } from "../../../schemas/ontology/index.js"
import type { Iri } from "../../../schemas/terms.js"
import type { Triples } from "../../../schemas/Triples.js"
import type { Declaration, Declarations } from "../resolution/DeclarationResolver.js"
import type { Resolver } from "../resolution/Resolver.js"
import { enclosingIn } from "./enclosing.js"
import type { FileNodes, Naming } from "./FileNodes.js"
import type { IsCalled } from "./flowTriples.js"
import { sitesIri } from "./identifiers.js"
import { type Site, SiteWriter, targetKey, unresolvedKey } from "./sites.js"

/** Calling one of these makes a value of it. */
const CONSTRUCTIBLE: ReadonlySet<DefinitionKind | undefined> = new Set([
  "class",
  "enum",
  "variant",
  "typeAlias"
] as const)

/** Distinct values for each subject. */
class Edges<Item> {
  readonly #items = new Map<Iri, Set<Item>>()
  count = 0

  add(subject: Iri, item: Item): void {
    let items = this.#items.get(subject)
    if (items === undefined) this.#items.set(subject, (items = new Set()))
    if (items.size < items.add(item).size) this.count++
  }

  has(subject: Iri, item: Item): boolean {
    return this.#items.get(subject)?.has(item) === true
  }

  get items(): ReadonlyArray<Item> {
    const all = new Set<Item>()
    for (const items of this.#items.values()) for (const item of items) all.add(item)
    return [...all]
  }

  forEach(write: (subject: Iri, item: Item) => void): void {
    for (const [subject, items] of this.#items) for (const item of items) write(subject, item)
  }
}

/** What one file uses: an edge for each user and target, and the line of each use in its sites. */
export class FileUses {
  readonly #edges = {
    "code:calls": new Edges<Iri>(),
    "code:references": new Edges<Iri>(),
    "code:writes": new Edges<Iri>(),
    "code:instantiates": new Edges<Iri>()
  } satisfies Partial<Record<LinkName, Edges<Iri>>>
  readonly #unresolvedCalls = new Edges<string>()
  readonly #sites: SiteWriter
  readonly #enclosing: (at: number) => number | undefined

  constructor(
    private readonly nodes: FileNodes,
    private readonly resolver: Resolver,
    private readonly naming: Naming
  ) {
    this.#sites = new SiteWriter(nodes.module)
    this.#enclosing = enclosingIn(nodes.file.facts.definitions)
  }

  get counts(): { readonly calls: number; readonly references: number } {
    return { calls: this.#edges["code:calls"].count, references: this.#edges["code:references"].count }
  }

  get callees(): ReadonlyArray<Iri> {
    return this.#edges["code:calls"].items
  }

  get isCalled(): IsCalled {
    const calls = this.#edges["code:calls"]
    return calls.has.bind(calls)
  }

  addImport({ item, module, startLine }: Import, targets: Declarations): void {
    const site: Site = { line: startLine, kind: "import", user: this.nodes.at(module) }
    for (const target of targets ?? []) this.#addSite(target, site)
    if (targets === undefined && item !== undefined) this.#sites.add(unresolvedKey(item, false), site)
  }

  addUse(use: Use): void {
    const [kind, expression, line, at, detail] = use
    const generated = typeof detail === "object" ? detail : undefined
    const name = expression[0] === "name" ? expression[1] : expression[0] === "member" ? expression[2] : undefined
    const site: Site = {
      line,
      kind,
      user: this.nodes.at(generated ? generated.user : this.#enclosing(at)),
      isIndirect: name === undefined || generated?.isIndirect
    }
    const targets = this.resolver.used(this.nodes.file, use)
    for (const target of targets ?? []) {
      const actual = this.resolver.kindOfUse(use, target.definition)
      this.#addReference(target, actual === kind ? site : { ...site, kind: actual })
    }
    if (name === undefined || site.isIndirect || kind === "operator") return
    const literal = typeof detail === "number" ? detail : undefined
    // A key that no context types is known by its literal's shape alone.
    if (expression[0] === "member" && (targets !== undefined || (literal !== undefined && expression[1] === null)))
      this.#addShaped(expression, targets, site, literal)
    else if (targets === undefined) this.#sites.add(unresolvedKey(name, expression[0] === "member"), site)
  }

  /** A call runs its targets, and also uses what its callee names if that is something else: a class, or a field. */
  addCall(call: Call): void {
    const { file } = this.nodes
    const site = this.#siteOf(call)
    const caller = this.nodes.at(call.caller)
    const targets = this.resolver.targets(file, call)
    const named = this.resolver.calleeDeclarations(file, call)
    const isConstruction = named?.some(({ definition }) => CONSTRUCTIBLE.has(definition?.kind)) === true

    for (const target of targets) {
      const isVariable = call.callee?.[0] === "name" && named?.every((each) => each.definition?.kind !== "function")
      const isNamed =
        (target.definition.name === call.name && !isVariable) ||
        named?.some((each) => each.definition === target.definition)
      const node =
        call.line === undefined
          ? this.naming.node(target)
          : this.#addSite(target, isNamed || isConstruction ? site : { ...site, isIndirect: true })
      if (node !== undefined) this.#edges["code:calls"].add(caller, node)
    }
    for (const other of named ?? []) {
      const { kind, name } = other.definition ?? {}
      // Of overloads, the targets are those that the arguments choose.
      const isTarget = ({ definition }: Declaration) =>
        definition === other.definition || (definition?.name === name && this.resolver.hasOverloads)
      if (kind === "function" && targets.some(isTarget)) continue
      const use = CONSTRUCTIBLE.has(kind) ? "construct" : kind === "field" && this.resolver.accessOf(file, call)
      this.#addReference(other, use ? { ...site, kind: use } : site)
    }

    if (call.callee?.[0] === "member" && (named !== undefined || targets.length > 0) && !site.isIndirect)
      this.#addShaped(call.callee, named, site)
    // Without its line a call is no proven place, but its caller is still where to look.
    if (targets.length > 0 && call.line === undefined) this.#sites.add(unresolvedKey(call.name, false), site)
    if (targets.length > 0 || call.name === "") return
    if (!this.resolver.runsNoFunction(file, call)) this.#unresolvedCalls.add(caller, call.name)
    if ((named === undefined || this.resolver.isUndecided(file, call)) && !site.isIndirect)
      this.#sites.add(unresolvedKey(call.name, call.callee?.[0] !== "name"), site)
  }

  /** Notes a member of an object that no named type describes. */
  #addShaped(member: Member, found: Declarations, site: Site, literal?: number): void {
    const shape = this.resolver.shapeAround(this.nodes.file, member, found, literal)
    if (shape !== undefined) this.#sites.addShaped(member[2], shape, site)
  }

  writeTo(triples: Triples): void {
    for (const [property, edges] of Object.entries(this.#edges)) {
      edges.forEach((user, target) => triples.link(user, property as LinkName, target))
    }
    this.#unresolvedCalls.forEach((caller, name) => triples.text(caller, "code:callsUnresolved", name))
    const [{ module }, sites] = [this.nodes, this.#sites.toText()]
    if (sites === undefined) return
    const list = sitesIri(module)
    triples.type(list, "code:SiteList").link(list, "code:sitesIn", module).text(list, "code:sites", sites)
  }

  /** A loader that gives no position has its calls at the start of their caller. */
  #siteOf({ at, caller, generated, line, name }: Call): Site {
    return {
      line: line ?? this.nodes.file.facts.definitions[caller ?? -1]?.startLine ?? 1,
      kind: "call",
      user: this.nodes.at(generated ? generated.user : at === undefined ? caller : this.#enclosing(at)),
      isIndirect: name === "" || generated?.isIndirect,
      caller: this.nodes.at(caller)
    }
  }

  #addSite(target: Declaration, site: Site): Iri | undefined {
    const node = this.naming.node(target)
    if (node !== undefined) this.#sites.add(targetKey(node), site)
    return node
  }

  /** A file, an import and a definition's mention of itself have a site and no edge. */
  #addReference(target: Declaration, site: Site): void {
    const { kind, user } = site
    const node = this.#addSite(target, site)
    if (node === undefined || node === user || target.definition === undefined || kind === "import") return
    this.#edges["code:references"].add(user, node)
    if (kind === "write") this.#edges["code:writes"].add(user, node)
    if (kind === "construct") this.#edges["code:instantiates"].add(user, node)
  }
}
