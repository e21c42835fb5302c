// The call in `LIMIT = compute()`, or in a decorator, is made by the file. What it changes is the constant, the field or the
// decorated definition, so the search for what a change affects must go on from there.
import { groupBy } from "effect/Array"
import * as Effect from "effect/Effect"
import { GraphStore } from "../store/GraphStore.js"
import { selectForNodes } from "./queries.js"
import { sitesIn } from "./sites.js"
import type { Edge, Step } from "./useGraph.js"

const initialisedBy = (edges: ReadonlyArray<Edge>) =>
  Effect.gen(function* () {
    const calls = edges.filter(({ link, user }) => link === "call" && user.includes("#module/"))
    if (calls.length === 0) return []
    // A module may be a part of a file.
    const homes = yield* selectForNodes<"file">(
      new Set(calls.map(({ user }) => user)),
      (rows) => `SELECT ?file { VALUES ?module ${rows} ?module code:definedIn ?file }`
    )
    const files = [...calls.map(({ user }) => user), ...homes.map(({ file }) => file)]
    const sites = yield* sitesIn(yield* GraphStore, files, new Set(calls.map(({ used }) => used)))
    const inside = groupBy(
      sites.filter(({ caller, user }) => caller !== user),
      ({ caller, target }) => `${caller} ${target}`
    )
    return calls.flatMap((call) =>
      (inside[`${call.user} ${call.used}`] ?? []).map(({ user }): Edge => ({
        ...call,
        to: user,
        user,
        link: "reference"
      }))
    )
  })

/** Adds to a step of users the definitions that the files' calls among them help to make. */
export const withInitialised =
  (step: Step): Step =>
  (nodes) =>
    Effect.flatMap(step(nodes), (edges) => Effect.map(initialisedBy(edges), (more) => [...edges, ...more]))
