import { messageOf } from "../../../schemas/errors.js"
import { grouped } from "../../../schemas/grouped.js"
import type { Iri } from "../../../schemas/terms.js"
import { Triples } from "../../../schemas/Triples.js"
import { type Write, writesIn } from "../evaluation/Assignments.js"
import type { Programs } from "../evaluation/Programs.js"
import { routeIri, unknownRouteIri } from "../graph/identifiers.js"
import type { LanguageGraph } from "../graph/LanguageGraph.js"
import { type LazyPart, lazyPart } from "../graph/LazyPart.js"
import { Index } from "../resolution/Index.js"
import { Input } from "../resolution/Memo.js"
import type { SourceFile } from "../resolution/Workspace.js"
import { flatten, type KnownRoute, type UnknownRoute } from "./flatten.js"
import { RouteTable } from "./RouteTable.js"
import { type Selection, Selector } from "./selection.js"

/** The routes that one file declares. */
export interface FileRoutes {
  readonly path: string
  readonly part: LazyPart
  readonly count: number
  readonly unknown: ReadonlyArray<{ readonly line: number; readonly reason: string }>
}

/** One language's routes in one root. They are found again only after an edit to a file that their evaluation read. */
export class RouteGraph {
  readonly #selector: Selector
  readonly #selected = new Input()
  readonly #routes
  readonly #writes: Index<string, Write>
  /** The paths of the files that were last selected. */
  #key = ""

  constructor(private readonly graph: LanguageGraph) {
    this.#selector = new Selector(graph.resolver, graph.loader.frameworks ?? [])
    this.#writes = new Index(graph.workspace.memo)
    this.#routes = graph.workspace.memo.keyed((programs: Programs, selection: Selection) =>
      this.#evaluate(programs, selection)
    )
  }

  async find(): Promise<ReadonlyArray<FileRoutes>> {
    const selection = this.graph.loader.frameworks && this.#selector.select()
    const programs = selection && (await this.graph.programs())
    if (selection === undefined || programs === undefined) return []
    const lists = [selection.files, ...selection.chosen.values()].map((files) => files.map(({ path }) => path))
    const key = JSON.stringify([selection.frameworks.map(({ name }) => name), lists])
    if (key !== this.#key) this.graph.workspace.memo.invalidate(this.#selected)
    this.#key = key
    const writes = selection.all.flatMap((file) => [...writesIn(file).values()].flat())
    this.#writes.replace(writes.map((write) => [write.name, write]))
    return this.#routes(programs, selection)!
  }

  #evaluate(programs: Programs, { chosen, files, frameworks }: Selection): ReadonlyArray<FileRoutes> {
    this.graph.workspace.memo.read(this.#selected)
    const read = [...files, ...[...chosen.values()].flat()]
    for (const { path } of read) this.graph.workspace.file(path)
    try {
      const table = new RouteTable(programs, frameworks, new Set(files), (name) => this.#writes.get(name))
      table.run(chosen)
      const { known, unknown } = flatten(table)
      const byFile = grouped([...known, ...unknown], ({ site }) => site.file)
      return Array.from(byFile, ([file, routes]) => this.#write(programs, file, routes))
    } catch (thrown) {
      const reason = `the ${this.graph.loader.id} code has no routes, since finding them failed: ${messageOf(thrown)}`
      return [
        this.#write(programs, read[0]!, [
          { framework: frameworks[0]!.name, site: { file: read[0]!, at: 0 }, handlers: [], reason }
        ])
      ]
    }
  }

  #write(programs: Programs, file: SourceFile, routes: Array<KnownRoute | UnknownRoute>): FileRoutes {
    const { naming } = this.graph
    const [module, triples] = [naming.node({ file })!, new Triples()]
    const unknown: Array<FileRoutes["unknown"][number]> = []
    const groups = grouped(
      routes.sort((one, other) => one.site.at - other.site.at),
      (route) => ("reason" in route ? `${route.site.at} ${route.reason}` : `${route.method} ${route.path}`)
    )
    for (const group of groups.values()) {
      const route = group[0]!
      const line = route.site.at === 0 ? 1 : programs.of(file).lines.lineAt(route.site.at)
      let node: Iri
      if ("reason" in route) {
        node = unknownRouteIri(module, unknown.push({ line, reason: route.reason }))
        triples.type(node, "code:UnknownRoute").text(node, "code:unknownBecause", route.reason)
      } else {
        node = routeIri(module, route.method, route.path)
        triples
          .type(node, "code:Route")
          .text(node, "code:httpMethod", route.method)
          .text(node, "code:routePath", route.path)
          .flag(node, "code:matchesRest", route.matchesRest)
      }
      triples
        .text(node, "code:framework", route.framework)
        .link(node, "code:definedIn", module)
        .integer(node, "code:startLine", line)
      for (const [handler, [first]] of grouped(
        group.flatMap(({ handlers }) => handlers),
        naming.node
      ))
        triples.link(node, first!.isAnonymous ? "code:handledIn" : "code:handledBy", handler)
      const anonymous = group.flatMap(({ handlers }) => handlers.filter(({ isAnonymous }) => isAnonymous))
      const ranges = anonymous.map(({ file, span: { start, end = start } }) =>
        [start, end].map((offset) => programs.of(file).lines.lineAt(offset)).join("-")
      )
      triples.texts(node, "code:handlerLines", ranges)
    }
    const part = lazyPart(`routes:${file.path}`, triples, () => triples, true)
    return { path: file.path, part, count: groups.size - unknown.length, unknown }
  }
}
