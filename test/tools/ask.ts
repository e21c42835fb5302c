import { it } from "@effect/vitest"
import * as Effect from "effect/Effect"
import * as ManagedRuntime from "effect/ManagedRuntime"
import { app } from "../support/app.js"
import { folderWith, writeFiles } from "../support/files.js"
import { commit, git } from "../support/git.js"
import { Tools } from "../support/tools.js"

/** Fixtures take turns in one store for each test file, since starting an engine costs more than loading one. */
const runtime = ManagedRuntime.make(app({ follow: "check" }))

export const loaded = (path) =>
  Effect.acquireRelease(Tools.loadCode.call({ path }), () => Effect.orDie(Tools.unload.call({ path })))

/** A test with a fixture loaded. `body` is given its folder. */
export const withCode = (name, fixture, body) =>
  it(name, () =>
    folderWith(fixture).pipe(
      Effect.tap(loaded),
      Effect.flatMap((path) => Effect.gen(() => body(path))),
      Effect.scoped,
      runtime.runPromise
    )
  )

/** A test of the lines that change_impact gives after the list of files, once `edit` is made to a committed fixture. */
export const afterEdit = (name, fixture, edit, check, prepare = Effect.void) =>
  withCode(name, fixture, function* (path) {
    git(path, "init", "-q")
    commit(path, "Start")
    yield* prepare
    if (typeof edit === "function") edit(path)
    else writeFiles(path, edit)
    const { text } = yield* Tools.changeImpact.call({ path })
    check(
      text
        .replace(/^.*\n(  .*\n)*/, "")
        .split("\n")
        .slice(0, -1)
    )
  })

/** States a likely call between the functions of these names, until the test ends. */
export const mayCall = (caller, callee) => {
  const update = (verb) =>
    Tools.sparqlUpdate.call({
      update: `${verb} { ?f code:mayCall ?g } WHERE { ?f a code:Function ; code:name "${caller}" . ?g code:name "${callee}" }`
    })
  return Effect.acquireRelease(update("INSERT"), () => Effect.orDie(update("DELETE")))
}

export const linesOf = (tool, input) => Effect.map(tool.call(input), ({ text }) => text.split("\n"))

/** The second block, without the note on where paths start. */
export const notesOf = (tool, input) =>
  Effect.map(tool.call(input), ({ notes }) => notes.filter((note) => !note.startsWith("Paths start")))

/** A test with a fixture and its history loaded: the commit "Start", then "Edit 1" and so on. */
export const withHistory = (name, fixture, edits, body, symbols = true) =>
  withCode(name, fixture, function* (path) {
    git(path, "init", "-q")
    commit(path, "Start")
    edits.forEach((files, at) => commit(path, `Edit ${at + 1}`, files))
    yield* Tools.loadGitHistory.call({ path, symbols })
    yield* body(path)
  })
