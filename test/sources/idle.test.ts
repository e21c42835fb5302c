import { expect, it } from "@effect/vitest"
import * as Deferred from "effect/Deferred"
import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import * as TestClock from "effect/TestClock"
import * as Languages from "../../layers/languages/Languages.js"
import { python } from "../../layers/languages/python/loader.js"
import { whenIdle } from "../../layers/sources/idle.js"
import { Sources } from "../../layers/sources/Sources.js"
import { app, rows } from "../support/app.js"
import { onDisk } from "../support/durable.js"
import { folderWith, writeFiles } from "../support/files.js"
import { Tools } from "../support/tools.js"
import { pairs } from "../code/check.js"

it.scoped("idle work starts only once other work has been over for a moment", () =>
  Effect.gen(function* () {
    let runs = 0
    const work = yield* whenIdle(Effect.sync(() => void runs++))
    yield* Effect.fork(work(Effect.sleep("10 seconds")))
    yield* work(Effect.void)
    yield* TestClock.adjust("10 seconds")
    expect(runs).toBe(0)
    yield* TestClock.adjust("1 second")
    expect(runs).toBe(1)
  })
)

it.scoped("other work begins only once idle work has stopped", () =>
  Effect.gen(function* () {
    const stopped = yield* Deferred.make()
    const work = yield* whenIdle(Effect.onInterrupt(Effect.never, () => Deferred.succeed(stopped, true)))
    yield* work(Effect.void)
    yield* TestClock.adjust("1 second")
    expect(yield* work(Deferred.isDone(stopped))).toBe(true)
  })
)

it.scopedLive("an edit after a restart and a pause corrects the files that did not change", () =>
  Effect.gen(function* () {
    const store = onDisk(yield* folderWith({}))
    const path = yield* folderWith({ "a.py": "from b import f, g\nf(); g()\n", "b.py": "def f(): pass\n" })
    yield* store(Tools.loadCode.call({ path }))
    const calls = yield* pairs("code:calls").pipe(
      Effect.zipRight(Effect.sleep("1 second")),
      Effect.tap(() => writeFiles(path, { "b.py": "def g(): pass\n" })),
      Effect.zipRight(pairs("code:calls")),
      store
    )
    expect(calls).toEqual(["a.py > b.py:g"])
  })
)

const flaskApp = (name) => `from flask import Flask\napp = Flask("a")\n@app.get("/")\ndef ${name}(): pass\n`

it.scopedLive("a load that is interrupted on its way to the routes leaves none for the next", () =>
  Effect.gen(function* () {
    const [reached, again] = [yield* Deferred.make(), yield* Deferred.make()]
    // The first load waits here, if it is let, until the second has come as far.
    const lowering = () =>
      Effect.gen(function* () {
        if (!(yield* Deferred.succeed(reached, true))) yield* Deferred.succeed(again, true)
        yield* Effect.ignore(Effect.timeout(again, "500 millis"))
        return yield* Effect.promise(python.lowering!)
      }).pipe(Effect.runPromise)
    const path = yield* folderWith({ "a.py": flaskApp("before") })
    const handlers = yield* Effect.gen(function* () {
      yield* Effect.race(Tools.loadCode.call({ path }), reached)
      writeFiles(path, { "a.py": flaskApp("after") })
      yield* Tools.loadCode.call({ path })
      return yield* rows("SELECT ?name { [] code:handledBy/code:name ?name }")
    }).pipe(Effect.provide(Layer.provide(app({ follow: "never" }), Languages.layer({ ...python, lowering }))))
    expect(handlers).toEqual([{ name: "after" }])
  })
)

it.scopedLive("an unload stops the warm-up first, so that it keeps nothing of the source", () =>
  Effect.gen(function* () {
    const [sources, path, started] = [yield* Sources, yield* folderWith({}), yield* Deferred.make()]
    const events: Array<string> = []
    yield* sources.register({
      kind: "toy",
      refresh: () => Effect.void,
      warmUp: () =>
        Effect.onInterrupt(Effect.zipRight(Deferred.succeed(started, true), Effect.never), () =>
          Effect.sync(() => events.push("stopped"))
        ),
      forget: () => void events.push("forgotten")
    })
    yield* sources.load({ kind: "toy", path }, ({ write }) =>
      write(({ describe }) => describe({ summary: "", state: 0 }))
    )
    yield* started
    yield* sources.unload(path)
    expect(events).toEqual(["stopped", "forgotten"])
  }).pipe(Effect.provide(app({ follow: "watch" })))
)
