import { describe, expect, it } from "@effect/vitest"
import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import { readdirSync, readFileSync, renameSync, symlinkSync } from "node:fs"
import { join, win32 } from "node:path"
import * as Sources from "../../layers/sources/Sources.js"
import { recursiveWatcher } from "../../layers/sources/watching/recursiveWatcher.js"
import { WatchSystem } from "../../layers/sources/watching/Watcher.js"
import { GraphStore } from "../../layers/store/GraphStore.js"
import { app } from "../support/app.js"
import { folderWith, writeFiles } from "../support/files.js"
import { fsEvents } from "../support/fsEvents.js"

let kinds = 0

/** Sources of their own on `system`, with a provider whose summary is the text of a root's `.txt` files. */
const sourcesOn = (system?) =>
  Effect.gen(function* () {
    const store = yield* GraphStore
    const sources = yield* system ? Effect.provideService(Sources.make, WatchSystem, system) : Sources.make
    const kind = `text${kinds++}`
    const textIn = (context, folder) => {
      context.watch(folder, (name) => !name.endsWith(".log"))
      return readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
        const path = join(folder, entry.name)
        return entry.isDirectory() ? textIn(context, path) : path.endsWith(".txt") ? readFileSync(path, "utf8") : []
      })
    }
    const read = (context) =>
      Effect.suspend(() => {
        const summary = textIn(context, context.path).join(" ")
        return context.write((writer) => writer.describe({ summary, state: null }))
      })
    yield* sources.register({ kind, refresh: read })
    const ours = (records) => records.find((record) => record.kind === kind)
    return {
      load: (path) => sources.load({ kind, path }, read),
      unload: sources.unload,
      ask: Effect.map(sources.list, ours),
      stored: Effect.map(store.sources, ours)
    }
  })

const loadedOn = (system?) =>
  Effect.gen(function* () {
    const root = yield* folderWith({ "a/b/one.txt": "1", "c/two.txt": "2" })
    const sources = yield* sourcesOn(system)
    yield* sources.load(root)
    return { root, ...sources }
  })

const withoutEvents = (platform, watch = () => ({ close: () => {} })) => ({ platform, watch })
const refuse = () => {
  throw Object.assign(new Error("no watches left"), { code: "ENOSPC" })
}

it.layer(Layer.fresh(app({ follow: "watch" })), { excludeTestServices: true })("following the disk", (it) => {
  for (const [name, system] of Object.entries({
    "this system": () => undefined,
    "macOS, whose events are late": fsEvents,
    "macOS, when it drops events": () => Object.assign(fsEvents(), { isDropping: true }),
    "macOS, when its watches fail": () => fsEvents({ maxPaths: 0 }),
    "Windows, before its events come": () => withoutEvents("win32"),
    "Linux, with no watches left": () => withoutEvents("linux", refuse),
    FreeBSD: () => withoutEvents("freebsd")
  })) {
    it.scoped(`an answer reflects the edit just before it on ${name}`, () =>
      Effect.gen(function* () {
        const { root, ask } = yield* loadedOn(system())
        for (let edit = 0; edit < 5; edit++) {
          writeFiles(root, { "a/b/one.txt": `${edit}`, [`new${edit}/three.txt`]: "3" })
          expect((yield* ask).summary).toBe(`${edit} 2${" 3".repeat(edit + 1)}`)
        }
      })
    )
  }

  it.scoped("macOS refreshes after an edit without being asked", () =>
    Effect.gen(function* () {
      const { root, stored } = yield* loadedOn(fsEvents())
      writeFiles(root, { "a/b/one.txt": "edited" })
      const after = yield* Effect.repeat(Effect.delay(stored, 20), { until: ({ summary }) => summary !== "1 2" })
      expect(after.summary).toBe("edited 2")
    })
  )

  it.scoped("macOS watches a tree with more folders than it allows watches", () =>
    Effect.gen(function* () {
      const system = fsEvents({ maxPaths: 1 })
      const { root, ask } = yield* loadedOn(system)
      yield* ask
      expect([(yield* ask).freshness, system.folders()]).toEqual(["watched", [root]])
    })
  )

  for (const platform of ["darwin", "linux"]) {
    it.scoped(`a watch that failed on ${platform} is reported, and is tried again only by a load`, () =>
      Effect.gen(function* () {
        const system = Object.assign(fsEvents(), { platform })
        const { root, ask, load } = yield* loadedOn(system)
        const { opened } = system
        system.failAll()
        expect([(yield* ask).freshness, (yield* ask).freshness]).toEqual(["checked on demand", "checked on demand"])
        expect([system.opened, system.folders()]).toEqual([opened, []])
        yield* load(root)
        expect((yield* ask).freshness).toBe("watched")
      })
    )
  }

  it.scoped("unloading closes the watch", () =>
    Effect.gen(function* () {
      const system = fsEvents()
      const { root, unload } = yield* loadedOn(system)
      yield* unload(root)
      expect(system.folders()).toEqual([])
    })
  )

  it.scoped("a root that was renamed only in case is reported as gone", () =>
    Effect.gen(function* () {
      const { root, ask } = yield* loadedOn(fsEvents())
      const renamed = root.replace(/project$/, "Project")
      renameSync(root, renamed)
      // Where case matters, a symlink gives the old name the meaning that it keeps elsewhere.
      if (process.platform === "linux") symlinkSync(renamed, root)
      expect((yield* ask).warning).toContain("no longer there")
    })
  )
})

describe("on Windows", () => {
  const windows = () => {
    const open = new Map()
    const watcher = recursiveWatcher((folder, { onEvent }) => {
      open.set(folder, onEvent)
      return { close: () => void open.delete(folder) }
    }, win32)
    const source = (root) => {
      const source = { changes: 0, watches: watcher(root, () => source.changes++) }
      const load = source.watches.begin(true)
      for (const folder of [root, `${root}\\src`]) load.watch(folder, (name) => name.endsWith(".ts"))
      load.finish()
      return source
    }
    return { open, source }
  }

  it("holds no folder open inside another source, which would keep those above it from being renamed", () => {
    const { open, source } = windows()
    source("C:\\Repo\\deploy\\ansible")
    const outer = source("c:\\repo")
    expect([...open.keys()]).toEqual(["c:\\repo"])
    outer.watches.release()
    expect([...open.keys()]).toEqual(["C:\\Repo\\deploy\\ansible"])
  })

  it.each([
    ["src\\a.ts", 1],
    ["src", 1],
    [null, 1],
    ["\\\\?\\C:\\repo", 1],
    ["src\\a.log", 0],
    ["node_modules\\x\\a.ts", 0]
  ])("an event for %s starts %i refreshes", (name, changes) => {
    const { open, source } = windows()
    const repository = source("C:\\repo")
    open.get("C:\\repo")("change", name)
    expect(repository.changes).toBe(changes)
  })
})
