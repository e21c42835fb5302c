// Follows a path as the language does: from a module, through what it defines or imports, to what the path names.
import * as Effect from "effect/Effect"
import { literal } from "../../schemas/terms.js"
import type { GraphStore, QueryFailure } from "../store/GraphStore.js"
import { selectForNodes, selectRows } from "./queries.js"

type Steps = ReadonlyArray<string>

const named = (owners: Steps, name: string, pattern: string) =>
  Effect.map(
    selectForNodes<"node">(
      owners,
      (rows) => `SELECT DISTINCT ?node { VALUES ?owner ${rows} ${pattern} FILTER(?name = ${literal(name)}) }`
    ),
    (rows) => rows.map(({ node }) => node)
  )

const IMPORTED = "?owner code:hasImport ?import . ?import code:name ?name ; code:resolvesTo ?node ."
const DEFINED = "?owner code:contains|code:hasModule ?node . ?node code:name ?name ."

/** What a name means in some modules or types. What they define or import by name hides what a glob brings. */
const memberOf = (start: Steps, name: string): Effect.Effect<Steps, QueryFailure, GraphStore> =>
  Effect.gen(function* () {
    const seen = new Set(start)
    for (let owners = start; owners.length > 0;) {
      const found = [...(yield* named(owners, name, DEFINED)), ...(yield* named(owners, name, IMPORTED))]
      if (found.length > 0) return [...new Set(found)]
      owners = (yield* named(owners, "*", IMPORTED)).filter((owner) => seen.size < seen.add(owner).size)
    }
    return []
  })

/** What a path means in some modules. */
export const namedIn = (modules: Steps, steps: Steps) => Effect.reduce(steps, modules, memberOf)

type ModuleRow = Readonly<Record<"module" | "qualified", string>> & { readonly project?: string | undefined }

const stepsIn = (path: string): Steps => path.split(/::|[./]/).filter(Boolean)

/** A folder's `index` stands for the folder, and a package's name for its `src`. */
const spellingsOf = ({ module, project, qualified }: ModuleRow): ReadonlyArray<Steps> => {
  if (!/\.[cm]?[jt]sx?$/i.test(module)) return [stepsIn(qualified)]
  const folder = qualified.replace(/(^|\/)index$/, "")
  const inPackage = project === undefined ? [] : [`${project}/${folder.replace(/^(.*\/)?(src|lib)(\/|$)/, "")}`]
  return [qualified, folder, ...inPackage].map(stepsIn)
}

/** What a path names, if it starts with the whole name of a module. The longest such name that leads anywhere counts. */
export const namedByPath = (steps: Steps) =>
  Effect.gen(function* () {
    const owners = steps.slice(0, -1)
    if (owners.length === 0) return []
    const modules = yield* selectRows<"module" | "qualified", "project">(
      `SELECT * { ?module a code:Module ; code:qualifiedName ?qualified
        FILTER(${[...owners, "index"].map((step) => `STRENDS(?qualified, ${literal(step)})`).join(" || ")})
        OPTIONAL { ?module code:inProject/code:name ?project } }`
    )
    for (let length = owners.length; length > 0; length--) {
      const head = owners.slice(0, length).join()
      const starts = modules.flatMap((row) => (spellingsOf(row).some((each) => each.join() === head) ? row.module : []))
      const nodes = yield* namedIn(starts, steps.slice(length))
      if (nodes.length > 0) return nodes
    }
    return []
  })
