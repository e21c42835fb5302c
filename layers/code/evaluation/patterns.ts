// Giving values to patterns and to parameters.
import type { Ast, Entry } from "./ast.js"
import type { Interpreter } from "./Interpreter.js"
import type { Scope } from "./Scope.js"
import * as S from "./symbolic.js"

const setField = (object: S.Deferred, name: string | undefined, value: S.Deferred, { frame }: Scope): void => {
  const target = S.force(object)
  if (target.kind === "class" && name !== undefined) target.scope.declare(name, value)
  if (target.kind === "function" && name !== undefined) (target.fields ??= new Map()).set(name, value)
  if (target.kind !== "struct") return
  if (name === undefined) return void (target.isOpen = true)
  const held = frame.isConditional ? target.fields.get(name) : undefined
  target.fields.set(name, held === undefined ? value : S.either([held, value]))
}

export const bindPattern = (
  interpreter: Interpreter,
  mode: "let" | "set",
  pattern: Ast,
  value: S.Deferred,
  scope: Scope
): void => {
  const bind = (part: Ast, held: S.Deferred) => bindPattern(interpreter, mode, part, held, scope)
  const evaluate = (ast: Ast | undefined) => interpreter.evaluate(ast, scope)
  switch (pattern?.[0]) {
    case "name": {
      const named: S.Deferred = value.kind === "unknown" ? { kind: "unknown", name: pattern[1] } : value
      return mode === "let" ? scope.declare(pattern[1], named) : scope.assign(pattern[1], named)
    }
    case "member": {
      const object = S.force(evaluate(pattern[1]))
      if (object.kind === "outside") interpreter.observer.onWrite?.(object, pattern[2], value)
      return setField(object, pattern[2], value, scope)
    }
    case "index":
      return setField(evaluate(pattern[1]), S.textOf(evaluate(pattern[2])), value, scope)
    case "spread":
      return bind(pattern[1], S.UNKNOWN)
    case "or": {
      const fallback = evaluate(pattern[2])
      return bind(pattern[1], new S.Lazy(() => S.across(value, (each) => (S.isNone(each) ? fallback : each))))
    }
    case "list":
    case "results":
      return (pattern.slice(1) as Array<Ast>).forEach((part, position) => {
        const isWhole = pattern[0] === "results" && position === 0
        const item = (each: S.Symbolic) => (each.kind === "list" ? each.items[position] : isWhole && each) || S.UNKNOWN
        bind(part, new S.Lazy(() => S.across(value, item)))
      })
    case "record":
      for (const [key, part] of pattern.slice(1) as Array<Entry>) {
        const name = S.textOf(evaluate(key))
        const target = part?.[0] === "or" ? part[1] : part
        const site = target?.[0] === "name" ? scope.frame.siteAt(target[2]) : undefined
        bind(part, name === undefined ? S.UNKNOWN : interpreter.objects.member(value, name, site))
      }
  }
}

/** What a declared type tells of a value that is otherwise unknown. */
export const ofType = (interpreter: Interpreter, type: Ast, name: string, scope: Scope, site: S.Site): S.Deferred =>
  S.across(interpreter.evaluate(type, scope), (each) => {
    if (each.kind === "class") return interpreter.objects.anyInstance(each)
    // A type with no module is the language's own, such as `str`.
    if (each.kind !== "outside" || !each.name.includes(".")) return { kind: "unknown", name }
    return { kind: "outside", name: `${each.name}()`, of: each, arguments: S.UNKNOWN_ARGUMENTS, site, isDeclared: true }
  })

export const bindParameters = (
  interpreter: Interpreter,
  closure: S.Closure,
  { given, isOpen, keywords }: S.Arguments,
  scope: Scope
): void => {
  const { ast, owner, self } = closure
  if (ast.receiver !== undefined)
    scope.declare(ast.receiver, self ?? (owner ? interpreter.objects.anyInstance(owner) : S.UNKNOWN))
  const [left, unused] = [[...given], new Map(keywords)]
  for (const parameter of ast.parameters) {
    const { fallback, pattern, rest, type } = parameter
    const name = pattern?.[0] === "name" ? pattern[1] : ""
    const passed = (): S.Deferred | undefined => {
      if (rest === "list") return S.list([...left.splice(0), ...(isOpen ? [S.UNKNOWN] : [])])
      if (rest === "record") return { kind: "struct", fields: unused, isOpen: isOpen === true }
      const value = unused.get(name) ?? left.shift()
      unused.delete(name)
      if (value !== undefined && (!S.isNone(value) || fallback === undefined)) return value
      if (isOpen) return interpreter.observer.parameter?.(closure, name)
      return fallback === undefined ? S.NONE : interpreter.evaluate(fallback, scope)
    }
    const value = passed() ?? S.UNKNOWN
    const isTyped = (value.kind === "unknown" || value.kind === "lazy") && type
    const typed = (each: S.Symbolic) =>
      each.kind === "unknown"
        ? ofType(interpreter, type!, each.name ?? name, closure.scope, scope.frame.siteAt(ast.start))
        : each
    const held = isTyped ? new S.Lazy(() => typed(S.force(value))) : value
    bindPattern(interpreter, "let", pattern, held, scope)
  }
}
