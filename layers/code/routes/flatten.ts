// From routers to whole paths. A Route is one that the program serves under some configuration; all else is reported.
import { methodNamedBy } from "../evaluation/conditions.js"
import * as S from "../evaluation/symbolic.js"
import type { SourceFile } from "../resolution/Workspace.js"
import type { Framework } from "./Framework.js"
import { type Handler, handlersIn } from "./handlers.js"
import { combinations, HOLE, REST } from "./paths.js"
import type { Piece, Route, Router } from "./Router.js"
import type { RouteTable } from "./RouteTable.js"

interface Found {
  readonly framework: string
  readonly site: S.Site
  readonly handlers: ReadonlyArray<Handler>
}

export interface KnownRoute extends Found {
  readonly method: string
  readonly path: string
  readonly matchesRest: boolean
}

export interface UnknownRoute extends Found {
  readonly reason: string
}

export interface Routes {
  readonly known: ReadonlyArray<KnownRoute>
  readonly unknown: ReadonlyArray<UnknownRoute>
}

/** Routers that are mounted in several places multiply. */
const MAX_VISITS = 100_000
/** A hole that comes from outside the code, such as a variable of the environment. */
const SETTING = "\u0002"

const UNKNOWN_PATH = "part of its path is not known"
const READS_SETTING = /^(os\.getenv|os\.environ\.get)\(\)$/

const keyOf = ({ at, file }: S.Site) => `${at} ${file.path}`

class Flattener {
  readonly known: Array<KnownRoute> = []
  readonly unknown: Array<UnknownRoute> = []
  readonly reached = new Set<Router>()
  readonly #open = new Set<Router>()
  readonly #configurable = new Set<SourceFile>()
  #visits = 0

  constructor(private readonly table: RouteTable) {}

