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
  /** Empty unless asked for. */
  readonly functions: ReadonlySet<string>
}

export const loadedCode = (
  store: GraphStore.Service,
  root: string,
  options: { readonly withFunctions: boolean }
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
    const functions = options.withFunctions
      ? yield* select<"function">(
          store,
          `SELECT ?function { ${inRepository} ?function code:definedIn ?module ; a code:Function }`
        )
      : []
    const withModulesHere = new Set(modules.map(({ project }) => project))
    // A submodule's projects have a history of their own. A folder that is in no repository takes those of its files.
    const belongs = ({ folder, project }: (typeof projects)[number]) =>
      (isWithin(root, folder) || withModulesHere.has(project)) && (repositoryAround(folder)?.root ?? root) === root
    return {
      modules: new Map(
        modules.flatMap(({ module, path }) => {
          const iri = asIri(module)
          return iri === undefined ? [] : [[relativeTo(root, path), iri]]
        })
      ),
      projects: projects.filter(belongs).flatMap(({ project }) => asIri(project) ?? []),
      functions: new Set(functions.map((row) => row.function))
    }
  })
