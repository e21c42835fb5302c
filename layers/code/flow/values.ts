// Sets of tokens, each with its distance: the number of cells that it has passed through.
import type { Token } from "./tokens.js"

export type Values = ReadonlyMap<Token, number>

export const NOTHING: Values = new Map()

/** Adds an entry, unless it is there and as near. */
export const put = <Key>(values: Map<Key, number>, key: Key | undefined, distance: number): void => {
  if (key !== undefined && distance < (values.get(key) ?? Infinity)) values.set(key, distance)
}

/** The nearest entries, up to `limit`. Those at one distance stay or go together, so that order does not matter. */
export const nearest = <Key>(values: ReadonlyMap<Key, number>, limit: number): ReadonlyMap<Key, number> => {
  if (values.size <= limit) return values
  const tooFar = Int32Array.from(values.values()).sort()[limit]!
  const kept = new Map<Key, number>()
  for (const [key, distance] of values) if (distance < tooFar) kept.set(key, distance)
  return kept
}

/** Whether `whole` has all of `part`, and as near. */
const covers = (whole: Values, part: Values): boolean => {
  if (whole.size < part.size) return false
  for (const [token, distance] of part) if ((whole.get(token) ?? Infinity) > distance) return false
  return true
}

export const areEqual = (left: Values, right: Values): boolean => {
  if (left === right || left.size !== right.size) return left === right
  for (const [token, distance] of left) if (right.get(token) !== distance) return false
  return true
}

export const merged = (left: Values, right: Values): Values => {
  if (left === right || covers(left, right)) return left
  if (left.size === 0) return right
  const both = new Map(left)
  for (const [token, distance] of right) put(both, token, distance)
  return both
}

/** `values`, each at least as far as `distance`. */
export const noNearer = (values: Values, distance: number): Values => {
  let isFarEnough = true
  if (distance > 0) for (const each of values.values()) isFarEnough &&= each >= distance
  if (isFarEnough) return values
  const moved = new Map<Token, number>()
  for (const [token, each] of values) moved.set(token, Math.max(each, distance))
  return moved
}

/** Replaces each token, or drops it. */
export const converted = (values: Values, convert: (token: Token) => Token | undefined): Values => {
  let result: Map<Token, number> | undefined
  for (const [token, distance] of values) {
    const replacement = convert(token)
    if (replacement !== undefined) put((result ??= new Map()), replacement, distance)
  }
  return result ?? NOTHING
}
