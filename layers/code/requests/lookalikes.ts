// Calls that reach no known client, and whose own shape tells that they are requests.
import type { Definition } from "../../../schemas/facts.js"
import * as S from "../evaluation/symbolic.js"
import type { Resolver } from "../resolution/Resolver.js"
import { methodNamed, optionOf, type Sent } from "./Client.js"
import { PATH_NAME } from "./urls.js"

export interface LoadedCall {
  readonly name: string
  readonly given: S.Arguments
  readonly site: S.Site
}

export const looksLikeUrl = (value: S.Deferred | undefined): boolean =>
  S.alternativesOf(value).some((each) => {
    const [first, second] = S.partsOf(each)
    return typeof first === "string"
      ? /^(?:\/|https?:)/.test(first)
      : typeof second === "string" && second.startsWith("/")
  })

const isFunction = (value: S.Deferred | undefined): boolean => value !== undefined && S.force(value).kind === "function"

/** What is given a handler adds a route. */
const hasHandler = (given: S.Arguments): boolean =>
  isFunction(given.given.at(-1)) ||
  ["handler", "handle", "view", "endpoint"].some((name) => isFunction(optionOf(given, name)))

const SENDS = /request|fetch|send|call|http|api|client|instance|serialize|query|invoke|execute|mutator/i
const PRETENDS = /mock|stub|fake|expect|assert|called|intercept|route/i

/** As generated clients write a request: `send({ method: "GET", url: "/items/{id}" })`, or `client.get({ url })`. */
export const described = ({ given, name }: LoadedCall): Sent | undefined => {
  if (!(methodNamed(name) ?? SENDS.test(name)) || PRETENDS.test(name)) return undefined
  const isPositional = name === "call_api"
  const method = isPositional ? given.given[1] : (optionOf(given, "method") ?? S.text(name))
  const url = isPositional
    ? given.given[0]
    : ["url", "path", "resource_path"].flatMap((key) => optionOf(given, key) ?? [])[0]
  const isRequest = methodNamed(S.textOf(method)) && looksLikeUrl(url) && !hasHandler(given)
  return isRequest ? { method, url, base: S.UNKNOWN } : undefined
}

/** `x.post(url)`. */
export const byShape = ({ given, name }: LoadedCall): Sent | undefined => {
  const method = methodNamed(name) ?? (/fetch$/i.test(name) ? undefined : null)
  if (method === null || hasHandler(given)) return undefined
  const written = method === undefined ? S.fieldOf(given.given[1], "method") : S.text(method)
  return { method: written, url: S.argumentOf(given, 0, "url"), base: S.UNKNOWN }
}

/** The project's own interface that a call is proven to go through, if its `get` and `post` take a URL first. */
export const declaredClient = (resolver: Resolver, { site: { at, file } }: LoadedCall): Definition | undefined => {
  const call = file.facts.calls.find((each) => each.at === at)
  const [target] = call === undefined ? [] : resolver.targets(file, call)
  const owner = target?.file.facts.definitions[target.definition.parent ?? -1]
  if (target === undefined || owner?.kind !== "trait") return undefined
  const methods = resolver.methodsOf({ file: target.file, definition: owner })
  const takesUrl = (verb: string) =>
    methods.some(
      ({ name, parameters }) =>
        name.toLowerCase() === verb && PATH_NAME.test(parameters?.find((each) => each !== "self") ?? "")
    )
  return takesUrl("get") && takesUrl("post") ? owner : undefined
}
