import { Client } from "@modelcontextprotocol/sdk/client/index.js"
import { StdioClientTransport } from "@modelcontextprotocol/sdk/client/stdio.js"
import * as Effect from "effect/Effect"
import { packageFile } from "../../layers/files/packageFile.js"

export const bin = packageFile("dist/bin.js")

/** An MCP client on a transport, until the scope closes. `call` dies on an error result, and `refusal` on any other. */
export const connected = (transport, client = new Client({ name: "test", version: "1" })) =>
  Effect.acquireRelease(
    Effect.promise(async () => {
      await client.connect(transport)
      const expecting =
        (wantsError) =>
        (name, input = {}, options?) =>
          Effect.promise(async () => {
            const rest = client instanceof Client ? [undefined, options] : [options]
            const { content, isError = false } = await client.callTool({ name, arguments: input }, ...rest)
            if (isError !== wantsError)
              throw new Error(`${name} ${isError ? "failed" : "was not refused"}: ${content[0].text}`)
            return { text: content[0].text, notes: content[1]?.text }
          })
      const call = expecting(false)
      const refusal = (name, input = {}) => Effect.map(expecting(true)(name, input), ({ text }) => text)
      const column = (query) =>
        Effect.map(call("sparql_query", { query }), ({ text }) =>
          JSON.parse(text)
            .results.bindings.map((row) =>
              Object.values(row)
                .map(({ value }) => value)
                .join(" ")
            )
            .sort()
        )
      return { client, transport, call, refusal, column }
    }),
    ({ client }) => Effect.promise(() => client.close())
  )

/** The built server over stdio, working in `cwd`. */
export const stdioServer = (cwd, env = {}, client?) =>
  Effect.suspend(() =>
    connected(new StdioClientTransport({ command: process.execPath, args: [bin], cwd, env }), client)
  )
