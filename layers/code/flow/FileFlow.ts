// All that one file adds to the flow of values: its types' shapes, its terms, and the places where it may call.
import type { Expression } from "../../../schemas/expression.js"
import { type Binding, type Definition, isSetter, type Use } from "../../../schemas/facts.js"
import type { Declared, ModuleValue } from "../resolution/Value.js"
import { alternatives } from "../resolution/Value.js"
import type { Term } from "./Term.js"
import { Expressions } from "./Expressions.js"
import type { Hierarchy, Shape, Type } from "./Hierarchy.js"
import { assign, box, either, type Flow, known, map, read, write } from "./terms.js"
import { boxed, GETTER, SETTER, WRAPPER } from "./tokens.js"

export interface FlowSite {
  readonly term: Term
  readonly line: number
  /** It is not written as a call. */
  readonly isImplicit: boolean
  /** The index of the function that it is in; none at the top of the file. */
  readonly caller: number | undefined
}

export interface FileFlow {
  readonly shapes: ReadonlyMap<Type, Shape>
  /** The terms that matter by themselves: those that write, and those of its sites. */
  readonly roots: ReadonlyArray<Term>
  readonly sites: ReadonlyArray<FlowSite>
}

/** How far an addition to a container is traced back to where the container is kept. */
const MAX_CONTAINERS = 4

export class FileFlowBuilder extends Expressions {
  readonly #shapes = new Map<Type, Shape>()
  readonly #roots: Array<Term> = []
  readonly #sites: Array<FlowSite> = []
  #hierarchy!: Hierarchy
  #isInModuleObject = false

  /** `callerAt` gives the function around an offset. */
  build(hierarchy: Hierarchy, callerAt: (at: number) => number | undefined): FileFlow {
    const { facts } = this.file
    this.#hierarchy = hierarchy
    // A variable's term takes in all that is added to it, so those are found before any term is made.
    const stores: Array<() => void> = []
    for (const [target, value] of facts.stores ?? []) this.#store(target, () => this.flowOf(value), stores)
    for (const call of facts.calls) {
      const addition = this.rules.addition(call, this)
      if (addition !== undefined) this.#store(...addition, stores, true)
    }

    facts.calls.forEach((call, index) => {
      this.#site(this.callAt(index), call.line ?? 1, call.caller)
      this.#site(this.onwardCallOf(call), call.line ?? 1, call.caller)
    })
    for (const use of facts.uses ?? []) this.#use(use, callerAt)
    for (const store of stores) store()
    facts.callables.forEach(({ returns }, index) => {
      const value = this.flowOf(returns)
      const routine = value && this.routineAt(index)
      if (routine) this.run(write(routine.result, value, routine))
    })
    this.#definitions()
    this.release()
    return { shapes: this.#shapes, roots: this.#roots, sites: this.#sites }
  }

  run(effect: Flow): void {
    if (effect !== undefined) this.#roots.push(effect)
  }

  #site(term: Flow, line: number, caller: number | undefined, isImplicit = false): void {
    if (term?.compute === undefined) return
    this.run(term)
    this.#sites.push({ term, line, caller, isImplicit })
  }

