import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import * as Redacted from "effect/Redacted"
import { listen } from "../../src/http/server.js"
import { app } from "./app.js"

export const TOKEN = "a-token-for-tests"
export const authorized = { authorization: `Bearer ${TOKEN}` }

/** Our HTTP server on loopback over a memory store, until the scope closes. Gives its address. */
export const httpServer = (settings = {}, limits = {}) =>
  Effect.flatMap(Layer.build(app(settings)), (context) =>
    Effect.provide(listen({ host: "127.0.0.1", port: 0, token: Redacted.make(TOKEN), limits }), context)
  )
