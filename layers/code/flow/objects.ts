// What reading a member, assigning to one, and calling do to tokens.
import type { Cell } from "./Solver.js"
import type { Evaluator, Term } from "./Term.js"
import {
  boxed,
  type BoxKey,
  DELEGATE,
  type FunctionToken,
  GETTER,
  innermost,
  isObject,
  keywordIn,
  keywordKey,
  type ObjectToken,
  PARTIAL,
  reboxed,
  type Routine,
  SETTER,
  STATIC,
  type Token,
  WRAPPER
} from "./tokens.js"
import { converted, distinct, type Gathered, merged, NOTHING, only, put, putAll, type Values } from "./values.js"

/** A call's arguments. They may still hold the caller's own parameters. */
export interface Arguments {
  readonly positional: ReadonlyArray<Values | undefined>
  readonly keywords?: ReadonlyMap<string, Values> | undefined
}

const NO_ARGUMENTS: Arguments = { positional: [] }

/** A proxy of a proxy is not followed further, nor an object whose `__call__` is another object. */
const MAX_INDIRECTIONS = 2

const inBox = (key: BoxKey, values: Values): Values => converted(values, (token) => boxed(key, token))

const bind = (token: FunctionToken, isThroughClass: boolean): FunctionToken => {
  const { bound, receiver } = token.routine
  return receiver === "class" || (receiver === "instance" && !isThroughClass) ? bound : token
}

/** The work of one term, which collects its values and tells the term what it runs. */
export class Access {
  readonly #values: Gathered = []
  #passed: Map<Values, Values> | undefined

  constructor(
    private readonly evaluator: Evaluator,
    /** Without it, only what is run and what is written are worked out. */
    private readonly needsValues = evaluator.isValueUsed,
    private readonly depth = 0
  ) {}

