import { lineageOf } from "../../../code/evaluation/Objects.js"
import * as S from "../../../code/evaluation/symbolic.js"
import type { SourceFile } from "../../../code/resolution/Workspace.js"
import { decoratorsOn, methodsOf } from "../../../code/routes/decorators.js"
import type { Framework } from "../../../code/routes/Framework.js"
import { braceSyntax, HOLE, slashed } from "../../../code/routes/paths.js"
import type { RouteTable } from "../../../code/routes/RouteTable.js"
import { propertiesOf } from "./springProperties.js"

const MAPPING = /^org\.springframework\.web\.bind\.annotation\.(Get|Post|Put|Patch|Delete|Request)Mapping\(\)$/
const CONTROLLER = /^org\.springframework\.(stereotype\.|web\.bind\.annotation\.Rest)Controller\(\)$/

/** The first of several declarations to have an annotation decides, as an interface's does for its implementation. */
const mappingOn = (declarations: ReadonlyArray<S.Symbolic>) =>
  declarations.flatMap((each) => decoratorsOn(each, MAPPING))[0]

const elementOf = (mapping: S.Outside | undefined, name: string) => S.itemsOf(mapping?.arguments?.keywords.get(name))

const pathsOf = (mapping: S.Outside | undefined) => {
  const paths = [...elementOf(mapping, "value"), ...elementOf(mapping, "path")]
  return paths.length === 0 ? "" : S.list(paths)
}

/** Fills each `${name}` and `${name:default}`. */
const filled = (text: string, property: (name: string) => string | undefined, depth = 0): string =>
  text.replace(/\$\{([^:{}]+)(?::((?:[^{}]|\{[^{}]*\})*))?\}/g, (_, name: string, fallback?: string) =>
    depth > 8 ? HOLE : filled(property(name) ?? fallback ?? HOLE, property, depth + 1)
  )

const addController = (table: RouteTable, type: S.Class, property: (name: string) => string | undefined): void => {
  const [lineage, site] = [lineageOf(type), { file: type.scope.frame.file, at: type.ast.start }]
  const syntax = (path: string) => braceSyntax(filled(path, property))
  const create = () => table.create(spring, { role: "app", methods: {} }, site)
  const [app, servlet, router, shared] = [create(), create(), create(), mappingOn(lineage)]
  const prefix =
    (property("server.servlet.context-path") ?? property("spring.webflux.base-path") ?? "") +
    (property("spring.mvc.servlet.path") ?? "")
  app.mounts.push({ router: servlet, path: prefix.replace(/\/+/g, "/").replace(/\/$/, ""), syntax, site })
  servlet.mounts.push({ router, path: pathsOf(shared), syntax, site })
  for (const [key, declarations] of methodsOf(type)) {
    const mapping = mappingOn(declarations)
    // Only the key that counts parameters tells overloads apart.
    if (mapping === undefined || !key.includes("/")) continue
    const verb = MAPPING.exec(mapping.name)![1]!
    const methods = [
      ...elementOf(shared, "method"),
      ...(verb === "Request" ? elementOf(mapping, "method") : [S.text(verb)])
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

const IS_CONTROLLER = /^(?:[\w.]+\.)?(Rest)?Controller\b/

const controllersIn = ({ facts }: SourceFile) =>
  facts.definitions.filter(
    ({ decorators, kind, signature }) =>
      kind === "class" && !/\babstract\b/.test(signature ?? "") && decorators?.some((each) => IS_CONTROLLER.test(each))
  )

export const spring: Framework = {
  name: "spring",
  modules:
    /^org\.springframework\.(web\.bind\.annotation|stereotype)($|\.((Rest)?Controller|\w+Mapping|RequestMethod)\b)/,
  chooses: (file) => controllersIn(file).length > 0,
  finish: (table, files) => {
    for (const file of files) table.interpreter.runTop(file)
    const properties = new Map<unknown, ReturnType<typeof propertiesOf>>()
    for (const type of [...table.interpreter.classes.values()]) {
      const { file } = type.scope.frame
      if (
        !files.includes(file) ||
        !controllersIn(file).some(({ name }) => name === type.ast.name) ||
        decoratorsOn(type, CONTROLLER).length === 0
      )
        continue
      const project = table.workspace.projectOf(file.path)
      if (!properties.has(project)) properties.set(project, propertiesOf(file, table.workspace))
      addController(table, type, properties.get(project)!)
    }
  },
  syntax: braceSyntax,
  join: slashed
}
