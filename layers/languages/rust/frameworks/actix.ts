import { functionAround } from "../../../code/evaluation/definitions.js"
import {
  argumentOf,
  concatenation,
  type Deferred,
  itemsOf,
  list,
  type Symbolic,
  text,
  UNKNOWN
} from "../../../code/evaluation/symbolic.js"
import { decoratorsOn } from "../../../code/routes/decorators.js"
import { type Framework, type RouterType, VERBS } from "../../../code/routes/Framework.js"
import type { FrameworkCall } from "../../../code/routes/FrameworkCall.js"
import { braceSyntax } from "../../../code/routes/paths.js"
import type { PathValue, Router } from "../../../code/routes/Router.js"
import type { RouteTable } from "../../../code/routes/RouteTable.js"
import { isInTest } from "../../../code/routes/selection.js"
import { chainOf, type Link } from "./chains.js"

const VERB = VERBS.replaceAll(" ", "|")
/** Under `#[routes]`, the others need no import. */
const ATTRIBUTE = new RegExp(`^(?:actix_web\\.)?(${VERB}|route)\\(\\)$`)
const IS_VERB = new RegExp(`^(${VERB})$`, "i")

/** The methods that the links of a route or of a guard let through, if they name any. */
const methodsIn = (links: ReadonlyArray<Link>): ReadonlyArray<Deferred> =>
  links.flatMap(({ given, name }) => {
    if (IS_VERB.test(name)) return text(name)
    if (/^[Mm]ethod$/.test(name)) return given[0] ?? UNKNOWN
    const inner = /^(guard|Any|All|Not|or|and)$/.test(name) ? methodsIn(chainOf(given[0])) : []
    return name === "Not" && inner.length > 0 ? UNKNOWN : inner
  })

/** A route that names no method has those of its resource's guards. */
const addHandler = (
  call: FrameworkCall,
  self: Router,
  path: PathValue,
  own: ReadonlyArray<Deferred>,
  handler: Deferred | undefined
): void => {
  const guards = self.calls.flatMap((each) => (each.name === "guard" ? chainOf(each.argument(0)) : []))
  const methods = own.length > 0 ? own : methodsIn(guards)
  call.route(self, methods.length > 0 ? list([...methods]) : "ANY", path, handler)
}

/** Adds a `Route`, such as `web::get().to(handler)` or `web::route().guard(guard::Get()).to(handler)`. */
const addRoute = (call: FrameworkCall, self: Router, path: PathValue, route: Deferred | undefined): void => {
  const chain = chainOf(route)
  const handler = chain.findLast(({ name }) => name === "to")?.given[0]
  addHandler(call, self, path, chain.length === 0 ? [UNKNOWN] : methodsIn(chain), handler)
}

/** Adds a handler that has an attribute such as `#[get("/")]`, and tells whether it has. */
const addAttributed = (self: Router, handler: Symbolic): boolean => {
  const attributes = decoratorsOn(handler, ATTRIBUTE)
  const prefixes = decoratorsOn(handler, /^actix_web\.scope\(\)$/).flatMap((each) => each.arguments!.given)
  for (const { arguments: given, name, site } of attributes) {
    const methods = argumentOf(given!, undefined, "method") ?? ATTRIBUTE.exec(name)![1]
    self.routes.push({ methods, path: concatenation([...prefixes, given!.given[0] ?? UNKNOWN]), handler, site: site! })
  }
  return attributes.length > 0
}

/** A handler that is registered out of sight, as by a macro, is reported. */
const finish = (table: RouteTable): void => {
  const added = new Set(table.routers.flatMap(({ routes }) => routes.map(({ handler }) => handler)))
  for (const call of `${VERBS} route`.split(" ").flatMap((name) => table.callsOf(`actix_web.${name}()`))) {
    const [handler, { at, file }] = [call.argument(0)!, call.site]
    if (!added.has(handler) && !isInTest(file, functionAround(file, at).definition))
      addAttributed(call.create(scope), handler)
  }
}

const scope: RouterType = {
  extendedAs: /\b(?:App|Scope|ServiceConfig)\b/,
  chains: /^(?!into_|call$|oneshot$)/,
  role: "part",
  methods: {
    route: (call, self) => addRoute(call, self, call.argument(0), call.argument(1)),
    configure: (call, self) => call.run(call.argument(0), self),
    service: (call, self) => {
      const [first] = chainOf(call.argument(0))
      for (const service of itemsOf(first?.name === "services!" ? list([...first.given]) : call.argument(0))) {
        if (!addAttributed(self, service)) call.serve(self, "", service)
      }
    }
  }
}

const resource: RouterType = {
  chains: /^(?!into_|call$|oneshot$)/,
  role: "part",
  methods: {
    route: (call, self) => addRoute(call, self, "", call.argument(0)),
    guard: () => {},
    to: (call, self) => addHandler(call, self, "", [], call.argument(0)),
    [VERBS]: (call, self) => call.route(self, call.name, "", call.argument(0))
  }
}

export const actix: Framework = {
  name: "actix-web",
  modules: /^(::)?actix_web($|\.|::)/,
  calls: {
    "actix_web.App.new": (call) => call.create({ ...scope, role: "app" }),
    "actix_web.web.scope actix_web.Scope.new": (call) => call.create(scope, call.argument(0)),
    "actix_web.web.resource actix_web.Resource.new": (call) => call.create(resource, call.argument(0))
  },
  types: { "actix_web.web.ServiceConfig actix_web.Scope": scope },
  finish,
  syntax: braceSyntax,
  join: (prefix, path) => prefix + path.replace(/^\/?/, "/")
}
