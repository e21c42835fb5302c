import { lineageOf } from "../../../code/evaluation/Objects.js"
import * as S from "../../../code/evaluation/symbolic.js"
import { decoratorsOn, methodsOf } from "../../../code/routes/decorators.js"
import type { Framework, RouterType } from "../../../code/routes/Framework.js"
import type { FrameworkCall } from "../../../code/routes/FrameworkCall.js"
import { REST, slashed } from "../../../code/routes/paths.js"
import type { PathValue, Router } from "../../../code/routes/Router.js"
import type { RouteTable } from "../../../code/routes/RouteTable.js"
import { expressSyntax } from "./express.js"

const MAPPING = /^@nestjs\/common\.(Get|Post|Put|Patch|Delete|Options|Head|Search|All|Sse)\(\)$/
const CREATE = "@nestjs/core.NestFactory.create"

const argumentOn = (subject: S.Symbolic, decorator: string) =>
  decoratorsOn(subject, new RegExp(`^@nestjs/common\\.${decorator}\\(`))[0]?.arguments?.given[0]

/** What an application says of all its routes. */
interface Options {
  readonly prefix?: S.Symbolic | undefined
  readonly excluded?: S.Symbolic | undefined
  readonly versioning?: S.Symbolic | undefined
}

const versionsOf = (version: S.Deferred | undefined, { versioning }: Options): PathValue => {
  if (versioning === undefined) return ""
  const [type, prefix] = [S.fieldOf(versioning, "type"), S.fieldOf(versioning, "prefix") ?? S.text("v")]
  if (type?.kind === "outside" && type.key !== "URI") return ""
  const versions = S.itemsOf(version ?? S.fieldOf(versioning, "defaultVersion")).map((each) =>
    each.kind === "outside" && each.name.endsWith("VERSION_NEUTRAL")
      ? S.text("")
      : S.concatenation([S.truthOf(prefix) === false ? "" : prefix, each])
  )
  return versions.length === 0 ? "" : S.list(versions)
}

/** The forms of a path, without the names of parameters or a slash at either end. */
const shapesOf = (path: string) =>
  expressSyntax(path).map((form) =>
    form
      .replace(/\{[^}]*\}/g, "{}")
      .split("/")
      .filter(Boolean)
      .join("/")
  )

const excludedPath = (entry: S.Symbolic) => S.textOf(entry.kind === "struct" ? S.fieldOf(entry, "path") : entry)

const isExcluded = ({ excluded }: Options, method: string, pieces: ReadonlyArray<S.Deferred | undefined>): boolean => {
  const [path = ""] = shapesOf(pieces.map((piece) => S.textOf(piece) ?? "").join("/"))
  const fits = (shape: string) =>
    shape.endsWith(REST) ? path.startsWith(shape.replace(`{}${REST}`, "")) : path === shape
  return S.itemsOf(excluded).some((each) => {
    const [written, only] = [excludedPath(each), each.kind === "struct" ? S.fieldOf(each, "method") : undefined]
    const hasMethod = only?.kind !== "outside" || only.key === "ALL" || only.key === method.toUpperCase()
    return hasMethod && written !== undefined && shapesOf(written).some(fits)
  })
}

