import {
  McpServer,
  ProtocolError,
  ProtocolErrorCode,
  type Server,
  type ServerContext
} from "@modelcontextprotocol/server"
import { name, version } from "../version.js"
import type { Handlers } from "./handlers.js"
import { instructions } from "./instructions.js"
import { progressListener } from "./progress.js"
import { prompts } from "./prompts.js"
import { rootsOf, rootsRequired } from "./roots.js"
import { Subscriptions } from "./Subscriptions.js"
import type { Tasks } from "./Tasks.js"

const MAX_SUBSCRIPTIONS = 100

/** The largest message that a client may send, on any transport. */
export const MAX_MESSAGE_BYTES = 32 * 2 ** 20

/** The application behind a server. */
export interface Backend {
  readonly handlers: Handlers
  /** Until it is open, the store's place depends on the client's roots, and requests that read it wait. */
  readonly isOpen: () => boolean
  readonly open: (roots: ReadonlyArray<string>) => void
}

const servePrompts = (server: Server): void => {
  server.setRequestHandler("prompts/list", () => ({ prompts: prompts.map(({ text, ...listed }) => listed) }))
  server.setRequestHandler("prompts/get", ({ params }) => {
    const prompt = prompts.find((each) => each.name === params.name)
    if (prompt === undefined)
      throw new ProtocolError(ProtocolErrorCode.InvalidParams, `Unknown prompt ${params.name.slice(0, 100)}`)
    return {
      description: prompt.description,
      messages: [{ role: "user", content: { type: "text", text: prompt.text(params.arguments ?? {}) } }]
    }
  })
}

/** As revisions before 2026-07-28 subscribe. From then on, the transport's entry serves `subscriptions/listen`. */
const serveSubscriptions = (server: Server, handlers: () => Promise<Handlers>): void => {
  const notify = (uri: string) => void server.sendResourceUpdated({ uri }).catch(() => subscriptions.remove(uri))
  const subscriptions = new Subscriptions(handlers, notify, MAX_SUBSCRIPTIONS)
  server.setRequestHandler("resources/subscribe", ({ params: { uri } }) =>
    subscriptions.add(uri, [uri]).then(() => ({}))
  )
  server.setRequestHandler("resources/unsubscribe", ({ params }) => (subscriptions.remove(params.uri), {}))
  server.onclose = () => subscriptions.clear()
}

/** The SDK gives an unknown resource the code of 2026-07-28 in every revision. Earlier clients look for their own. */
const keepNotFoundCode = (server: Server): void => {
  const connect = server.connect.bind(server)
  server.connect = (transport) => {
    const send = transport.send.bind(transport)
    transport.send = (message, options) =>
      "error" in message && "uri" in Object(message.error.data)
        ? send({ ...message, error: { ...message.error, code: ProtocolErrorCode.ResourceNotFound } }, options)
        : send(message, options)
    return connect(transport)
  }
}

/**
 * The server for one client, of any revision; `tasks` are for 2026-07-28. This module imports neither Effect nor the
 * application, so that `initialize` is answered before they load: every other request waits for `backend`.
 */
export const makeServer = (backend: () => Promise<Backend>, tasks?: Tasks): Server => {
  // Only the SDK's high-level class installs extensions. Given capabilities, it would install handlers too.
  const { server } = new McpServer({ name, version }, { instructions, extensions: tasks ? [tasks.extension] : [] })
  server.registerCapabilities({ tools: {}, resources: { subscribe: true }, prompts: {}, completions: {}, logging: {} })
  const handlers = async () => (await backend()).handlers

  /** The handlers once the store is open; `undefined` if the client has yet to send its roots. */
  const opened = async (context?: ServerContext): Promise<Handlers | undefined> => {
    const { handlers, isOpen, open } = await backend()
    if (isOpen()) return handlers
    const roots = await rootsOf(server, context)
    return roots && (open(roots), handlers)
  }
  server.oninitialized = () => setImmediate(opened)

  server.setRequestHandler("tools/list", async () => (await handlers()).listTools())
  server.setRequestHandler("tools/call", async ({ params }, context) => {
    const { signal } = context.mcpReq
    const ready = await opened(context)
    const load = await ready?.loadOf(params.name, signal)
    const roots = load === "project" ? await rootsOf(server, context) : []
    if (ready === undefined || roots === undefined) return rootsRequired()
    return load !== undefined && tasks?.areWanted(context)
      ? tasks.start(context, (call) => ready.callTool(params, { ...call, roots }))
      : ready.callTool(params, { signal, roots, onProgress: progressListener(context) })
  })
  server.setRequestHandler("resources/list", async () => (await handlers()).listResources())
  server.setRequestHandler("resources/templates/list", async () => (await handlers()).listResourceTemplates())
  server.setRequestHandler(
    "resources/read",
    async ({ params }, context) =>
      (await opened(context))?.readResource(params.uri, context.mcpReq.signal) ?? rootsRequired()
  )
  server.setRequestHandler(
    "completion/complete",
    async ({ params }, context) =>
      (await opened(context))?.complete(params, context.mcpReq.signal) ?? { completion: { values: [] } }
  )
  serveSubscriptions(server, handlers)
  servePrompts(server)
  if (tasks === undefined) keepNotFoundCode(server)
  return server
}
