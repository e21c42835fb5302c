import { type Deferred, fieldOf, force } from "../../../code/evaluation/symbolic.js"
import type { Framework, RouterType } from "../../../code/routes/Framework.js"
import { colonSyntax, nested } from "../../../code/routes/paths.js"

const isHandler = (value: Deferred | undefined) => {
  const known = force(value)
  return known.kind === "function" || (known.kind === "outside" && known.arguments !== undefined)
}

const app: RouterType = {
  role: "either",
  chains: /^(use|onError|notFound|doc\w*)$/,
  methods: {
    // With no path, it takes the one before it in the chain.
    "get post put patch delete options all": (call, self) => {
      const isChained = call.arguments.length === 1 || isHandler(call.argument(0))
      call.route(self, call.name, isChained ? (self.routes.at(-1)?.path ?? "/") : call.argument(0), call.argument(-1))
    },
    on: (call, self) => call.route(self, call.argument(0), call.argument(1), call.argument(-1)),
    openapi: (call, self) => {
      const given = call.argument(0)
      const route = given?.kind === "outside" ? given.arguments?.given[0] : given
      call.route(self, fieldOf(route, "method"), fieldOf(route, "path"), call.argument(1))
    },
    route: (call, self) => call.include(self, call.argument(0), call.argument(1)),
    mount: (call, self) => call.serve(self, call.argument(0), call.argument(1)),
    basePath: (call, self) => Object.assign(call.group(self, call.argument(0)), { whole: self.whole })
  }
}

const APPS = "hono.Hono hono/quick.Hono hono/tiny.Hono @hono/zod-openapi.OpenAPIHono"

export const hono: Framework = {
  name: "hono",
  modules: /^(hono|@hono\/zod-openapi)($|[./])/,
  calls: { [`${APPS} hono/factory.createFactory().createApp`]: (call) => call.create(app) },
  types: { [APPS]: app },
  syntax: colonSyntax,
  join: nested
}
