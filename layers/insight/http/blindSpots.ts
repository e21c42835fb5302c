// The requests that an answer about routes, or about what sends them, may lack.
import * as Effect from "effect/Effect"
import { type CodeNode, describeNodes, inFileOrder, inSourceOrder, type SourcePath } from "../nodes.js"
import { selectForNodes, selectRows } from "../queries.js"
import type { Row } from "../../store/select.js"
import { hasLoaded } from "./routes.js"

/** A request that is not proven to reach any loaded route. */
export interface LooseRequest extends SourcePath {
  readonly line: number
  readonly sender: CodeNode
  /** None where it is computed. */
  readonly method: string | undefined
  readonly path: string | undefined
}

export interface HttpBlindSpots {
  /** The routes of the functions in the answer. */
  readonly served: ReadonlyArray<{ readonly handler: CodeNode; readonly route: CodeNode }>
  /** Those functions that serve a route whose path is not known, so that no request can be linked to it. */
  readonly unrouted: ReadonlyArray<CodeNode>
  /** The routes in the answer that nothing is proven to request. */
  readonly unrequested: ReadonlyArray<CodeNode>
  /** The requests that may reach a route in the answer: first those whose path may fit, then those with no known path. */
  readonly possible: ReadonlyArray<LooseRequest>
  /** The requests of the functions in the answer that reach no known route. */
  readonly sent: ReadonlyArray<LooseRequest>
}

const REQUEST = `?request code:sentBy ?sender ; code:startLine ?line .
  OPTIONAL { ?request code:httpMethod ?method } OPTIONAL { ?request code:requestPath ?path }`
const UNRESOLVED = "FILTER NOT EXISTS { ?request code:resolvesTo [] }"
const COLUMNS = "SELECT DISTINCT ?sender ?line ?method ?path"

type RequestRow = Row<"sender" | "line", "method" | "path">

const described = (rows: ReadonlyArray<RequestRow>) =>
  Effect.map(describeNodes(rows.map(({ sender }) => sender)), (senders) =>
    [...new Map(rows.map((row) => [`${row.sender} ${row.line}`, row])).values()]
      .flatMap(({ line, method, path, ...row }): ReadonlyArray<LooseRequest> => {
        const sender = senders.get(row.sender)
        if (sender === undefined) return []
        const { file, isTest, relativePath } = sender
        return [{ file, isTest, relativePath, line: Number(line), sender, method, path }]
      })
      .sort((a, b) => Number(!a.path) - Number(!b.path) || inFileOrder(a, b) || a.line - b.line)
  )

const possiblyReaching = (routes: ReadonlyArray<CodeNode>) =>
  Effect.gen(function* () {
    if (routes.length === 0 || !(yield* hasLoaded("requests"))) return []
    const methods = new Set(routes.map(({ name }) => name.split(" ", 1)[0]))
    const fitting = yield* selectForNodes<"sender" | "line", "method" | "path">(
      routes.map(({ iri }) => iri),
      (rows) => `${COLUMNS} { VALUES ?route ${rows} ?request code:mayResolveTo ?route . ${REQUEST} }`
    )
    const pathless = yield* selectRows<"sender" | "line", "method" | "path">(
      `${COLUMNS} { ${REQUEST} FILTER(!BOUND(?path)) }`
    )
    const isOfMethod = ({ method }: RequestRow) => method === undefined || methods.has(method) || methods.has("ANY")
    return yield* described([...pathless.filter(isOfMethod), ...fitting])
  })

/** The requests that give a path which no loaded route has, as after a route is renamed or removed. */
export const danglingRequests = Effect.flatMap(
  selectRows<"sender" | "line", "method" | "path">(
    `${COLUMNS} { ?request code:requestPath ?path ; code:httpClient [] . ${REQUEST} ${UNRESOLVED}
    FILTER NOT EXISTS { ?request code:mayResolveTo [] } }`
  ),
  described
)

export const httpBlindSpots = (definitions: ReadonlyArray<CodeNode>, senders: ReadonlyArray<string>) =>
  Effect.gen(function* () {
    const functions = (yield* hasLoaded("routes")) ? definitions.filter(({ kind }) => kind === "Function") : []
    const handled = yield* selectForNodes<"handler" | "route">(
      functions.map(({ iri }) => iri),
      (rows) => `SELECT ?handler ?route { VALUES ?handler ${rows} ?route code:handledBy ?handler }`
    )
    const nodes = yield* describeNodes(handled.map(({ route }) => route))
    const routesOf = ({ iri }: CodeNode) =>
      handled.flatMap(({ handler, route }) => (handler === iri ? [nodes.get(route)] : []))
    const routes = [
      ...new Map([
        ...definitions.filter(({ kind }) => kind === "Route").map((node) => [node.iri, node] as const),
        ...nodes
      ]).values()
    ]
    const requested = yield* selectForNodes<"route">(
      routes.map(({ iri }) => iri),
      (rows) => `SELECT DISTINCT ?route { VALUES ?route ${rows} [] code:requests ?route }`
    )
    const sent = yield* selectForNodes<"sender" | "line", "method" | "path">(
      senders.length > 0 && (yield* hasLoaded("requests")) ? senders : [],
      (rows) => `${COLUMNS} { VALUES ?sender ${rows} ${REQUEST} ${UNRESOLVED} }`
    )
    return {
      served: functions.flatMap((handler) =>
        routesOf(handler)
          .filter((route) => route !== undefined)
          .sort(inSourceOrder)
          .map((route) => ({ handler, route }))
      ),
      unrouted: functions.filter((handler) => routesOf(handler).includes(undefined)),
      unrequested: routes.filter(({ iri }) => !requested.some(({ route }) => route === iri)).sort(inSourceOrder),
      possible: yield* possiblyReaching(routes),
      sent: yield* described(sent)
    } satisfies HttpBlindSpots
  })
