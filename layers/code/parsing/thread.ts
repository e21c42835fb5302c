import { Worker } from "node:worker_threads"
import { packageFile } from "../../files/packageFile.js"
import { startable } from "../../files/startable.js"

/** A parser's worker. This module is small, so that a program can start one before the rest has loaded. */
export const parserThread = startable(() => ({
  worker: new Worker(packageFile("dist/workers/parser.js"), {
    execArgv: [],
    resourceLimits: { stackSizeMb: 16, maxYoungGenerationSizeMb: 32 }
  })
}))
