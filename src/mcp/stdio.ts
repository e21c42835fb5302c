import type { Server } from "@modelcontextprotocol/server"
import { serveStdio } from "@modelcontextprotocol/server/stdio"
import { Console } from "node:console"
import { setTimeout as sleep } from "node:timers/promises"
import { parserThread } from "../../layers/code/parsing/thread.js"
import { engineThread } from "../../layers/store/embedded/engine/thread.js"
import { tuneForLoads } from "../tuning.js"
import type { Started } from "./application.js"
import { makeServer } from "./server.js"
import { StdioTransport } from "./StdioTransport.js"
import { listenedTo, Subscriptions } from "./Subscriptions.js"

/** The application starts right after `initialize` is answered, or after this long if no client speaks. */
const HEAD_START_MS = 300
/** How long running requests may go on once the client has closed its end. */
const LAST_REPLIES_MS = 1000
/** Writes are atomic, so a shutdown that takes longer than this is cut short. */
const STOP_MS = 1500
const PARENT_CHECK_MS = 1000

/** The workers start on other cores while this thread loads the application. */
const startApplication = async (): Promise<Started> => {
  const threads = process.env.OXIGRAPH_STORE_URL ? [parserThread] : [engineThread, parserThread]
  void Promise.all(threads.map((thread) => thread.startAhead())).then(tuneForLoads)
  return (await import("./application.js")).start()
}

/** Serves MCP on stdin and stdout until the client goes. */
export const main = async (): Promise<void> => {
  // Whatever a dependency prints must not reach the protocol.
  globalThis.console = new Console(process.stderr)

  let started: Promise<Started> | undefined
  const application = () => (started ??= startApplication())

  let server: Server | undefined
  const listening = new Subscriptions(
    async () => (await application()).handlers,
    (uri) => void server?.sendResourceUpdated({ uri }).catch(() => {})
  )
  const transport = new StdioTransport(process.stdin, process.stdout, {
    onFirstReply: () => setImmediate(application),
    onMessage: (message) => {
      if (!("method" in message)) return
      if ("id" in message) void listening.add(message.id, listenedTo(message))
      else if (message.method === "notifications/cancelled") listening.remove(message.params?.requestId)
    }
  })
  // The client's first message decides the revision.
  const connection = serveStdio(
    async ({ era }) =>
      (server = makeServer(application, era === "modern" ? new (await import("./Tasks.js")).Tasks() : undefined)),
    { transport }
  )

  let stopping: Promise<unknown> | undefined
  const stop = () =>
    (stopping ??= connection
      .close()
      .then(() => Promise.race([started?.then(({ stop }) => stop()), sleep(STOP_MS)]))
      .finally(() => process.exit()))

  setTimeout(application, HEAD_START_MS)

  process.stdin.on("end", () => {
    void Promise.race([transport.answered(), ...(transport.isScripted ? [] : [sleep(LAST_REPLIES_MS)])]).then(stop)
  })
  process.stdin.on("error", stop)
  process.stdout.on("error", stop)
  process.stderr.on("error", () => {})
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, stop)
  // A killed client's end of the pipe stays open if another of its children inherited it.
  const parent = process.ppid
  setInterval(() => process.ppid !== parent && stop(), PARENT_CHECK_MS)

  if (process.stdin.isTTY) process.stderr.write("Serving MCP on stdin and stdout. For the commands, run with --help.\n")
}
