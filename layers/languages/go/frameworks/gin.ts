import { NONE } from "../../../code/evaluation/symbolic.js"
import type { Framework, RouterType } from "../../../code/routes/Framework.js"
import type { FrameworkCall } from "../../../code/routes/FrameworkCall.js"
import { colonSyntax, slashed } from "../../../code/routes/paths.js"

/** The last of a route's functions answers it. */
const handlerAfter = (call: FrameworkCall, count: number) => (call.arguments.length > count ? call.argument(-1) : NONE)

const group: RouterType = {
  role: "part",
  chains: /^(Use|With|Static\w*)$/,
  methods: {
    "GET POST PUT PATCH DELETE HEAD OPTIONS Any": (call, self) =>
      call.route(self, call.name, call.argument(0), handlerAfter(call, 1)),
    "Handle Match": (call, self) => call.route(self, call.argument(0), call.argument(1), handlerAfter(call, 2)),
    Group: (call, self) => call.group(self, call.argument(0), group)
  }
}

const engine: RouterType = { ...group, role: "app" }

const named = (names: string) => names.replace(/\w+/g, "github.com/gin-gonic/gin.$&")

export const gin: Framework = {
  name: "gin",
  modules: /^github\.com\/gin-gonic\/gin($|\.)/,
  calls: { [named("New Default Engine")]: (call) => call.create(engine) },
  types: { [named("Engine")]: engine, [named("RouterGroup IRouter IRoutes")]: group },
  syntax: colonSyntax,
  join: (prefix, path) => slashed(prefix, path).replace(/\/+/g, "/")
}
