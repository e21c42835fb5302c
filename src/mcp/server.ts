import { Server } from "@modelcontextprotocol/sdk/server/index.js"
import { CallToolRequestSchema, ListToolsRequestSchema } from "@modelcontextprotocol/sdk/types.js"
import { AjvJsonSchemaValidator } from "@modelcontextprotocol/sdk/validation/ajv"
import { name, version } from "../version.js"
import type { Handlers } from "./handlers.js"
import { instructions } from "./instructions.js"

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
      capabilities: { tools: {}, logging: {} },
      instructions,
      // The default builds a validator for each server, at a cost in time and memory, though only elicitation uses it.
      jsonSchemaValidator: { getValidator: (schema) => new AjvJsonSchemaValidator().getValidator(schema) }
    }
  )
  server.setRequestHandler(ListToolsRequestSchema, async () => (await handlers()).listTools())
  server.setRequestHandler(CallToolRequestSchema, async ({ params }, extra) =>
    (await handlers()).callTool(params, extra)
  )
  return server
}