  /** `doubt` says why the prefix is not known. */
  visit(router: Router, prefixes: ReadonlyArray<string>, doubt?: string, hasPrefix = true): void {
    const { framework, site } = router
    if (++this.#visits === MAX_VISITS) this.report(framework, site, "routers are mounted in too many ways to list")
    if (this.#open.has(router) || this.#visits >= MAX_VISITS) return
    this.#open.add(router)
    this.reached.add(router)
    const own = hasPrefix ? this.#below(framework, prefixes, { path: router.prefix, site }) : prefixes
    for (const route of router.routes) if (this.table.isReal(route.site)) this.#add(framework, route, own, doubt)
    for (const mount of router.mounts) {
      if (this.table.isReal(mount.site))
        this.visit(mount.router, this.#below(framework, own, mount), doubt, !mount.replacesPrefix)
    }
    for (const lost of router.lost) {
      if (this.table.isReal(lost)) this.report(framework, lost, "what adds routes here is not known, or not loaded")
    }
    this.#open.delete(router)
  }

  report({ name }: Framework, site: S.Site, reason: string, handlers: ReadonlyArray<Handler> = []): void {
    this.unknown.push({ framework: name, site, reason, handlers })
  }

  #add(framework: Framework, route: Route, prefixes: ReadonlyArray<string>, doubt?: string): void {
    const handlers = handlersIn(route.handler)
    for (const whole of this.#below(framework, prefixes, route)) {
      const path = whole.replaceAll(REST, "").replace(/^\/?/, "/")
      for (const method of methodsOf(route.methods)) {
        const missing = path.includes(HOLE) ? UNKNOWN_PATH : "its method is not known"
        if (doubt !== undefined) this.report(framework, route.site, `${method} ${HOLE}${path}: ${doubt}`, handlers)
        else if ((method + path).includes(HOLE))
          this.report(framework, route.site, `${method} ${path}: ${missing}`, handlers)
        else
          this.known.push({
            framework: framework.name,
            site: route.site,
            handlers,
            method,
            path,
            matchesRest: whole.endsWith(REST)
          })
      }
    }
  }

  #below(framework: Framework, prefixes: ReadonlyArray<string>, piece: Piece): ReadonlyArray<string> {
    const paths = this.#templates(framework, piece)
    const joined = prefixes.flatMap((prefix) =>
      paths.map((path) => (prefix === "" || path === "" ? prefix + path : framework.join(prefix, path)))
    )
    return joined.length > 1000 ? [HOLE] : [...new Set(joined)]
  }

  /** Where a setting may replace a known path, the known one stands, and the setting is reported. */
  #templates(framework: Framework, { path = "", site, syntax = framework.syntax }: Piece): ReadonlyArray<string> {
    const known = typeof path === "string" ? undefined : S.force(path)
    if (known?.kind === "list")
      return known.items.flatMap((item) => this.#templates(framework, { path: item, site, syntax }))
    const all = known === undefined ? [path as string] : S.isNone(known) ? [""] : this.#texts(framework, known)
    const plain = all.filter((text) => !text.includes(SETTING))
    const isSure = !all.some((text) => text.includes(HOLE)) && plain.length > 0
    if (isSure && plain.length < all.length && this.#configurable.size < this.#configurable.add(site.file).size)
      this.report(framework, site, "a setting can give other paths than those listed, here and further on in the file")
    const texts = isSure ? plain : [all.find((text) => text.includes(HOLE)) ?? all[0] ?? HOLE]
    return texts.flatMap((text) => syntax(text.replaceAll(SETTING, HOLE)))
  }

  #texts(framework: Framework, value: S.Symbolic, depth = 0): ReadonlyArray<string> {
    const inner = (each: S.Deferred) => (depth > 8 ? [HOLE] : this.#texts(framework, S.force(each), depth + 1))
    if (value.kind === "either") return value.alternatives.flatMap((each) => (S.isNone(each) ? [""] : inner(each)))
    if (value.kind === "template")
      return combinations(value.parts.map((part) => (typeof part === "string" ? [part] : inner(part))))
    if (value.kind === "literal") return [value.value === null ? HOLE : String(value.value)]
    if (value.kind !== "outside" || value.isDeclared) return [HOLE]
    const setting = framework.setting?.(value.name, this.table)
    const fallback = READS_SETTING.test(value.name) ? S.argumentOf(value.arguments!, 1, "default") : undefined
    return setting ? inner(setting) : [SETTING, ...(fallback ? inner(fallback) : [])]
  }
}

const methodsOf = (methods: Route["methods"] = "ANY"): ReadonlyArray<string> =>
  (typeof methods === "string" ? [S.text(methods)] : S.itemsOf(methods)).map((each) => {
    const name = S.textOf(each)?.toUpperCase() ?? methodNamedBy(each) ?? HOLE
    return name === "ALL" ? "ANY" : name
  })

const within = (router: Router, found = new Set<Router>()): ReadonlySet<Router> => {
  if (found.size < found.add(router).size) for (const mount of router.mounts) within(mount.router, found)
  return found
}

export const flatten = (table: RouteTable): Routes => {
  const flattener = new Flattener(table)
  const routers = table.routers.filter(({ site }) => table.isReal(site))
  const mounted = new Set(
    routers.flatMap(({ mounts }) => mounts.flatMap(({ router, site }) => (table.isReal(site) ? router : [])))
  )
  const losing = routers.filter(({ lost }) => lost.some((site) => table.isReal(site)))
  const doubtOf = (router: Router) => {
    if (router.type.role === "part") return "nothing known mounts its router"
    const own = router.type.role === "either" && losing.length > 0 ? within(router) : undefined
    // The router that something unknown is mounted on is the application, and any other may be that something.
    return own && !losing.some((other) => own.has(other)) ? "its router may be mounted elsewhere" : undefined
  }
  const sitesOf = ({ mounts, routes }: Router) => [...routes, ...mounts].map(({ site }) => keyOf(site))
  const below = new Set([...mounted].flatMap(sitesOf))
  // A function that builds a mounted router may also be called for some other use, which serves nothing.
  const isSpare = (router: Router) =>
    router.type.role === "either" && sitesOf(router).length > 0 && sitesOf(router).every((site) => below.has(site))
  for (const router of routers.filter((each) => !mounted.has(each) && isSpare(each)))
    for (const each of within(router)) flattener.reached.add(each)
  for (const router of routers)
    if (!mounted.has(router) && !isSpare(router)) flattener.visit(router, [""], doubtOf(router))
  for (const router of table.routers)
    if (!flattener.reached.has(router)) flattener.visit(router, [""], "nothing known mounts its router")
  for (const { framework, reason, site } of table.gaps)
    if (table.isReal(site)) flattener.report(framework, site, reason)

  // A helper that also ran on a router that it knew only by type has nothing more to report.
  const settled = new Set(flattener.known.map(({ site }) => keyOf(site)))
  const isEcho = ({ reason, site }: UnknownRoute) => reason.endsWith("its router") && settled.has(keyOf(site))
  // An unknown prefix beside a known one would repeat every route.
  const told = new Set<SourceFile>()
  const unknown = flattener.unknown.flatMap((each) => {
    if (!each.reason.endsWith(UNKNOWN_PATH) || !settled.has(keyOf(each.site))) return isEcho(each) ? [] : each
    return told.size < told.add(each.site.file).size
      ? { ...each, reason: `${each.reason}; other routes here may have such paths too` }
      : []
  })
  return { known: flattener.known, unknown }
}
