import { argumentOf, type Deferred, itemsOf, UNKNOWN } from "../../../code/evaluation/symbolic.js"
import { decoratorsOn } from "../../../code/routes/decorators.js"
import { type Framework, type RouterType, VERBS } from "../../../code/routes/Framework.js"
import type { FrameworkCall } from "../../../code/routes/FrameworkCall.js"
import { braceSyntax } from "../../../code/routes/paths.js"
import type { PathValue, Router } from "../../../code/routes/Router.js"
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

const scope: RouterType = {
  chains: /^(?!into_|call$|oneshot$)/,
  role: "part",
  methods: {
    route: (call, self) => addRoute(call, self, call.argument(0), call.argument(1)),
    configure: (call, self) => call.run(call.argument(0), self),
    service: (call, self) => {
      for (const handler of itemsOf(call.argument(0))) {
        const attributes = decoratorsOn(handler, ATTRIBUTE)
        for (const { arguments: given, name, site } of attributes) {
          const methods = argumentOf(given!, undefined, "method") ?? ATTRIBUTE.exec(name)![1]
          self.routes.push({ methods, path: given!.given[0], handler, site: site! })
        }
        // Static files and the like are services too, and have no routes.
        if (attributes.length === 0 && !call.mount(self, "", handler) && handler.kind !== "outside")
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
  syntax: braceSyntax,
  join: (prefix, path) => prefix + path.replace(/^\/?/, "/")
}
