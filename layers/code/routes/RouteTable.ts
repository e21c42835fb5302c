// Runs a project's files, and keeps what they do to routers.
import { messageOf } from "../../../schemas/errors.js"
import type { Write } from "../evaluation/Assignments.js"
import { functionAround } from "../evaluation/definitions.js"
import { Interpreter } from "../evaluation/Interpreter.js"
import { lineageOf } from "../evaluation/Objects.js"
import type { Programs } from "../evaluation/Programs.js"
import * as S from "../evaluation/symbolic.js"
import type { SourceFile, Workspace } from "../resolution/Workspace.js"
import { bringsRoutes, NOT_LOADED } from "./extensions.js"
import { byName, type Framework, type RouterType } from "./Framework.js"
import { FrameworkCall } from "./FrameworkCall.js"
import { unwrapped, wrappedIn } from "./wrappers.js"
import { type Gap, type PathValue, Router } from "./Router.js"
import { isInTest, isTestFile, registrarsIn } from "./selection.js"

/** What a library that is not known may call its way to serve a router below a path. */
const MOUNTS = /mount|nest|StripPrefix|Dispatcher|^(use|route)$/i

/** What it may call its way to add routes to a router. */
const REGISTERS = /\.[Rr]egister(?:\w*(?:Handlers?|[Vv]iews?|[Ee]ndpoints?)\w*)?$/

export class RouteTable {
  readonly interpreter: Interpreter
  readonly workspace: Workspace
  readonly routers: Array<Router> = []
  readonly gaps: Array<Gap & { readonly framework: Framework }> = []
  readonly #byValue = new Map<S.Outside, Router>()
  readonly #decorators = new Map<S.Outside, FrameworkCall>()
  /** The files with a subclass of a router, whose constructor may change how that works. */
  readonly #subclassing = new Set<SourceFile>()
  readonly #handlers = new Set<unknown>()
  readonly #calls = new Map<string, Array<FrameworkCall>>()

  constructor(
    programs: Programs,
    private readonly frameworks: ReadonlyArray<Framework>,
    private readonly files: ReadonlySet<SourceFile>,
    writesTo: (name: string) => ReadonlyArray<Write>
  ) {
    this.workspace = programs.resolver.workspace
    this.interpreter = new Interpreter(programs, {
      writesTo,
      onCall: (call, site) => this.#onCall(call, site),
      onUnknownCall: (given, site, name) => this.#onUnknownCall(given, site, name),
      onIndex: (object, _key, site) => {
        const router = this.#routerOf(object)
        if (router) this.report(router.framework, site, "which of its router's methods is called is not known")
      },
      onWrite: (object, key, value) => {
        const router = this.#routerOf(object)
        router?.type.onAssign?.(router, key, value)
      },
      onLimit: (site) => {
        if (files.has(site.file))
          this.report(frameworks[0]!, site, "evaluation passed its limit, and did not follow this call")
      },
      // Any other file matters only for what it gives, or for where it passes a router on to.
      watches: (_name, { given, keywords }, site, receiver = S.NONE) =>
        files.has(site.file) ||
        this.#subclassing.has(site.file) ||
        [...given, ...keywords.values(), receiver].some((each) =>
          this.#holdsRouter(each.kind === "lazy" ? each.current : each)
        ),
      enters: (callee, { given, keywords }) =>
        files.has(callee.scope.frame.file) ||
        [...given, ...keywords.values(), (callee.kind === "function" && callee.self) || S.NONE].some((each) =>
          this.#holdsRouter(each)
        ),
      knows: (name) => frameworks.some(({ modules }) => modules.test(name))
    })
  }

  /** The tops come first, and then each `main`, so that a function which they call need not run by itself. */
  run(chosen: ReadonlyMap<Framework, ReadonlyArray<SourceFile>>): void {
    const { interpreter } = this
    const registrars = registrarsIn(interpreter.programs.resolver, this.files, this.frameworks)
    for (const file of this.files) this.#guarded(file, () => interpreter.runTop(file))
    for (const isFirst of [true, false]) {
      for (const file of this.files) {
        const isWanted = ({ ast }: S.Closure) => {
          if ((ast.name === "main") !== isFirst || interpreter.called.has(ast) || this.#handlers.has(ast)) return false
          const { definition } = functionAround(file, ast.start)
          return definition === undefined || (registrars.has(definition) && !isInTest(file, definition))
        }
        this.#guarded(file, () => interpreter.runFile(file, isWanted))
      }
    }
    for (const framework of this.frameworks)
      interpreter.apart(() => framework.finish?.(this, chosen.get(framework) ?? []))
  }

  /** One file's failure stays with that file, and is told. */
  #guarded(file: SourceFile, work: () => void): void {
    try {
      work()
    } catch (thrown) {
      const reason = thrown instanceof RangeError ? "its code is nested or chained too deeply" : messageOf(thrown)
      this.report(this.frameworks[0]!, { file, at: 0 }, `the file may have more routes: ${reason}`)
    }
  }

