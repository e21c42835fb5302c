import type { Deferred, Outside, Site } from "../evaluation/symbolic.js"
import type { Framework, RouterType } from "./Framework.js"
import type { FrameworkCall } from "./FrameworkCall.js"

/** One piece of a path: text in the framework's syntax, or a list of such. None is the empty path. */
export type PathValue = Deferred | string | undefined

export interface Piece {
  readonly path?: PathValue
  /** In place of the framework's. */
  readonly syntax?: Framework["syntax"] | undefined
  readonly site: Site
}

export interface Route extends Piece {
  /** A method or a list of them, in any case. `ANY`, `ALL` and none mean every method. */
  readonly methods?: Deferred | string | undefined
  handler?: Deferred | undefined
}

export interface Mount extends Piece {
  readonly router: Router
  /** The mount's path stands in place of the router's own prefix. */
  readonly replacesPrefix?: boolean | undefined
}

/** A place that may add routes that are not known. */
export interface Gap {
  readonly site: Site
  readonly reason: string
}

export class Router {
  readonly routes: Array<Route> = []
  readonly mounts: Array<Mount> = []
  /** Where something unknown is mounted on it. */
  readonly lost: Array<Site> = []
  /** The calls of its `methods`. */
  readonly calls: Array<FrameworkCall> = []
  /** Something that is not loaded was given it with a path, as if to serve it there. */
  isHandedOver = false
  /** Stands for it in a call of loaded code. */
  readonly value: Outside
  /** What is mounted when it is: itself, unless it is only a view of another router. */
  whole: Router = this

  constructor(
    readonly framework: Framework,
    readonly type: RouterType,
    readonly site: Site,
    public prefix?: PathValue
  ) {
    this.value = { kind: "outside", name: `${framework.name}()` }
  }

  /** Itself, and all that is mounted below it. */
  get descendants(): ReadonlySet<Router> {
    const found = new Set<Router>([this])
    for (const { mounts } of found) for (const { router } of mounts) found.add(router)
    return found
  }
}
