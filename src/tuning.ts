import { setFlagsFromString } from "node:v8"

/**
 * A load runs much code once. At V8's defaults, optimising it takes a third of the CPU time and gains little. Changing a
 * flag voids Node's cache of its own modules, so threads that start afterwards start more slowly.
 */
export const tuneForLoads = (): void => {
  setFlagsFromString("--no-turbo-inlining")
  setFlagsFromString("--interrupt-budget=200000")
  setFlagsFromString("--wasm-tiering-budget=20000000")
  // By default the heap may grow to four times what is live before it is collected.
  setFlagsFromString("--heap-growing-percent=70")
}
