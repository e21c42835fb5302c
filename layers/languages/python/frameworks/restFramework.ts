// Django REST framework's routers, which `django.ts` mounts where their `urls` are included.
import { declaredMember } from "../../../code/evaluation/Objects.js"
import * as S from "../../../code/evaluation/symbolic.js"
import { decoratorsOn, methodsOf } from "../../../code/routes/decorators.js"
import type { Framework, RouterType, Step } from "../../../code/routes/Framework.js"
import type { FrameworkCall } from "../../../code/routes/FrameworkCall.js"
import { concatenated, regexSyntax } from "../../../code/routes/paths.js"
import type { Router } from "../../../code/routes/Router.js"
import { ACTIONS, hasForeignBase, isAllowed } from "./djangoViews.js"
import { outsideBases } from "./views.js"

const register = (call: FrameworkCall, self: Router, end: S.Deferred): void => {
  const [prefix = S.UNKNOWN, view = S.UNKNOWN] = [call.argument(0, "prefix"), call.argument(1, "viewset")]
  const setting = (name: string) => S.itemsOf(declaredMember(view, name))[0]
  const lookup = S.concatenation(["(?P<", setting("lookup_url_kwarg") ?? setting("lookup_field") ?? "pk", ">[^/.]+)"])
  const add = (
    method: S.Symbolic,
    isDetail: boolean | undefined,
    last: S.Symbolic | undefined,
    handler?: S.Deferred
  ) => {
    const steps = [prefix, isDetail === undefined ? S.UNKNOWN : isDetail && lookup, last].flatMap((step) =>
      step && S.textOf(step) !== "" ? step : []
    )
    const path = S.concatenation(steps.flatMap((step, at) => [step, at === steps.length - 1 ? end : "/"]))
    if (isAllowed(view, S.textOf(method)?.toLowerCase() ?? "")) call.route(self, method, path, handler ?? S.NONE)
  }
  if (hasForeignBase(view)) call.report("the view set, or one of its bases, is not loaded, and may have more actions")
  const bases = outsideBases(view).filter((name) => name.startsWith("rest_framework."))
  for (const { isDetail, method, name, word } of ACTIONS) {
    const handler = declaredMember(view, name)
    if (handler || bases.some((base) => word.test(base))) add(S.text(method), isDetail, undefined, handler)
  }
  // A router's table can be changed in place, as in `self.routes[0].mapping.update(…)`, and that holds for all routers.
  for (const [type, position] of ["DefaultRouter", "SimpleRouter"].flatMap((type) => [
    [type, 0],
    [type, 2]
  ])) {
    for (const update of call.table.callsOf(`rest_framework.routers.${type}().routes.${position}.mapping.update`)) {
      const mapping = update.argument(0)
      for (const [method, action] of mapping?.kind === "struct" ? mapping.fields : []) {
        const handler = declaredMember(view, S.textOf(action) ?? "")
        if (handler) add(S.text(method), position === 2, undefined, handler)
      }
    }
  }
  const methods =
    view.kind === "class" ? Array.from(methodsOf(view), ([name, [nearest]]) => [name, nearest!] as const) : []
  for (const [name, handler] of methods) {
    for (const { arguments: given } of decoratorsOn(handler, /^rest_framework\.decorators\.action\(\)$/)) {
      const option = (position: number, keyword: string) => S.itemsOf(S.argumentOf(given!, position, keyword))
      const [[detail], [last = S.text(name)], verbs] = [
        option(1, "detail"),
        option(2, "url_path"),
        option(0, "methods")
      ]
      for (const verb of verbs.length > 0 ? verbs : [S.text("get")]) add(verb, S.truthOf(detail), last, handler)
      // `@name.mapping.delete` gives one more method of the same path.
      for (const [, other] of methods) {
        for (const each of other.ast.decorators ?? []) {
          const [, mapping, verb] = each?.[0] === "member" ? each : []
          if (mapping?.[0] === "member" && mapping[2] === "mapping" && mapping[1]?.[1] === name)
            add(S.text(verb!), S.truthOf(detail), last, other)
        }
      }
    }
  }
}

const typeOf = (end: S.Deferred): RouterType => ({
  role: "part",
  methods: { register: (call, self) => register(call, self, end) }
})

const create: Step = (call) => {
  const hasSlash = S.truthOf(call.argument(0, "trailing_slash") ?? S.text("/"))
  const router = call.create(typeOf(hasSlash === undefined ? S.UNKNOWN : S.text(hasSlash ? "/" : "")))
  if (call.name === "DefaultRouter") call.route(router, "GET", "", S.NONE)
  const ownMembers = [...(call.result.of?.subclass?.scope.names ?? [])]
  if (ownMembers.length > 0) call.report("a subclass of the router may change its routes")
  return router
}

export const restFramework: Framework = {
  name: "django-rest-framework",
  modules: /^rest_framework($|\.)/,
  calls: { "rest_framework.routers.DefaultRouter rest_framework.routers.SimpleRouter": create },
  types: { "rest_framework.routers.BaseRouter": typeOf(S.UNKNOWN) },
  syntax: regexSyntax,
  join: concatenated
}