  /** A read may run a getter, a write a setter, and an operator a special method. */
  #use([kind, target, line, at]: Use, callerAt: (at: number) => number | undefined): void {
    if (target[0] !== "member" || (kind !== "read" && kind !== "write" && kind !== "operator")) return
    const [, object, name] = target
    const flow = this.isNamespace(object) ? undefined : this.flowOf(object)
    if (flow === undefined) return
    const term =
      kind === "operator"
        ? this.rules.operator?.(flow, name)
        : kind === "read"
          ? this.flowOf(target)
          : assign(flow, name, undefined)
    this.#site(term, line, callerAt(at), true)
  }

  #store(target: Expression, values: () => Flow, later: Array<() => void>, isInPlace = false, depth = 0) {
    if (depth > MAX_CONTAINERS) return
    const { entities, file, resolver } = this
    const toConstants = () => {
      for (const each of alternatives(resolver.refer(file, target, "value"))) {
        if (each.kind !== "definition" || each.definition.kind !== "constant" || each.file.isPrelude) continue
        later.push(() => this.run(write(entities.cell(each), values())))
      }
    }
    if (target?.[0] === "name") {
      const bindings = this.bindingsOf(target)
      if (bindings?.some(({ value }) => value?.[0] === "definition" || value?.[0] === "import") !== false)
        return toConstants()
      for (const binding of bindings) {
        this.additions.set(binding, [...(this.additions.get(binding) ?? []), values])
        // A variable that names an attribute's container adds to that container.
        const origins = binding.value?.[0] === "union" ? (binding.value.slice(1) as Array<Expression>) : [binding.value]
        for (const origin of isInPlace ? origins : []) {
          if (origin?.[0] !== "name") this.#store(origin, values, later, true, depth + 1)
        }
      }
    } else if (target?.[0] === "member") {
      if (this.isNamespace(target[1])) return toConstants()
      later.push(() => {
        const value = values()
        this.run(value && assign(this.flowOf(target[1]), target[2], value, isInPlace))
      })
    } else {
      const addition = this.rules.container(target, values, this)
      if (addition !== undefined) this.#store(...addition, later, true, depth + 1)
    }
  }

  #definitions(): void {
    const { entities, file } = this
    const { definitions, scopes } = file.facts
    const setters = new Map<number | undefined, Array<Definition>>()
    for (const each of definitions.filter(isSetter))
      setters.set(each.parent, [...(setters.get(each.parent) ?? []), each])
    const memberScopes = new Set([0, file.facts.members])
    definitions.forEach((definition, index) => {
      const declared = { file, definition }
      if (definition.kind === "constant") this.run(write(entities.cell(declared), this.flowOf(definition.value)))
      if (definition.kind === "function" && definition.decorated) this.run(this.#wrappers(declared))
      if (definition.members === undefined) return
      memberScopes.add(definition.members)
      const bindings = scopes[definition.members]!.bindings
      this.#declare(entities.type(declared), this.#ancestorsOf(declared), bindings, setters.get(index))
    })
    // The scopes that are in no other, and belong to no definition, are those of object literals.
    scopes.forEach(({ bindings, globs, parent }, index) => {
      if (parent !== undefined || memberScopes.has(index)) return
      const spread = (globs ?? []).flatMap((glob) => alternatives(this.resolver.evaluate(file, glob)))
      const ancestors = spread.flatMap((each) => (each.kind === "record" ? entities.record(each.file, each.scope) : []))
      this.#declare(entities.record(file, index), ancestors.toReversed(), bindings)
    })
  }

  #wrappers(declared: Declared): Flow {
    const own = this.entities.routine(declared)
    const wrappers = map(this.flowOf(declared.definition.decorated), (token) =>
      token.kind === "instance" || (token.kind === "function" && token.routine !== own)
        ? boxed(WRAPPER, token)
        : undefined
    )
    return write(this.entities.cell(declared), wrappers)
  }

  #ancestorsOf(type: Declared): ReadonlyArray<Type> {
    const lineage = [...this.resolver.lineage(type).slice(1), ...(this.rules.extraAncestors?.(type) ?? [])]
    return lineage.flatMap((each) => (each.kind === "instance" && !each.file.isPrelude ? this.entities.type(each) : []))
  }

  #declare(
    type: Type,
    ancestors: ReadonlyArray<Type>,
    bindings: ReadonlyArray<Binding>,
    setters: ReadonlyArray<Definition> = []
  ) {
    const { entities, file } = this
    const [members, attributes] = [new Set<string>(), new Set<string>()]
    const declare = (name: string, value: Flow) => {
      members.add(name)
      this.run(write(this.#hierarchy.memberCell(type, name), value))
    }
    for (const binding of bindings) {
      const { name, side, value } = binding
      const isAccessor = value?.[0] === "operation" && value[1] === "get"
      if (isAccessor) declare(name, this.#accessors(value[3] ?? null, value[4] ?? null))
      else if (side === undefined || value?.[0] === "definition") declare(name, this.flowOfBinding(binding))
      else {
        attributes.add(name)
        const flow = this.flowOf(value)
        this.run(flow && assign(known(type.token(side === "static" ? "class" : "instance", true)), name, flow))
      }
    }
    for (const definition of setters)
      declare(definition.name, box(SETTER, known(entities.routine({ file, definition }).plain)))
    this.#shapes.set(type, { ancestors, members, attributes })
  }

  #accessors(getter: Expression, setter: Expression): Flow {
    const { entities, file } = this
    const definition = getter?.[0] === "definition" ? file.facts.definitions[getter[1]] : undefined
    const wrappers = definition?.decorated ? read(entities.cell({ file, definition })) : undefined
    return either([box(GETTER, this.flowOf(getter)), box(SETTER, this.flowOf(setter)), wrappers])
  }

  protected moduleObject(module: ModuleValue): Type | undefined {
    if (module.definition !== undefined || module.file.isPrelude || this.#isInModuleObject) return undefined
    const type = this.entities.record(this.file, module.file.path)
    if (this.#shapes.has(type)) return type
    const { facts } = module.file
    const attributes = new Set(facts.scopes[facts.members ?? 0]!.bindings.map(({ name }) => name))
    this.#isInModuleObject = true
    for (const name of attributes) {
      const value = this.flowOfValue(this.resolver.member(module, name, "value"))
      this.run(value && write(this.#hierarchy.attributeCell(type, name), value))
    }
    this.#isInModuleObject = false
    this.#shapes.set(type, { ancestors: [], members: new Set(), attributes })
    return type
  }
}
