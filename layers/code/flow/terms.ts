// Builders of terms. `undefined` is the term that has no values and does nothing, so what is made of it is dropped.
import { Access, evaluateArguments, type WrittenArguments } from "./objects.js"
import { append } from "../resolution/append.js"
import type { Cell } from "./Solver.js"
import { Term } from "./Term.js"
import { boxed, type BoxKey, isObject, type Routine, type Token } from "./tokens.js"
import { converted, distinct, type Gathered, merged, NOTHING, only, putAll, type Values } from "./values.js"

export type Flow = Term | undefined

export const known = (token: Token): Term => Term.known(only(token, 0))

export const read = (cell: Cell): Flow => Term.of([], (evaluator) => evaluator.read(cell))

/** With `owner`, the cell is that function's result, and its own parameters stay as they are. */
export const write = (cell: Cell, value: Flow, owner?: Routine): Flow =>
  value &&
  Term.of([value], (evaluator) => {
    evaluator.write(cell, evaluator.passed(value.values, owner))
    return NOTHING
  })

export const either = (flows: ReadonlyArray<Flow>): Flow => {
  let terms: Array<Term> | undefined
  for (const term of flows) if (term !== undefined) terms = append(terms, term)
  if (terms === undefined || terms.length === 1) return terms?.[0]
  const all = (): Values => {
    if (terms.length === 2) return merged(terms[0]!.values, terms[1]!.values)
    const values: Gathered = []
    for (const term of terms) putAll(values, term.values)
    return distinct(values)
  }
  return terms.every(({ compute }) => compute === undefined) ? Term.known(all()) : Term.of(terms, all)
}

/** Replaces each token, or drops it. */
export const map = (flow: Flow, convert: (token: Token) => Token | undefined): Flow =>
  flow && Term.of([flow], (evaluator) => converted(evaluator.objectsOf(flow), convert))

export const box = (key: BoxKey, flow: Flow): Flow => {
  const convert = (token: Token) => boxed(key, token)
  return flow?.compute === undefined
    ? flow && Term.known(converted(flow.values, convert))
    : Term.of([flow], () => converted(flow.values, convert))
}

const opened = (values: Values, opens: (key: BoxKey) => boolean): Values =>
  converted(values, (token) => (token.kind === "box" && opens(token.key) ? token.content : undefined))

export const unbox = (flow: Flow, opens: (key: BoxKey) => boolean): Flow =>
  flow && Term.of([flow], (evaluator) => opened(evaluator.objectsOf(flow), opens))

export const containers = (flow: Flow): Flow => map(flow, (token) => (token.kind === "box" ? token : undefined))

/** The objects that no class makes: object literals and modules. */
export const records = (flow: Flow): Flow =>
  map(flow, (token) => (token.kind === "instance" && !token.type.isClass ? token : undefined))

/** The classes of instances, or the instances of classes. */
export const as = (kind: "class" | "instance", flow: Flow): Flow =>
  map(flow, (token) => (isObject(token) && token.kind !== kind ? token.type.token(kind, token.isOpen) : undefined))

const shared = (object: Term, key: string, make: () => Flow): Flow => {
  object.members ??= new Map()
  if (!object.members.has(key)) object.members.set(key, make())
  return object.members.get(key)
}

export const member = (object: Flow, name: string): Flow =>
  object &&
  shared(object, name, () =>
    Term.of([object], (evaluator) => {
      const objects = evaluator.objectsOf(object)
      return objects.length === 0 ? NOTHING : new Access(evaluator).read(objects, name).values
    })
  )

/** Tests a name against patterns in which `*` stands for any text. */
export const matcher = (patterns: ReadonlyArray<string>): ((name: string) => boolean) => {
  const parts = patterns.map((pattern) => pattern.split("*"))
  return (name) =>
    parts.some((each) =>
      each.length === 1
        ? name === each[0]
        : name.startsWith(each[0]!) && name.endsWith(each.at(-1)!) && each.every((part) => name.includes(part))
    )
}

/** The members whose names pass a test. */
export const members = (object: Flow, matches: (name: string) => boolean): Flow =>
  object &&
  Term.of([object], (evaluator) => {
    const access = new Access(evaluator)
    for (const { distance, token } of evaluator.objectsOf(object)) {
      for (const name of isObject(token) ? evaluator.namesOf(token) : []) {
        if (matches(name)) access.read(only(token, distance), name)
      }
    }
    return access.values
  })

/** What iterating gives: the contents of the boxes that `opens` picks, also those that an instance's `iterate` gives. */
export const elements = (
  object: Flow,
  opens: (key: BoxKey) => boolean,
  iterate: ReadonlyArray<string>,
  next: ReadonlyArray<string>
): Flow =>
  object &&
  shared(object, " elements", () =>
    Term.of([object], (evaluator) => {
      const objects = evaluator.objectsOf(object)
      if (objects.length === 0) return NOTHING
      const iterators = new Access(evaluator, true).callSpecial(objects, iterate).values
      const items = new Access(evaluator).callSpecial(iterators, next).values
      return merged(merged(opened(objects, opens), opened(iterators, opens)), items)
    })
  )

/** What indexing gives: the contents of the boxes that `opens` picks, and the results of an instance's `method`. */
export const item = (object: Flow, opens: (key: BoxKey) => boolean, method: string): Flow =>
  object &&
  Term.of([object], (evaluator) => {
    const objects = evaluator.objectsOf(object)
    return objects.length === 0
      ? NOTHING
      : merged(opened(objects, opens), new Access(evaluator).callSpecial(objects, [method]).values)
  })

/** Calls the first of these methods that each instance has, as syntax does. */
export const special = (object: Flow, choices: ReadonlyArray<string>, ...positional: ReadonlyArray<Flow>): Flow => {
  const make = () =>
    Term.of([object, ...positional], (evaluator) => {
      const objects = evaluator.objectsOf(object)
      if (objects.length === 0) return NOTHING
      return new Access(evaluator).callSpecial(objects, choices, { positional: positional.map((each) => each?.values) })
        .values
    })
  return object && (positional.some(Boolean) ? make() : shared(object, ` ${choices[0]}`, make))
}

/** `isInPlace`: the values are added to what the attribute holds, so no setter runs. */
export const assign = (object: Flow, name: string, value: Flow, isInPlace = false): Flow =>
  object &&
  Term.of([object, value], (evaluator) => {
    const objects = evaluator.objectsOf(object)
    if (objects.length === 0) return NOTHING
    const [access, values] = [new Access(evaluator), evaluator.objectsOf(value)]
    if (!isInPlace) access.assign(objects, name, values)
    else for (const { distance, token } of objects) if (isObject(token)) access.store(token, distance, name, values)
    return NOTHING
  })

/**
 * Calls `target`, or with a `method` that member of it. `callbacks` are functions among the arguments: where nothing
 * loaded is called, the code that is not loaded is taken to call them.
 */
export const call = (target: Flow, written: WrittenArguments, method?: string, callbacks?: Flow): Flow =>
  (target ?? callbacks) &&
  Term.of(
    [target, callbacks, written.spread, ...written.positional, ...(written.keywords ?? []).map(([, term]) => term)],
    (evaluator) => {
      const objects = evaluator.objectsOf(target)
      const callees =
        method === undefined || objects.length === 0
          ? objects
          : new Access(evaluator, true).read(objects, method).values
      if (callees.length > 0) return new Access(evaluator).call(callees, evaluateArguments(evaluator, written)).values
      for (const { distance, token } of callbacks?.values ?? NOTHING) {
        if (token.kind === "function") evaluator.invoke(token.routine, distance)
      }
      return NOTHING
    }
  )
