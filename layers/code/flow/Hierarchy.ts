// The types that the flow knows, with their subtypes, and the cells in which a member of each is found.
import { append } from "../resolution/append.js"
import { Cell, Signal } from "./Solver.js"
import { makeToken, type ObjectToken } from "./tokens.js"

/** What a file says of one of its types. */
export interface Shape {
  /** Its ancestors, in the order that members are sought. */
  readonly ancestors: ReadonlyArray<Type>
  /** The members in its body, which hide those of ancestors. */
  readonly members: ReadonlySet<string>
  /** What its methods assign to their instance. */
  readonly attributes: ReadonlySet<string>
}

const NONE: ReadonlyArray<never> = []

const NO_SHAPE: Shape = { ancestors: [], members: new Set(), attributes: new Set() }

/** A class, an object literal or a module. It signals when its shape or its subtypes change. */
export class Type extends Signal {
  shape = NO_SHAPE
  readonly subtypes = new Set<Type>()
  /** What has been looked up on its tokens. */
  readonly lookups: Array<Found> = []
  readonly #tokens: Record<string, ObjectToken> = {}

  constructor(readonly isClass: boolean) {
    super()
  }

  token(kind: ObjectToken["kind"], isOpen: boolean): ObjectToken {
    return (this.#tokens[isOpen ? kind.toUpperCase() : kind] ??= makeToken({ kind, type: this, isOpen }))
  }
}

/** Where a member of some object may be. It signals when that may have changed. */
export class Found extends Signal {
  members: ReadonlyArray<Cell> = NONE
  attributes: ReadonlyArray<Cell> = NONE
  /** Whether any of the object's types says that it has such a member. */
  isDeclared = false
  isStale = true
}

/** All the members of one name. */
interface Namesakes {
  readonly members: Map<Type, Cell>
  readonly attributes: Map<Type, Cell>
  readonly lookups: Map<ObjectToken, Found>
}

const areSame = (left: ReadonlyArray<Type>, right: ReadonlyArray<Type>): boolean =>
  left.length === right.length && left.every((type, index) => type === right[index])

const cellsOf = (types: Iterable<Type | undefined>, cells: ReadonlyMap<Type, Cell>): ReadonlyArray<Cell> => {
  let found: Array<Cell> | undefined
  for (const type of types) {
    const cell = type && cells.get(type)
    if (cell !== undefined) found = append(found, cell)
  }
  return found ?? NONE
}

export class Hierarchy {
  readonly #byName = new Map<string, Namesakes>()
  readonly #families = new Map<Type, ReadonlySet<Type>>()

  constructor(private readonly notify: (signal: Signal) => void) {}

  /** With no shape, the type is gone. */
  reshape(type: Type, shape = NO_SHAPE): void {
    const earlier = type.shape
    type.shape = shape
    if (!areSame(earlier.ancestors, shape.ancestors)) {
      for (const ancestor of earlier.ancestors) ancestor.subtypes.delete(type)
      for (const ancestor of shape.ancestors) ancestor.subtypes.add(type)
      for (const each of [type, ...earlier.ancestors, ...shape.ancestors]) {
        this.#families.delete(each)
        this.notify(each)
        for (const found of each.lookups) this.#expire(found)
      }
    }
    for (const part of ["members", "attributes"] as const) {
      for (const name of [...earlier[part], ...shape[part]]) {
        if (earlier[part].has(name) === shape[part].has(name)) continue
        this.notify(type)
        this.#cell(part, type, name)
        for (const found of this.#namesakes(name).lookups.values()) this.#expire(found)
      }
    }
  }

  memberCell(type: Type, name: string): Cell {
    return this.#cell("members", type, name)
  }

  /** What is assigned to this attribute of the type or of its instances, from anywhere. */
  attributeCell(type: Type, name: string): Cell {
    return this.#cell("attributes", type, name)
  }

  lookUp(object: ObjectToken, name: string): Found {
    const namesakes = this.#namesakes(name)
    let found = namesakes.lookups.get(object)
    if (found === undefined) {
      namesakes.lookups.set(object, (found = new Found()))
      object.type.lookups.push(found)
    }
    if (found.isStale) this.#find(found, object, name, namesakes)
    return found
  }

  /** The types that an object may have members of. If it is open, they are its subtypes and those types' mixins too. */
  typesOf({ isOpen, type }: ObjectToken): ReadonlySet<Type> {
    if (!isOpen) return new Set([type, ...type.shape.ancestors])
    let family = this.#families.get(type)
    if (family === undefined) {
      family = new Set([type, ...type.subtypes].flatMap((each) => [each, ...each.shape.ancestors]))
      this.#families.set(type, family)
    }
    return family
  }

  #expire(found: Found): void {
    if (!found.isStale) this.notify(found)
    found.isStale = true
  }

  #namesakes(name: string): Namesakes {
    let namesakes = this.#byName.get(name)
    if (namesakes === undefined)
      this.#byName.set(name, (namesakes = { members: new Map(), attributes: new Map(), lookups: new Map() }))
    return namesakes
  }

  #cell(part: "members" | "attributes", type: Type, name: string): Cell {
    const namesakes = this.#namesakes(name)
    let cell = namesakes[part].get(type)
    if (cell !== undefined) return cell
    namesakes[part].set(type, (cell = new Cell()))
    for (const [object, found] of namesakes.lookups) {
      const { isOpen, type: own } = object
      if (isOpen ? this.typesOf(object).has(type) : own === type || own.shape.ancestors.includes(type))
        this.#expire(found)
    }
    return cell
  }

  #find(found: Found, object: ObjectToken, name: string, { attributes, members }: Namesakes): void {
    const { isOpen, kind, type } = object
    const has = (each: Type) => each.shape.members.has(name)
    found.isStale = false
    if (kind === "super") {
      const next = [type, ...type.subtypes].map(({ shape: { ancestors } }) =>
        ancestors.slice(ancestors.indexOf(type) + 1).find(has)
      )
      found.members = cellsOf(new Set(next), members)
      return
    }
    const lineage = [type, ...type.shape.ancestors]
    const family = isOpen && type.subtypes.size > 0 ? this.typesOf(object) : undefined
    const among = (cells: ReadonlyMap<Type, Cell>): ReadonlyArray<Type> =>
      cells.size === 0
        ? NONE
        : family === undefined
          ? lineage
          : family.size < cells.size
            ? [...family]
            : [...cells.keys()].filter((each) => family.has(each))
    const overriding = family ? among(members).filter((each) => has(each) && !lineage.includes(each)) : NONE
    const holders = among(attributes)
    found.members = members.size === 0 ? NONE : cellsOf([lineage.find(has), ...overriding], members)
    found.attributes = cellsOf(holders, attributes)
    found.isDeclared = found.members.length > 0 || holders.some(({ shape }) => shape.attributes.has(name))
  }
}
