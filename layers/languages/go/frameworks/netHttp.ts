import * as S from "../../../code/evaluation/symbolic.js"
import type { Framework, RouterType, Step } from "../../../code/routes/Framework.js"
import type { FrameworkCall } from "../../../code/routes/FrameworkCall.js"
import { unwrapped } from "../../../code/routes/wrappers.js"
import { braceSyntax, REST, slashed } from "../../../code/routes/paths.js"
import type { Router } from "../../../code/routes/Router.js"

const STRIP = "net/http.StripPrefix()"

/** A value of a type with a `ServeHTTP` method stands for that method. */
export const handlerOf = (call: FrameworkCall, value: S.Deferred | undefined): S.Deferred | undefined => {
  const known = S.force(value)
  return known.kind === "struct" ? call.table.interpreter.objects.member(known, "ServeHTTP") : value
}

/** Whether a handler is known only by its type, or not at all. */
export const mayBeRouter = (value: S.Deferred | undefined, depth = 0): boolean =>
  S.alternativesOf(value).some(
    (each) =>
      each.kind === "unknown" ||
      (each.kind === "struct" && each.base !== undefined) ||
      (each.kind === "outside" && each.isDeclared && each.name === "net/http.Handler()") ||
      (depth === 0 && each.kind === "outside" && each.name === STRIP && mayBeRouter(each.arguments!.given[1], 1))
  )

/** The prefix that `http.StripPrefix` takes off, anywhere among a handler's wrappers. */
const strippedBy = (value: S.Deferred | undefined): S.Deferred | undefined =>
  unwrapped(value, (each) =>
    each.kind === "outside" && each.name === STRIP ? each.arguments!.given.slice(0, 1) : []
  )[0]

/** A pattern is `[METHOD ][HOST]/PATH`. Gives its method and its path. */
export const splitPattern = (pattern: S.Deferred | undefined): readonly [S.Deferred | string, S.Deferred] => {
  const [first = "", ...rest] = S.partsOf(pattern)
  const [second] = rest
  // The method may be a constant, as in `http.MethodGet + " /users"`.
  if (typeof first !== "string")
    return typeof second === "string" && second.startsWith(" ")
      ? [first, S.concatenation([second.trimStart(), ...rest.slice(1)])]
      : ["ANY", S.force(pattern)]
  const [, method = "ANY", path = ""] = /^(?:([A-Za-z]+)[ \t]+)?(?:[^/]*(?=\/))?([^]*)$/.exec(first)!
  return [method, S.concatenation([path, ...rest])]
}

const handle: Step<Router> = (call, self) => {
  const [[method, path], handler] = [splitPattern(call.argument(0)), call.argument(1)]
  // A router below another sees the whole path, unless its prefix is stripped.
  const prefix = strippedBy(handler)
  if (prefix !== undefined && mayBeRouter(handler)) call.include(self, prefix, handler)
  else if (!call.mount(self, prefix, handler)) call.route(self, method, path, handlerOf(call, handler))
}

const mux: RouterType = { role: "either", methods: { "Handle HandleFunc": handle } }

export const netHttp: Framework = {
  name: "net/http",
  modules: /^net\/http($|\.)/,
  calls: {
    "net/http.NewServeMux net/http.ServeMux": (call) => call.create(mux),
    "net/http.Handle net/http.HandleFunc net/http.DefaultServeMux.Handle net/http.DefaultServeMux.HandleFunc": (call) =>
      void handle(call, call.create({ ...mux, role: "app" }))
  },
  types: { "net/http.ServeMux": { ...mux, role: "app" } },
  syntax: (path) => braceSyntax(path.replace(/\{\$\}$/, "")).map((each) => (path.endsWith("/") ? each + REST : each)),
  join: (prefix, path) => slashed(prefix.replace(REST, ""), path)
}
