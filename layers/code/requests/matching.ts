// Decides which route each request reaches, among those of every loaded folder.
import * as Array from "effect/Array"
import { ANY_HOST, type Fit, fitOf, isLiteral, parsePath, type Path, splitBase } from "./paths.js"

export interface Place {
  /** The steps of its file's IRI: the loaded folder, then the path. */
  readonly steps: ReadonlyArray<string>
  readonly line: number
  readonly project: string | undefined
  readonly isInTests: boolean
}

export interface Route extends Place {
  readonly iri: string
  readonly method: string
  readonly path: Path
}

export interface Request extends Place {
  /** None if it is computed. */
  readonly method: string | undefined
  readonly template: string
  /** A test client hands it straight to an application. */
  readonly isInProcess: boolean
}

export interface Match {
  readonly routes: ReadonlyArray<Route>
  /** If not, the request may reach any one of the routes, or none. */
  readonly isSure: boolean
}

/** The paths under one unknown base that must agree before they tell what it ends in. */
const MIN_AGREEING = 3

const sharedSteps = (one: Place, other: Place): number => {
  const differing = one.steps.findIndex((step, at) => step !== other.steps[at])
  return differing < 0 ? one.steps.length : differing
}

const isSameFile = (one: Place, other: Place): boolean => sharedSteps(one, other) === one.steps.length

const best = <A>(items: ReadonlyArray<A>, keyOf: (item: A) => number | string): ReadonlyArray<A> => {
  const keys = items.map(keyOf)
  const greatest = keys.reduce((most, key) => (key > most ? key : most), keys[0]!)
  return items.filter((_, at) => keys[at] === greatest)
}

const takesMethod = ({ method }: Route, sent: string | undefined): boolean =>
  sent === undefined || method === sent || method === "ANY" || (sent === "HEAD" && method === "GET")

export class Matcher {
  /** By the last fixed segment of their paths, which a request that surely reaches them has too. */
  readonly #bySegment: ReadonlyMap<string, ReadonlyArray<Route>>
  readonly #servingFiles: ReadonlySet<string>
  readonly #servingProjects: ReadonlySet<string | undefined>
  readonly #prefixes = new Map<string, string | undefined>()

  constructor(
    private readonly routes: ReadonlyArray<Route>,
    requests: ReadonlyArray<Request>
  ) {
    const keyOf = ({ path }: Route) => `/${path.segments.findLast(isLiteral) ?? ""}`
    this.#bySegment = new Map(Object.entries(Array.groupBy(routes, keyOf)))
    this.#servingFiles = new Set(routes.map(({ steps }) => steps.join("/")))
    this.#servingProjects = new Set(routes.flatMap(({ isInTests, project }) => (isInTests ? [] : [project])))
    const based = requests.filter(({ template }) => splitBase(template).base !== undefined)
    for (const [base, group] of Object.entries(Array.groupBy(based, baseOf)))
      this.#prefixes.set(base, this.#prefixOf(group))
  }

  match(request: Request): Match {
    const { base, path } = splitBase(request.template)
    const prefix = base === undefined ? "" : this.#prefixes.get(baseOf(request))
    const sent = parsePath(prefix ? `${prefix}/${path.replace(/^\//, "")}` : path)
    const reached = this.#reached(request, sent)
    if (reached.length > 0) {
      const isTold = base === undefined || (base !== ANY_HOST && prefix !== undefined && sent.segments.length > 0)
      const isSure = reached.length === 1 && isTold
      return { routes: reached, isSure: isSure && (request.method !== undefined || reached[0]!.method === "ANY") }
    }
    const own = parsePath(path)
    const guessed = this.#fitting(request, this.routes, sent).map(({ route }) => route)
    const endings = base === undefined ? [] : this.#endingIn(request, own).map(({ route }) => route)
    // A proxy may take a prefix off.
    const shorter = { ...sent, segments: sent.segments.slice(1) }
    const proxied = request.isInProcess || shorter.segments.length === 0 ? [] : this.#reached(request, shorter)
    return { routes: [...new Set([...guessed, ...endings, ...proxied])], isSure: false }
  }

