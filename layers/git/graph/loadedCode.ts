import * as Array from "effect/Array"
import * as Effect from "effect/Effect"
import { join, sep } from "node:path"
import { asIri, type Iri, literal } from "../../../schemas/terms.js"
import { isWithin, relativeTo } from "../../files/paths.js"
import { repositoryAround } from "../../files/repository/location.js"
import type * as GraphStore from "../../store/GraphStore.js"
import { select } from "../../store/select.js"

/** The nodes of loaded code that a repository's history links to. */
export interface LoadedCode {
  /** By path in the repository. */
  readonly modules: ReadonlyMap<string, Iri>
  readonly projects: ReadonlyArray<Iri>
}

const MODULES_PER_QUERY = 200

/** The IRIs of all that is defined in `modules`. */
export const loadedDefinitions = (
  store: GraphStore.Service,
  modules: Iterable<Iri>
): Effect.Effect<ReadonlySet<string>, GraphStore.QueryFailure> =>
  Effect.forEach(Array.chunksOf(modules, MODULES_PER_QUERY), (batch) =>
    select<"definition">(
      store,
      `SELECT ?definition { VALUES ?module { ${batch.map((module) => `<${module}>`).join(" ")} } ?definition code:definedIn ?module }`
    )
  ).pipe(Effect.map((batches) => new Set(batches.flat().map(({ definition }) => definition))))

export const loadedCode = (
  store: GraphStore.Service,
  root: string
): Effect.Effect<LoadedCode, GraphStore.QueryFailure> =>
  Effect.gen(function* () {
    const inRepository = `?module a code:Module ; code:filePath ?path . FILTER(STRSTARTS(?path, ${literal(join(root, sep))}))`
    const modules = yield* select<"module" | "path", "project">(
      store,
      `SELECT ?module ?path ?project { ${inRepository} OPTIONAL { ?module code:inProject ?project } } ORDER BY ?module`
    )
    const projects = yield* select<"project" | "folder">(
      store,
      "SELECT ?project ?folder { ?project code:rootPath ?folder } ORDER BY ?project"
    )
    const withModulesHere = new Set(modules.map(({ project }) => project))
    // A submodule's projects have a history of their own. A folder that is in no repository takes those of its files.
    const belongs = ({ folder, project }: (typeof projects)[number]) =>
      (isWithin(root, folder) || withModulesHere.has(project)) && (repositoryAround(folder)?.root ?? root) === root
    const byPath = new Map(
      modules.flatMap(({ module, path }) => {
        const iri = asIri(module)
        return iri === undefined ? [] : [[relativeTo(root, path), iri]]
      })
    )
    return {
      modules: byPath,
      projects: projects.filter(belongs).flatMap(({ project }) => asIri(project) ?? [])
    }
  })
