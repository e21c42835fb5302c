// Flask-RESTful, and Flask-RESTX, which adds namespaces to it.
import * as S from "../../../code/evaluation/symbolic.js"
import type { Framework, RouterType } from "../../../code/routes/Framework.js"
import type { FrameworkCall } from "../../../code/routes/FrameworkCall.js"
import { angleSyntax, slashed } from "../../../code/routes/paths.js"
import type { Router } from "../../../code/routes/Router.js"
import { declaredHandlers } from "./views.js"

const addResource = (call: FrameworkCall, self: Router, resource: S.Symbolic, paths: ReadonlyArray<S.Deferred>) => {
  const handlers = declaredHandlers(resource)
  const only = S.itemsOf(call.result.arguments.keywords.get("methods")).map((each) => S.textOf(each)?.toLowerCase())
  for (const [method, handler] of handlers)
    if (only.length === 0 || only.includes(method)) call.route(self, method, S.list([...paths]), handler)
  if (handlers.size === 0) call.report("the resource's methods are not known, or not loaded")
}

const resources: RouterType = {
  role: "part",
  methods: {
    add_resource: (call, self) => addResource(call, self, call.argument(0) ?? S.UNKNOWN, call.arguments.slice(1)),
    "route resource": (call, self) =>
      void call.onDecorated.push((resource) => addResource(call, self, resource, call.arguments))
  }
}

const createNamespace = (call: FrameworkCall): Router =>
  call.create(resources, call.argument(2, "path") ?? S.concatenation(["/", call.argument(0, "name") ?? S.UNKNOWN]))

const attach = (call: FrameworkCall, self: Router): void => {
  for (const app of call.table.routersIn(call.argument(0, "app"))) app.mounts.push({ router: self, site: call.site })
}

const api: RouterType = {
  role: "part",
  methods: {
    ...resources.methods,
    init_app: attach,
    namespace: (call, self) => {
      const router = createNamespace(call)
      self.mounts.push({ router, site: call.site })
      return router
    },
    add_namespace: (call, self) => {
      const path = call.argument(1, "path")
      call.include(self, path, call.argument(0, "ns"), path !== undefined && !S.isNone(path))
    }
  }
}

const createApi = (call: FrameworkCall, prefixPosition?: number): Router => {
  const router = call.create(api, call.argument(prefixPosition, "prefix"))
  attach(call, router)
  return router
}

export const flaskRestful: Framework = {
  name: "flask-restful",
  modules: /^flask_rest(ful|x|plus)($|\.)/,
  calls: {
    "flask_restful.Api": (call) => createApi(call, 1),
    "flask_restx.Api flask_restplus.Api": (call) => createApi(call),
    "flask_restx.Namespace flask_restplus.Namespace": createNamespace
  },
  types: { "flask_restful.Api flask_restx.Api flask_restplus.Api": api },
  syntax: angleSyntax,
  join: slashed
}
