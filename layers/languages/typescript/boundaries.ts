// The HTTP clients of TypeScript and JavaScript, and their ways to read the environment.
import type { EnvironmentRules } from "../../code/environment/EnvironmentRules.js"
import * as S from "../../code/evaluation/symbolic.js"
import {
  byMethodAndUrl,
  byOptions,
  byVerb,
  callsBehind,
  type Client,
  type Clients,
  keyOf,
  optionOf,
  outside,
  type OutsideCall,
  withBase
} from "../../code/requests/Client.js"
import { looksLikeUrl } from "../../code/requests/lookalikes.js"

/** `client(…)`, `client.request(…)` or `client.post(…)`. */
const byAnyForm = (call: OutsideCall) => byVerb(call) ?? byOptions(call)

const VERBS = String.raw`\.\$?(?:get|post|put|patch|delete|del|head|options)`
const pattern = (source: TemplateStringsArray, ...parts: ReadonlyArray<string>) =>
  new RegExp(`^(?:${String.raw(source, ...parts)})$`)

const sendsByFetch: Client["read"] = (call) => {
  const request = S.outsidesOf(call.arguments.given[0]).find(({ name }) => name === "Request()")
  return byOptions(request && call.arguments.given.length === 1 ? (request as OutsideCall) : call)
}

/** It is given an application, or else the address of a server. */
const supertest: Client["read"] = (call) => {
  const [sent, target] = [byVerb(call), S.force(callsBehind(call).at(-1)?.arguments.given[0])]
  const isAddress = target.kind === "template" || S.textOf(target) !== undefined
  return sent && (isAddress ? { ...sent, base: target } : { ...sent, isInProcess: true })
}

/** A hook that is given nothing, or `false`, sends nothing. */
const whenPresent = (value: S.Deferred | undefined): S.Deferred =>
  S.either(S.alternativesOf(value).filter((each) => S.truthOf(each) !== false))

/** `$.ajax` also calls the method its `type`. */
const jQuery: Client["read"] = (call) => {
  if (keyOf(call) !== "ajax") return { ...byOptions(call), method: S.text(keyOf(call) === "post" ? "POST" : "GET") }
  const type = optionOf(call.arguments, "type")
  return { ...byOptions(call), ...(type && { method: type }) }
}

