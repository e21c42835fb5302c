// Python's HTTP clients, and its ways to read the environment.
import { type EnvironmentRules, expandedIn } from "../../code/environment/EnvironmentRules.js"
import * as S from "../../code/evaluation/symbolic.js"
import {
  byMethodAndUrl,
  byVerb,
  callsBehind,
  type Client,
  type Clients,
  keyOf,
  withBase
} from "../../code/requests/Client.js"
import { fixtureFor } from "./fixtures.js"
import { pydanticSettings } from "./settingsClasses.js"

const byAnyForm: Client["read"] = (call) =>
  /^(?:[Rr]equest|build_request|stream|generic)$/.test(keyOf(call)) ? byMethodAndUrl(call) : byVerb(call)

const withBaseUrl = withBase("base_url", byAnyForm)

const httpx: Client["read"] = (call, interpreter) => {
  const isInProcess = callsBehind(call.of).some(
    ({ arguments: { keywords } }) =>
      keywords.has("app") ||
      S.outsidesOf(keywords.get("transport")).some(({ name }) => /[AW]SGITransport\(\)$/.test(name))
  )
  const sent = withBaseUrl(call, interpreter)
  return sent && { ...sent, isInProcess }
}

const werkzeug: Client["read"] = (call) =>
  keyOf(call) === "open"
    ? { method: call.arguments.keywords.get("method"), url: S.argumentOf(call.arguments, 0, "path") }
    : byVerb(call)

const urlopen: Client["read"] = ({ arguments: given }) => {
  const url = S.argumentOf(given, 0, "url")
  const { arguments: own = given } = S.outsidesOf(url).find(({ name }) => name === "urllib.request.Request()") ?? {}
  const hasBody = [given, own].some((each) => !S.isNone(S.argumentOf(each, 1, "data") ?? S.NONE))
  return { method: own.keywords.get("method") ?? (hasBody ? S.text("POST") : undefined), url }
}

export const clients: Clients = {
  clients: [
    { name: "requests", callees: /^requests(?:\.api|(?:\.sessions)?\.[Ss]ession\(\))?\.\w+$/, read: byAnyForm },
    { name: "httpx", callees: /^httpx(?:\.(?:Async)?Client\(\))?\.\w+$/, read: httpx },
    { name: "aiohttp", callees: /^aiohttp(?:\.ClientSession\(\))?\.\w+$/, read: withBaseUrl },
    { name: "urllib", callees: /^urllib\.request\.urlopen$/, read: urlopen },
    {
      name: "TestClient",
      callees: /^(?:fastapi|starlette)\.testclient\.TestClient\(\)\.\w+$/,
      read: withBaseUrl,
      isInProcess: true
    },
    {
      name: "flask",
      callees: /^(?:(?:flask|quart)\..*\.test_client|flask\.testing\.FlaskClient|werkzeug\.test\.Client)\(\)\.\w+$/,
      read: werkzeug,
      isInProcess: true
    },
    {
      name: "django",
      callees: /^(?:django|rest_framework)\.test\.(?:\w+\.)?(?:\w*Client\(\)|\w*TestCase\(\)\.(?:async_)?client)\.\w+$/,
      read: byAnyForm,
      isInProcess: true
    }
  ],
  parameter: fixtureFor,
  setUp: ["setUpClass", "setUpTestData", "setUp", "asyncSetUp", "setup_class", "setup_method"]
}

export const environment: EnvironmentRules = {
  tables: /^os\.environb?(?:\.copy\(\))?$/,
  methods: /^(?:get|setdefault|pop|popitem|update|copy|clear|keys|values|items|__\w+__)$/,
  getters:
    /^os\.(?:getenvb?|environb?(?:\.copy\(\))?\.(?:get|setdefault|pop|__contains__))$|^decouple\.(?:config|\w*Config\(\))$|^starlette\.config\.Config\(\)(?:\.get)?$|^environs?\.(?:\w*Env\(\)|env)(?:\.(?!read_env|prefixed|seal|dump|add_parser|parser_for)\w+)?$/,
  readBy: ({ arguments: { given }, name }) => {
    if (name === "os.path.expandvars()") return expandedIn(given[0])
    // django-environ has a usual variable for each kind of service.
    const service =
      given.length === 0 ? /^environ\.\w*Env\(\)\.(db|cache|email|search)(?:_url)?\(\)$/.exec(name)?.[1] : undefined
    return service === undefined ? [] : [`${service === "db" ? "DATABASE" : service.toUpperCase()}_URL`]
  },
  settings: pydanticSettings
}