const addController = (
  call: FrameworkCall,
  app: Router,
  type: S.Class,
  base: S.Deferred | undefined,
  options: Options
) => {
  const [nearest] = lineageOf(type).flatMap((each) => decoratorsOn(each, /^@nestjs\/common\.Controller\(/))
  const given = nearest?.arguments?.given[0]
  const isObject = S.force(given).kind === "struct"
  const [path, version] = isObject ? [S.fieldOf(given, "path"), S.fieldOf(given, "version")] : [given]
  for (const [handler] of methodsOf(type).values()) {
    for (const { arguments: given, name, site } of decoratorsOn(handler!, MAPPING).slice(0, 1)) {
      const [method, own] = [MAPPING.exec(name)![1]!.replace("Sse", "Get"), given!.given[0]]
      const prefix = isExcluded(options, method, [base, path, own]) ? "" : options.prefix
      const pieces = [prefix, versionsOf(argumentOn(handler!, "Version") ?? version, options), base, path]
      pieces
        .reduce((parent, piece) => call.group(parent, piece), app)
        .routes.push({ methods: method, path: own, handler, site: site! })
    }
  }
}

/** The controllers of a module and of those that it imports, each with its module, and the paths that `RouterModule` gives modules. */
const contentsOf = (call: FrameworkCall) => {
  const [controllers, paths, seen] = [
    new Map<S.Class, S.Symbolic>(),
    new Map<S.Symbolic, S.Deferred>(),
    new Set<S.Symbolic>()
  ]
  const place = (tree: S.Symbolic, above: S.Deferred): void => {
    const path = tree.kind === "struct" ? S.concatenation([above, "/", S.fieldOf(tree, "path") ?? ""]) : above
    paths.set(tree.kind === "struct" ? (S.fieldOf(tree, "module") ?? S.NONE) : tree, path)
    if (tree.kind === "struct") for (const child of S.itemsOf(S.fieldOf(tree, "children"))) place(child, path)
  }
  const visit = (module: S.Symbolic): void => {
    if (seen.size === seen.add(module).size) return
    if (module.kind === "outside") {
      const [first] = module.arguments?.given ?? []
      if (module.name.endsWith("RouterModule.register()")) for (const tree of S.itemsOf(first)) place(tree, S.text(""))
      if (module.name.endsWith("forwardRef()") && first)
        S.itemsOf(call.table.interpreter.apply(first, S.NO_ARGUMENTS, call.site)).forEach(visit)
      return module.of?.subclass && visit(module.of.subclass)
    }
    const [metadata, owner] =
      module.kind === "struct" ? [module, S.fieldOf(module, "module")] : [argumentOn(module, "Module"), module]
    for (const each of S.itemsOf(S.fieldOf(metadata, "controllers")))
      if (each.kind === "class") controllers.set(each, owner ?? module)
    for (const each of [...S.itemsOf(S.fieldOf(metadata, "imports")), owner ?? module]) visit(each)
  }
  S.itemsOf(call.argument(0)).forEach(visit)
  return { controllers, paths }
}

const application: RouterType = {
  role: "app",
  methods: { "setGlobalPrefix enableVersioning listen": () => {} },
  chains: /^(use|enable)/
}

/** An application may be made twice, the first time only to read its configuration. The one that listens counts. */
const applicationsIn = (table: RouteTable): ReadonlyArray<FrameworkCall> => {
  const all = table.callsOf(CREATE)
  const listening = all.filter(({ result }) => table.routersIn(result)[0]!.calls.some(({ name }) => name === "listen"))
  return all.filter(
    (call) => listening.includes(call) || !listening.some((other) => other.argument(0) === call.argument(0))
  )
}

const finish = (table: RouteTable): void => {
  const [apps, served] = [applicationsIn(table), new Set<S.Symbolic>()]
  for (const call of apps) {
    const [app] = table.routersIn(call.result) as [Router]
    // A function that is handed the application by unknown code can only mean the one that there is.
    const calls = table.routers.flatMap((each) =>
      each === app || (apps.length === 1 && each.type === application) ? each.calls : []
    )
    const made = (method: string) => calls.findLast(({ name, site }) => name === method && table.isReal(site))
    const [prefix, versioning] = [made("setGlobalPrefix"), made("enableVersioning")]
    const options = {
      prefix: prefix?.argument(0),
      excluded: S.fieldOf(prefix?.argument(1), "exclude"),
      versioning: versioning && (versioning.argument(0) ?? S.NONE)
    }
    if (S.itemsOf(options.excluded).some((each) => excludedPath(each) === undefined))
      prefix?.report("some of the paths that have no global prefix are not known")
    const { controllers, paths } = contentsOf(call)
    for (const [type, module] of controllers) addController(call, app, type, paths.get(module), options)
    for (const type of controllers.keys()) for (const each of lineageOf(type)) served.add(each)
  }
  // With no application in the project, nothing can add a prefix.
  for (const call of table.callsOf("@nestjs/common.Controller()")) {
    const [type, role] = [call.argument(0), apps.length === 0 ? "app" : "part"] as const
    if (type?.kind === "class" && !served.has(type))
      addController(call, call.create({ role, methods: {} }), type, undefined, {})
  }
}

export const nest: Framework = {
  name: "nestjs",
  modules: /^@nestjs\/(common|core)($|\.)/,
  calls: { "@nestjs/common.Controller": () => {}, [CREATE]: (call) => call.create(application) },
  types: {
    "@nestjs/common.INestApplication @nestjs/platform-express.NestExpressApplication @nestjs/platform-fastify.NestFastifyApplication":
      application
  },
  finish,
  syntax: (path) => expressSyntax(path).map((each) => each.replace(/\/+/g, "/").replace(/\/$/, "")),
  join: slashed
}
