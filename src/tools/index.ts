import type { Application } from "../runtime.js"
import type { Callable } from "./Tool.js"
import { unload } from "./unload.js"

/** Every tool, in the order that clients list them. */
export const tools: ReadonlyArray<Callable<Application>> = [
  // Asking
  // Loading
  // Changing
  unload
]
