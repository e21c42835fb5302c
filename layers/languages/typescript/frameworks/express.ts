import { force, type Symbolic, itemsOf, textOf } from "../../../code/evaluation/symbolic.js"
import { type Framework, type RouterType, VERBS } from "../../../code/routes/Framework.js"
import { colonSyntax, HOLE, nested, rewritten } from "../../../code/routes/paths.js"

const HANDLING = `${VERBS} all`

/** What `router.route(path)` gives. */
const route: RouterType = {
  role: "part",
  methods: { [HANDLING]: (call, self) => call.route(self, call.name, "", call.argument(-1)) }
}

const isText = (value: Symbolic) => value.kind === "template" || textOf(value) !== undefined
const isLoadedByName = (value: Symbolic) => value.kind === "outside" && /^(require|import)\(\)/.test(value.name)

const router: RouterType = {
  chains: /^(set|enable|disable|engine|param|on)$/,
  role: "part",
  methods: {
    // With one argument, `get` reads a setting.
    [HANDLING]: (call, self) => {
      if (call.arguments.length < 2) return null
      call.route(self, call.name, call.argument(0), call.argument(-1))
    },
    route: (call, self) => call.group(self, call.argument(0), route),
    use: (call, self) => {
      const given = call.arguments.map(force)
      const first = itemsOf(given[0])
      const isMiddleware = (each: Symbolic) =>
        each.kind === "function" ||
        (each.kind === "outside" && (each.arguments !== undefined || !/env|config/i.test(each.name)))
      const hasPath = given.length > 1 && (first.some(isText) || !first.every(isMiddleware))
      const path = hasPath ? given.shift() : ""
      const isMounted = given.map((each) => call.mount(self, path, each)).includes(true)
      const last = given.at(-1)
      if (isMounted || last === undefined) return
      if ((hasPath && last.kind === "unknown") || isLoadedByName(last)) self.lost.push(call.site)
      else call.reportIfExtension(last)
    }
  }
}

const app: RouterType = { ...router, role: "app" }

/** Version 4 takes what is left as a regular expression, of which only an optional character can be listed. */
const withoutRegex = (path: string) =>
  rewritten(path, /([^)\]])\?|[?+()|[\]]/g, ([, optional]) => (optional === undefined ? [HOLE] : ["", optional]))

/** Version 5 writes an optional part in braces. */
export const expressSyntax = (path: string): ReadonlyArray<string> =>
  rewritten(path, /\{([^{}]*)\}/g, ([, optional = ""]) => ["", optional])
    .flatMap(colonSyntax)
    .flatMap(withoutRegex)

export const express: Framework = {
  name: "express",
  modules: /^express(-promise-router)?($|\.)/,
  calls: {
    express: (call) => call.create(app),
    "express.Router express-promise-router": (call) => call.create(router)
  },
  types: { "express.Express express.Application": app, "express.Router express.IRouter": router },
  extensions:
    /^(?:express-graphql|graphql-(?:http|yoga)|@apollo\/server|@as-integrations|apollo-server|@trpc\/server|@ts-rest|@auth\/express|better-auth\/node|@adminjs|http-proxy-middleware|express-http-proxy|swagger-ui-express\.setup|routing-controllers|express-openapi\.|inngest\/express)/,
  syntax: expressSyntax,
  join: (prefix, path) => nested(prefix.replace(/(?<=.)\/$/, ""), path)
}
