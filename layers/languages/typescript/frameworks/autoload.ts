// Which plugins `@fastify/autoload` finds in a folder, and the prefix of each.
import { posix } from "node:path"
import * as S from "../../../code/evaluation/symbolic.js"
import type { FrameworkCall } from "../../../code/routes/FrameworkCall.js"

const SCRIPT = /(?<!\.d|\/[_.]?auto_?hooks)\.[cm]?[jt]s$/i
const INDEX = /\/index\.[cm]?[jt]s$/i
/** Options that choose files or prefixes by code or by a pattern. */
const UNFOLLOWED = [
  "ignorePattern",
  "scriptPattern",
  "indexPattern",
  "matchFilter",
  "ignoreFilter",
  "maxDepth",
  "appendAutoPrefix",
  "encapsulate"
]

/** A path that starts from the folder of the file, as `join(__dirname, "routes")` does. */
const folderOf = (value: S.Deferred | undefined, from: string): string | undefined => {
  const known = S.force(value)
  const isResolved = known.kind === "outside" && /^path\.resolve\(\)$/.test(known.name)
  const [start, below, ...others] = isResolved ? known.arguments!.given.flatMap(S.partsOf) : S.partsOf(known)
  const isOwnFolder = typeof start === "object" && start.kind === "outside" && /dirname/.test(start.name)
  return isOwnFolder && typeof below === "string" && others.length === 0
    ? posix.join(posix.dirname(from), below, "/")
    : undefined
}

/** None if that cannot be told. */
export const autoloaded = ({ site, table }: FrameworkCall, options: S.Deferred) => {
  const [folder, hasPrefixes] = [
    folderOf(S.fieldOf(options, "dir"), site.file.path),
    S.fieldOf(options, "dirNameRoutePrefix")
  ]
  if (folder === undefined || hasPrefixes?.kind === "function" || UNFOLLOWED.some((name) => S.fieldOf(options, name)))
    return undefined
  const paths = table.workspace.paths().filter((path) => path.startsWith(folder) && SCRIPT.test(path))
  const indexed = new Set(paths.filter((path) => INDEX.test(path)).map(posix.dirname))
  const [shared, hasParameters] = [S.fieldOf(options, "options"), S.truthOf(S.fieldOf(options, "routeParams"))]
  // Options that are passed on from elsewhere are for the plugins, and a prefix is written in place.
  const base = shared?.kind === "struct" ? shared.fields.get("prefix") : undefined
  return paths.flatMap((path) => {
    const file = table.workspace.file(path)!
    const plugin = table.exported(file, "default")
    if (plugin === undefined || (indexed.has(posix.dirname(path)) && !INDEX.test(path))) return []
    const setting = (name: string) => {
      const value = table.exported(file, name)
      return value?.kind === "unknown" || value?.kind === "outside" ? undefined : value
    }
    if (S.truthOf(setting("autoload") ?? S.text("yes")) === false) return []
    const below = hasPrefixes && S.truthOf(hasPrefixes) === false ? "" : posix.dirname(path).slice(folder.length - 1)
    const own = setting("autoPrefix") ?? (hasParameters ? below.replace(/\/_/g, "/:") : below)
    const prefix =
      setting("prefixOverride") ?? S.concatenation([base ?? S.fieldOf(setting("autoConfig"), "prefix") ?? "", own])
    const fields = new Map([...(shared?.kind === "struct" ? shared.fields : []), ["prefix", prefix]])
    return {
      plugin,
      options: { kind: "struct", fields, isOpen: shared?.kind === "struct" && shared.isOpen } satisfies S.Struct
    }
  })
}