  /** Whether a site was reached with the arguments that the program gives, as far as it gives any. */
  isReal({ entry }: S.Site): boolean {
    return entry === undefined || !this.interpreter.called.has(entry)
  }

  /** Whether a site was reached from a function that tests call, and nothing else does. */
  isForTests({ entry }: S.Site): boolean {
    if (!entry?.name) return false
    const callers = this.workspace.paths().flatMap((path) => {
      const file = this.workspace.file(path)!
      return file.facts.calls.some(({ name }) => name === entry.name) ? file : []
    })
    return callers.length > 0 && callers.every(isTestFile)
  }

  create(framework: Framework, type: RouterType, site: S.Site, prefix?: PathValue): Router {
    const router = new Router(framework, type, site, prefix)
    this.routers.push(router)
    this.#byValue.set(router.value, router)
    return router
  }

  report(framework: Framework, site: S.Site, reason: string): void {
    this.gaps.push({ framework, site, reason })
  }

  /** The calls so far of something of a framework's, by its name. A decorator with arguments is applied as `name()`. */
  callsOf(name: string): ReadonlyArray<FrameworkCall> {
    return this.#calls.get(name)?.filter(({ site }) => this.isReal(site)) ?? []
  }

  /** What a file offers under a name. */
  exported(file: SourceFile, name: string): S.Symbolic | undefined {
    const value = this.interpreter.modules.member({ kind: "module", file }, name)
    return value && S.force(value)
  }

