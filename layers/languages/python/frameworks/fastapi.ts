import { isNone, itemsOf } from "../../../code/evaluation/symbolic.js"
import { type Framework, type RouterType, VERBS } from "../../../code/routes/Framework.js"
import type { FrameworkCall } from "../../../code/routes/FrameworkCall.js"
import { braceSyntax, concatenated } from "../../../code/routes/paths.js"
import type { PathValue } from "../../../code/routes/Router.js"

const methodsOf = (call: FrameworkCall, position?: number) => {
  const methods = call.argument(position, "methods")
  return methods === undefined || isNone(methods) ? "GET" : methods
}

const router: RouterType = {
  role: "part",
  // A route keeps the prefix that it was added with.
  onAssign: (self, member, value) => {
    if (member === "prefix" && self.routes.length + self.mounts.length === 0) self.prefix = value
  },
  methods: {
    [VERBS]: (call, self) => call.route(self, call.name, call.argument(0, "path")),
    "api_route route": (call, self) => call.route(self, methodsOf(call, 1), call.argument(0, "path")),
    "add_api_route add_route": (call, self) =>
      call.route(
        self,
        methodsOf(call, 2),
        call.argument(0, "path"),
        call.argument(1, "endpoint") ?? call.argument(1, "route")
      ),
    include_router: (call, self) => call.include(self, given(call, "prefix"), call.argument(0, "router")),
    mount: (call, self) => call.serve(self, call.argument(0, "path"), call.argument(1, "app"))
  }
}

const app: RouterType = { ...router, role: "app" }
const given = (call: FrameworkCall, keyword: string) => call.argument(undefined, keyword)

const create = (call: FrameworkCall, type: RouterType, prefix?: PathValue) => {
  if (itemsOf(call.result.arguments.keywords.get("routes")).length > 0)
    call.report("routes that are given as a list are not followed")
  return call.create(type, prefix)
}

const [APPS, ROUTERS] = ["fastapi.FastAPI fastapi.applications.FastAPI", "fastapi.APIRouter fastapi.routing.APIRouter"]

export const fastapi: Framework = {
  name: "fastapi",
  modules: /^fastapi($|\.)/,
  calls: { [APPS]: (call) => create(call, app), [ROUTERS]: (call) => create(call, router, given(call, "prefix")) },
  types: { [APPS]: app, [ROUTERS]: router },
  extensions:
    /^(?:sqladmin|starlette_admin|fastapi_mcp|gradio|nicegui|fastcrud)\.|^prometheus_fastapi_instrumentator\..*\.expose\(\)$/,
  syntax: braceSyntax,
  join: (prefix, path) => concatenated(prefix.replace(/\/$/, ""), path)
}
