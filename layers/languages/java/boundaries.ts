// Java's HTTP clients, and its ways to read the environment.
import type { EnvironmentRules } from "../../code/environment/EnvironmentRules.js"
import * as S from "../../code/evaluation/symbolic.js"
import {
  byBuilder,
  byMethodAndUrl,
  byVerb,
  callsBehind,
  type Client,
  type Clients,
  keyOf
} from "../../code/requests/Client.js"

const mockMvc: Client["read"] = (call) => {
  if (keyOf(call) === "multipart") return { method: S.text("POST"), url: call.arguments.given[0] }
  return keyOf(call) === "request" ? byMethodAndUrl(call) : byVerb(call)
}

/** `getForObject(url)`, `delete(url)` or `exchange(url, method)`. */
const restTemplate: Client["read"] = (call) => {
  const [url, second] = call.arguments.given
  const entity = callsBehind(S.outsidesOf(url).find(({ name }) => name.includes(".RequestEntity.")))[0]
  if (entity !== undefined) return byBuilder(entity)
  const verb = /^(?:get|post|put|patch|delete|head|options)/.exec(keyOf(call))?.[0]
  if (/^(?:exchange|execute)$/.test(keyOf(call))) return { method: second ?? S.UNKNOWN, url }
  return verb && url ? { method: S.text(verb), url } : undefined
}

/** `client.get().uri(url)`, on a client that may have been given a base. */
const fluent: Client["read"] = (call) => {
  const steps = callsBehind(call)
  const base = steps.find((step) => /^(?:baseUrl|create)$/.test(keyOf(step)))?.arguments.given[0]
  const sent = byBuilder(call)
  return sent && { ...sent, base: base ?? (steps.at(-1)?.isDeclared ? S.UNKNOWN : undefined) }
}

export const clients: Clients = {
  clients: [
    {
      name: "MockMvc",
      callees: /^org\.springframework\.test\.web\.servlet\.request\.MockMvcRequestBuilders\.\w+$/,
      read: mockMvc,
      isInProcess: true
    },
    {
      name: "TestRestTemplate",
      callees: /^org\.springframework\.[\w.]+\.TestRestTemplate\(\)\.\w+$/,
      read: restTemplate,
      isInProcess: true
    },
    {
      name: "RestTemplate",
      callees: /^org\.springframework\.[\w.]+\.RestTemplate(?:\(\)|Builder\(\).*\.build\(\))\.\w+$/,
      read: restTemplate
    },
    {
      name: "WebTestClient",
      callees: /^org\.springframework\.[\w.]+\.(?:Web|Rest)TestClient\b.*\.uri$/,
      read: fluent,
      isInProcess: true
    },
    { name: "WebClient", callees: /^org\.springframework\.[\w.]+\.(?:Web|Rest)Client\b.*\.uri$/, read: fluent },
    {
      name: "RestAssured",
      callees: /^io\.restassured\.RestAssured(?:\.(?!then\b)\w+\(\))*\.(?:get|post|put|patch|delete)$/,
      read: (call) => (callsBehind(call.of).some(byVerb) ? undefined : byVerb(call))
    },
    { name: "HttpClient", callees: /^java\.net\.http\.HttpRequest\.newBuilder\(\).*\.build$/, read: byBuilder }
  ],
  globbed:
    /MockMvcRequestBuilders\.(?:get|post|put|patch|delete|head|options|multipart|request)$|RestAssured\.(?:given|when)$|\.(?:web\.client\.\w*Rest\w+|net\.http\.HttpRequest|net\.URI)$/
}

/** Spring fills `${NAME}` from any source of properties. One in capitals is taken for the environment's. */
const PLACEHOLDER = /\$\{([A-Z][A-Z\d_]*)[:}]/g
const CAPITALS = /^[A-Z][A-Z\d_]*$/

export const environment: EnvironmentRules = {
  getters: /^(?:java\.lang\.)?System\.getenv(?:\(\)\.(?:get|getOrDefault|containsKey))?$/,
  readBy: ({ arguments: { given }, name }) => {
    const key = /\.core\.env\.Environment\(\)\.get(?:Required)?Property\(\)$/.test(name)
      ? S.textOf(given[0])
      : undefined
    return key !== undefined && CAPITALS.test(key) ? [key] : []
  },
  declared: ({ definitions, imports }) =>
    (imports.some(({ path }) => path.startsWith("org.springframework.beans.factory.annotation"))
      ? definitions
      : []
    ).flatMap((reader) =>
      [...(reader.decorators ?? []), reader.signature ?? ""]
        .flatMap((text) => text.match(/\bValue\("[^"]*"/g) ?? [])
        .flatMap((annotation) => Array.from(annotation.matchAll(PLACEHOLDER), (match) => ({ reader, name: match[1] })))
    )
}
