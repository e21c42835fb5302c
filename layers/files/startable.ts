import { once } from "node:events"
import type { Worker } from "node:worker_threads"

/** A kind of worker, of which one can be started ahead of need: starting takes as long as loading the application. */
export const startable = <Thread extends { readonly worker: Worker }>(start: () => Thread) => {
  let spare: Thread | undefined
  return {
    /** It settles once the thread runs, or has failed. */
    startAhead: (): Promise<unknown> => {
      spare ??= start()
      // If it fails, `take` starts another, whose owner is there to hear of it.
      spare.worker.once("error", () => (spare = undefined)).unref()
      return once(spare.worker, "online").catch(() => {})
    },
    take: (): Thread => {
      const thread = spare ?? start()
      spare = undefined
      return thread
    }
  }
}
