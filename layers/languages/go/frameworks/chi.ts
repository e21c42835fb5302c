import type { Framework, RouterType } from "../../../code/routes/Framework.js"
import { braceSyntax, slashed } from "../../../code/routes/paths.js"
import { handlerOf, mayBeRouter, splitPattern } from "./netHttp.js"

const router: RouterType = {
  role: "either",
  chains: /^With$/,
  methods: {
    "Get Post Put Patch Delete Head Options Trace Connect": (call, self) =>
      call.route(self, call.name, call.argument(0), call.argument(1)),
    "Method MethodFunc": (call, self) =>
      call.route(self, call.argument(0), call.argument(1), handlerOf(call, call.argument(2))),
    "Handle HandleFunc": (call, self) =>
      call.route(self, ...splitPattern(call.argument(0)), handlerOf(call, call.argument(1))),
    Group: (call, self) => call.run(call.argument(0), self),
    Route: (call, self) => {
      const group = call.group(self, call.argument(0))
      return (call.run(call.argument(1), group), group)
    },
    // A handler that is no router answers all that is below the path.
    Mount: (call, self) => {
      const [path, handler] = [call.argument(0), call.argument(1)]
      if (mayBeRouter(handler)) call.include(self, path, handler)
      else if (!call.mount(self, path, handler))
        call.route(call.group(self, path), "ANY", "/*", handlerOf(call, handler))
    }
  }
}

const named = (names: string) => names.replace(/\w+/g, "github.com/go-chi/chi.$&")

export const chi: Framework = {
  name: "chi",
  modules: /^github\.com\/go-chi\/chi(\/v\d+)?($|\.)/,
  calls: { [named("NewRouter NewMux Mux Router")]: (call) => call.create(router) },
  types: { [named("Router Mux")]: router },
  syntax: braceSyntax,
  join: slashed
}