  /** The routes that a router would choose. Where several applications have one, the nearest. */
  #reached(request: Request, sent: Path): ReadonlyArray<Route> {
    if (request.method === undefined) {
      const methods = new Set(this.#sharingASegment(sent).map(({ method }) => method))
      return [...new Set([...methods].flatMap((method) => this.#reached({ ...request, method }, sent)))]
    }
    const sure = this.#fitting(request, this.#sharingASegment(sent), sent).filter(({ fit }) => fit.isSure)
    const own = best(sure, ({ route }) => Number(request.isInProcess && isSameFile(request, route)))
    const closest = best(own, ({ fit, route }) => `${fit.rank}${Number(route.method === request.method)}`)
    const nearest = best(closest, ({ route }) => sharedSteps(request, route)).map(({ route }) => route)
    // A file of tests may build an application for each.
    const isAbove = (route: Route) => request.isInProcess && isSameFile(request, route) && route.line <= request.line
    return best(nearest, (route) => (isAbove(route) ? route.line : 0))
  }

  #sharingASegment({ segments }: Path): ReadonlyArray<Route> {
    const keys = new Set(["", ...segments.map((segment) => segment.split("\0", 1)[0]!)])
    return [...keys].flatMap((key) => this.#bySegment.get(`/${key}`) ?? [])
  }

  #fitting(request: Request, routes: ReadonlyArray<Route>, sent: Path) {
    // A route of nothing but parameters takes any path, so that it fits says little of where a request goes.
    const isTelling = ({ isSpecific }: Fit) => isSpecific || (request.isInProcess && request.template.startsWith("/"))
    return routes.flatMap((route) => {
      const fit = this.#mayServe(route, request) ? fitOf(sent, route.path) : undefined
      return fit !== undefined && isTelling(fit) ? { route, fit } : []
    })
  }

  #mayServe(route: Route, request: Request): boolean {
    if (!takesMethod(route, request.method)) return false
    if (!route.isInTests && !request.isInProcess) return true
    if (route.steps[0] !== request.steps[0]) return false
    if (!route.isInTests) return route.project === request.project || !this.#servingProjects.has(request.project)
    if (isSameFile(request, route)) return true
    return request.isInTests && route.project === request.project && !this.#servingFiles.has(request.steps.join("/"))
  }

  /** The routes that a path fits once some fixed segments are put before it. */
  #endingIn(request: Request, sent: Path) {
    return this.#sharingASegment(sent).flatMap((route) => {
      const before = route.path.segments.slice(0, Math.max(0, route.path.segments.length - sent.segments.length))
      const ending = { ...route, path: { ...route.path, segments: route.path.segments.slice(before.length) } }
      const isSure = sent.segments.length > 0 && this.#fitting(request, [ending], sent)[0]?.fit.isSure
      return isSure && before.every(isLiteral) ? { route, prefix: before.map((step) => `/${step}`).join("") } : []
    })
  }

  /**
   * What an unknown base ends in, told by the paths that follow it: nothing, unless most of them need one prefix. None
   * if it has a name and most of them fit no route, since it is then some other service's.
   */
  #prefixOf(group: Array.NonEmptyReadonlyArray<Request>): string | undefined {
    const distinct = new Map(group.map((request) => [`${request.method} ${request.template}`, request]))
    const votes = new Map([["", 0]])
    for (const request of distinct.values()) {
      const endings = this.#endingIn(request, parsePath(splitBase(request.template).path))
      for (const prefix of new Set(endings.map(({ prefix }) => prefix))) votes.set(prefix, (votes.get(prefix) ?? 0) + 1)
    }
    const [[prefix, count] = ["", 0], rival] = best([...votes], ([, each]) => each)
    const isMost = 2 * count >= distinct.size
    if (isMost && rival === undefined && count >= MIN_AGREEING) return prefix
    return isMost || distinct.size === 1 || splitBase(group[0].template).base === "" ? "" : undefined
  }
}

const baseOf = ({ project, template }: Request): string => `${project} ${splitBase(template).base}`
