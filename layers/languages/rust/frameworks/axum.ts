import { type Deferred, UNKNOWN } from "../../../code/evaluation/symbolic.js"
import { type Framework, type RouterType, VERBS } from "../../../code/routes/Framework.js"
import { braceSyntax, colonSyntax, nested } from "../../../code/routes/paths.js"
import { chainOf } from "./chains.js"

const HANDLING = new RegExp(`^(${VERBS.replaceAll(" ", "|")}|any)(_service)?$`)

/** The methods of a `MethodRouter`, each with its handler. */
const handlersOf = (value: Deferred | undefined): ReadonlyArray<readonly [Deferred | string, Deferred | undefined]> =>
  chainOf(value).flatMap(({ given, name }) => {
    if (name === "merge") return handlersOf(given[0])
    if (name !== "on" && name !== "on_service")
      return HANDLING.test(name) ? [[HANDLING.exec(name)![1]!, given[0]] as const] : []
    return [[given[0] ?? UNKNOWN, given[1]] as const]
  })

const router: RouterType = {
  role: "either",
  chains: /^(?!into_|call$|oneshot$)/,
  methods: {
    route: (call, self) => {
      const handlers = handlersOf(call.argument(1))
      for (const [method, handler] of handlers) call.route(self, method, call.argument(0), handler)
      if (handlers.length === 0) call.route(self, UNKNOWN, call.argument(0))
    },
    route_service: (call, self) => call.route(self, "ANY", call.argument(0)),
    nest: (call, self) => call.include(self, call.argument(0), call.argument(1)),
    nest_service: (call, self) => void call.mount(self, call.argument(0), call.argument(1)),
    merge: (call, self) => call.include(self, "", call.argument(0))
  }
}

export const axum: Framework = {
  name: "axum",
  modules: /^(::)?axum($|\.|::)/,
  calls: { "axum.Router.new axum.routing.Router.new axum.Router.default": (call) => call.create(router) },
  types: { "axum.Router axum.routing.Router": router },
  // Parameters are in braces since 0.8.
  syntax: (path) => (path.includes("{") ? braceSyntax(path) : colonSyntax(path)),
  join: nested
}
