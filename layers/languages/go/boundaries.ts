// Go's HTTP clients, and its ways to read the environment.
import { type EnvironmentRules, expandedIn } from "../../code/environment/EnvironmentRules.js"
import {
  byMethodAndUrl,
  byVerb,
  type Client,
  type Clients,
  inProcessIfBare,
  keyOf
} from "../../code/requests/Client.js"

const built: Client["read"] = (call) => byMethodAndUrl(call, Number(keyOf(call).endsWith("WithContext")))

export const clients: Clients = {
  clients: [
    {
      name: "net/http",
      callees:
        /^net\/http(?:\.DefaultClient|\.Client\(\)|\/httptest\.\w+\(\)\.Client\(\))?\.(?:Get|Head|Post|PostForm)$/,
      read: byVerb
    },
    { name: "net/http", callees: /^net\/http\.NewRequest(?:WithContext)?$/, read: inProcessIfBare(built) },
    { name: "httptest", callees: /^net\/http\/httptest\.NewRequest(?:WithContext)?$/, read: built, isInProcess: true }
  ]
}

/** The struct tags of `caarlos0/env`, `cleanenv` and `envconfig`. */
const TAG = /(?:^|\s)env(?:config)?:"([A-Za-z_]\w*)/

export const environment: EnvironmentRules = {
  getters: /^(?:os\.(?:Getenv|LookupEnv)|syscall\.Getenv)$/,
  readBy: ({ arguments: { given }, name }) => (name === "os.ExpandEnv()" ? expandedIn(given[0]) : []),
  declared: ({ definitions }) =>
    definitions.flatMap((reader) =>
      (reader.kind === "field" ? (reader.decorators ?? []) : []).flatMap((tag) => {
        const name = TAG.exec(tag)?.[1]
        return name === undefined ? [] : { reader, name }
      })
    )
}
