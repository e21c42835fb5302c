import * as S from "../../../code/evaluation/symbolic.js"
import { decoratorsOn } from "../../../code/routes/decorators.js"
import type { FrameworkCall } from "../../../code/routes/FrameworkCall.js"
import type { Router } from "../../../code/routes/Router.js"
import { type Framework, type RouterType, VERBS } from "../../../code/routes/Framework.js"
import { braceSyntax, colonSyntax, nested } from "../../../code/routes/paths.js"
import { chainOf } from "./chains.js"
import { asItWas, copying } from "./copies.js"

const HANDLING = new RegExp(`^(${VERBS.replaceAll(" ", "|")}|any)(_service|_with)?$`)

/** The methods in `MethodFilter::GET.or(MethodFilter::POST)`. */
const filteredBy = (value: S.Deferred | undefined): Array<S.Deferred> => {
  const filter = S.force(value)
  if (filter.kind !== "outside") return [S.UNKNOWN]
  if (filter.of?.key === "or") return [filter.of.of, filter.arguments?.given[0]].flatMap(filteredBy)
  return [/MethodFilter\.[A-Z]+$/.test(filter.name) ? S.text(filter.key!) : S.UNKNOWN]
}

/** The methods of a `MethodRouter`, each with its handler. */
const handlersOf = (
  value: S.Deferred | undefined
): ReadonlyArray<readonly [S.Deferred | string, S.Deferred | undefined]> =>
  chainOf(value).flatMap(({ given, name }) => {
    if (name === "merge") return handlersOf(given[0])
    if (name !== "on" && name !== "on_service")
      return HANDLING.test(name) ? [[HANDLING.exec(name)![1]!, given[0]] as const] : []
    return [[S.list(filteredBy(given[0])), given[1]] as const]
  })

/** utoipa's `routes!(a, b)` takes each handler's methods and path from its `#[utoipa::path]`. */
const addDescribed = (call: FrameworkCall, self: Router): void => {
  for (const handler of chainOf(call.argument(0))[0]?.given ?? [S.UNKNOWN]) {
    const [attribute] = decoratorsOn(S.force(handler), /^utoipa\.path\(\)$/)
    const { given = [], keywords } = attribute?.arguments ?? {}
    const methods = given.filter((each) => HANDLING.test(S.textOf(each) ?? ""))
    const path = S.concatenation([keywords?.get("context_path") ?? "", keywords?.get("path") ?? S.UNKNOWN])
    call.route(self, methods.length > 0 ? S.list(methods) : S.UNKNOWN, path, handler)
  }
}

const router: RouterType = {
  role: "either",
  extendedAs: /\b(?:OpenApi|Api)?Router\b/,
  chains: /^(?!into_|call$|oneshot$)/,
  methods: copying({
    "route route_with_tsr api_route api_route_with": (call, self) => {
      const handlers = handlersOf(call.argument(1))
      for (const [method, handler] of handlers) call.route(self, method, call.argument(0), handler)
      if (handlers.length === 0) call.route(self, S.UNKNOWN, call.argument(0))
    },
    [VERBS.replace(/\w+/g, "typed_$&")]: (call, self) =>
      call.route(self, call.name.slice("typed_".length), S.UNKNOWN, call.argument(0)),
    routes: addDescribed,
    route_service: (call, self) => call.route(self, "ANY", call.argument(0)),
    "nest nest_api_service": (call, self) => call.include(self, call.argument(0), asItWas(call, call.argument(1))),
    nest_service: (call, self) => call.serve(self, call.argument(0), call.argument(1)),
    merge: (call, self) => call.include(self, "", asItWas(call, call.argument(0)))
  })
}

/** Its own router, and those of the crates that describe an API. */
const ROUTERS = "axum.Router axum.routing.Router utoipa_axum.router.OpenApiRouter aide.axum.ApiRouter"

export const axum: Framework = {
  name: "axum",
  modules: /^(::)?(axum|utoipa_axum|aide)($|\.|::)/,
  calls: { [ROUTERS.replace(/\S+/g, "$&.new $&.default $&.with_openapi")]: (call) => call.create(router) },
  types: { [ROUTERS]: router },
  // Parameters are in braces since 0.8.
  syntax: (path) => (path.includes("{") ? braceSyntax(path) : colonSyntax(path)),
  join: nested
}
