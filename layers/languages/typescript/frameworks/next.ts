import { posix } from "node:path"
import { alternativesOf, type Deferred, either, NONE, UNKNOWN_ARGUMENTS } from "../../../code/evaluation/symbolic.js"
import type { Framework } from "../../../code/routes/Framework.js"
import { wrappedIn } from "../../../code/routes/wrappers.js"
import { nested, rest, rewritten } from "../../../code/routes/paths.js"
import type { Router } from "../../../code/routes/Router.js"
import type { RouteTable } from "../../../code/routes/RouteTable.js"
import type { SourceFile, Workspace } from "../../../code/resolution/Workspace.js"

const METHODS = ["GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS"]
const HANDLERS = /^(?:src\/)?(?:app((?:\/[^_/][^/]*)*)\/route|pages(\/api(?:\/.+?)??)(?:\/index)?(?<!\.d))\.[jt]sx?$/

/** The folder of its project, and its path there: the first for a route handler, the second for an API route. */
const placeOf = ({ path }: SourceFile, workspace: Workspace) => {
  const project = /route\.|pages\/api/.test(path) ? workspace.projectOf(path) : undefined
  if (!project?.dependencies.some(({ name }) => name === "next")) return undefined
  const [found, handler, api] = HANDLERS.exec(posix.relative(project.folder, path)) ?? []
  return found === undefined ? undefined : { folder: project.folder, handler, api }
}

/** With the `basePath` of its configuration, which may be a function, or be wrapped by plugins. */
const appIn = (table: RouteTable, folder: string, first: SourceFile): Router => {
  const file = ["js", "mjs", "ts", "mts"].flatMap(
    (type) => table.workspace.file(posix.join(folder, `next.config.${type}`)) ?? []
  )[0]
  const read = (value: Deferred | undefined, depth: number): Deferred =>
    either(
      alternativesOf(value).map((each) => {
        if (each.kind === "struct" || depth > 8) return (each.kind === "struct" && each.fields.get("basePath")) || NONE
        const inner = each.kind === "function" ? table.interpreter.invoke(each, UNKNOWN_ARGUMENTS) : wrappedIn(each)[0]
        return inner ? read(inner, depth + 1) : NONE
      })
    )
  const config = file && table.exported(file, "default")
  const basePath = config ? read(config, 0) : file && table.exported(file, "basePath")
  return table.create(next, { role: "app", methods: {} }, { file: file ?? first, at: 0 }, basePath)
}

export const next: Framework = {
  name: "next",
  modules: /^next($|[./])/,
  chooses: (file, workspace) => placeOf(file, workspace) !== undefined,
  finish: (table, files) => {
    const apps = new Map<string, Router>()
    for (const file of files) {
      const { api, folder, handler: path = api } = placeOf(file, table.workspace)!
      const app = apps.get(folder) ?? appIn(table, folder, file)
      apps.set(folder, app)
      for (const name of api === undefined ? METHODS : ["default"]) {
        const handler = table.exported(file, name)
        const at = handler?.kind === "function" && handler.scope.frame.file === file ? handler.ast.start : 0
        if (handler) app.routes.push({ methods: api === undefined ? name : "ANY", path, handler, site: { file, at } })
      }
    }
  },
  // A folder in brackets is a group, and one that starts with `@` a slot. Neither is in the path.
  syntax: (path) =>
    rewritten(
      path.replaceAll("%5F", "_"),
      /\/(?:\([^/]*\)|@[^/]*)(?=\/|$)|\/(\[?)\[(\.\.\.)?([^\]]+)\]\]?/g,
      ([, optional, all, name]) =>
        name === undefined ? [""] : [...(optional ? [""] : []), `/${all ? rest(name) : `{${name}}`}`]
    ),
  join: nested
}
