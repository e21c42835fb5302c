import { Worker } from "node:worker_threads"
import { packageFile } from "../../../files/packageFile.js"
import { startable } from "../../../files/startable.js"
import { makeStopGuard } from "../log/stopGuard.js"

/** The engine's worker. This module is small, so that a program can start one before the rest has loaded. */
export const engineThread = startable(() => {
  const stopGuard = makeStopGuard()
  const worker = new Worker(packageFile("dist/workers/engine.js"), {
    workerData: stopGuard,
    execArgv: [],
    resourceLimits: { maxYoungGenerationSizeMb: 8 }
  })
  return { worker, stopGuard }
})
