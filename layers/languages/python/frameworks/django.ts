import { declaredMember } from "../../../code/evaluation/Objects.js"
import * as S from "../../../code/evaluation/symbolic.js"
import type { SourceFile } from "../../../code/resolution/Workspace.js"
import type { Framework } from "../../../code/routes/Framework.js"
import { angleSyntax, concatenated, regexSyntax } from "../../../code/routes/paths.js"
import type { Piece, Router } from "../../../code/routes/Router.js"
import type { RouteTable } from "../../../code/routes/RouteTable.js"
import { handlersOf, hasForeignBase, isAllowed } from "./djangoViews.js"
import { asViewIn, viewClassOf } from "./views.js"

const PATTERN = /^django\.(?:conf\.)?urls\.(?:conf\.)?(path|re_path|url)\(\)$/
const INCLUDE = /^django\.(conf\.)?urls\.(conf\.)?include\(\)$/
const MAX_DEPTH = 32

const defines = ({ facts }: SourceFile, name: string) => facts.scopes[0]!.bindings.some((each) => each.name === name)

/** Reads URL patterns into routers. Each module's are read once. */
class Patterns {
  readonly modules = new Map<SourceFile, Router>()

  constructor(private readonly table: RouteTable) {}

  ofModule(file: SourceFile, role: "app" | "part" = "part"): Router {
    const known = this.modules.get(file)
    if (known !== undefined) return known
    const at = file.facts.definitions.find(({ name }) => name === "urlpatterns")?.start ?? 0
    const router = this.table.create(django, { role, methods: {} }, { file, at })
    this.modules.set(file, router)
    this.#add(router, this.table.exported(file, "urlpatterns") ?? S.UNKNOWN, router.site, 0)
    return router
  }

  /** Adds a pattern, or whatever holds patterns: a list, a module or its name, an `include`, or a router's `urls`. */
  #add(router: Router, value: S.Deferred | undefined, site: S.Site, depth: number): void {
    for (const each of S.itemsOf(value)) {
      const given = each.kind === "outside" ? each.arguments : undefined
      const name = each.kind === "outside" ? each.name : ""
      const file = moduleOf(this.table, each, site.file)
      const mounted = file ? [this.ofModule(file)] : this.table.routersIn(ownerOfUrls(each))
      const inner = (held: S.Deferred | undefined) => this.#add(router, held, site, depth + 1)
      if (depth > MAX_DEPTH) router.lost.push(site)
      else if (mounted.length > 0) router.mounts.push(...mounted.map((other) => ({ router: other, site })))
      else if (each.kind === "outside" && PATTERN.test(name)) this.#addPattern(router, each, depth)
      else if (INCLUDE.test(name)) inner(withoutNamespace(S.argumentOf(given!, 0, "arg")))
      else if (name.endsWith(".format_suffix_patterns()")) inner(S.argumentOf(given!, 0, "urlpatterns"))
      // Its patterns are also served below a prefix for each language.
      else if (name.endsWith(".i18n_patterns()"))
        this.#add(this.#group(router, { path: "<language>/", site }), S.list([...given!.given]), site, depth + 1)
      else if (each.kind === "template") each.parts.forEach((part) => typeof part === "string" || inner(part))
      else if (each.kind === "list") inner(each)
      else if (!/\.static\.static\(\)$|\.staticfiles_urlpatterns\(\)$/.test(name))
        router.lost.push((each.kind === "outside" && each.site) || site)
    }
  }

  #addPattern(router: Router, { arguments: given, name, site }: S.Outside, depth: number): void {
    const syntax = PATTERN.exec(name)![1] === "path" ? angleSyntax : regexSyntax
    const piece = { path: S.argumentOf(given!, 0, "route"), syntax, site: site! }
    const view = S.argumentOf(given!, 1, "view")
    const isInclude =
      view?.kind === "list" || (view?.kind === "outside" && (INCLUDE.test(view.name) || view.key === "urls"))
    if (isInclude) return this.#add(this.#group(router, piece), withoutNamespace(view), site!, depth + 1)
    const asView = asViewIn(view)
    if (asView === undefined) return void router.routes.push({ ...piece, handler: view })
    const [type, actions] = [viewClassOf(asView), S.argumentOf(asView.arguments!, 0, "actions")]
    const handlers =
      actions?.kind === "struct"
        ? new Map(
            Array.from(actions.fields, ([method, action]) => [method, declaredMember(type, S.textOf(action) ?? "")])
          )
        : handlersOf(type)
    for (const [methods, handler] of handlers)
      if (isAllowed(type, methods)) router.routes.push({ ...piece, methods, handler })
    if (handlers.size === 0) router.routes.push({ ...piece, handler: declaredMember(type, "dispatch") })
    else if (hasForeignBase(type))
      this.table.report(django, site!, "a base of the view is not loaded, and may answer more methods")
  }

  #group(parent: Router, piece: Piece): Router {
    const router = this.table.create(django, { role: "part", methods: {} }, piece.site)
    parent.mounts.push({ ...piece, router })
    return router
  }
}

/** The `router` of `router.urls` and of `router.get_urls()`. */
const ownerOfUrls = (value: S.Symbolic): S.Outside | undefined => {
  const member = value.kind === "outside" ? (value.arguments ? value.of : value) : undefined
  return /^(get_)?urls$/.test(member?.key ?? "") ? member!.of : undefined
}

/** The patterns in `(patterns, "app_name")`. */
const withoutNamespace = (value: S.Symbolic | undefined) =>
  value?.kind === "list" && S.textOf(value.items[1]) !== undefined ? value.items[0] : value

const moduleOf = (table: RouteTable, value: S.Symbolic, from: SourceFile): SourceFile | undefined => {
  const name = S.textOf(value)
  const module = name === undefined ? value : S.force(table.interpreter.modules.imported(from, name))
  return module.kind === "namespace" && module.value.kind === "module" ? module.value.file : undefined
}

const settingsIn = ({ workspace }: RouteTable) =>
  workspace
    .paths()
    .flatMap((path) =>
      /settings|conf/.test(path) && defines(workspace.file(path)!, "ROOT_URLCONF") ? workspace.file(path)! : []
    )

export const django: Framework = {
  name: "django",
  modules: /^django\.(conf\.)?urls($|\.)/,
  chooses: (file) => defines(file, "ROOT_URLCONF") || defines(file, "urlpatterns"),
  finish: (table, files) => {
    const patterns = new Patterns(table)
    const roots = files.flatMap((file) =>
      defines(file, "ROOT_URLCONF")
        ? S.itemsOf(table.exported(file, "ROOT_URLCONF")).flatMap((name) => moduleOf(table, name, file) ?? [])
        : []
    )
    for (const file of roots) patterns.ofModule(file, "app")
    // With no settings, the root is the module that nothing includes, unless it is a reusable app's.
    const isRoot = (file: SourceFile) => roots.length === 0 && !defines(file, "app_name")
    for (const file of files) if (defines(file, "urlpatterns")) patterns.ofModule(file, isRoot(file) ? "app" : "part")
  },
  setting: (name, table) => {
    const [, key] = /^django\.conf\.settings\.(\w+)$/.exec(name) ?? []
    const values = key === undefined ? [] : settingsIn(table).flatMap((file) => table.exported(file, key) ?? [])
    return values.length === 0 ? undefined : S.either(values)
  },
  syntax: angleSyntax,
  join: concatenated
}
