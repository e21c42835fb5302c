import { expect, it } from "@effect/vitest"
import * as Deferred from "effect/Deferred"
import * as Effect from "effect/Effect"
import * as TestClock from "effect/TestClock"
import { whenIdle } from "../../layers/sources/idle.js"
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
