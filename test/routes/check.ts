import { expect, it } from "@effect/vitest"
import * as Effect from "effect/Effect"
import * as ManagedRuntime from "effect/ManagedRuntime"
import { app, rows } from "../support/app.js"
import { folderWith } from "../support/files.js"
import { Tools } from "../support/tools.js"

/** Each route as `GET /path > handler`, or `in` what holds its handler; each unknown one as `path:line reason`. */
export const routes = Effect.map(
  rows(`SELECT * {
    ?route code:framework [] ; code:startLine ?line ; code:definedIn/code:relativePath ?file
    OPTIONAL { ?route code:httpMethod ?method ; code:routePath ?path }
    OPTIONAL { ?route code:matchesRest ?rest }
    OPTIONAL { ?route code:unknownBecause ?reason }
    OPTIONAL { ?route code:handledBy/code:name ?by }
    OPTIONAL { ?route code:handledIn/code:name ?within } }`),
  (found) =>
    found
      .map(({ by, file, line, method, path, reason, rest, within }) =>
        [
          reason ? `${file}:${line} ${reason}` : `${method} ${path}`,
          rest && "and below",
          by && `> ${by}`,
          within && `in ${within}`
        ]
          .filter(Boolean)
          .join(" ")
      )
      .sort()
)

const runtime = ManagedRuntime.make(app({ follow: "never" }))

/** A test that loads a fixture, and expects exactly these routes. */
export const check = (name, fixture, expected) =>
  it(name, () =>
    Effect.gen(function* () {
      const path = yield* folderWith(fixture)
      yield* Effect.acquireRelease(Tools.loadCode.call({ path }), () => Effect.orDie(Tools.unload.call({ path })))
      expect(yield* routes).toEqual(expected.toSorted())
    }).pipe(Effect.scoped, runtime.runPromise)
  )
