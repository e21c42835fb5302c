// What the flow of values follows. Each token stands for all the run-time values of one origin.
import type { Iri } from "../../../schemas/terms.js"
import type { Type } from "./Hierarchy.js"
import { Cell } from "./Solver.js"
import type { Reached } from "./values.js"

/** What a function is given first when it is reached as a member: Python's `self` or `cls`, or nothing. */
export type Receiver = "instance" | "class" | "none"

/** A position in a tuple or among arguments, or a name for what holds the token: a list, a getter. */
export type BoxKey = string | number

/** Boxes that the flow itself knows. A language may add others. */
export const ITEM = "item"
export const GETTER = "getter"
export const SETTER = "setter"
/** What decorators made of a function. Calling it runs it, and the function itself gives the result. */
export const WRAPPER = "wrapper"
/** A function with some arguments given, so that the positions of the rest are not known. */
export const PARTIAL = "partial"
/** What a proxy hands its missing members on to. */
export const DELEGATE = "delegate"
/** A function in a class that takes no receiver. */
export const STATIC = "static"

export const keywordKey = (name: string): BoxKey => `=${name}`
export const keywordIn = (key: BoxKey): string | undefined =>
  typeof key === "string" && key[0] === "=" ? key.slice(1) : undefined

interface Common {
  boxes: Map<BoxKey, Box> | undefined
  /** By distance. */
  reached: Array<Reached | undefined> | undefined
  /** Room for the operations on values to note what they have seen. */
  mark: number
  slot: number
}

/** The fields that all tokens share come first, and so lie in the same places. */
export const makeToken = <const Own extends object>(own: Own): Common & Own =>
  Object.assign({ boxes: undefined, reached: undefined, mark: 0, slot: 0 }, own)

export interface FunctionToken extends Common {
  readonly kind: "function"
  readonly routine: Routine
  /** Its first parameter is filled already. */
  readonly isBound: boolean
}

export interface ObjectToken extends Common {
  /** `super` is an instance whose members are sought past `type`. */
  readonly kind: "class" | "instance" | "super"
  readonly type: Type
  /** It may be of a subtype, as `self` may. */
  readonly isOpen: boolean
}

/** Whatever is passed for a parameter. A function that returns it gives each caller its own argument back. */
export interface ParameterToken extends Common {
  readonly kind: "parameter"
  readonly routine: Routine
  readonly position: number
}

/** A token inside a container. The containers themselves are not told apart. */
export interface Box extends Common {
  readonly kind: "box"
  readonly key: BoxKey
  readonly content: Token
}

export type Token = FunctionToken | ObjectToken | ParameterToken | Box

export const isObject = (token: Token): token is ObjectToken =>
  token.kind === "instance" || token.kind === "class" || token.kind === "super"

const MAX_BOX_DEPTH = 3

const depthOf = (token: Token): number => (token.kind === "box" ? 1 + depthOf(token.content) : 0)

/** None where containers nest too deeply. */
export const boxed = (key: BoxKey, content: Token): Box | undefined => {
  let box = content.boxes?.get(key)
  if (box === undefined && depthOf(content) < MAX_BOX_DEPTH) {
    ;(content.boxes ??= new Map()).set(key, (box = makeToken({ kind: "box", key, content })))
  }
  return box
}

export const innermost = (token: Token): Exclude<Token, Box> =>
  token.kind === "box" ? innermost(token.content) : token

/** `replacement` in the boxes that `token` is in. */
export const reboxed = (token: Token, replacement: Token): Token | undefined => {
  if (token.kind !== "box") return replacement
  const content = reboxed(token.content, replacement)
  return content && boxed(token.key, content)
}

/** A function, with the cells that its arguments and its result flow through. */
export class Routine {
  readonly plain: FunctionToken = makeToken({ kind: "function", routine: this, isBound: false })
  readonly bound: FunctionToken = makeToken({ kind: "function", routine: this, isBound: true })
  readonly result = new Cell()
  readonly #parameters: Array<Cell | undefined> = []
  readonly #tokens: Array<ParameterToken | undefined> = []

  constructor(
    /** None for an anonymous function. */
    readonly node: Iri | undefined,
    readonly names: ReadonlyArray<string>,
    /** The positions of the parameters that take the remaining arguments and keywords; -1 for none. */
    readonly rest: number,
    readonly keywords: number,
    readonly receiver: Receiver
  ) {}

  parameter(position: number): Cell {
    return (this.#parameters[position] ??= new Cell())
  }

  parameterToken(position: number): ParameterToken {
    return (this.#tokens[position] ??= makeToken({ kind: "parameter", routine: this, position }))
  }
}
