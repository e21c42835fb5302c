// Which way a condition goes. Most are left open: a flag in a variable is a setting, which another deployment may change.
import type { Ast } from "./ast.js"
import type { Scope } from "./Scope.js"
import * as S from "./symbolic.js"

/** A constant from outside that names an HTTP method, as `http.MethodGet` and `RequestMethod.GET` do. */
export const methodNamedBy = (value: S.Symbolic): string | undefined =>
  value.kind === "outside" ? /Method\.?([A-Za-z]+)$/.exec(value.name)?.[1]?.toUpperCase() : undefined

const areEqual = (...sides: readonly [S.Symbolic, S.Symbolic]): boolean | undefined => {
  const [left, right] = sides.map((side) => (side.kind === "literal" ? side.value : methodNamedBy(side)))
  if (left !== undefined && typeof left === typeof right) return left === right
  // Languages differ on whether nothing equals `0`, `""` or `false`.
  return sides.some(S.isNone) && sides.some((side) => S.truthOf(side) === true) ? false : undefined
}

/** Stays put off if an operand is, so that it still tells a setting from an argument. */
const tested = (operands: ReadonlyArray<S.Deferred>, test: () => boolean | undefined): S.Deferred =>
  operands.some(({ kind }) => kind === "lazy") ? new S.Lazy(() => S.flag(test())) : S.flag(test())

export const equality = (left: S.Deferred, right: S.Deferred): S.Deferred =>
  tested([left, right], () => areEqual(S.force(left), S.force(right)))

export const negation = (value: S.Deferred): S.Deferred =>
  tested([value], () => {
    const truth = S.truthOf(value)
    return truth === undefined ? undefined : !truth
  })

const readsItem = (ast: unknown, scope: Scope): boolean =>
  Array.isArray(ast) && (ast[0] === "name" ? scope.isItem(ast[1]) : ast.some((part) => readsItem(part, scope)))

/** The truth of `value`, which `test` gave, if it is about an argument or about the item of a loop. */
export const decided = (test: Ast, value: S.Deferred, scope: Scope): boolean | undefined =>
  (value.kind !== "lazy" && scope.frame.caller !== undefined) || readsItem(test, scope) ? S.truthOf(value) : undefined
