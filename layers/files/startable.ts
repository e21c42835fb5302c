import type { Worker } from "node:worker_threads"

/** A kind of worker, of which one can be started ahead of need: starting takes as long as loading the application. */
export const startable = <Thread extends { readonly worker: Worker }>(start: () => Thread) => {
  let spare: Thread | undefined
  return {
    startAhead: (): void => {
      spare ??= start()
      // If it fails, `take` starts another, whose owner is there to hear of it.
      spare.worker.once("error", () => (spare = undefined)).unref()
    },
    take: (): Thread => {
      const thread = spare ?? start()
      spare = undefined
      return thread
    }
  }
}
