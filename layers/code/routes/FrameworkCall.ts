import {
  alternativesOf,
  argumentOf,
  type Arguments,
  type Deferred,
  type Outside,
  outsidesOf,
  positional,
  type Site,
  type Symbolic
} from "../evaluation/symbolic.js"
import { bringsRoutes, NOT_LOADED } from "./extensions.js"
import type { Framework, RouterType } from "./Framework.js"
import type { PathValue, Route, Router } from "./Router.js"
import type { RouteTable } from "./RouteTable.js"
import { unwrapped } from "./wrappers.js"

const FILES = /static|Serve(?:Dir|File)|actix_files|redirect/i

/** A call of a framework's function or of a router's method, with what a `Step` may do about it. */
export class FrameworkCall {
  /** What to do if the call's result is used as a decorator. */
  readonly onDecorated: Array<(subject: Symbolic) => void> = []

  constructor(
    readonly table: RouteTable,
    readonly framework: Framework,
    readonly result: Outside & { readonly arguments: Arguments },
    readonly site: Site
  ) {}

  /** The last name of what is called. */
  get name(): string {
    return this.result.of!.name.split(".").at(-1)!
  }

  get arguments(): ReadonlyArray<Deferred> {
    return this.result.arguments.given
  }

  /** By its keyword or else its position, which counts from the end if it is negative. */
  argument(position: number | undefined, keyword?: string): Symbolic | undefined {
    return argumentOf(this.result.arguments, position, keyword)
  }

  create(type: RouterType, prefix?: PathValue): Router {
    return this.table.create(this.framework, type, this.site, prefix)
  }

  /** A new router below a path of another. */
  group(parent: Router, path: PathValue, type = parent.type): Router {
    const router = this.create(type)
    parent.mounts.push({ router, path, site: this.site })
    return router
  }

  /** With no handler, whatever the call's result decorates is that. */
  route(router: Router, methods: Route["methods"], path: PathValue, handler?: Deferred): void {
    const route: Route = { methods, path, handler, site: this.site }
    router.routes.push(route)
    if (handler === undefined) this.onDecorated.push((subject) => (route.handler ??= subject))
  }

  /** Mounts each router that a value may be, and tells whether there was one. */
  mount(parent: Router, path: PathValue, value: Deferred | undefined, replacesPrefix?: boolean): boolean {
    // A handler may be given the server, and so a router above it, only to use that.
    const routers = this.table.routersIn(value).filter(({ whole }) => !whole.descendants.has(parent))
    for (const { whole } of routers) parent.mounts.push({ router: whole, path, replacesPrefix, site: this.site })
    return routers.length > 0
  }

  /** As `mount`, where the value can only be a router: if it is not known, that is reported. */
  include(parent: Router, path: PathValue, value: Deferred | undefined, replacesPrefix?: boolean): void {
    if (!this.mount(parent, path, value, replacesPrefix)) parent.lost.push(this.site)
  }

  /** As `mount`, where the value may be any server. One that is no router is reported, unless it only has files. */
  serve(parent: Router, path: PathValue, value: Deferred | undefined): void {
    const isFiles = unwrapped(value, (each) => outsidesOf(each).filter(({ name }) => FILES.test(name))).length > 0
    if (!this.mount(parent, path, value) && !isFiles) this.report(NOT_LOADED)
  }

  /** Reports the call if a value is a package's own routes. */
  reportIfExtension(value: Deferred | undefined): void {
    if (alternativesOf(value).some((each) => bringsRoutes(this.framework, each))) this.report(NOT_LOADED)
  }

  /** Runs a loaded function on a router, as the framework would. */
  run(callback: Deferred | undefined, router: Router, ...more: ReadonlyArray<Deferred>): void {
    if (callback !== undefined)
      this.table.interpreter.apply(callback, positional(router.value, ...more), this.site, true)
  }

  report(reason: string): void {
    this.table.report(this.framework, this.site, reason)
  }
}
