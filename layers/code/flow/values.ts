// Sets of tokens, each with its distance: the number of cells that it has passed through.
//
// They are arrays, since the flow makes millions of them. In place of hashing, an operation marks the tokens that it has seen.
import type { Token } from "./tokens.js"

/** There is one for each token and distance. */
export interface Reached {
  readonly token: Token
  readonly distance: number
}

/** Each token at most once. */
export type Values = ReadonlyArray<Reached>

/** Values on their way to `distinct`, in which a token may repeat. */
export type Gathered = Array<Reached>

export const NOTHING: Values = []

export const reached = (token: Token, distance: number): Reached =>
  ((token.reached ??= [])[distance] ??= { token, distance })

export const only = (token: Token, distance: number): Values => [reached(token, distance)]

export const put = (values: Gathered, token: Token | undefined, distance: number): void => {
  if (token !== undefined) values.push(reached(token, distance))
}

/** Adds `more`, each at least as far as `least`. */
export const putAll = (values: Gathered, more: Values, least = 0): void => {
  for (const each of more) values.push(each.distance < least ? reached(each.token, least) : each)
}

let lastMark = 0

/** Each token once, at its least distance. It uses `values` up. */
export const distinct = (values: Gathered): Values => {
  const mark = ++lastMark
  let length = 0
  for (const each of values) {
    const { token } = each
    if (token.mark !== mark) {
      token.mark = mark
      values[(token.slot = length++)] = each
    } else if (each.distance < values[token.slot]!.distance) values[token.slot] = each
  }
  return length === 0 ? NOTHING : values.slice(0, length)
}

export const areEqual = (left: Values, right: Values): boolean => {
  if (left === right || left.length !== right.length) return left === right
  const mark = ++lastMark
  for (const { distance, token } of left) {
    token.mark = mark
    token.slot = distance
  }
  return right.every(({ distance, token }) => token.mark === mark && token.slot === distance)
}

/** The nearest, up to `limit`. Those at one distance stay or go together, so that order does not matter. */
export const nearest = (values: Values, limit: number): Values => {
  if (values.length <= limit) return values
  const counts: Array<number> = []
  for (const { distance } of values) counts[distance] = (counts[distance] ?? 0) + 1
  let tooFar = 0
  for (let room = limit; (room -= counts[tooFar] ?? 0) >= 0;) tooFar++
  return values.filter(({ distance }) => distance < tooFar)
}

export const merged = (left: Values, right: Values): Values =>
  left === right || right.length === 0 ? left : left.length === 0 ? right : distinct(left.concat(right))

/** `values`, each at least as far as `least`. */
export const noNearer = (values: Values, least: number): Values =>
  least === 0 || values.every(({ distance }) => distance >= least)
    ? values
    : values.map(({ distance, token }) => reached(token, Math.max(distance, least)))

/** Replaces each token, or drops it. */
export const converted = (values: Values, convert: (token: Token) => Token | undefined): Values => {
  if (values.length === 0) return values
  const result: Gathered = []
  for (const { distance, token } of values) put(result, convert(token), distance)
  return distinct(result)
}
