import * as Next from "@modelcontextprotocol/client"
import { StdioClientTransport } from "@modelcontextprotocol/client/stdio"
import { Client } from "@modelcontextprotocol/sdk/client/index.js"
import { ListRootsRequestSchema } from "@modelcontextprotocol/sdk/types.js"
import * as Effect from "effect/Effect"
import { pathToFileURL } from "node:url"
import { bin, connected } from "../support/client.js"
import { authorized } from "../support/serve.js"

const INFO = { name: "test", version: "1" }
const listing = (roots) => () => ({ roots: roots.map((root) => ({ uri: pathToFileURL(root).href })) })

/** A client of the 1.x package that offers `roots`. */
export const rootedClient = (...roots) => {
  const client = new Client(INFO, { capabilities: { roots: {} } })
  client.setRequestHandler(ListRootsRequestSchema, listing(roots))
  return client
}

/** A client of the 2.x package, which speaks 2026-07-28 unless told to be `legacy`. */
export const nextClient = ({ extensions = [], mode = { pin: "2026-07-28" }, roots } = {}) => {
  const client = new Next.Client(INFO, {
    versionNegotiation: { mode },
    capabilities: roots ? { roots: {} } : {},
    extensions
  })
  if (roots) client.setRequestHandler("roots/list", listing(roots))
  return client
}

export const nextOverStdio = (cwd, env, client) =>
  Effect.suspend(() =>
    connected(new StdioClientTransport({ command: process.execPath, args: [bin], cwd, env }), client)
  )

export const nextOverHttp = (address, client) =>
  connected(
    new Next.StreamableHTTPClientTransport(new URL(`${address}/mcp`), { requestInit: { headers: authorized } }),
    client
  )
