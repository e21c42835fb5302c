// Evaluates one file for the requests that it sends.
import { isTestPath } from "../discovery/testPaths.js"
import { definitionOf } from "../evaluation/definitions.js"
import { Interpreter, type Observer } from "../evaluation/Interpreter.js"
import { declaredMember } from "../evaluation/Objects.js"
import type { Programs } from "../evaluation/Programs.js"
import { type Finding, type Surveyed, Trail } from "../evaluation/Survey.js"
import * as S from "../evaluation/symbolic.js"
import type { SourceFile } from "../resolution/Workspace.js"
import { callsBehind, type Clients, type Interceptor, methodNamed, type OutsideCall, type Sent } from "./Client.js"
import { byShape, declaredClient, described, type LoadedCall, looksLikeUrl } from "./lookalikes.js"
import { PATH_NAME, targetsOf, type VariableOf } from "./urls.js"

export interface FoundRequest extends Finding {
  /** None if the call only looks like a request. */
  readonly client: string | undefined
  /** None if it is computed. */
  readonly method: string | undefined
  /** None if all of it is computed; `null` for an outside host. */
  readonly template: string | undefined | null
  readonly isInProcess: boolean
  /** It is sent by the library's own client, for which any file may have set a base. */
  readonly usesDefaults: boolean
}

export interface Requests extends Surveyed<FoundRequest> {
  /** What the file sets a library's default base to. */
  readonly defaultBases?: ReadonlyArray<{ readonly client: string; readonly template: FoundRequest["template"] }>
}

const mayHoldUrl = (value: S.Deferred, depth = 0): boolean =>
  S.alternativesOf(value).some((each) => {
    if (each.kind === "struct")
      return depth === 0 && [...each.fields].some(([name, field]) => PATH_NAME.test(name) && mayHoldUrl(field, 1))
    if (each.kind === "unknown") return depth > 0 || PATH_NAME.test(each.name ?? "")
    return (
      each.kind === "template" ||
      (each.kind === "outside" ? each.name.startsWith("URL()") : !!S.textOf(each)?.includes("/"))
    )
  })

const methodsOf = (method: S.Deferred | undefined): ReadonlySet<string | undefined> =>
  new Set(
    S.alternativesOf(method).map((each) =>
      S.isNone(each) ? "GET" : methodNamed(each.kind === "outside" ? each.name.split(".").at(-1) : S.textOf(each))
    )
  )

class RequestFinder implements Observer {
  readonly findings: Array<FoundRequest> = []
  readonly defaultBases: Array<NonNullable<Requests["defaultBases"]>[number]> = []
  readonly hasPlaceholders = true
  readonly #interpreter: Interpreter
  readonly #trail: Trail
  /** The followed calls whose callee is not outside, each with whether that was a loaded function. */
  readonly #calls = new Map<S.Site, LoadedCall & { isEntered: boolean }>()
  /** The sites that some request has been found at or below. */
  readonly #explained = new Set<S.Site>()
  /** The methods of clients that an unknown key chose. */
  readonly #computed = new Set<S.Outside>()
  readonly #assignedBases = new Map<S.Outside, S.Deferred>()
  readonly #interceptors: Array<Interceptor> = []

