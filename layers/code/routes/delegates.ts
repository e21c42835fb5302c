// Tells a wrapper from a factory. `wrap(handler)` hands the request on to its argument, and `list(load)` answers by itself.
import type { Ast, FunctionAst } from "../evaluation/ast.js"
import type { Scope } from "../evaluation/Scope.js"
import type { Closure, Deferred } from "../evaluation/symbolic.js"

const partsOf = (ast: unknown): ReadonlyArray<unknown> => {
  if (!Array.isArray(ast)) return []
  return ast[0] === "function" ? [(ast[1] as FunctionAst).body()] : ast
}

/**
 * The names whose whole values an expression holds or passes: `req`, but not `req.user`. A context stands for its request,
 * and so does an object of its parts, such as `{ body: req.body }`.
 */
const namesIn = (ast: unknown, isInObject = false): ReadonlyArray<string> => {
  if (!Array.isArray(ast) || ast[0] === "index" || ast[0] === "function") return []
  if (ast[0] === "member") return isInObject || /^context$/i.test(ast[2]) ? namesIn(ast[1]) : []
  return ast[0] === "name" ? [ast[1]] : ast.flatMap((part) => namesIn(part, isInObject || ast[0] === "record"))
}

/** The `next` of `next(…)`, `next.call(…)` and `next.ServeHTTP(…)`, and the `handler` of `guard(handler)(…)`. */
const calledNames = (callee: Ast): ReadonlyArray<string> => namesIn(callee?.[0] === "member" ? callee[1] : callee)

/** A variable of the call that made the function. */
const capturedBy = ({ scope }: Closure, name: string): Deferred | undefined => {
  for (let each: Scope | undefined = scope; each?.frame === scope.frame; each = each.parent)
    if (each.own(name) !== undefined) return each.own(name)
  return undefined
}

/** The values that a function captured, and hands its parameters on to other than in a condition. The likeliest is last. */
export const delegatesOf = (closure: Closure): ReadonlyArray<Deferred> => {
  const carriers = new Set(closure.ast.parameters.flatMap(({ pattern }) => namesIn(pattern)))
  const carries = (ast: unknown) => namesIn(ast).some((name) => carriers.has(name))
  const [direct, others] = [[] as Array<string>, [] as Array<string>]
  /** The names of the lists that a loop's variable comes from. */
  const lists = new Map<string, ReadonlyArray<string>>()
  const visit = (part: unknown): void => {
    const ast = (Array.isArray(part) ? part : null) as Ast
    if (ast?.[0] === "if") return ast.slice(2).forEach(visit)
    if (ast?.[0] === "loop") for (const name of namesIn(ast[1])) lists.set(name, namesIn(ast[2]))
    partsOf(ast).forEach(visit)
    if ((ast?.[0] === "let" || ast?.[0] === "set") && ast[1]?.[0] !== "record" && carries(ast[2]))
      for (const name of namesIn(ast[1])) carriers.add(name)
    if (ast?.[0] !== "call") return
    const [, callee, given, , keywords] = ast
    // Where the request is a global, as in Flask, there may be nothing to hand on.
    if (closure.ast.parameters.length > 0 && !carries([given, keywords])) return
    const names = carries(given[0] ?? keywords) ? direct : others
    others.push(...namesIn(given))
    names.push(...calledNames(callee))
  }
  visit(closure.ast.body())
  return [...others, ...direct]
    .flatMap((name) => lists.get(name) ?? name)
    .flatMap((name) => capturedBy(closure, name) ?? [])
}
