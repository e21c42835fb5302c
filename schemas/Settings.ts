import * as Config from "effect/Config"
import * as ConfigError from "effect/ConfigError"
import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import type * as Redacted from "effect/Redacted"
import { InvalidInput } from "./errors.js"

export interface Values {
  readonly storePath: string
  /** 0 for none. */
  readonly queryTimeoutMs: number
  /** 0 for no limit. */
  readonly maxResultChars: number
  /** How loaded sources keep up with the disk: by watching it, by a check before each answer, or not at all. */
  readonly follow: "watch" | "check" | "never"
  /** The folders that may be read or written; `undefined` allows any. */
  readonly allowedRoots: ReadonlyArray<string> | undefined
  /** Whether `LOAD` may fetch http and https URLs. */
  readonly remoteLoad: boolean
  readonly readOnly: boolean
  readonly httpToken: Redacted.Redacted | undefined
}

export class Settings extends Context.Tag("oxigraph-mcp/Settings")<Settings, Values>() {}

export const defaults: Values = {
  storePath: "./oxigraph_data",
  queryTimeoutMs: 30_000,
  maxResultChars: 40_000,
  follow: "watch",
  allowedRoots: undefined,
  remoteLoad: true,
  readOnly: false,
  httpToken: undefined
}

/** Client configurations often hold `"NAME": ""` for a variable that they mean to leave unset. */
export const variable = <A>(name: string, config: Config.Config<A>): Effect.Effect<A | undefined, InvalidInput> =>
  Config.string(name).pipe(
    Config.withDefault(""),
    Effect.flatMap((text) => (text.trim() === "" ? Effect.succeed(undefined) : Config.nested(config, name))),
    Effect.mapError((error) => {
      const cause = ConfigError.isInvalidData(error) ? error.message : String(error)
      return new InvalidInput({ reason: `${name} is not valid: ${cause}. Correct it or leave it unset.` })
    })
  )

const count = Config.integer().pipe(Config.validate({ message: "Expected 0 or more", validation: (n) => n >= 0 }))

const pathList = Config.string().pipe(
  Config.map((text) =>
    text
      .split(process.platform === "win32" ? /[;,]/ : /[:,]/)
      .map((path) => path.trim())
      .filter(Boolean)
  )
)

export const fromEnvironment: Effect.Effect<Values, InvalidInput> = Effect.gen(function* () {
  return {
    ...defaults,
    storePath: (yield* variable("OXIGRAPH_STORE_PATH", Config.string())) ?? defaults.storePath,
    queryTimeoutMs: (yield* variable("OXIGRAPH_QUERY_TIMEOUT_MS", count)) ?? defaults.queryTimeoutMs,
    maxResultChars: (yield* variable("OXIGRAPH_MAX_RESULT_CHARS", count)) ?? defaults.maxResultChars,
    follow: (yield* variable("OXIGRAPH_WATCH", Config.boolean())) === false ? "never" : "watch",
    allowedRoots: yield* variable("OXIGRAPH_ALLOWED_ROOTS", pathList),
    httpToken: yield* variable("OXIGRAPH_HTTP_TOKEN", Config.redacted())
  }
})

/** The defaults with `overrides`, whatever the environment says. */
export const layer = (overrides: Partial<Values> = {}): Layer.Layer<Settings> =>
  Layer.succeed(Settings, { ...defaults, ...overrides })

/** The `OXIGRAPH_*` variables, with whatever `adjust` returns laid over them. */
export const layerConfig = (
  adjust: (values: Values) => Partial<Values> = () => ({})
): Layer.Layer<Settings, InvalidInput> =>
  Layer.effect(
    Settings,
    Effect.map(fromEnvironment, (values) => ({ ...values, ...adjust(values) }))
  )
