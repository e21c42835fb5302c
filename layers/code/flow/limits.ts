// How much the flow of values keeps. Where every value can go nearly anywhere, as in a computer algebra system, the
// first limits would take gigabytes to say little, so a project that passes its budget goes on under the next.
import type { Token } from "./tokens.js"
import { nearest, type Values } from "./values.js"

export interface Limits {
  /** The number of cells that a token may pass through. */
  readonly distance: number
  /** What a cell holds at most. Functions and classes have their own limit, since a registry collects many. */
  readonly objects: number
  readonly callables: number
  /** The overrides in a type's subtypes are followed only if it has no more subtypes than this. */
  readonly subtypes: number
}

export const LIMITS: ReadonlyArray<Limits> = [
  { distance: 20, objects: 32, callables: 256, subtypes: 1024 },
  { distance: 10, objects: 8, callables: 32, subtypes: 32 },
  { distance: 4, objects: 4, callables: 8, subtypes: 8 }
]

/** How many tokens, writes and targets this many terms may hold together. */
export const budgetFor = (terms: number): number => Math.min(4e6, Math.max(5e5, 20 * terms))

const isCallable = (token: Token): boolean =>
  token.kind === "box" ? isCallable(token.content) : token.kind === "function" || token.kind === "class"

export const trimmed = (values: Values, maxObjects: number, maxCallables: number): Values => {
  if (values.length <= maxObjects) return values
  const callables = values.filter(({ token }) => isCallable(token))
  if (callables.length <= maxCallables && values.length - callables.length <= maxObjects) return values
  const objects = values.filter(({ token }) => !isCallable(token))
  return nearest(callables, maxCallables).concat(nearest(objects, maxObjects))
}
