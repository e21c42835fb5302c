// The solver's rules are terms: expressions over cells, with every name in them resolved.
import { type Found, Hierarchy } from "./Hierarchy.js"
import { trimmed } from "./limits.js"
import { append } from "../resolution/append.js"
import { type Cell, Rule, Solver, type Write } from "./Solver.js"
import { innermost, type ObjectToken, type ParameterToken, reboxed, type Routine, type Token } from "./tokens.js"
import { areEqual, distinct, type Gathered, noNearer, NOTHING, put, type Values } from "./values.js"

/** The members that a language runs by itself. */
export interface Protocol {
  readonly constructors: ReadonlyArray<string>
  /** For an object that is called. */
  readonly call?: string
  /** For a member that an object lacks. */
  readonly missing?: string
  /** For any assignment to a member. */
  readonly assign?: string
  /** Of an object that stands in a class for a member, when that is read and when it is assigned. */
  readonly descriptor?: readonly [get: string, set: string]
}

/** A longer chain of expressions is not followed. */
const MAX_HEIGHT = 100

export const NO_OPERANDS: ReadonlyArray<Term> = []

export class Term extends Rule {
  /** The functions that it runs, with their distances. */
  invoked = NOTHING
  /** The terms for its members, which many places share. */
  members: Map<string, Term | undefined> | undefined
  /** What it belongs to, once it is in the solver. */
  owner: object | undefined
  /** The number of its values, targets and writes. */
  size = 0

  private constructor(
    /** None where its values are known from the start. */
    readonly compute: ((evaluator: Evaluator) => Values) | undefined,
    /** The computed terms whose values it reads, until it is in the solver. */
    public operands: ReadonlyArray<Term>,
    height: number,
    public values: Values
  ) {
    super(height)
  }

  static known(values: Values): Term {
    return new Term(undefined, NO_OPERANDS, 0, values)
  }

  static of(operands: ReadonlyArray<Term | undefined>, compute: NonNullable<Term["compute"]>): Term | undefined {
    let computed: Array<Term> | undefined
    let height = 0
    for (const operand of operands) {
      if (operand?.compute === undefined) continue
      computed = append(computed, operand)
      height = Math.max(height, operand.height + 1)
    }
    return height < MAX_HEIGHT ? new Term(compute, computed ?? NO_OPERANDS, height, NOTHING) : undefined
  }
}

const parameterIn = (token: Token, except: Routine | undefined): ParameterToken | undefined => {
  const inner = innermost(token)
  return inner.kind === "parameter" && inner.routine !== except ? inner : undefined
}

/** What a term can do while it is computed: read cells, write to them, and look members up. */
export class Evaluator {
  readonly solver = new Solver<Term>((term) => this.#evaluate(term))
  readonly hierarchy = new Hierarchy((signal) => this.solver.notify(signal))
  /** The owners of the terms that run other functions than before. */
  readonly changed = new Set<object | undefined>()
  /** The sizes of all terms together. */
  size = 0
  #term!: Term
  #writes: Array<Write> | undefined
  #invoked: Gathered | undefined

  constructor(readonly protocol: Protocol) {}

  #evaluate(term: Term): Array<Write> | undefined {
    const { callables, objects } = this.solver.limits
    this.size -= term.size
    this.#term = term
    this.#reset()
    // A dispatch by name finds more functions than any one cell holds.
    const values = trimmed(term.compute!(this), objects, 4 * callables)
    const invoked = this.#invoked === undefined ? NOTHING : distinct(this.#invoked)
    if (!areEqual(invoked, term.invoked)) this.changed.add(term.owner)
    term.invoked = invoked
    if (!areEqual(values, term.values)) {
      term.values = values.length === 0 ? NOTHING : values
      this.solver.notify(term)
    }
    this.size += term.size = values.length + invoked.length + (this.#writes?.length ?? 0)
    return this.#writes
  }

  #reset(): void {
    this.#writes = this.#invoked = undefined
  }

  /** Whether any other term takes the values of the one that is being computed. */
  get isValueUsed(): boolean {
    return this.#term.readers !== undefined
  }

  read(cell: Cell): Values {
    this.solver.dependOn(this.#term, cell)
    return cell.values
  }

  write(cell: Cell, values: Values, distance = 0): void {
    if (values.length > 0) this.#writes = append(this.#writes, { cell, values, distance })
  }

  /** Notes that the term runs a function. */
  invoke({ node, plain }: Routine, distance: number): void {
    if (node !== undefined) put((this.#invoked ??= []), plain, distance)
  }

  lookUp(object: ObjectToken, name: string): Found {
    const { kind, type } = object
    const isTooWide = kind !== "super" && type.subtypes.size > this.solver.limits.subtypes
    const found = this.hierarchy.lookUp(isTooWide ? type.token(kind, false) : object, name)
    this.solver.dependOn(this.#term, found)
    return found
  }

  /** The names of the members that an object may have. */
  namesOf(object: ObjectToken): ReadonlySet<string> {
    const names = new Set<string>()
    for (const type of this.hierarchy.typesOf(object)) {
      this.solver.dependOn(this.#term, type)
      for (const name of type.shape.members) names.add(name)
      for (const name of type.shape.attributes) names.add(name)
    }
    return names
  }

  /** `values`, with what callers pass in place of each parameter but those of `kept`. */
  passed(values: Values, kept?: Routine): Values {
    let given: Gathered | undefined
    for (const { distance, token } of values) {
      const parameter = parameterIn(token, kept)
      if (parameter === undefined) continue
      const passed = this.read(parameter.routine.parameter(parameter.position))
      if (values.length === 1 && parameter === token) return noNearer(passed, distance)
      given ??= values.filter((each) => parameterIn(each.token, kept) === undefined)
      for (const each of passed) put(given, reboxed(token, each.token), Math.max(each.distance, distance))
    }
    return given === undefined ? values : distinct(given)
  }

  /** A term's values, with no parameter left among them. */
  objectsOf(term: Term | undefined): Values {
    return term === undefined || term.values.length === 0 ? NOTHING : this.passed(term.values)
  }
}
