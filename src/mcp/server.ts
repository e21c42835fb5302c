import { Server } from "@modelcontextprotocol/sdk/server/index.js"
import * as Mcp from "@modelcontextprotocol/sdk/types.js"
import { AjvJsonSchemaValidator } from "@modelcontextprotocol/sdk/validation/ajv"
import { name, version } from "../version.js"
import type { Handlers } from "./handlers.js"
import { instructions } from "./instructions.js"
import { prompts } from "./prompts.js"

const MAX_SUBSCRIPTIONS = 100

/** The largest message that a client may send, on any transport. */
export const MAX_MESSAGE_BYTES = 32 * 2 ** 20

/**
 * The server for one client. This module imports neither Effect nor the application, so that `initialize` is answered
 * before they load: every other request waits for `handlers`.
 */
export const makeServer = (handlers: () => Promise<Handlers>): Server => {
  const server = new Server(
    { name, version },
    {
      capabilities: { tools: {}, resources: { subscribe: true }, prompts: {}, completions: {}, logging: {} },
      instructions,
      // The default builds a validator for each server, at a cost in time and memory, though only elicitation uses it.
      jsonSchemaValidator: { getValidator: (schema) => new AjvJsonSchemaValidator().getValidator(schema) }
    }
  )
  server.setRequestHandler(Mcp.ListToolsRequestSchema, async () => (await handlers()).listTools())
  server.setRequestHandler(Mcp.CallToolRequestSchema, async ({ params }, extra) =>
    (await handlers()).callTool(params, extra)
  )
  server.setRequestHandler(Mcp.ListResourcesRequestSchema, async () => (await handlers()).listResources())
  server.setRequestHandler(Mcp.ListResourceTemplatesRequestSchema, async () =>
    (await handlers()).listResourceTemplates()
  )
  server.setRequestHandler(Mcp.ReadResourceRequestSchema, async ({ params }, extra) =>
    (await handlers()).readResource(params.uri, extra)
  )
  server.setRequestHandler(Mcp.CompleteRequestSchema, async ({ params }, extra) =>
    (await handlers()).complete(params, extra)
  )

  const subscriptions = new Map<string, AbortController>()
  const unsubscribe = (uri: string) => {
    subscriptions.get(uri)?.abort()
    subscriptions.delete(uri)
    return {}
  }
  server.setRequestHandler(Mcp.SubscribeRequestSchema, async ({ params: { uri } }) => {
    const { watchResource } = await handlers()
    unsubscribe(uri)
    if (subscriptions.size >= MAX_SUBSCRIPTIONS)
      throw new Mcp.McpError(Mcp.ErrorCode.InvalidRequest, `A client may have ${MAX_SUBSCRIPTIONS} subscriptions.`)
    const subscription = new AbortController()
    subscriptions.set(uri, subscription)
    watchResource(
      uri,
      () => void server.sendResourceUpdated({ uri }).catch(() => unsubscribe(uri)),
      subscription.signal
    )
    return {}
  })
  server.setRequestHandler(Mcp.UnsubscribeRequestSchema, ({ params }) => unsubscribe(params.uri))
  server.onclose = () => [...subscriptions.keys()].forEach(unsubscribe)

  server.setRequestHandler(Mcp.ListPromptsRequestSchema, () => ({
    prompts: prompts.map(({ text, ...listed }) => listed)
  }))
  server.setRequestHandler(Mcp.GetPromptRequestSchema, ({ params }) => {
    const prompt = prompts.find((each) => each.name === params.name)
    if (prompt === undefined)
      throw new Mcp.McpError(Mcp.ErrorCode.InvalidParams, `Unknown prompt ${params.name.slice(0, 100)}`)
    return {
      description: prompt.description,
      messages: [{ role: "user", content: { type: "text", text: prompt.text(params.arguments ?? {}) } }]
    }
  })
  return server
}
