import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import * as Redacted from "effect/Redacted"
import { randomBytes } from "node:crypto"
import * as Settings from "../../schemas/Settings.js"
import * as Application from "../runtime.js"
import { locateStore } from "../workspace.js"
import { listen, type Options } from "./server.js"

const announce = (options: Omit<Options, "token">) =>
  Effect.gen(function* () {
    const { httpToken } = yield* Settings.Settings
    const token = httpToken ?? Redacted.make(randomBytes(24).toString("base64url"))
    const address = yield* listen({ ...options, token })
    const lines = [
      `Explorer: ${address}/#token=${encodeURIComponent(Redacted.value(token))}`,
      `MCP:      ${address}/mcp`,
      `SPARQL:   ${address}/sparql`,
      `Token:    ${httpToken === undefined ? Redacted.value(token) : "that of OXIGRAPH_HTTP_TOKEN"}`,
      ...(options.storeNotes ?? [])
    ]
    process.stdout.write(`${lines.join("\n")}\n`)
    return yield* Effect.never
  })

/** The `serve` command. It runs until it is interrupted. */
export const serve = ({
  readOnly,
  remoteLoad,
  ...options
}: Omit<Options, "token"> & Pick<Settings.Values, "readOnly" | "remoteLoad">) =>
  Effect.flatMap(Settings.fromEnvironment, (configured) => {
    const { notes, storePath } = locateStore(configured)
    const { allowedRoots = [process.cwd()] } = configured
    const settings = Settings.layer({ ...configured, allowedRoots, readOnly, remoteLoad, storePath })
    return announce({ ...options, storeNotes: notes }).pipe(
      Effect.scoped,
      Effect.provide(Layer.provideMerge(Application.layer, settings))
    )
  })
