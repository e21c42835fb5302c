// Members, and the instances of loaded classes.
import { firstOf } from "../resolution/Value.js"
import { INITIALISER } from "./ast.js"
import type { Interpreter } from "./Interpreter.js"
import {
  across,
  alternativesOf,
  type Arguments,
  type Class,
  type Deferred,
  force,
  Lazy,
  NO_ARGUMENTS,
  NONE,
  type Outside,
  outsidesOf,
  type Site,
  type Struct,
  type Symbolic,
  UNKNOWN,
  UNKNOWN_ARGUMENTS
} from "./symbolic.js"

const MAX_LINEAGE = 100

/** A class, then its bases, each before its own. Some of those may be outside or unknown. */
export const lineageOf = (type: Symbolic): ReadonlyArray<Symbolic> => {
  const [seen, lineage] = [new Set<Symbolic>(), [] as Array<Symbolic>]
  const visit = (each: Symbolic) => {
    if (seen.has(each) || seen.size >= MAX_LINEAGE) return
    seen.add(each)
    if (each.kind === "class") each.bases.flatMap(alternativesOf).toReversed().forEach(visit)
    lineage.unshift(each)
  }
  visit(type)
  return lineage
}

/** The member that a class, or the first of its loaded bases, declares. */
export const declaredMember = (type: Symbolic, name: string, skip = 0): Deferred | undefined =>
  firstOf(lineageOf(type).slice(skip), (each) => (each.kind === "class" ? each.scope.own(name) : undefined))

/** What such a class's body assigns are only defaults. */
const isDataClass = (type: Class): boolean =>
  lineageOf(type)
    .flatMap((each) => (each.kind === "class" ? each.decorators.flatMap(alternativesOf) : each))
    .some((each) => each.kind === "outside" && /\b(?:BaseModel|SQLModel|NamedTuple|dataclass)\b/.test(each.name))

export class Objects {
  readonly #anyInstances = new Map<Class, Lazy>()

  constructor(private readonly interpreter: Interpreter) {}

  member(object: Deferred, name: string, site?: Site): Deferred {
    if (object.kind === "outside") return this.#outsideMember(object, name, site)
    if (object.kind === "struct" && object.fields.has(name))
      return this.#held(object.fields.get(name)!, object, name, site)
    return new Lazy(() =>
      across(object, (each) => {
        const found = this.#find(each, name, site)
        const proven = found === undefined && site ? this.interpreter.modules.proven(site) : undefined
        if (proven === undefined) return found ?? { kind: "unknown", name }
        return each.kind === "struct" ? this.#bound(force(proven), each, site) : proven
      })
    )
  }

  /** A member that the bases of `owner` give `self`. */
  inherited(owner: Class, self: Symbolic, name: string, site: Site): Deferred {
    const found = declaredMember(owner, name, 1)
    if (found !== undefined) return this.#bound(force(found), self, site)
    if (self.kind === "class") return this.#fromOutsideBase(self, name, site) ?? UNKNOWN
    return self.kind === "struct" && self.base ? this.#outsideMember(self.base, name, site) : UNKNOWN
  }

  construct(type: Class, given: Arguments, site: Site): Struct {
    const instance: Struct = { kind: "struct", fields: new Map(), isOpen: true, type }
    if (site.entry !== type.ast) this.interpreter.called.add(type.ast)
    for (const each of lineageOf(type).toReversed()) {
      if (each.kind !== "class" || each.ast.fields === undefined) continue
      const scope = each.ast.isScope ? each.scope : each.scope.parent!
      this.interpreter.invoke(
        { kind: "function", ast: each.ast.fields, scope, decorators: [], owner: each, self: instance },
        NO_ARGUMENTS,
        site
      )
    }
    this.initialise(type, instance, given, site)
    return instance
  }

  /** Runs the first constructor in a lineage, from the position `skip` on. */
  initialise(type: Class, self: Struct, given: Arguments, site: Site, skip = 0): void {
    const own = force(declaredMember(type, INITIALISER, skip))
    if (own.kind === "function") return void this.interpreter.invoke({ ...own, self }, given, site)
    const base = lineageOf(type).find((each) => each.kind === "outside")
    // An embedded type is given as a field of its name.
    const [embedded] = outsidesOf(given.keywords.get(base?.key ?? ""))
    if (base !== undefined)
      self.base = embedded ?? this.interpreter.callOutside({ ...base, subclass: type }, given, site)
    // A data class takes its fields as arguments.
    const { positions } = type.ast
    if ((given.given.length > 0 && positions === undefined) || (given.isOpen && isDataClass(type)))
      for (const name of type.scope.names) this.#forget(type, self, name)
    given.given.forEach((value, at) => positions && self.fields.set(positions[at] ?? "", value))
    for (const [name, value] of given.keywords) self.fields.set(name, value)
  }

  /** An instance that was made with unknown arguments. */
  anyInstance(type: Class): Deferred {
    const site = { file: type.scope.frame.file, at: type.ast.start, entry: type.ast }
    const instance = this.#anyInstances.get(type) ?? new Lazy(() => this.construct(type, UNKNOWN_ARGUMENTS, site))
    this.#anyInstances.set(type, instance)
    return instance
  }

  #memberOf(type: Class, name: string): Deferred | undefined {
    return declaredMember(type, name) ?? this.interpreter.modules.method(type, name)
  }

  #forget(type: Class, self: Struct, name: string): void {
    if (type.scope.own(name)?.kind !== "function") self.fields.set(name, UNKNOWN)
  }

  #find(object: Symbolic, name: string, site?: Site): Deferred | undefined {
    switch (object.kind) {
      case "outside":
        return this.#outsideMember(object, name, site)
      case "function":
        return object.fields?.get(name)
      case "namespace":
        return this.interpreter.modules.member(object.value, name)
      case "class": {
        const found = declaredMember(object, name)
        if (found !== undefined) return this.#held(force(found), object, name, site)
        return this.#fromOutsideBase(object, name, site)
      }
      case "struct": {
        const found = object.fields.get(name) ?? (object.type && this.#memberOf(object.type, name))
        if (found !== undefined) return this.#held(force(found), object, name, site)
        return object.base ? this.#outsideMember(object.base, name, site) : object.isOpen ? undefined : NONE
      }
      // A member of an enum is known by its value.
      case "literal":
        return name === "value" && object.value !== null ? object : undefined
      default:
        return undefined
    }
  }

  #fromOutsideBase(subclass: Class, name: string, site?: Site): Outside | undefined {
    const base = lineageOf(subclass).find((each) => each.kind === "outside")
    return base && { ...this.#outsideMember(base, name, site), subclass }
  }

  #outsideMember(of: Outside, key: string, site?: Site): Outside {
    const member: Outside = { kind: "outside", name: `${of.name}.${key}`, of, key, site }
    if (site !== undefined) this.interpreter.observer.onRead?.(member, site)
    return member
  }

  /** An instance's member may also be replaced in its class. */
  #held(member: Deferred, object: Struct | Class, name: string, site?: Site): Deferred {
    const holders = () => (object.kind === "class" ? lineageOf(object) : [object, ...lineageOf(object.type ?? object)])
    return this.#bound(this.interpreter.assignments.member(holders, name, member, site), object, site)
  }

  #bound(member: Deferred, self: Symbolic, site?: Site): Deferred {
    if (member.kind !== "function" || member.ast.receiver === undefined || member.self !== undefined) return member
    const bound = { ...member, self }
    return member.ast.isGetter ? new Lazy(() => this.interpreter.invoke(bound, NO_ARGUMENTS, site)) : bound
  }
}
