// Whether a call hands back the function that it is given, as `memo(() => …)` does and `items.map(() => …)` does not.
// A node's kind is fixed before other files are read, so this goes by the file alone.
import type { SyntaxNode } from "../../../code/parsing/SyntaxNode.js"
import type { File, Place } from "./Place.js"
import { argumentsOf, calledName, isFunction, unwrapped } from "./syntax.js"

/** Wrappers of React, MobX, lodash, Effect and the like, and the names that such wrappers are commonly given. */
const WRAPPERS =
  /^(?:memo|forwardRef|observer|use\w*Callback|useEvent|useEffectEvent|useMemoizedFn|once|curry|dual|fn|fnUntraced|cache|promisify|(?:debounce|throttle|memoize|wrap)\w*)$/

/** Names that suggest a wrapper at the top of a file, and elsewhere often run their function at once. */
const TOP_LEVEL_WRAPPERS = /^(?:with[A-Z]\w*|\w+(?:Handler|Middleware|Wrapper|Thunk)|catchAsync|action)$/

/** These give what their function returns or finds. */
const RUNS_ITS_FUNCTION = /^(?:lazy|dynamic|map|find|reduce|then|useMemo)$/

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
  const bound = facts.scopes[0]!.bindings.findLast((binding) => binding.name === name)?.value
  const signature = bound?.[0] === "definition" ? facts.definitions[bound[1]]!.callables?.[0] : undefined
  const returned = facts.callables[signature ?? -1]?.returns
  return returned?.[0] === "function" || (returned?.[0] === "definition" && !!facts.definitions[returned[1]]!.callables)
}

/** The name of what is called, also where that is made by a call: `fn` in `Effect.fn("name")(…)`. */
const wrapperName = (call: SyntaxNode): string => {
  const callee = unwrapped(call.child("function"))
  return callee?.type === "call_expression" ? wrapperName(callee) : calledName(callee)
}

const functionIn = (call: SyntaxNode | undefined, isWrapper: (name: string) => boolean): SyntaxNode | undefined => {
  if (call?.type !== "call_expression") return undefined
  const given = argumentsOf(call).map(unwrapped)
  const inner = given.findLast(isFunction) ?? functionIn(given[0], isWrapper)
  return inner && isWrapper(wrapperName(call)) ? inner : undefined
}

/** The function that `value` hands back to the `declaration` of a name. */
export const handedBack = (
  value: SyntaxNode | undefined,
  name: string,
  declaration: SyntaxNode,
  { exports, file }: Place
): SyntaxNode | undefined => {
  const isTopLevel = exports !== undefined && declaration.type !== "pair"
  return functionIn(
    value,
    (wrapper) =>
      WRAPPERS.test(wrapper) ||
      (isTopLevel &&
        !RUNS_ITS_FUNCTION.test(wrapper) &&
        (TOP_LEVEL_WRAPPERS.test(wrapper) ||
          isFunctionType(declaration.child("type")?.named[0]) ||
          returnsFunction(file, wrapper) ||
          isCalledIn(file, name)))
  )
}
