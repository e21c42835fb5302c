// Rust's HTTP clients, and its ways to read the environment.
import type { EnvironmentRules } from "../../code/environment/EnvironmentRules.js"
import { byBuilder, byMethodAndUrl, byVerb, type Clients, inProcessIfBare, keyOf } from "../../code/requests/Client.js"

export const clients: Clients = {
  clients: [
    {
      name: "reqwest",
      callees:
        /^(?:reqwest(?:\.blocking)?(?:\.Client(?:Builder)?(?:\(\)|\.new\(\)|\.default\(\)|\.\w+\(\).*\.build\(\)))?|ureq)\.\w+$/,
      read: (call) => (keyOf(call) === "request" ? byMethodAndUrl(call) : byVerb(call))
    },
    { name: "axum-test", callees: /^axum_test\.TestServer(?:\.\w+)?\(\)\.\w+$/, read: byVerb, isInProcess: true },
    {
      name: "actix-web",
      callees: /^actix_web\.test\.TestRequest\..*\.(?:to_request|send_request)$/,
      read: byBuilder,
      isInProcess: true
    },
    {
      name: "http",
      callees: /^(?:axum\.(?:http|extract)|http|hyper)\.Request\..*\.body$/,
      read: inProcessIfBare(byBuilder)
    }
  ]
}

/** clap's `#[arg(env = "NAME")]`. A bare `env` stands for the field's name in capitals. */
const CLAP = /^(?:arg|clap|structopt)\(.*?\benv\s*(?:=\s*"([^"]+)"|[,)])/s

export const environment: EnvironmentRules = {
  getters: /^(?:std\.env\.var(?:_os)?|(?:std\.|core\.)?(?:option_)?env!|dotenvy?\.var|dotenv!)$/,
  declared: ({ definitions }) =>
    definitions.flatMap((reader) =>
      (reader.decorators ?? []).flatMap((attribute) => {
        const [found, name = reader.name.toUpperCase()] = CLAP.exec(attribute) ?? []
        return found === undefined ? [] : { reader, name }
      })
    )
}
