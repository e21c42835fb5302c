import * as Effect from "effect/Effect"
import type * as Redacted from "effect/Redacted"
import * as Runtime from "effect/Runtime"
import type * as Scope from "effect/Scope"
import { createServer, type IncomingMessage, type ServerResponse } from "node:http"
import type { AddressInfo } from "node:net"
import { InvalidInput, messageOf } from "../../schemas/errors.js"
import { Settings } from "../../schemas/Settings.js"
import { makeHandlers, type Run } from "../mcp/handlers.js"
import { Sessions } from "../mcp/Sessions.js"
import { Stateless } from "../mcp/Stateless.js"
import type { Application } from "../runtime.js"
import { capacity } from "./capacity.js"
import { Refusal, type Route, send } from "./exchange.js"
import { assetRoutes, explorerRoutes } from "./explorerRoutes.js"
import { checkOrigin, checkToken, inUrl, ownNames, SECURITY_HEADERS } from "./guards.js"
import { mcpRoutes } from "./mcpRoutes.js"
import { sparqlRoute } from "./sparqlRoute.js"

export interface Options {
  readonly host: string
  readonly port: number
  readonly token: Redacted.Redacted
  readonly allowedHosts?: ReadonlyArray<string>
  /** What replies say of where the store is. */
  readonly storeNotes?: ReadonlyArray<string>
  readonly limits?: Partial<typeof LIMITS>
}

// An open subscription counts as a running request, so they may take only half of those.
const LIMITS = { requests: 256, sessions: 500, subscriptions: 128, connections: 2000, idleMillis: 30 * 60_000 }

/** How long running requests may go on once the server is told to stop. */
const GRACE = "5 seconds"

const health: Route = async ({ response }) => send(response, 200, "application/json", '{"status":"ok"}')

/** Listens until the scope closes, and gives the server's address. */
export const listen = (options: Options): Effect.Effect<string, InvalidInput, Application | Scope.Scope> =>
  Effect.gen(function* () {
    const limits = { ...LIMITS, ...options.limits }
    const runtime = yield* Effect.runtime<Application>()
    const { admit, drained } = capacity(limits.requests)
    let [bodies, isStopping] = [0, false]
    const runFreely: Run = (program, signal) => Runtime.runPromiseExit(runtime)(program, { signal })
    const run: Run = (program, signal) => runFreely(admit(program), signal)

    const shown = { profile: (yield* Settings).profile, storeNotes: () => options.storeNotes ?? [] }
    const handlers = { ...makeHandlers(run, shown), watchResources: makeHandlers(runFreely, shown).watchResources }
    const backend = { handlers, isOpen: () => true, open: () => {} }
    const [sessions, stateless] = [new Sessions(backend, limits), new Stateless(backend, limits.subscriptions)]
    const open = new Map(Object.entries({ ...assetRoutes, "/health": health }))
    const guarded = new Map(
      Object.entries({ ...mcpRoutes(sessions, stateless), ...explorerRoutes(run), "/sparql": sparqlRoute(run) })
    )
    const names = ownNames(options.host, options.allowedHosts ?? [])

    const answer = async (request: IncomingMessage, response: ServerResponse) => {
      for (const [name, value] of SECURITY_HEADERS) response.setHeader(name, value)
      checkOrigin(request, names)
      const address = `http://${request.headers.host}${request.url}`
      if (!URL.canParse(address)) throw new Refusal(400, "That is not a URL.")
      const url = new URL(address)
      if (!open.has(url.pathname)) checkToken(request, options.token)
      const route = open.get(url.pathname) ?? guarded.get(url.pathname)
      if (route === undefined) throw new Refusal(404, "The routes are /mcp, /sse, /message, /sparql, /health and /.")
      if (isStopping) throw new Refusal(503, "The server is stopping.", { connection: "close" })
      const dropped = new AbortController()
      const isCounted = request.method === "POST" || url.pathname === "/sparql"
      // A cancellation has to get through when the server is full.
      const isSmall = url.pathname !== "/sparql" && Number(request.headers["content-length"]) < 1024
      if (isCounted && !isSmall && bodies >= limits.requests)
        throw new Refusal(503, `More than ${limits.requests} requests are running. Try again shortly.`, {
          "retry-after": "1"
        })
      if (isCounted) bodies++
      response.once("close", () => {
        if (isCounted) bodies--
        if (!response.writableEnded) dropped.abort()
      })
      await route({ request, response, url, signal: dropped.signal })
    }

    const server = createServer(
      { maxHeaderSize: 256 * 1024, keepAlive: true, keepAliveTimeout: 65_000 },
      (request, response) =>
        answer(request, response).catch((thrown) => {
          const { headers, message, status } = thrown instanceof Refusal ? thrown : new Refusal(500, messageOf(thrown))
          if (response.headersSent) response.destroy()
          else send(response, status, "text/plain; charset=utf-8", `${message}\n`, headers)
        })
    )
    server.maxConnections = limits.connections

    const start = Effect.async<void, InvalidInput>((resume) => {
      const refuse = (thrown: unknown) =>
        resume(
          new InvalidInput({
            reason: `Cannot listen on ${options.host}:${options.port}: ${messageOf(thrown)}. Choose another --port or --host.`
          })
        )
      if (options.port < 0 || options.port > 65_535) return refuse("a port is from 0 to 65535")
      server.once("error", refuse).listen(options.port, options.host, () => resume(Effect.void))
    })
    const stop = Effect.gen(function* () {
      isStopping = true
      server.close()
      yield* drained.pipe(Effect.interruptible, Effect.timeoutOption(GRACE))
      // The last replies are written a turn after their programs end.
      yield* Effect.promise(() =>
        new Promise((resolve) => setTimeout(resolve, 50)).then(() => Promise.all([sessions.close(), stateless.close()]))
      )
      server.closeAllConnections()
    })
    yield* Effect.acquireRelease(start, () => stop)
    const host = options.host === "0.0.0.0" || options.host === "::" ? "localhost" : inUrl(options.host)
    return `http://${host}:${(server.address() as AddressInfo).port}`
  })