  /** The routers that a value may be, or that it wraps as middleware does. */
  routersIn(value: S.Deferred | undefined): ReadonlyArray<Router> {
    const inside = (each: S.Symbolic): ReadonlyArray<S.Deferred> => {
      if (each.kind === "list") return each.items
      // An object that serves by way of a router holds it in a field.
      const isInstance = each.kind === "struct" && each.type
      return isInstance ? [...each.fields.values()].filter((field) => S.outsidesOf(field).length > 0) : wrappedIn(each)
    }
    return unwrapped(value, (each) => S.outsidesOf(each).flatMap((outside) => this.#routerOf(outside) ?? []), inside)
  }

  #holdsRouter(value: S.Deferred): boolean {
    const known = S.force(value)
    const held = known.kind === "struct" ? [known, ...known.fields.values()] : [known]
    return held.some((each) => each.kind !== "lazy" && S.outsidesOf(each).some((outside) => this.#routerOf(outside)))
  }

  #routerOf(value: S.Outside): Router | undefined {
    const known = this.#byValue.get(value)
    if (known !== undefined || value.of === undefined) return known
    // An application's own router or entry, as in `app.router`.
    if (value.key !== undefined)
      return /^(router|RouterGroup|fetch|wsgi_app)$/.test(value.key) ? this.#routerOf(value.of) : undefined
    if (!value.isDeclared) return undefined
    for (const framework of this.frameworks) {
      const type = byName(framework.types).get(unversioned(value.of.name))
      if (type === undefined) continue
      // Only an application is sure to have no prefix.
      const router = this.create(framework, type.role === "app" ? type : { ...type, role: "part" }, value.site!)
      return (this.#byValue.set(value, router), router)
    }
    return undefined
  }

  #onCall(result: FrameworkCall["result"], site: S.Site): S.Deferred | void {
    const callee = result.of!
    for (const decorate of this.#decorators.get(callee)?.onDecorated ?? []) {
      const subject = S.force(result.arguments.given[0])
      decorate(subject)
      this.#noteHandler(subject)
    }
    const [name, router] = [unversioned(callee.name), callee.key && callee.of && this.#routerOf(callee.of)]
    const added = router ? this.#addedMethod(router.type, callee.key!) : undefined
    if (added) return this.interpreter.invoke({ ...added, self: callee.of }, result.arguments, site)
    const framework = router ? router.framework : this.frameworks.find(({ modules }) => modules.test(name))
    if (!router) this.#noteHandOver(name, result.arguments)
    if (framework === undefined) return this.#noteExtension(result, site)
    const call = new FrameworkCall(this, framework, result, site)
    if (!router && this.#calls.get(name)?.push(call) === undefined) this.#calls.set(name, [call])
    const made = router ? this.#onMethod(call, router) : byName(framework.calls).get(name)?.(call, undefined)
    if (made) this.#byValue.set(result, made)
    if (made && callee.subclass)
      for (const each of lineageOf(callee.subclass))
        if (each.kind === "class") this.#subclassing.add(each.scope.frame.file)
    if (call.onDecorated.length > 0) this.#decorators.set(result, call)
  }

  #onMethod(call: FrameworkCall, router: Router): Router | null | undefined {
    const [{ chains, methods }, count] = [router.type, router.routes.length]
    const step = byName(methods).get(call.name)
    // Evaluation takes a promise for what it gives.
    if (call.name === "then") call.run(call.argument(0), router)
    if (step === undefined) return chains?.test(call.name) ? router : undefined
    router.calls.push(call)
    const made = step(call, router)
    for (const { handler } of router.routes.slice(count)) this.#noteHandler(handler)
    return made === undefined ? router : made
  }

  /** A method that the project gives a router's type. */
  #addedMethod({ extendedAs, methods }: RouterType, name: string): S.Closure | undefined {
    if (extendedAs === undefined || byName(methods).has(name)) return undefined
    for (const file of this.files) {
      const { definitions, extensions, scopes } = file.facts
      for (const { members, targetText, name: type } of extensions) {
        const member =
          extendedAs.test(targetText ?? type) && scopes[members]!.bindings.find((each) => each.name === name)
        if (!member || member.value?.[0] !== "definition") continue
        const method = S.force(this.interpreter.modules.declared(file, definitions[member.value[1]]!))
        if (method.kind === "function") return method
      }
    }
    return undefined
  }

  /** A router that is handed to unknown code may gain routes, and so may an unknown object that is called as one. */
  #onUnknownCall(all: S.Arguments, site: S.Site, name = ""): void {
    const { given } = all
    this.#noteHandOver(name, all)
    for (const each of given) if (each.kind === "outside") this.#routerOf(each)?.lost.push(site)
    if (given.length < 2 || !this.files.has(site.file)) return
    const framework = this.frameworks.find(({ types }) =>
      [...byName(types).values()].some(({ methods }) => byName(methods).has(name))
    )
    const [start] = framework ? S.partsOf(given[0]) : []
    if (typeof start !== "string" || !start.startsWith("/") || S.force(given.at(-1)).kind !== "function") return
    this.report(framework!, site, "this looks like a route, but nothing known is its router")
  }

  /** As in `Admin(app)` and `pprof.Register(router)`. */
  #noteExtension(call: FrameworkCall["result"], site: S.Site): void {
    const adding = this.frameworks.filter((each) => REGISTERS.test(call.of!.name) || bringsRoutes(each, call))
    if (adding.length === 0) return
    const { given, keywords } = call.arguments
    const routers = [...given, ...keywords.values()].flatMap(S.outsidesOf).flatMap((each) => this.#routerOf(each) ?? [])
    const router = routers.find(({ framework }) => adding.includes(framework))
    if (router) this.report(router.framework, site, NOT_LOADED)
  }

  /** As in `Mount("/api", app)` and `Dispatcher(main, {"/api": app})`. */
  #noteHandOver(callee: string, { given, keywords }: S.Arguments): void {
    if (!MOUNTS.test(callee.slice(callee.lastIndexOf(".") + 1))) return
    const values = [...given, ...keywords.values()].map(S.force)
    const [first, ...others] = values
    const isPath = first?.kind === "template" || first?.kind === "unknown" || /^\/./.test(S.textOf(first) ?? "")
    const byPath = values.flatMap((each) => (each.kind === "struct" && !each.type ? [...each.fields] : []))
    const handed = isPath ? others : byPath.flatMap(([path, value]) => (/^\/./.test(path) ? value : []))
    for (const router of this.routersIn(S.list(handed))) router.isHandedOver = true
  }

  /** A handler adds no routes, so it need not run. */
  #noteHandler(handler: S.Deferred | undefined): void {
    if (handler?.kind === "function") this.#handlers.add(handler.ast)
  }
}

/** Without the major version in a Go module's path. */
const unversioned = (name: string): string => name.replace(/\/v\d+(?=\.|$)/, "")