  /** What it has collected. It ends the work. */
  get values(): Values {
    return distinct(this.#values)
  }

  read(objects: Values, name: string): this {
    const { evaluator } = this
    const { protocol } = evaluator
    // Many objects lead to the same few cells, and a cell need not be read again for an object that is no nearer.
    const done = objects.length > 1 ? new Map<Cell, number>() : undefined
    const isNew = (cell: Cell, distance: number) =>
      done === undefined || (distance < (done.get(cell) ?? Infinity) && !!done.set(cell, distance))
    for (const { distance: near, token: object } of objects) {
      if (!isObject(object)) continue
      const found = evaluator.lookUp(object, name)
      const isClass = object.kind === "class"
      for (const cell of found.members) {
        if (!isClass && !isNew(cell, near)) continue
        for (const { distance: far, token: member } of evaluator.read(cell))
          this.#readMember(member, Math.max(near, far), isClass)
      }
      for (const cell of this.needsValues ? found.attributes : []) {
        if (isNew(cell, near)) putAll(this.#values, evaluator.read(cell), near)
      }
      if (!found.isDeclared && object.kind === "instance" && !name.startsWith("__")) {
        this.#readMissing(object, near, protocol.missing, name)
      }
    }
    return this
  }

  /** Runs setters, and stores the values in the attribute. */
  assign(objects: Values, name: string, values: Values): void {
    const { evaluator } = this
    const { protocol } = evaluator
    const given = { positional: [values] }
    for (const { distance, token: object } of objects) {
      if (!isObject(object) || object.kind === "super") continue
      this.store(object, distance, name, values)
      if (object.kind === "class") continue
      this.#callMethod(object, distance, protocol.assign, NO_ARGUMENTS)
      for (const cell of evaluator.lookUp(object, name).members) {
        for (const { distance: far, token } of evaluator.read(cell)) {
          const member = token.kind === "box" && (token.key === SETTER || token.key === WRAPPER) ? token.content : token
          const near = Math.max(distance, far)
          if (member.kind === "instance") this.#callMethod(member, near, protocol.descriptor?.[1], NO_ARGUMENTS)
          else if (member.kind === "function" && token.kind === "box" && token.key === SETTER) {
            this.#callFunction(bind(member, false), near, given)
          }
        }
      }
    }
  }

  store({ type }: ObjectToken, distance: number, name: string, values: Values): void {
    if (values.length === 0) return
    this.evaluator.write(this.evaluator.hierarchy.attributeCell(type, name), values, distance)
  }

  call(callees: Values, given: Arguments): this {
    const { protocol } = this.evaluator
    for (const { distance, token: callee } of callees) {
      if (callee.kind === "function") this.#callFunction(callee, distance, given)
      else if (callee.kind === "class") this.#construct(callee, distance, given)
      else if (callee.kind === "instance") this.#add(this.#callMethod(callee, distance, protocol.call, given))
      else if (callee.kind !== "box") continue
      else if (callee.key === PARTIAL) {
        this.#add(this.#nested()?.call(only(callee.content, distance), { ...given, positional: [] }).values)
      } else if (callee.key === WRAPPER) this.#callWrapper(callee.content, distance, given)
    }
    return this
  }

  /** Calls the first of these methods that each instance has, as syntax does. */
  callSpecial(objects: Values, choices: ReadonlyArray<string>, given = NO_ARGUMENTS): this {
    for (const { distance, token: object } of objects) {
      for (const name of object.kind === "instance" ? choices : []) {
        const results = this.#callMethod(object as ObjectToken, distance, name, given)
        this.#add(results)
        if (results !== undefined) break
      }
    }
    return this
  }

  #add(values: Values | undefined): void {
    if (values !== undefined) putAll(this.#values, values)
  }

  #nested(needsValues = this.needsValues): Access | undefined {
    return this.depth < MAX_INDIRECTIONS ? new Access(this.evaluator, needsValues, this.depth + 1) : undefined
  }

  #readMember(member: Token, distance: number, isThroughClass: boolean): void {
    const get = this.evaluator.protocol.descriptor?.[0]
    if (member.kind === "function") return put(this.#values, bind(member, isThroughClass), distance)
    if (member.kind === "instance") {
      const described = this.#callMethod(member, distance, get, NO_ARGUMENTS)
      return described === undefined ? put(this.#values, member, distance) : this.#add(described)
    }
    if (member.kind !== "box") return put(this.#values, member, distance)
    const { content, key } = member
    if (key === GETTER) {
      if (content.kind === "function") this.#callFunction(bind(content, false), distance, NO_ARGUMENTS)
    } else if (key === WRAPPER && content.kind === "function") {
      put(this.#values, boxed(WRAPPER, bind(content, isThroughClass)), distance)
    } else if (key === WRAPPER && content.kind === "instance") {
      if (this.#callMethod(content, distance, get, NO_ARGUMENTS, false) === undefined)
        put(this.#values, member, distance)
    } else if (key !== SETTER) put(this.#values, key === STATIC ? content : member, distance)
  }

  #readMissing(object: ObjectToken, distance: number, handler: string | undefined, name: string): void {
    // The result is needed in any case, since a delegate's member may run a getter.
    const results = this.#callMethod(object, distance, handler, NO_ARGUMENTS, true)
    if (results === undefined) return
    const delegates: Gathered = []
    for (const { distance: far, token } of results) {
      if (token.kind === "box" && token.key === DELEGATE) put(delegates, token.content, far)
      else put(this.#values, token, far)
    }
    if (delegates.length > 0) this.#add(this.#nested()?.read(distinct(delegates), name).values)
  }

  /** Calls a method that the language runs by itself. Gives nothing if the object's type has none. */
  #callMethod(
    object: ObjectToken,
    distance: number,
    name: string | undefined,
    given: Arguments,
    needsResult = this.needsValues
  ) {
    const { evaluator } = this
    const cells = name === undefined ? [] : evaluator.lookUp(object, name).members
    const nested = cells.length === 0 ? undefined : this.#nested(needsResult)
    if (nested === undefined) return undefined
    nested.#passed = this.#passed ??= new Map()
    for (const cell of cells) {
      for (const { distance: far, token: method } of evaluator.read(cell)) {
        const near = Math.max(distance, far)
        if (method.kind === "function") nested.#callFunction(bind(method, false), near, given)
        else if (method.kind === "box" && method.key === WRAPPER)
          nested.#callWrapper(method.content, near, NO_ARGUMENTS)
      }
    }
    return nested.values
  }

  #construct(callee: ObjectToken, distance: number, given: Arguments): void {
    if (!callee.type.isClass) return
    put(this.#values, callee.type.token("instance", callee.isOpen), distance)
    let hasConstructor = false
    for (const name of this.evaluator.protocol.constructors) {
      if (this.#callMethod(callee, distance, name, given, false) !== undefined) hasConstructor = true
    }
    // A data class takes its fields as keywords.
    for (const [name, values] of hasConstructor ? [] : (given.keywords ?? [])) {
      this.store(callee, distance, name, this.#objects(values))
    }
  }

  /** One wrapper serves many functions. So that their arguments and results do not mix, it takes only its own. */
  #callWrapper(wrapper: Token, distance: number, given: Arguments): void {
    if (wrapper.kind === "instance") {
      this.#callMethod(wrapper, distance, this.evaluator.protocol.call, NO_ARGUMENTS, false)
    } else if (wrapper.kind === "function") {
      const { rest } = wrapper.routine
      const positional =
        rest === -1 ? given.positional : given.positional.slice(0, Math.max(0, rest - Number(wrapper.isBound)))
      this.#callFunction(wrapper, distance, { positional }, false)
    }
  }

  #objects(values: Values): Values {
    this.#passed ??= new Map()
    let objects = this.#passed.get(values)
    if (objects === undefined) this.#passed.set(values, (objects = this.evaluator.passed(values)))
    return objects
  }

  #callFunction({ isBound, routine }: FunctionToken, distance: number, given: Arguments, needsResult = true): void {
    const { evaluator } = this
    evaluator.invoke(routine, distance)
    eachParameter(routine, isBound, given, (position, values, key) => {
      const objects = this.#objects(values)
      evaluator.write(routine.parameter(position), key === undefined ? objects : inBox(key, objects), distance)
    })
    for (const { distance: far, token } of needsResult && this.needsValues ? evaluator.read(routine.result) : NOTHING) {
      const origin = innermost(token)
      const near = Math.max(distance, far)
      if (origin.kind !== "parameter") put(this.#values, token, near)
      else {
        eachParameter(routine, isBound, given, (position, values, key) => {
          if (position !== origin.position) return
          for (const { distance: each, token: argument } of key === undefined ? values : inBox(key, values)) {
            put(this.#values, reboxed(token, argument), Math.max(near, each))
          }
        })
      }
    }
  }
}

/** Pairs each argument with the parameter that takes it, and with its key there if that parameter collects several. */
const eachParameter = (
  { keywords, names, rest }: Routine,
  isBound: boolean,
  given: Arguments,
  take: (position: number, values: Values, key?: BoxKey) => void
): void => {
  given.positional.forEach((values, index) => {
    const position = index + Number(isBound)
    if (values === undefined || values.length === 0) return
    if (rest !== -1 && position >= rest) take(rest, values, position - rest)
    else take(position, values)
  })
  given.keywords?.forEach((values, name) => {
    const position = names.indexOf(name)
    if (position !== -1 && position !== rest && position !== keywords) take(position, values)
    else if (keywords !== -1) take(keywords, values, keywordKey(name))
  })
}

/** What is written as a call's arguments. `spread` is a collection of further positional ones, and `""` one of keywords. */
export interface WrittenArguments {
  readonly positional: ReadonlyArray<Term | undefined>
  readonly spread?: Term | undefined
  readonly keywords?: ReadonlyArray<readonly [name: string, value: Term | undefined]> | undefined
}

export const evaluateArguments = (evaluator: Evaluator, written: WrittenArguments): Arguments => {
  const positional = written.positional.map((term) => term?.values ?? NOTHING)
  for (const { distance, token } of evaluator.objectsOf(written.spread)) {
    if (token.kind !== "box") continue
    const position = written.positional.length + (typeof token.key === "number" ? token.key : 0)
    positional[position] = merged(positional[position] ?? NOTHING, only(token.content, distance))
  }
  if (written.keywords === undefined) return { positional }
  const keywords = new Map<string, Values>()
  const add = (name: string, values: Values) => {
    if (values.length > 0) keywords.set(name, merged(keywords.get(name) ?? NOTHING, values))
  }
  for (const [name, term] of written.keywords) {
    if (name !== "") add(name, term?.values ?? NOTHING)
    for (const { distance, token } of name === "" ? evaluator.objectsOf(term) : NOTHING) {
      const key = token.kind === "box" ? keywordIn(token.key) : undefined
      if (token.kind === "box" && key !== undefined) add(key, only(token.content, distance))
    }
  }
  return { positional, keywords }
}
