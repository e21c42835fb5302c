// V8's settings for the binary. The library leaves them to the program that uses it.
import { constants, PerformanceObserver } from "node:perf_hooks"
import { getHeapStatistics, setFlagsFromString } from "node:v8"

/** How much garbage may gather between full collections, in percent of what is live. V8's own choice is up to 300. */
const GARBAGE = { whileGrowing: 70, whenSteady: 20 }

/** Collecting a heap that a load is filling frees little, but a steady one would otherwise swell with each edit. */
const boundGarbage = (): void => {
  let live = 0
  const allow = (percent: number) => setFlagsFromString(`--heap-growing-percent=${percent}`)
  allow(GARBAGE.whileGrowing)
  new PerformanceObserver((list) => {
    const kinds = list.getEntries().map((entry) => entry.toJSON().detail.kind as number)
    if (!kinds.includes(constants.NODE_PERFORMANCE_GC_MAJOR)) return
    const before = live
    live = getHeapStatistics().used_heap_size
    allow(live > 1.2 * before ? GARBAGE.whileGrowing : GARBAGE.whenSteady)
  }).observe({ type: "gc" })
}

/** Changing a flag voids Node's cache of its own modules, so threads that start afterwards start more slowly. */
export const tuneForLoads = (): void => {
  // A load runs much code once. At V8's defaults, optimising it takes a third of the CPU time and gains little.
  setFlagsFromString("--no-turbo-inlining")
  // Later versions of V8 lack this flag, and would say so on stderr.
  if (process.versions.node.startsWith("20.")) setFlagsFromString("--interrupt-budget=200000")
  boundGarbage()
}
