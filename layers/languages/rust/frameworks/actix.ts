import { functionAround } from "../../../code/evaluation/definitions.js"
import { argumentOf, type Deferred, itemsOf, list, type Symbolic, UNKNOWN } from "../../../code/evaluation/symbolic.js"
import { decoratorsOn } from "../../../code/routes/decorators.js"
import { type Framework, type RouterType, VERBS } from "../../../code/routes/Framework.js"
import type { FrameworkCall } from "../../../code/routes/FrameworkCall.js"
import { braceSyntax } from "../../../code/routes/paths.js"
import type { PathValue, Router } from "../../../code/routes/Router.js"
import type { RouteTable } from "../../../code/routes/RouteTable.js"
import { isInTest } from "../../../code/routes/selection.js"
import { chainOf } from "./chains.js"

const VERB = VERBS.replaceAll(" ", "|")
/** Under `#[routes]`, the others need no import. */
const ATTRIBUTE = new RegExp(`^(?:actix_web\\.)?(${VERB}|route)\\(\\)$`)
const IS_VERB = new RegExp(`^(${VERB})$`, "i")

/** Adds a `Route`, such as `web::get().to(handler)` or `web::route().guard(guard::Get()).to(handler)`. */
const addRoute = (call: FrameworkCall, self: Router, path: PathValue, route: Deferred | undefined): void => {
  const chain = chainOf(route)
  const links = chain.flatMap((link) => (link.name === "guard" ? chainOf(link.given[0]) : link))
  const method =
    links.find(({ name }) => IS_VERB.test(name))?.name ?? links.find(({ name }) => name === "method")?.given[0]
  call.route(self, chain.length === 0 ? UNKNOWN : method, path, chain.findLast(({ name }) => name === "to")?.given[0])
}

/** Adds a handler that has an attribute such as `#[get("/")]`, and tells whether it has. */
const addAttributed = (self: Router, handler: Symbolic): boolean => {
  const attributes = decoratorsOn(handler, ATTRIBUTE)
  for (const { arguments: given, name, site } of attributes) {
    const methods = argumentOf(given!, undefined, "method") ?? ATTRIBUTE.exec(name)![1]
    self.routes.push({ methods, path: given!.given[0], handler, site: site! })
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
  chains: /^(?!into_|call$|oneshot$)/,
  role: "part",
  methods: {
    route: (call, self) => addRoute(call, self, call.argument(0), call.argument(1)),
    configure: (call, self) => call.run(call.argument(0), self),
    service: (call, self) => {
      const [first] = chainOf(call.argument(0))
      for (const service of itemsOf(first?.name === "services!" ? list([...first.given]) : call.argument(0))) {
        // Static files and the like are services too, and have no routes.
        if (!addAttributed(self, service) && !call.mount(self, "", service) && service.kind !== "outside")
          self.lost.push(call.site)
      }
    }
  }
}

const resource: RouterType = {
  chains: /^(?!into_|call$|oneshot$)/,
  role: "part",
  methods: {
    route: (call, self) => addRoute(call, self, "", call.argument(0)),
    to: (call, self) => call.route(self, "ANY", "", call.argument(0)),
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
