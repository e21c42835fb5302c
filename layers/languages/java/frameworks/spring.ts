import type { Definition } from "../../../../schemas/facts.js"
import { lineageOf } from "../../../code/evaluation/Objects.js"
import * as S from "../../../code/evaluation/symbolic.js"
import type { SourceFile } from "../../../code/resolution/Workspace.js"
import { decoratorsOf, decoratorsOn, methodsOf } from "../../../code/routes/decorators.js"
import type { Framework, RouterType } from "../../../code/routes/Framework.js"
import { braceSyntax, HOLE, slashed } from "../../../code/routes/paths.js"
import type { FrameworkCall } from "../../../code/routes/FrameworkCall.js"
import type { PathValue } from "../../../code/routes/Router.js"
import type { RouteTable } from "../../../code/routes/RouteTable.js"
import { filled, moduleOf, propertiesOf, type Property } from "./springProperties.js"

const MAPPING =
  /^org\.springframework\.web\.(?:bind|service)\.annotation\.(Get|Post|Put|Patch|Delete|Request|Http)(?:Mapping|Exchange)\(\)$/
const CONTROLLER = /^org\.springframework\.(stereotype\.|web\.bind\.annotation\.Rest)Controller\(\)$/
const CONFIGURERS =
  "org.springframework.web.servlet.config.annotation.PathMatchConfigurer org.springframework.web.reactive.config.PathMatchConfigurer"

const configurer: RouterType = { role: "part", chains: /^set/, methods: { addPathPrefix: () => {} } }

/** A class or a method, and then the project's own annotations on it, whose annotations count as its own. */
const annotatedBy = (subject: S.Symbolic): ReadonlyArray<S.Symbolic> => [
  subject,
  ...decoratorsOf(subject)
    .flatMap(S.alternativesOf)
    .flatMap((each) => (each.kind === "struct" && each.type) || [])
]

/** The first of several declarations to have a mapping decides, as an interface's does for its implementation. */
const mappingOn = (declarations: ReadonlyArray<S.Symbolic>): S.Outside | undefined =>
  declarations.flatMap((declaration) => {
    const composed = decoratorsOf(declaration)
      .flatMap(S.alternativesOf)
      .flatMap((each) => {
        if (each.kind !== "struct" || each.type === undefined) return []
        // The project's annotation may pass its own elements on, under any names.
        const keywords = new Map([["value", S.UNKNOWN]])
        return decoratorsOn(each.type, MAPPING).map((mapping) => ({
          ...mapping,
          arguments: each.fields.size > 0 ? { given: [], keywords } : mapping.arguments,
          site: siteOf(declaration)
        }))
      })
    return [...decoratorsOn(declaration, MAPPING), ...composed]
  })[0]

const siteOf = (declaration: S.Symbolic): S.Site | undefined =>
  "ast" in declaration ? { file: declaration.scope.frame.file, at: declaration.ast.start } : undefined

const elementOf = (mapping: S.Outside | undefined, name: string) => S.itemsOf(mapping?.arguments?.keywords.get(name))

const pathsOf = (mapping: S.Outside | undefined) => {
  const paths = ["value", "path", "url"].flatMap((name) => elementOf(mapping, name))
  return paths.length === 0 ? "" : S.list(paths)
}

/** The prefix that the first fitting `addPathPrefix` gives a controller. */
const addedPrefix = (type: S.Class, calls: ReadonlyArray<FrameworkCall>): PathValue => {
  const annotations = annotatedBy(type).flatMap(decoratorsOf).flatMap(S.alternativesOf)
  const fits = (test: S.Symbolic | undefined): boolean | undefined => {
    if (test?.kind !== "outside" || !/HandlerTypePredicate\.\w+\(\)$/.test(test.name)) return undefined
    const given = test.arguments!.given.map(S.force)
    const isWanted = (each: S.Symbolic) =>
      given.includes((each.kind === "struct" && each.type) || S.NONE) ||
      given.some((wanted) => wanted.kind === "outside" && each.kind === "outside" && each.name === `${wanted.name}()`)
    if (test.of!.key === "forAnnotation") return annotations.some(isWanted)
    const folders = given.flatMap((each) => S.textOf(each)?.replaceAll(".", "/") ?? [])
    if (test.of!.key !== "forBasePackage" || folders.length < given.length) return undefined
    return folders.some((folder) => `/${type.scope.frame.file.path}`.includes(`/${folder}/`))
  }
  const first = calls.find((call) => fits(call.argument(1)) !== false)
  return first && (fits(first.argument(1)) ? first.argument(0) : S.UNKNOWN)
}