  constructor(
    programs: Programs,
    private readonly rules: Clients,
    private readonly variableOf: VariableOf,
    private readonly file: SourceFile,
    private readonly wrapperCalls: ReadonlyArray<number>
  ) {
    const offsets = new Set([...(file.facts.mayRequestAt ?? []), ...wrapperCalls])
    this.#interpreter = new Interpreter(programs, this)
    this.#trail = new Trail(file, offsets, ({ given, keywords }) =>
      [...given, ...keywords.values()].some((each) => each.kind === "function" || mayHoldUrl(each))
    )
  }

  run(): void {
    const prepared = new Set<S.Class>()
    const { isTest = isTestPath(this.file.path), mayRequestAt } = this.file.facts
    // In a file of tests, any hook may make the client. A hint at the file's start points at no one place.
    const needsAll = isTest || mayRequestAt?.includes(0)
    this.#interpreter.runAll(this.file, ({ ast, owner }) => {
      if (isTest && owner !== undefined && prepared.size < prepared.add(owner).size) this.#setUp(owner)
      return needsAll || this.#trail.leadsFrom(ast)
    })
    // The innermost first, since what a wrapper's own call sends explains the call of the wrapper.
    for (const call of [...this.#calls.values()].reverse()) if (!this.#explained.has(call.site)) this.#byShape(call)
  }

  readonly knows = (name: string) => this.rules.globbed?.test(name) === true

  readonly parameter = (closure: S.Closure, name: string): S.Deferred | undefined => {
    // A URL that is a parameter's default tells where the function is meant to send.
    const written = closure.ast.parameters.find(({ pattern }) => pattern?.[1] === name)?.fallback
    const fallback =
      written && /base|host|prefix|root|origin|ur[il]$/i.test(name)
        ? this.#interpreter.evaluate(written, closure.scope)
        : undefined
    if (fallback !== undefined && looksLikeUrl(fallback)) return S.either([{ kind: "unknown", name }, fallback])
    return this.rules.parameter?.(this.#interpreter, closure, name)
  }

  readonly watches = (name: string, given: S.Arguments, site: S.Site, receiver: S.Deferred | undefined): boolean => {
    if (this.#trail.followsLoop(site, name, given)) return true
    if (!this.#trail.follows(site, given))
      return name === this.rules.interceptors?.addedBy && given.given[0]?.kind === "function"
    const object = receiver && S.force(receiver)
    const assumed =
      object?.kind === "unknown" && this.rules.assumed?.({ receiver: object.name ?? "", callee: name }, site)
    if (assumed) this.#interpreter.callOutside(assumed, given, site)
    this.#calls.set(site, { name, given, site, isEntered: false })
    if (site.caller !== undefined) this.#runCallbacks(given, site)
    return true
  }

  readonly enters = (_: unknown, __: S.Arguments, site: S.Site): boolean => {
    const call = this.#calls.get(site)
    return call !== undefined && (call.isEntered = true)
  }

  readonly onCall = (call: OutsideCall, site: S.Site): S.Deferred | undefined => {
    const client = this.rules.clients.find(({ callees }) => callees.test(call.of!.name))
    const sent = client && this.#trail.placeOf(site) && client.read(call, this.#interpreter)
    if (sent) {
      const assigned = callsBehind(call).flatMap((each) => this.#assignedBases.get(each) ?? [])[0]
      const usesDefaults = sent.base === undefined && callsBehind(call).length === 1
      const method = this.#computed.has(call.of!) ? S.UNKNOWN : sent.method
      const given = { isInProcess: client.isInProcess, ...sent, method, base: assigned ?? sent.base }
      this.#add(site, client.name, this.#intercepted(call, given), usesDefaults)
    } else if (site.caller !== undefined && this.#trail.follows(site, call.arguments))
      this.#runCallbacks(call.arguments, site)
    // Another library's function, or a method of its class, is no request however it looks.
    if (/^[^(]*$|\b[A-Z]\w*\(\)\.\w+$/.test(call.of!.name)) this.#calls.delete(site)
    const interceptor = this.rules.interceptors?.read(call)
    if (interceptor) this.#interceptors.push(interceptor)
    return this.rules.provided?.(call, this.#interpreter)
  }

  /** `client[method]` is read as its `get` would be, but for the method. */
  readonly onIndex = (object: S.Outside, _: S.Symbolic, site: S.Site): S.Deferred | undefined => {
    const member: S.Outside = { kind: "outside", name: `${object.name}.get`, of: object, key: "get", site }
    if (!this.rules.clients.some(({ callees }) => callees.test(member.name))) return undefined
    this.#computed.add(member)
    return member
  }

  readonly onWrite = (object: S.Outside, key: string, value: S.Deferred): void => {
    if (key !== "baseURL" || object.key !== "defaults" || object.of === undefined) return
    if (object.of.arguments !== undefined) return void this.#assignedBases.set(object.of, value)
    const [target] = targetsOf(S.text("/"), value, this.variableOf, false)
    this.defaultBases.push({ client: object.of.name, template: target === undefined ? null : target.template })
  }

  /** The request as its client's interceptors leave it. The last that was added runs first. */
  #intercepted(call: OutsideCall, sent: Sent): Sent {
    const made = callsBehind(call)
    const own = this.#interceptors.filter(({ client }) => made.some((each) => each === client))
    if (own.length === 0) return sent
    const fields = new Map(Object.entries({ url: sent.url ?? S.UNKNOWN, baseURL: sent.base ?? S.NONE }))
    const options: S.Struct = { kind: "struct", fields, isOpen: true }
    for (const { step } of own.reverse())
      this.#interpreter.invoke(step, S.positional(options), { file: step.scope.frame.file, at: step.ast.start })
    return { ...sent, url: fields.get("url"), base: fields.get("baseURL") }
  }

  /** A wrapper often sends from a callback, as of a promise or a retry. */
  #runCallbacks({ given }: S.Arguments, site: S.Site): void {
    for (const each of given) {
      if (each.kind === "function" && definitionOf(each) === undefined)
        this.#interpreter.invoke(each, S.UNKNOWN_ARGUMENTS, site)
    }
  }

  #setUp(type: S.Class): void {
    for (const name of this.rules.setUp ?? []) {
      const method = S.force(declaredMember(type, name))
      if (method.kind !== "function") continue
      const self = S.force(this.#interpreter.objects.anyInstance(type))
      this.#interpreter.invoke({ ...method, self }, S.UNKNOWN_ARGUMENTS, { file: this.file, at: type.ast.start })
    }
  }

  #byShape(call: LoadedCall & { readonly isEntered: boolean }): void {
    const { given, isEntered, name, site } = call
    const assumed = !isEntered && this.rules.assumed?.({ callee: name }, site)
    if (assumed) return void this.#interpreter.callOutside(assumed, given, site)
    const [description, shape] = [described(call), byShape(call)]
    if (description) return this.#add(site, "generated", description)
    const declared = shape && !isEntered && declaredClient(this.#interpreter.programs.resolver, call)
    if (declared) return this.#add(site, declared.name, shape)
    // A call with no name chooses its method by a key.
    const isSender = this.wrapperCalls.includes(site.at) || (name === "" && !isEntered)
    if (site.caller === undefined && isSender && given.given.some((each) => mayHoldUrl(each)))
      return this.#add(site, undefined, {
        method: S.UNKNOWN,
        url: given.given.find(looksLikeUrl) ?? S.UNKNOWN,
        base: S.UNKNOWN
      })
    if (shape && !isEntered && looksLikeUrl(shape.url)) this.#add(site, undefined, shape)
  }

  #add(site: S.Site, client: string | undefined, sent: Sent, usesDefaults = false): void {
    const place = this.#trail.placeOf(site)
    if (place === undefined) return
    const { base, isInProcess = false, url } = sent
    const targets = targetsOf(url, base, this.variableOf, isInProcess)
    // A wrapper too intricate to follow may have been told plainly what to send.
    const outer = site.caller && targets.every(({ isOpen }) => isOpen) && this.#describedAbove(site.caller)
    if (outer && targets.length > 0) return
    for (let each: S.Site | undefined = site; each !== undefined; each = each.caller) this.#explained.add(each)
    for (const method of methodsOf(sent.method)) {
      for (const { isOpen, template } of targets.length === 0 ? [{ template: null, isOpen: false }] : targets) {
        const isLeft = template !== null && (isOpen || method === undefined)
        this.findings.push({ ...place, client, method, template, isInProcess, usesDefaults, isOpen: isLeft })
      }
    }
  }

  #describedAbove(site: S.Site | undefined): boolean {
    const call = site && this.#calls.get(site)
    return (
      site !== undefined && ((call !== undefined && described(call) !== undefined) || this.#describedAbove(site.caller))
    )
  }
}

export const findRequests = (...parameters: ConstructorParameters<typeof RequestFinder>): Requests => {
  const finder = new RequestFinder(...parameters)
  finder.run()
  return { findings: finder.findings, defaultBases: finder.defaultBases }
}
