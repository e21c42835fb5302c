import { alternativesOf, type Deferred, fieldOf, truthOf } from "../../../code/evaluation/symbolic.js"
import { type Framework, type RouterType, VERBS } from "../../../code/routes/Framework.js"
import type { FrameworkCall } from "../../../code/routes/FrameworkCall.js"
import { colonSyntax, nested } from "../../../code/routes/paths.js"
import type { Router } from "../../../code/routes/Router.js"

const register = (call: FrameworkCall, parent: Router, value: Deferred | undefined, options: Deferred): void => {
  const scoped = () => call.group(parent, fieldOf(options, "prefix"))
  for (const plugin of alternativesOf(value)) {
    if (plugin.kind === "namespace")
      register(call, parent, call.table.interpreter.objects.member(plugin, "default"), options)
    else if (plugin.kind !== "outside") call.run(plugin, scoped(), options)
    // Such a plugin shares its parent's scope, so a prefix does nothing.
    else if (/^fastify-plugin(\.\w+)?\(\)$/.test(plugin.name)) {
      const [inner, metadata] = plugin.arguments!.given
      call.run(inner, truthOf(fieldOf(metadata, "encapsulate")) ? scoped() : parent, options)
    } else if (/^(@fastify\/|fastify-)autoload|^(require|import)\(\)/.test(plugin.name)) parent.lost.push(call.site)
  }
}

const instance: RouterType = {
  role: "either",
  methods: {
    [`${VERBS} all`]: (call, self) => {
      const last = call.argument(-1)
      call.route(self, call.name, call.argument(0), last?.kind === "struct" ? fieldOf(last, "handler") : last)
    },
    route: (call, self) => {
      const field = (name: string) => fieldOf(call.argument(0), name)
      call.route(self, field("method"), field("url") ?? field("path"), field("handler"))
    },
    register: (call, self) =>
      register(call, self, call.argument(0), call.argument(1) ?? { kind: "struct", fields: new Map(), isOpen: false })
  }
}

export const fastify: Framework = {
  name: "fastify",
  modules: /^fastify(-plugin)?($|\.)/,
  calls: { "fastify fastify.fastify fastify.default": (call) => call.create({ ...instance, role: "app" }) },
  types: { "fastify.FastifyInstance": instance },
  syntax: colonSyntax,
  join: nested
}