const addController = (table: RouteTable, type: S.Class, property: Property, added: PathValue): void => {
  const [lineage, site] = [lineageOf(type), { file: type.scope.frame.file, at: type.ast.start }]
  const syntax = (path: string) => braceSyntax(filled(path, property).replace(/#\{[^}]*\}/g, HOLE))
  const shared = mappingOn(lineage)
  const servlet =
    (property("server.servlet.context-path") ?? property("spring.webflux.base-path") ?? "") +
    (property("spring.mvc.servlet.path") ?? "")
  const router = table.create(spring, { role: "app", methods: {} }, site)
  // From the innermost prefix outwards.
  let inner = router
  for (const path of [pathsOf(shared), added, servlet.replace(/\/+/g, "/").replace(/\/$/, "")]) {
    const outer = table.create(spring, router.type, site)
    outer.mounts.push({ router: inner, path, syntax, site })
    inner = outer
  }
  for (const [key, declarations] of methodsOf(type)) {
    const mapping = mappingOn(declarations)
    // Only the key that counts parameters tells overloads apart.
    if (mapping === undefined || !key.includes("/")) continue
    const verb = MAPPING.exec(mapping.name)![1]!
    const methods = [
      ...elementOf(shared, "method"),
      ...(verb === "Request" || verb === "Http" ? elementOf(mapping, "method") : [S.text(verb)])
    ]
    router.routes.push({
      methods: methods.length === 0 ? "ANY" : S.list(methods),
      path: pathsOf(mapping),
      syntax,
      handler: declarations[0],
      site: mapping.site!
    })
  }
  // An interface that is generated from an OpenAPI description is not among the sources.
  const isForeign = (base: S.Symbolic) =>
    base.kind === "unknown" || (base.kind === "outside" && !/^(java|jakarta|org\.springframework)/.test(base.name))
  if (router.routes.length === 0 && lineage.some(isForeign))
    table.report(spring, site, "the controller's mappings are in a type that is not loaded")
}

const isAnnotated = ({ decorators }: Definition, name: RegExp) =>
  decorators?.some((each) => name.test(/^(?:\w+\.)*(\w*)/.exec(each)![1]!)) === true

/** The classes that may be controllers, by an annotation of Spring's or of the project's. */
const controllersIn = ({ facts: { definitions } }: SourceFile) => {
  const hasMappings = definitions.some((each) => isAnnotated(each, /(Mapping|Exchange)$/))
  return definitions.filter(
    (each) =>
      each.kind === "class" &&
      !/\babstract\b|@interface/.test(each.signature ?? "") &&
      isAnnotated(each, hasMappings ? /./ : /Controller$/)
  )
}

const isApplication = ({ facts }: SourceFile) =>
  facts.definitions.some((each) => isAnnotated(each, /^SpringBootApplication$/))

/** The methods that declare routes as code, which is not followed. */
const functionalIn = ({ facts }: SourceFile) =>
  facts.definitions.filter(
    ({ kind, signature }) => kind === "function" && /\bRouterFunction<[^(]*\(/.test(signature ?? "")
  )

const finish = (table: RouteTable, files: ReadonlyArray<SourceFile>): void => {
  const { interpreter, workspace } = table
  for (const file of files) interpreter.runTop(file)
  for (const file of files)
    for (const { start } of functionalIn(file))
      table.report(spring, { file, at: start }, "the routes of a RouterFunction are not followed")
  const applications = [...new Set(files.filter(isApplication).map((file) => moduleOf(file, workspace)))]
  const prefixes = table.routers.flatMap(({ calls, type }) => (type.methods === configurer.methods ? calls : []))
  const [chosen, properties] = [new Set(files), new Map<string, Property>()]
  for (const type of [...interpreter.classes.values()]) {
    const { file } = type.scope.frame
    if (!chosen.has(file) || !controllersIn(file).some(({ name }) => name === type.ast.name)) continue
    if (annotatedBy(type).every((each) => decoratorsOn(each, CONTROLLER).length === 0)) continue
    // A module that is no application serves through those that are.
    const module = moduleOf(file, workspace)
    const servers = applications.length === 0 || applications.includes(module) ? [module] : applications
    if (!properties.has(module)) properties.set(module, propertiesOf(servers, workspace))
    const own = prefixes.filter(({ site }) => {
      const origin = moduleOf(site.file, workspace)
      return servers.includes(origin) || !applications.includes(origin)
    })
    addController(table, type, properties.get(module)!, addedPrefix(type, own))
  }
}

export const spring: Framework = {
  name: "spring",
  modules:
    /^org\.springframework\.(web\.((bind|service)\.annotation|(servlet|reactive)\.(config|function))|stereotype($|\.Controller))/,
  types: { [CONFIGURERS]: configurer },
  chooses: (file) => controllersIn(file).length > 0 || isApplication(file) || functionalIn(file).length > 0,
  finish,
  syntax: braceSyntax,
  join: slashed
}
