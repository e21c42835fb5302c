import { declaredMember } from "../../../code/evaluation/Objects.js"
import { type Deferred, force, isNone, itemsOf, list, text, textOf } from "../../../code/evaluation/symbolic.js"
import type { Framework, RouterType, Step } from "../../../code/routes/Framework.js"
import type { FrameworkCall } from "../../../code/routes/FrameworkCall.js"
import { angleSyntax, slashed } from "../../../code/routes/paths.js"
import type { Router } from "../../../code/routes/Router.js"
import { asViewIn, declaredHandlers, viewClassOf } from "./views.js"

const given = (call: FrameworkCall, keyword: string, position?: number) => {
  const value = call.argument(position, keyword)
  return value === undefined || isNone(value) ? undefined : value
}

/** A class that is itself given as the view is one of flask-smorest's or APIFlask's. */
const addRule = (call: FrameworkCall, self: Router, view: Deferred | undefined): void => {
  const [path, asView] = [call.argument(0, "rule"), asViewIn(view)]
  const type = asView ? viewClassOf(asView) : force(view)
  if (!asView && type.kind !== "class") return call.route(self, given(call, "methods") ?? "GET", path, view)
  const handlers = declaredHandlers(type)
  const methods = given(call, "methods") ?? declaredMember(type, "methods") ?? list([...handlers.keys()].map(text))
  for (const method of itemsOf(methods).length > 0 ? itemsOf(methods) : [text("GET")]) {
    const handler = handlers.get(textOf(method)?.toLowerCase() ?? "") ?? declaredMember(type, "dispatch_request")
    call.route(self, method, path, handler)
  }
}

const registerBlueprint: Step<Router> = (call, self) => {
  const prefix = given(call, "url_prefix")
  call.include(self, prefix, call.argument(0, "blueprint"), prefix !== undefined)
}

const blueprint: RouterType = {
  role: "part",
  onAssign: (self, member, value) => {
    if (member === "url_prefix") self.prefix = value
  },
  methods: {
    "get post put patch delete": (call, self) => call.route(self, call.name, call.argument(0, "rule")),
    route: (call, self) => {
      addRule(call, self, undefined)
      const route = self.routes.at(-1)!
      // A class has a route for each of its methods in place of that one.
      call.onDecorated.push((view) => {
        if (view.kind !== "class" || !self.routes.includes(route)) return
        self.routes.splice(self.routes.indexOf(route), 1)
        addRule(call, self, view)
      })
    },
    add_url_rule: (call, self) => addRule(call, self, given(call, "view_func", 2)),
    register_blueprint: registerBlueprint
  }
}

const app: RouterType = { ...blueprint, role: "app" }

/** flask-smorest's `Api` passes blueprints on to its application. */
const api: RouterType = { role: "app", methods: { register_blueprint: registerBlueprint } }

const APPS = "flask.Flask flask.app.Flask apiflask.APIFlask"
const BLUEPRINTS = "flask.Blueprint flask.blueprints.Blueprint flask_smorest.Blueprint apiflask.APIBlueprint"

export const flask: Framework = {
  name: "flask",
  modules: /^(flask|flask_smorest|apiflask)($|\.)/,
  calls: {
    [APPS]: (call) => call.create(app),
    [BLUEPRINTS]: (call) => call.create(blueprint, given(call, "url_prefix", 5)),
    "flask_smorest.Api": (call) => call.create(api)
  },
  types: { [APPS]: app, [BLUEPRINTS]: blueprint, "flask_smorest.Api": api },
  extensions:
    /^(?:flask_(?:admin|appbuilder|classful|classy|security|user|restless|rest_jsonapi|rebar|graphql|swagger_ui|healthz)|flasgger|connexion|dash|prometheus_flask_exporter)\./,
  syntax: angleSyntax,
  join: slashed
}
