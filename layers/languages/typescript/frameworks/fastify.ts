import {
  alternativesOf,
  type Deferred,
  fieldOf,
  positional,
  textOf,
  truthOf
} from "../../../code/evaluation/symbolic.js"
import { NOT_LOADED } from "../../../code/routes/extensions.js"
import { type Framework, type RouterType, VERBS } from "../../../code/routes/Framework.js"
import type { FrameworkCall } from "../../../code/routes/FrameworkCall.js"
import { colonSyntax, nested } from "../../../code/routes/paths.js"
import type { Router } from "../../../code/routes/Router.js"
import { autoloaded } from "./autoload.js"

const AUTOLOAD = /^(@fastify\/|fastify-)autoload/

const noOptions = (): Deferred => ({ kind: "struct", fields: new Map(), isOpen: false })

const addRoute = (call: FrameworkCall, self: Router, options: Deferred | undefined): void => {
  const field = (name: string) => fieldOf(options, name)
  call.route(self, field("method"), field("url") ?? field("path"), field("handler"))
}

const register = (call: FrameworkCall, parent: Router, value: Deferred | undefined, options: Deferred): void => {
  const scoped = () => call.group(parent, fieldOf(options, "prefix"))
  for (const plugin of alternativesOf(value)) {
    if (plugin.kind === "namespace")
      register(call, parent, call.table.interpreter.objects.member(plugin, "default"), options)
    else if (plugin.kind === "struct" && plugin.fields.has("handler")) addRoute(call, scoped(), plugin)
    else if (plugin.kind !== "outside") call.run(plugin, scoped(), options)
    // Such a plugin shares its parent's scope, so a prefix does nothing.
    else if (/^fastify-plugin(\.\w+)?\(\)$/.test(plugin.name)) {
      const [inner, metadata] = plugin.arguments!.given
      call.run(inner, truthOf(fieldOf(metadata, "encapsulate")) ? scoped() : parent, options)
    } else if (AUTOLOAD.test(plugin.name)) {
      const found = autoloaded(call, options)
      if (found === undefined) parent.lost.push(call.site)
      for (const each of found ?? []) register(call, parent, each.plugin, each.options)
    } else if (/^(require|import)\(\)/.test(plugin.name)) parent.lost.push(call.site)
    else if (!/static/.test(plugin.name) && textOf(fieldOf(options, "prefix"))) call.report(NOT_LOADED)
    else call.reportIfExtension(plugin)
  }
}

const instance: RouterType = {
  role: "either",
  chains: /^(withTypeProvider|addHook|addSchema|after|decorate\w*|set[A-Z]\w*)$/,
  methods: {
    [`${VERBS} all`]: (call, self) => {
      const last = call.argument(-1)
      call.route(self, call.name, call.argument(0), last?.kind === "struct" ? fieldOf(last, "handler") : last)
    },
    route: (call, self) => addRoute(call, self, call.argument(0)),
    register: (call, self) => {
      const given = call.argument(1) ?? noOptions()
      const options =
        given.kind === "function" ? call.table.interpreter.invoke(given, positional(self.value), call.site) : given
      register(call, self, call.argument(0), options)
    }
  }
}

export const fastify: Framework = {
  name: "fastify",
  modules: /^(fastify(-plugin|-autoload)?|@fastify\/autoload)($|\.)/,
  calls: { "fastify fastify.fastify fastify.default": (call) => call.create({ ...instance, role: "app" }) },
  types: { "fastify.FastifyInstance": instance },
  // The command line of Fastify makes the application, and runs a file's plugin on it.
  chooses: ({ facts, path }) => /(^|\/)app\.\w+$/.test(path) && facts.imports.some(({ from }) => AUTOLOAD.test(from)),
  finish: (table, files) => {
    for (const file of files) {
      const [plugin, site] = [table.exported(file, "default"), { file, at: 0 }]
      if (plugin?.kind !== "function" || plugin.ast.parameters.length === 0 || table.interpreter.called.has(plugin.ast))
        continue
      table.interpreter.invoke(
        plugin,
        positional(table.create(fastify, { ...instance, role: "app" }, site).value, noOptions()),
        site
      )
    }
  },
  extensions: /^(?:mercurius|@trpc\/server|@fastify\/(?:http-proxy|swagger-ui|oauth2))/,
  syntax: colonSyntax,
  join: nested
}
