// Writes through the library and never closes the store, so that LMDB closes it by itself.
// node abandon.mjs <the library's index.js> <process | thread>
import { ManagedRuntime, Layer } from "effect"
import { isMainThread, parentPort, Worker } from "node:worker_threads"

const [library, ending] = process.argv.slice(2)

if (ending === "thread" && isMainThread) {
  const worker = new Worker(new URL(import.meta.url), { argv: [library, ending] })
  worker.once("message", () => worker.terminate())
} else {
  const { Application, Settings, Tools } = await import(library)
  const settings = Settings.layer({ storePath: process.env.OXIGRAPH_STORE_PATH })
  const runtime = ManagedRuntime.make(Layer.provideMerge(Application.layer, settings))
  await runtime.runPromise(Tools.sparqlUpdate.call({ update: "INSERT DATA { <urn:x:s> <urn:x:p> 1 }" }))
  parentPort?.postMessage("written")
}
