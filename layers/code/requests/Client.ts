// How a language describes its HTTP clients.
import type { Interpreter } from "../evaluation/Interpreter.js"
import * as S from "../evaluation/symbolic.js"

export type OutsideCall = S.Outside & { readonly arguments: S.Arguments }

/** What one call sends. */
export interface Sent {
  /** GET, if it has none. */
  readonly method?: S.Deferred | undefined
  readonly url: S.Deferred | undefined
  /** What the client puts before a URL that has no host. */
  readonly base?: S.Deferred | undefined
  readonly isInProcess?: boolean | undefined
}

export interface Client {
  /** Its `code:httpClient`. */
  readonly name: string
  /** The outside names of the callees that it may send by. */
  readonly callees: RegExp
  /** None if this call sends nothing. */
  readonly read: (call: OutsideCall, interpreter: Interpreter) => Sent | undefined
  /** It hands requests straight to an application, whatever host they name. */
  readonly isInProcess?: boolean
}

/** A function that may change the `url` and `baseURL` of each request that a client sends. */
export interface Interceptor {
  readonly client: S.Outside
  readonly step: S.Closure
}

export interface Clients {
  readonly clients: ReadonlyArray<Client>
  /** The outside names that a glob import may bring. */
  readonly globbed?: RegExp
  /** The client that a framework is known to hand over under some name, where no import shows it. */
  readonly assumed?: (
    names: { readonly receiver?: string | undefined; readonly callee: string },
    site: S.Site
  ) => S.Outside | undefined
  /** What a call gives, where it only hands over a client, as dependency injection does. */
  readonly provided?: (call: OutsideCall, interpreter: Interpreter) => S.Deferred | undefined
  /** The method that adds an interceptor, and what a call of it adds. */
  readonly interceptors?: { readonly addedBy: string; readonly read: (call: OutsideCall) => Interceptor | undefined }
  /** What a test runner passes for a parameter. */
  readonly parameter?: (interpreter: Interpreter, closure: S.Closure, name: string) => S.Deferred | undefined
  /** The methods that a test runner calls before those of a class. */
  readonly setUp?: ReadonlyArray<string>
}

const METHODS = new Set(["GET", "POST", "PUT", "PATCH", "DELETE", "HEAD", "OPTIONS"])

/** The HTTP method that a word such as `post`, `postForm` or `MethodPost` spells. */
export const methodNamed = (word: string | undefined): string | undefined => {
  const upper = word?.toUpperCase().replace(/^METHOD|FORM$/, "")
  return upper === "DEL" ? "DELETE" : upper !== undefined && METHODS.has(upper) ? upper : undefined
}

export const outside = (name: string): S.Outside => ({ kind: "outside", name })

/** The last step of a callee's name. */
export const keyOf = ({ of }: S.Outside): string => /[\w$]*$/.exec(of?.name ?? "")![0]

/** The calls that led to something outside, nearest first, itself included. */
export const callsBehind = (value: S.Outside | undefined): ReadonlyArray<OutsideCall> =>
  value === undefined ? [] : [...(value.arguments ? [value as OutsideCall] : []), ...callsBehind(value.of)]

/** An option that is written out, as a keyword or in an object among the arguments. */
export const optionOf = ({ given, keywords }: S.Arguments, name: string): S.Deferred | undefined =>
  keywords.get(name) ?? given.map(S.force).flatMap((each) => (each.kind === "struct" && each.fields.get(name)) || [])[0]

/** The option as a call, or the making of its client, gives it. Of a client that was made elsewhere, it is unknown. */
const settingOf = (call: OutsideCall, name: string): S.Deferred | undefined => {
  const [own, ...makers] = callsBehind(call)
  const isUnseen = ({ arguments: { given, isOpen }, isDeclared, of }: OutsideCall) =>
    isDeclared || isOpen || (/create$/.test(of?.name ?? "") && S.fieldOf(given[0], name) !== undefined)
  const written = [own!, ...makers].flatMap((each) => optionOf(each.arguments, name) ?? [])[0]
  return written ?? (makers.some(isUnseen) ? S.UNKNOWN : undefined)
}

const urlAt = ({ arguments: given }: OutsideCall, position: number) =>
  given.keywords.get("url") ?? S.argumentOf(given, position, "path")

/** `client.post(url)`. */
export const byVerb = (call: OutsideCall): Sent | undefined => {
  const method = methodNamed(keyOf(call))
  return method === undefined ? undefined : { method: S.text(method), url: urlAt(call, 0) }
}

/** `request("POST", url)`. */
export const byMethodAndUrl = (call: OutsideCall, first = 0): Sent => ({
  method: S.argumentOf(call.arguments, first, "method") ?? S.UNKNOWN,
  url: urlAt(call, first + 1)
})

/** `fetch(url, { method })` or `send({ url, method })`. */
export const byOptions = ({ arguments: { given } }: OutsideCall): Sent => {
  const first = S.force(given[0])
  const options = first.kind === "struct" ? first : given[1]
  return {
    method: S.either(S.alternativesOf(options).map((each) => S.fieldOf(each, "method") ?? S.NONE)),
    url: first.kind === "struct" ? (first.fields.get("url") ?? first.fields.get("path") ?? S.UNKNOWN) : first
  }
}

/** Adds the base that an option of this name gives. */
export const withBase =
  (option: string, read: Client["read"]): Client["read"] =>
  (call, interpreter) => {
    const sent = read(call, interpreter)
    return sent && { ...sent, base: settingOf(call, option) }
  }

/** `Request.builder().method(POST).uri(url)` or `Request.post(url)`, read from the call that ends the chain. */
export const byBuilder = (call: OutsideCall): Sent | undefined => {
  const steps = callsBehind(call)
  const argumentOf = (name: RegExp) => steps.find((step) => name.test(keyOf(step)))?.arguments.given[0]
  const verb = steps.flatMap((step) => byVerb(step) ?? [])[0]
  const url = argumentOf(/^(?:(?:with_)?ur[il]|newBuilder)$/) ?? verb?.url
  return url && { method: argumentOf(/^method$/) ?? verb?.method, url }
}

/** A request that is built with a path and no host can only be handed to a handler. */
export const inProcessIfBare =
  (read: Client["read"]): Client["read"] =>
  (call, interpreter) => {
    const sent = read(call, interpreter)
    return sent && { ...sent, isInProcess: String(S.partsOf(sent.url)[0]).startsWith("/") }
  }
