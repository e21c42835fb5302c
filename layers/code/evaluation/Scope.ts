import type { SourceFile } from "../resolution/Workspace.js"
import {
  type Arguments,
  type Class,
  type Closure,
  type Deferred,
  either,
  isNone,
  type Site,
  UNSET
} from "./symbolic.js"

interface Variable {
  value: Deferred | undefined
  /** It was declared for one item of a known list. */
  isItem?: boolean
}

/** One run of a function, or of the top of a file. */
export class Frame {
  readonly results: Array<Deferred> = []
  hasReturned = false
  /** The rest of a loop's body is skipped. */
  hasContinued = false
  /** Inside a loop's body, for an item that is known: the branch that the loop itself is in. */
  #loop: { readonly branch: unknown } | undefined
  /** Inside a branch that may not run: what each variable that it has assigned held before. */
  #before: Map<Variable, Deferred | undefined> | undefined

  constructor(
    readonly file: SourceFile,
    readonly closure?: Closure,
    readonly caller?: Site,
    readonly given?: Arguments
  ) {}

  siteAt(at: number): Site {
    const { caller, closure, file } = this
    return { file, at, caller, entry: caller ? caller.entry : closure?.ast }
  }

  get isConditional(): boolean {
    return this.#before !== undefined
  }

  get isAtItem(): boolean {
    return this.#loop !== undefined || this.given?.isItem === true
  }

  /** Runs a loop's body for one known item. */
  atItem(run: () => Deferred): Deferred {
    const outer = this.#loop
    this.#loop = { branch: this.#before }
    const value = run()
    this.#loop = outer
    this.hasContinued = false
    return value
  }

  /** In a branch that may not run it does nothing, since the rest of the body may. */
  continue(): void {
    this.hasContinued = this.#loop !== undefined && this.#loop.branch === this.#before
  }

  assign(variable: Variable, value: Deferred | undefined): void {
    if (this.#before?.has(variable) === false) this.#before.set(variable, variable.value)
    variable.value = value
  }

  /** Runs each branch from the same state. Afterwards, a variable holds what any that did not return left in it. */
  branch(branches: ReadonlyArray<() => Deferred>): Deferred {
    const outer = this.#before
    const ends = branches.flatMap((run) => {
      const before = (this.#before = new Map<Variable, Deferred | undefined>())
      const value = run()
      const after = new Map(Array.from(before.keys(), (variable) => [variable, variable.value]))
      for (const [variable, held] of before) variable.value = held
      const { hasReturned } = this
      this.hasReturned = false
      return hasReturned ? [] : { value, after }
    })
    this.#before = outer
    this.hasReturned = ends.length === 0
    for (const variable of new Set(ends.flatMap(({ after }) => [...after.keys()])))
      this.assign(variable, either(ends.flatMap(({ after }) => after.get(variable) ?? variable.value ?? [])))
    return either(ends.map(({ value }) => value))
  }
}

export class Scope {
  readonly #variables = new Map<string, Variable>()
  /** The class whose body this is. */
  owner: Class | undefined

  constructor(
    readonly frame: Frame,
    readonly parent?: Scope
  ) {}

  get names(): Iterable<string> {
    return this.#variables.keys()
  }

  own(name: string): Deferred | undefined {
    return this.#variables.get(name)?.value
  }

  find(name: string): Deferred | undefined {
    return this.own(name) ?? this.parent?.find(name)
  }

  isItem(name: string): boolean {
    return this.#variables.get(name)?.isItem ?? this.parent?.isItem(name) ?? false
  }

  declare(name: string, value: Deferred): void {
    const variable = this.#variables.get(name) ?? { value: undefined }
    variable.isItem = this.frame.isAtItem
    this.#variables.set(name, variable)
    this.frame.assign(variable, value)
  }

  /** Another function's variable keeps its old value as well, since nothing says when this one runs. */
  assign(name: string, value: Deferred, frame = this.frame): void {
    const variable = this.#variables.get(name)
    if (variable === undefined) return this.parent ? this.parent.assign(name, value, frame) : this.declare(name, value)
    const { value: held } = variable
    if (frame === this.frame) frame.assign(variable, value)
    else variable.value = held === undefined || held === UNSET || isNone(held) ? value : either([held, value])
  }
}
