import { declaredMember } from "../../../code/evaluation/Objects.js"
import { type Deferred, isNone, itemsOf, list, text, textOf } from "../../../code/evaluation/symbolic.js"
import type { Framework, RouterType } from "../../../code/routes/Framework.js"
import type { FrameworkCall } from "../../../code/routes/FrameworkCall.js"
import { angleSyntax, slashed } from "../../../code/routes/paths.js"
import type { Router } from "../../../code/routes/Router.js"
import { asViewIn, declaredHandlers, viewClassOf } from "./views.js"

const given = (call: FrameworkCall, keyword: string, position?: number) => {
  const value = call.argument(position, keyword)
  return value === undefined || isNone(value) ? undefined : value
}

const addRule = (call: FrameworkCall, self: Router, view: Deferred | undefined): void => {
  const [path, asView] = [call.argument(0, "rule"), asViewIn(view)]
  if (asView === undefined) return call.route(self, given(call, "methods") ?? "GET", path, view)
  const type = viewClassOf(asView)
  const handlers = declaredHandlers(type)
  const methods = given(call, "methods") ?? declaredMember(type, "methods") ?? list([...handlers.keys()].map(text))
  for (const method of itemsOf(methods).length > 0 ? itemsOf(methods) : [text("GET")]) {
    const handler = handlers.get(textOf(method)?.toLowerCase() ?? "") ?? declaredMember(type, "dispatch_request")
    call.route(self, method, path, handler)
  }
}

const blueprint: RouterType = {
  role: "part",
  onAssign: (self, member, value) => {
    if (member === "url_prefix") self.prefix = value
  },
  methods: {
    "get post put patch delete": (call, self) => call.route(self, call.name, call.argument(0, "rule")),
    route: (call, self) => addRule(call, self, undefined),
    add_url_rule: (call, self) => addRule(call, self, given(call, "view_func", 2)),
    register_blueprint: (call, self) => {
      const prefix = given(call, "url_prefix")
      call.include(self, prefix, call.argument(0, "blueprint"), prefix !== undefined)
    }
  }
}

const app: RouterType = { ...blueprint, role: "app" }

const [APPS, BLUEPRINTS] = ["flask.Flask flask.app.Flask", "flask.Blueprint flask.blueprints.Blueprint"]

export const flask: Framework = {
  name: "flask",
  modules: /^flask($|\.)/,
  calls: {
    [APPS]: (call) => call.create(app),
    [BLUEPRINTS]: (call) => call.create(blueprint, given(call, "url_prefix", 5))
  },
  types: { [APPS]: app, [BLUEPRINTS]: blueprint },
  syntax: angleSyntax,
  join: slashed
}
