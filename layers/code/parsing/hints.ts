// Notes where a file may read its environment or send a request, so that only such files are evaluated later.
import type { Expression } from "../../../schemas/expression.js"
import type { Call, Definition, FileFacts } from "../../../schemas/facts.js"

const VERB = /^(?:get|post|put|patch|delete|del|head|options|request|stream|open|generic|inject|execute)$/i
/** Functions that send requests, and mean nothing else. */
const SENDER =
  /^(?:\$?o?fetch|\$?axios|ky|got|use(?:Lazy)?Fetch|useSWR(?:Immutable)?|fetchBaseQuery|urlopen|(?:fetch)?EventSource|call_api|uri|multipart|exchange|(?:get|post|patch)For(?:Object|Entity)|newBuilder|NewRequest(?:WithContext)?|[Pp](?:ost|ut|atch)Form|ajax|getJSON|sendBeacon|httpResource)$/

const AMBIGUOUS = /^(?:uri|multipart|exchange|newBuilder|got|NewRequest)$/

/** Each call is first looked up here, which is quicker than the patterns. */
const isCandidate = new Map<string, boolean>()
const MAX_REMEMBERED = 50_000

const CLIENT =
  /(?:(?:api|client|http|requests|httpx|axios|superagent|supertest)(?:_?(?:instance|service|client|v?\d+))?(?:\([^()]*\))?|\bky|\bgot)[\s?!]*(?:\.|::)\s*$/i
const WEAK_CLIENT = /(?:request|agent|instance|service|server|backend|rest)(?:\([^()]*\))?\W*$/i
const CLIENT_LIBRARY =
  /axios|^(?:requests|httpx|aiohttp|reqwest|ureq|hyper|http|ky|got|net\/http|java\.net\.http)(?:$|::|\/|\.[A-Z])|supertest|superagent|common\/http|test_?client|MockMvc|springframework.*(?:web|client)|restassured|^axum|^actix_web::test/

const TYPE_ARGUMENTS = String.raw`(?:<[^()]{0,400}>)?`
const PATH_ARGUMENT = new RegExp(
  String.raw`${TYPE_ARGUMENTS}\(\s*(?:(?:url|path)\s*=\s*|\{[^()]{0,400}?\burl:\s*)?(?:&?format!\(\s*|[\w.]+\s*\+\s*)?[frb]{0,2}["'\x60](?:\$?\{[\w.]*\}|https?:\/)?\/`,
  "y"
)
const PATH_AFTER_KEY = new RegExp(String.raw`(?:[^\n\]]{1,80}\])?${PATH_ARGUMENT.source}`, "y")
const METHOD_ARGUMENT = /\(\s*["'](?:GET|POST|PUT|PATCH|DELETE|HEAD|OPTIONS)["']\s*,/y
/** A plain word, as a dictionary's key is. */
const KEY_ARGUMENT = new RegExp(String.raw`${TYPE_ARGUMENTS}\(\s*(?:\)|["'][\w .-]*["']\s*[,)])`, "y")
/** How generated clients describe a request. */
const METHOD_OPTION = /\bmethod["']?\s*[:=]\s*["'`](?:get|post|put|patch|delete|head|options)["'`]/gi
const URL_OPTION = /\b(?:url|path|resource_path)["']?\s*[:=]\s*f?["'`][/${]/

const follows = (pattern: RegExp, text: string, at: number): boolean => ((pattern.lastIndex = at), pattern.test(text))

const maySend = (
  { arguments: given, at = 0, callee, name }: Call,
  text: string,
  imports: FileFacts["imports"],
  importsClient: boolean
): boolean => {
  const isImported = (object: Expression) => object?.[0] === "name" && imports.some((each) => each.name === object[1])
  if (SENDER.test(name)) return !AMBIGUOUS.test(name) || importsClient
  const before = text.slice(Math.max(0, at - 60), at)
  // `api[method](url)`, `x[method]("/users")` and `getattr(client, method)(url)`
  if (name === "") {
    const [, object] = /^(.*?)(?:\?\.)?\[$/s.exec(before) ?? /\bgetattr\(([\w.]+),[^()]*(?:\(\))?\)$/.exec(before) ?? []
    return object !== undefined && (CLIENT.test(`${object}.`) || follows(PATH_AFTER_KEY, text, at))
  }
  if (/(?:^|[^\w.])(?:\$|jQuery)\.$/.test(before)) return true
  // A decorator, or a call that is given a function, adds a route.
  if (/@[\w.]*$/.test(before) || (given?.[1] !== undefined && given.at(-1)?.[0] === "function")) return false
  if (follows(PATH_ARGUMENT, text, at + name.length)) return true
  if (name === "open" || name === "execute") return /(?:xhr|req|client)\w*\W*$/i.test(before)
  if (CLIENT.test(before) || (name === "request" && follows(METHOD_ARGUMENT, text, at + name.length))) return true
  if (follows(KEY_ARGUMENT, text, at + name.length)) return false
  // Most things have a `get`, so it counts only on what is imported, as a shared client is.
  const isTelling = /^(?:post|put|patch|delete)$/i.test(name) || (callee?.[0] === "member" && isImported(callee[1]))
  return importsClient || (isTelling && WEAK_CLIENT.test(before))
}

/** The calls in the functions that have a method and a URL written out as options. */
const describingCalls = ({ calls, definitions }: FileFacts, text: string): ReadonlyArray<Call> => {
  const offsets = Array.from(text.matchAll(METHOD_OPTION), ({ index }) => index)
  if (offsets.length === 0 || !URL_OPTION.test(text)) return []
  const isAround = ({ end, start }: Definition) => offsets.some((at) => start <= at && at < end)
  const isDescribing = definitions.map((each) => each.kind === "function" && isAround(each))
  // A description may also be made in one function and sent by another.
  return calls.filter(({ caller, name }) => caller === undefined || isDescribing[caller] || name === "request")
}

export const requestHints = (facts: FileFacts, text: string): Pick<FileFacts, "mayRequestAt" | "showsHttp"> => {
  if (isCandidate.size > MAX_REMEMBERED) isCandidate.clear()
  const importsClient = facts.imports.some(({ from }) => CLIENT_LIBRARY.test(from))
  const sending = facts.calls.filter((call) => {
    const { name } = call
    if (!isCandidate.has(name)) isCandidate.set(name, name === "" || VERB.test(name) || SENDER.test(name))
    return isCandidate.get(name) && maySend(call, text, facts.imports, importsClient)
  })
  const describing = describingCalls(facts, text)
  const offsets = new Set([...sending, ...describing].flatMap(({ at }) => at ?? []))
  // Where a client is only set up, there is no call to point at.
  if (text.includes(".defaults.baseURL")) offsets.add(0)
  const isPlain = ({ at = 0, name }: Call) =>
    facts.isTest || SENDER.test(name) || follows(PATH_ARGUMENT, text, at + name.length)
  const showsHttp = importsClient || describing.length > 0 || sending.some(isPlain)
  return { mayRequestAt: offsets.size === 0 ? undefined : [...offsets], showsHttp: showsHttp || undefined }
}
