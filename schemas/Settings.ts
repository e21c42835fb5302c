import * as Config from "effect/Config"
import * as ConfigError from "effect/ConfigError"
import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import * as Redacted from "effect/Redacted"
import { InvalidInput } from "./errors.js"
import { asIri } from "./terms.js"

/** A SPARQL server to use as the store. */
export interface Remote {
  readonly url: Redacted.Redacted
  readonly updateUrl?: Redacted.Redacted | undefined
  /** The named graph that stands in for the default graph. */
  readonly graph?: string | undefined
  /** A user and a password for basic authentication, or with no user a bearer token. */
  readonly credentials?: { readonly user?: string | undefined; readonly secret: Redacted.Redacted } | undefined
}

export type Profile = "all" | "agent"

export interface Values {
  readonly remote: Remote | undefined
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
  /** Whether the server's and the commands' first question loads the project. A tool called directly never does. */
  readonly autoload?: boolean
  /** Which tools the server lists; by default all. */
  readonly profile?: Profile
}

export class Settings extends Context.Tag("oxigraph-mcp/Settings")<Settings, Values>() {}

export const defaults: Values = {
  remote: undefined,
  storePath: "./oxigraph_data",
  queryTimeoutMs: 30_000,
  maxResultChars: 40_000,
  follow: "watch",
  allowedRoots: undefined,
  remoteLoad: true,
  readOnly: false,
  httpToken: undefined
}

/** `${NAME}` anywhere, or `$NAME` or `%NAME%` as a whole value or a whole step of a path. */
const UNEXPANDED = /\$\{[A-Za-z_][^}]*\}|(?<=^|[\\/:;,])(?:\$[A-Z_][A-Z\d_]*|%[A-Za-z_]\w{2,}%)(?=$|[\\/:;,])/

/** A client passes on a variable that it does not know as it is. That would become a folder's name, or a known token. */
const expanded = (name: string, text: string): Effect.Effect<void, ConfigError.ConfigError> => {
  const found = UNEXPANDED.exec(text)?.[0]
  if (found === undefined) return Effect.void
  const shown = /_(TOKEN|PASSWORD|URL)$/.test(name) ? "a variable" : `${found}, a variable`
  return Effect.fail(ConfigError.InvalidData([name], `it holds ${shown} that was left unexpanded`))
}

/** Client configurations often hold `"NAME": ""` for a variable that they mean to leave unset. */
export const variable = <A>(name: string, config: Config.Config<A>): Effect.Effect<A | undefined, InvalidInput> =>
  Config.string(name).pipe(
    Config.withDefault(""),
    Effect.tap((text) => expanded(name, text)),
    Effect.flatMap((text) => (text.trim() === "" ? Effect.succeed(undefined) : Config.nested(config, name))),
    Effect.mapError((error) => {
      const cause = ConfigError.isInvalidData(error) ? error.message : String(error)
      return new InvalidInput({ reason: `${name} is not valid: ${cause}. Correct it or leave it unset.` })
    })
  )

const count = Config.integer().pipe(Config.validate({ message: "Expected 0 or more", validation: (n) => n >= 0 }))

const profile = Config.string().pipe(
  Config.map((text) => text.trim().toLowerCase()),
  Config.validate({
    message: "Expected all or agent",
    validation: (text): text is Profile => text === "all" || text === "agent"
  })
)

const pathList = Config.string().pipe(
  Config.map((text) =>
    text
      .split(process.platform === "win32" ? /[;,]/ : /[:,]/)
      .map((path) => path.trim())
      .filter(Boolean)
  )
)

const isHttp = (url: Redacted.Redacted) => /^https?:/i.test(Redacted.value(url)) && URL.canParse(Redacted.value(url))
const httpUrl = Config.redacted().pipe(
  Config.validate({ message: "Expected an http or https URL", validation: isHttp })
)
const graphIri = Config.string().pipe(
  Config.validate({ message: "Expected an absolute IRI", validation: (text) => asIri(text) !== undefined })
)

const remote: Effect.Effect<Remote | undefined, InvalidInput> = Effect.gen(function* () {
  const url = yield* variable("OXIGRAPH_STORE_URL", httpUrl)
  if (url === undefined) return undefined
  const inUrl = new URL(Redacted.value(url))
  const decoded = (text: string) =>
    new URLSearchParams(`=${text.replace(/[+&]/g, encodeURIComponent)}`).get("") || undefined
  const user = (yield* variable("OXIGRAPH_STORE_USER", Config.string())) ?? decoded(inUrl.username)
  const password =
    (yield* variable("OXIGRAPH_STORE_PASSWORD", Config.redacted())) ?? Redacted.make(decoded(inUrl.password) ?? "")
  const token = yield* variable("OXIGRAPH_STORE_TOKEN", Config.redacted())
  return {
    url,
    updateUrl: yield* variable("OXIGRAPH_STORE_UPDATE_URL", httpUrl),
    graph: yield* variable("OXIGRAPH_STORE_GRAPH", graphIri),
    credentials: token !== undefined ? { secret: token } : user === undefined ? undefined : { user, secret: password }
  }
})

export const fromEnvironment: Effect.Effect<Values, InvalidInput> = Effect.gen(function* () {
  return {
    ...defaults,
    remote: yield* remote,
    storePath: (yield* variable("OXIGRAPH_STORE_PATH", Config.string())) ?? defaults.storePath,
    queryTimeoutMs: (yield* variable("OXIGRAPH_QUERY_TIMEOUT_MS", count)) ?? defaults.queryTimeoutMs,
    maxResultChars: (yield* variable("OXIGRAPH_MAX_RESULT_CHARS", count)) ?? defaults.maxResultChars,
    follow: (yield* variable("OXIGRAPH_WATCH", Config.boolean())) === false ? "never" : "watch",
    allowedRoots: yield* variable("OXIGRAPH_ALLOWED_ROOTS", pathList),
    httpToken: yield* variable("OXIGRAPH_HTTP_TOKEN", Config.redacted()),
    autoload: (yield* variable("OXIGRAPH_AUTOLOAD", Config.boolean())) ?? true,
    profile: (yield* variable("OXIGRAPH_TOOLS", profile)) ?? "all"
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
