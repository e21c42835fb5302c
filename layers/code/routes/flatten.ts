// From routers to whole paths. A Route is one that the program serves under some configuration; all else is reported.
import { methodNamedBy } from "../evaluation/conditions.js"
import * as S from "../evaluation/symbolic.js"
import type { SourceFile } from "../resolution/Workspace.js"
import { NOT_LOADED } from "./extensions.js"
import type { Framework } from "./Framework.js"
import { type Handler, handlersIn } from "./handlers.js"
import { HOLE, REST } from "./paths.js"
import type { Route, Router } from "./Router.js"
import type { RouteTable } from "./RouteTable.js"
import { Templates } from "./Templates.js"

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

const UNKNOWN_PATH = "part of its path is not known"
const UNMOUNTED = "nothing known mounts its router"
const ELSEWHERE = "its router may be mounted elsewhere"

const keyOf = ({ at, file }: S.Site) => `${at} ${file.path}`

class Flattener {
  readonly known: Array<KnownRoute> = []
  readonly unknown: Array<UnknownRoute> = []
  readonly reached = new Set<Router>()
  readonly #open = new Set<Router>()
  readonly #templates: Templates
  #visits = 0

  constructor(private readonly table: RouteTable) {
    this.#templates = new Templates(table)
  }

  /** `doubt` says why the prefix is not known. */
  visit(router: Router, prefixes: ReadonlyArray<string>, doubt?: string, hasPrefix = true): void {
    const { framework, site } = router
    if (++this.#visits === MAX_VISITS) this.report(framework, site, "routers are mounted in too many ways to list")
    if (this.#open.has(router) || this.#visits >= MAX_VISITS) return
    this.#open.add(router)
    this.reached.add(router)
    const own = hasPrefix ? this.#templates.below(framework, prefixes, { path: router.prefix, site }) : prefixes
    for (const route of router.routes) if (this.table.isReal(route.site)) this.#add(framework, route, own, doubt)
    for (const mount of router.mounts) {
      if (this.table.isReal(mount.site))
        this.visit(mount.router, this.#templates.below(framework, own, mount), doubt, !mount.replacesPrefix)
    }
    for (const lost of router.lost) {
      if (this.table.isReal(lost)) this.report(framework, lost, NOT_LOADED)
    }
    this.#open.delete(router)
  }

  report({ name }: Framework, site: S.Site, reason: string, handlers: ReadonlyArray<Handler> = []): void {
    this.unknown.push({ framework: name, site, reason, handlers })
  }

  #add(framework: Framework, route: Route, prefixes: ReadonlyArray<string>, doubt?: string): void {
    const handlers = handlersIn(route.handler)
    for (const whole of this.#templates.below(framework, prefixes, route)) {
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
}

const methodsOf = (methods: Route["methods"] = "ANY"): ReadonlyArray<string> =>
  (typeof methods === "string" ? [S.text(methods)] : S.itemsOf(methods)).map((each) => {
    const name = S.textOf(each)?.toUpperCase() ?? methodNamedBy(each) ?? HOLE
    return name === "ALL" ? "ANY" : name
  })

/** The routers that nothing mounts, each with the reason, if any, why it may have a prefix all the same. */
const rootsOf = (table: RouteTable) => {
  const routers = table.routers.filter(({ site }) => table.isReal(site))
  const mounted = new Set(
    routers.flatMap(({ mounts }) => mounts.flatMap(({ router, site }) => (table.isReal(site) ? router : [])))
  )
  const roots = routers.filter((router) => !mounted.has(router))
  const losing = roots.some(({ type }) => type.role === "either")
    ? routers.filter(({ lost }) => lost.some((site) => table.isReal(site) && !table.isForTests(site)))
    : []
  const projectOf = ({ site }: Router) => table.workspace.projectOf(site.file.path)
  const doubtOf = (router: Router) => {
    if (router.type.role === "part") return UNMOUNTED
    if (router.isHandedOver) return ELSEWHERE
    // What a program's `main` makes is no part of another program.
    const near = losing.filter((other) => router.site.entry?.name !== "main" || projectOf(other) === projectOf(router))
    const own = router.type.role === "either" && near.length > 0 ? router.descendants : undefined
    // The router that something unknown is mounted on is the application, and any other may be that something.
    return own && !near.some((other) => own.has(other)) ? ELSEWHERE : undefined
  }
  const sitesOf = ({ mounts, routes }: Router) => [...routes, ...mounts].map(({ site }) => keyOf(site))
  const below = new Set([...mounted].flatMap(sitesOf))
  // A function that builds a mounted router may also be called for some other use, which serves nothing.
  const isSpare = (router: Router) =>
    router.type.role === "either" && sitesOf(router).length > 0 && sitesOf(router).every((site) => below.has(site))
  return roots.map((router) => ({ router, doubt: doubtOf(router), isSpare: isSpare(router) }))
}

/** Leaves out the reports that only repeat what is told better of the same call. */
const withoutEchoes = ({ known, unknown }: Routes): ReadonlyArray<UnknownRoute> => {
  const settled = new Set(known.map(({ site }) => keyOf(site)))
  const mounted = new Set(unknown.flatMap(({ reason, site }) => (reason.endsWith(UNKNOWN_PATH) ? keyOf(site) : [])))
  const told = new Set<SourceFile>()
  return unknown.flatMap((each) => {
    const { reason, site } = each
    // A helper may also have run on a router that it knew only by type.
    if (reason.endsWith(UNMOUNTED)) return settled.has(keyOf(site)) || mounted.has(keyOf(site)) ? [] : each
    if (!reason.endsWith(UNKNOWN_PATH) || !settled.has(keyOf(site))) return each
    // An unknown prefix beside a known one would repeat every route.
    if (told.has(site.file)) return []
    told.add(site.file)
    return { ...each, reason: `${reason}; other routes here may have such paths too` }
  })
}

export const flatten = (table: RouteTable): Routes => {
  const flattener = new Flattener(table)
  for (const { doubt, isSpare, router } of rootsOf(table)) {
    if (isSpare) for (const each of router.descendants) flattener.reached.add(each)
    else flattener.visit(router, [""], doubt)
  }
  for (const router of table.routers) if (!flattener.reached.has(router)) flattener.visit(router, [""], UNMOUNTED)
  for (const { framework, reason, site } of table.gaps)
    if (table.isReal(site)) flattener.report(framework, site, reason)
  return { known: flattener.known, unknown: withoutEchoes(flattener) }
}
