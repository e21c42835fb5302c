import type { Application } from "../runtime.js"
import { loadAnsible } from "./loadAnsible.js"
import { loadInventory } from "./loadInventory.js"
import type { Callable } from "./Tool.js"
import { unload } from "./unload.js"

/** Every tool, in the order that clients list them. */
export const tools: ReadonlyArray<Callable<Application>> = [
  // Asking
  // Loading
  loadInventory,
  loadAnsible,
  // Changing
  unload
]