export const clients: Clients = {
  clients: [
    {
      name: "fetch",
      callees: pattern`(?:(?:window|globalThis|self|global|undici)\.)?fetch|(?:node|cross|isomorphic)-(?:un)?fetch(?:\.fetch)?`,
      read: sendsByFetch
    },
    {
      name: "axios",
      callees: pattern`(?:(?:axios|redaxios)(?:\.default)?(?:\.create\(\))*|(?:axios|@nuxtjs/axios)\.\w*Axios(?:Instance|Static)?\(\)|.*\.\$axios)(?:${VERBS}(?:Form)?|\.request)?`,
      read: withBase("baseURL", (call) => byAnyForm({ ...call, of: outside(keyOf(call).replace("$", "")) }))
    },
    {
      name: "ky",
      callees: pattern`(?:ky|got)(?:\.(?:create|extend)\(\))*(?:${VERBS})?`,
      read: withBase("prefixUrl", byAnyForm)
    },
    {
      name: "ofetch",
      callees: pattern`(?:(?:ofetch|#app|#imports)\.)?(?:\$fetch|ofetch|use(?:Lazy)?Fetch)(?:\.create\(\))?`,
      read: withBase("baseURL", byOptions)
    },
    { name: "openapi-fetch", callees: /^openapi-fetch\(\)\.[A-Z]+$/, read: withBase("baseUrl", byVerb) },
    { name: "superagent", callees: pattern`superagent(?:\.agent\(\))?${VERBS}`, read: byVerb },
    {
      name: "HttpClient",
      callees: pattern`(?:@angular/common/http\.HttpClient|@nestjs/axios\.HttpService)\(\)(?:${VERBS}|\.request)`,
      read: (call) => byVerb(call) ?? byMethodAndUrl(call)
    },
    {
      name: "HttpClient",
      callees: /^@angular\/common\/http\.httpResource$/,
      read: (call, interpreter) => {
        const result = interpreter.apply(call.arguments.given[0] ?? S.UNKNOWN, S.NO_ARGUMENTS, call.site!, true)
        return byOptions({ ...call, arguments: S.positional(whenPresent(result)) })
      }
    },
    { name: "jQuery", callees: /^(?:\$|jQuery|jquery)\.(?:ajax|get|getJSON|post)$/, read: jQuery },
    {
      name: "sendBeacon",
      callees: /^(?:window\.)?navigator\.sendBeacon$/,
      read: ({ arguments: { given } }) => ({ method: S.text("POST"), url: given[0] })
    },
    {
      name: "swr",
      callees: /^swr(?:\/immutable)?$/,
      read: ({ arguments: { given } }) =>
        looksLikeUrl(given[0]) ? { url: whenPresent(given[0]), base: S.UNKNOWN } : undefined
    },
    // Its endpoints are not followed, so it stands for requests that are not known.
    {
      name: "rtk-query",
      callees: /^@reduxjs\/toolkit\/query\b.*\.fetchBaseQuery$/,
      read: () => ({ method: S.UNKNOWN, url: S.UNKNOWN })
    },
    { name: "XMLHttpRequest", callees: /^XMLHttpRequest\(\)\.open$/, read: (call) => byMethodAndUrl(call) },
    { name: "EventSource", callees: /^@microsoft\/fetch-event-source\.fetchEventSource$/, read: byOptions },
    { name: "EventSource", callees: /^EventSource$/, read: ({ arguments: { given } }) => ({ url: given[0] }) },
    {
      name: "supertest",
      callees: pattern`supertest(?:\.agent|\.default|\.\w*(?:Test|Agent))?\(\)${VERBS}`,
      read: supertest
    },
    { name: "fastify", callees: /^fastify\b.*\)\.inject$/, read: byOptions, isInProcess: true },
    {
      name: "hono",
      callees: /^(?:hono|@hono\/zod-openapi)\b[\w/]*\.\w*Hono\(\)(?:\.\w+\(\))*\.request$/,
      read: sendsByFetch,
      isInProcess: true
    }
  ],
  assumed: ({ callee, receiver }, { file }) => {
    if (receiver === "$axios" || receiver === "$http") return outside(`nuxt.$axios.${callee}`)
    // SvelteKit passes its own `fetch` to the functions of these files.
    return receiver === undefined && callee === "fetch" && /(?:^|\/)\+[\w.@]+$/.test(file.path)
      ? outside("fetch")
      : undefined
  },
  provided: ({ arguments: { given }, of }, { objects }) => {
    const type = of?.name === "@angular/core.inject" ? S.force(given[0]) : S.UNKNOWN
    if (type.kind === "class") return objects.anyInstance(type)
    return type.kind === "outside"
      ? { kind: "outside", name: `${type.name}()`, of: type, arguments: S.NO_ARGUMENTS }
      : undefined
  },
  interceptors: {
    addedBy: "use",
    read: (call) => {
      const client = call.name.endsWith(".interceptors.request.use()") ? callsBehind(call)[1] : undefined
      const step = client && S.force(call.arguments.given[0])
      return client && step?.kind === "function" ? { client, step } : undefined
    }
  }
}

const TABLES =
  /^(?:(?:globalThis\.)?process|import\.meta|Bun|bun|\$env\/dynamic\/(?:private|public))\.env$|^NodeJS\.ProcessEnv\(\)$/

const keysOf = (value: S.Deferred | undefined): ReadonlyArray<string> => {
  const known = S.force(value)
  return known.kind === "struct" ? [...known.fields.keys()] : []
}

/** `z.object({ A }).parse(process.env)` and `cleanEnv(process.env, { A })`. */
const checkedAgainstSchema: EnvironmentRules["readBy"] = (call) => {
  const { given } = call.arguments
  if (!/^(?:zod|joi|yup|envalid)\b/.test(call.name) || !S.outsidesOf(given[0]).some(({ name }) => TABLES.test(name)))
    return []
  if (call.name.startsWith("envalid")) return keysOf(given[1])
  return callsBehind(call).flatMap((each) =>
    /^(?:object|keys|extend|shape)$/.test(keyOf(each)) ? keysOf(each.arguments.given[0]) : []
  )
}

export const environment: EnvironmentRules = {
  tables: TABLES,
  methods: /^(?:hasOwnProperty|toString)$/,
  getters: /^Deno\.env\.(?:get|has)$|\.env\.hasOwnProperty$|^env-var\.get$/,
  readBy: (call) => {
    // Nest's service also has the keys of configuration files, which are not in capitals.
    const isNest = /^@nestjs\/config\.ConfigService\(\)\.get(?:OrThrow)?\(\)$/.test(call.name)
    const key = isNest ? S.textOf(call.arguments.given[0]) : undefined
    return key !== undefined && /^[A-Z][A-Z\d_]*$/.test(key) ? [key] : checkedAgainstSchema(call)
  },
  declared: ({ imports }) =>
    imports.flatMap(({ from, item, startLine }) =>
      item && from.startsWith("$env/static/") ? { line: startLine, name: item } : []
    )
}
