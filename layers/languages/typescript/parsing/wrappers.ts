// Whether a call hands back the function that it is given, as `memo(() => …)` does and `items.map(() => …)` does not.
// A node's kind is fixed before other files are read, so this goes by the file alone.
import type { SyntaxNode } from "../../../code/parsing/SyntaxNode.js"
import { bindingOf } from "./bindings.js"
import type { File, Place } from "./Place.js"
import { argumentsOf, calledName, isFunction, unwrapped } from "./syntax.js"

/** Wrappers of React, MobX, lodash, Effect and the like. */
const KNOWN_WRAPPERS =
  /^(?:memo|forwardRef|observer|use\w*Callback|useEvent|useEffectEvent|useMemoizedFn|once|curry|dual|fn|fnUntraced|cache|promisify|deprecate|assign|(?:debounce|throttle|memoize)\w*)$/

/** What projects call their own wrappers. Inside a function, such a call as often runs its argument at once. */
const LIKELY_WRAPPERS =
  /^(?:(?:with|define)[A-Z]\w*|wrap\w*|\w+(?:Handler|Middleware|Wrapper|Thunk)|catchAsync|action)$/

/** These may give a function, but another one: what theirs loads or finds, a store's hook, or one that ends a subscription. */
const NO_WRAPPERS =
  /^(?:lazy|dynamic|defineAsyncComponent|create|map|find|reduce|then|useMemo|subscribe|watch\w*|on|autorun)$/

const FUNCTION_TYPE_NAMES = /^[\w.]*(?:Handler|Middleware|Listener|Callback|Function|Fn|FC|Component|Page|Props)/

const calledNames = new WeakMap<File, ReadonlySet<string>>()

const isCalledIn = (file: File, name: string): boolean => {
  if (!calledNames.has(file)) {
    const calls = file.source.text.matchAll(/(?<![\w$.]|\b(?:new|function) )([\w$]+)\(/g)
    calledNames.set(file, new Set(Array.from(calls, ([, called]) => called!)))
  }
  return calledNames.get(file)!.has(name)
}

const isFunctionType = (type: SyntaxNode | undefined): boolean =>
  type?.type === "function_type" || type?.find("call_signature") !== undefined

/** Whether a function that this file has declared returns a function, or what it was given. */
const returnsFunction = ({ builder: { facts } }: File, name: string): boolean => {
  const bound = bindingOf(facts, name, 0)?.value
  const signature = bound?.[0] === "definition" ? facts.definitions[bound[1]]!.callables?.[0] : undefined
  const returned = facts.callables[signature ?? -1]?.returns
  return returned?.[0] === "function" || (returned?.[0] === "definition" && !!facts.definitions[returned[1]]!.callables)
}

/** The name of what is called, also where that is made by a call: `fn` in `Effect.fn("name")(…)`. */
const wrapperName = (call: SyntaxNode): string => {
  const callee = unwrapped(call.child("function"))
  return callee?.type === "call_expression" ? wrapperName(callee) : calledName(callee)
}

const functionIn = (
  call: SyntaxNode | undefined,
  isWrapper: (name: string, inner: SyntaxNode) => boolean
): SyntaxNode | undefined => {
  if (call?.type !== "call_expression") return undefined
  const given = argumentsOf(call).map(unwrapped)
  const inner = given.findLast(isFunction) ?? functionIn(given[0], isWrapper)
  return inner && isWrapper(wrapperName(call), inner) ? inner : undefined
}

const isComponent = (name: string, inner: SyntaxNode): boolean =>
  /^[A-Z][a-z]/.test(name) && /<\/[\w>]|\/>/.test(inner.text)

/** Whether what a wrapper hands back takes and returns what the function that it was given does. */
export const keepsSignature = (call: SyntaxNode): boolean => KNOWN_WRAPPERS.test(wrapperName(call))

/** The function that `value` hands back to the `declaration` of a name. */
export const handedBack = (
  value: SyntaxNode | undefined,
  name: string,
  declaration: SyntaxNode,
  { exports, file }: Place
): SyntaxNode | undefined =>
  functionIn(value, (wrapper, inner) => {
    if (KNOWN_WRAPPERS.test(wrapper)) return true
    if (NO_WRAPPERS.test(wrapper)) return false
    const isLocal =
      declaration.type === "pair" || (exports === undefined && declaration.type !== "public_field_definition")
    const type = declaration.child("type")?.named[0]
    // `withLock(() => …)` may as well give a result, which an annotation then shows.
    const isOtherType = wrapper.startsWith("with") && type !== undefined && !FUNCTION_TYPE_NAMES.test(type.text)
    const isLikely = LIKELY_WRAPPERS.test(wrapper) && !isOtherType
    if (isLocal) return isLikely && isCalledIn(file, name)
    return (
      isLikely ||
      isFunctionType(type) ||
      isComponent(name, inner) ||
      returnsFunction(file, wrapper) ||
      isCalledIn(file, name)
    )
  })
