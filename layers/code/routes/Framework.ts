import type { Deferred } from "../evaluation/symbolic.js"
import type { SourceFile, Workspace } from "../resolution/Workspace.js"
import type { FrameworkCall } from "./FrameworkCall.js"
import type { Router } from "./Router.js"
import type { RouteTable } from "./RouteTable.js"

/**
 * What a call does to the routers. The router that it returns stands for the call's result. A method that returns nothing
 * gives its own router back, and `null` says that the result is no router.
 */
export type Step<Self = undefined> = (call: FrameworkCall, router: Self) => Router | null | void

/** A key may list several names, with spaces between them. */
export type ByName<Item> = Readonly<Record<string, Item>>

export interface RouterType {
  /** An `app` serves its routes unless it is mounted. A `part` serves none until it is, and `either` is used both ways. */
  readonly role: "app" | "part" | "either"
  readonly methods: ByName<Step<Router>>
  /** Matches the other methods that give the router back, as in a chain. */
  readonly chains?: RegExp
  /** Matches its type as written where the project gives it more methods, as in `impl Health for Router`. */
  readonly extendedAs?: RegExp
  /** What assigning to one of its members does. */
  readonly onAssign?: (router: Router, member: string, value: Deferred) => void
}

/**
 * How a web framework's routes are declared. Things are named as evaluation names what is not loaded: by the module
 * that they are imported from, with `.` before each member.
 */
export interface Framework {
  readonly name: string
  /** Change it when the routes that it finds change, and stored ones are found again. */
  readonly version?: string
  /** Matches the modules that it is imported from. A project that imports none is not looked at. */
  readonly modules: RegExp
  /** The functions, classes and decorators that make routers, or add routes to no router of the caller's. */
  readonly calls?: ByName<Step>
  /** The types by which a parameter is known to be a router. */
  readonly types?: ByName<RouterType>
  /** Matches what adds routes to a router that it is given, or mounted on, where its name does not say so. */
  readonly extensions?: RegExp
  /** A path in its syntax as templates: see `paths.ts`. */
  readonly syntax: (path: string) => ReadonlyArray<string>
  /** Puts a prefix before a path, neither of them empty. */
  readonly join: (prefix: string, path: string) => string
  /** What a value from outside stands for in a path, as with a setting. */
  readonly setting?: (name: string, table: RouteTable) => Deferred | undefined
  /** Whether a file matters by its place or by what it defines, though it calls nothing of the framework. */
  readonly chooses?: (file: SourceFile, workspace: Workspace) => boolean
  /** Adds routes that are declared as data, once all files have run. */
  readonly finish?: (table: RouteTable, chosen: ReadonlyArray<SourceFile>) => void
}

export const VERBS = "get post put patch delete head options trace connect"

const tables = new WeakMap<object, ReadonlyMap<string, unknown>>()

export const byName = <Item>(items: ByName<Item> | undefined): ReadonlyMap<string, Item> => {
  if (items === undefined) return new Map()
  const entries = () =>
    Object.entries(items).flatMap(([names, item]) => names.split(" ").map((name) => [name, item] as const))
  if (!tables.has(items)) tables.set(items, new Map(entries()))
  return tables.get(items) as ReadonlyMap<string, Item>
}
