import * as Effect from "effect/Effect"
import * as Record from "effect/Record"
import { Sparql } from "../../layers/query/Sparql.js"
import { firstKeyword } from "../../layers/sparql/tokens.js"
import { type RdfFormat, rdfFormats, type ResultFormat, resultFormats } from "../../schemas/formats.js"
import { asIri } from "../../schemas/terms.js"
import type { Run } from "../mcp/handlers.js"
import { allow, bodyOf, type Exchange, mediaTypeOf, negotiate, Refusal, type Route, send } from "./exchange.js"
import { outcome } from "./outcome.js"

const RESULTS: ReadonlyArray<readonly [ResultFormat, string]> = [
  ...Record.collect(resultFormats, (name, { mediaType }) => [name, mediaType] as const),
  ["json", "application/json"],
  ["xml", "application/xml"]
]
const GRAPHS: ReadonlyArray<readonly [RdfFormat, string]> = Record.collect(
  rdfFormats,
  (name, { mediaType }) => [name, mediaType] as const
)

const DIRECT = new Map([
  ["application/sparql-query", "query"],
  ["application/sparql-update", "update"]
])

const parametersOf = async (exchange: Exchange): Promise<URLSearchParams> => {
  const parameters = new URLSearchParams(exchange.url.search)
  if (parameters.has("update"))
    throw new Refusal(exchange.request.method === "POST" ? 400 : 405, "An update goes in the body of a POST.", {
      allow: "POST"
    })
  if (exchange.request.method !== "POST") return parameters
  const type = mediaTypeOf(exchange.request)
  const operation = DIRECT.get(type)
  if (operation !== undefined) parameters.append(operation, await bodyOf(exchange))
  else if (type === "application/x-www-form-urlencoded")
    new URLSearchParams(await bodyOf(exchange)).forEach((value, name) => parameters.append(name, value))
  else throw new Refusal(415, `Send ${[...DIRECT.keys()].join(", ")} or application/x-www-form-urlencoded.`)
  return parameters
}

const graphsIn = (parameters: URLSearchParams, name: string): ReadonlyArray<string> => {
  const graphs = parameters.getAll(name).filter(Boolean)
  if (!graphs.every(asIri)) throw new Refusal(400, `Each ${name} must be an absolute IRI.`)
  return graphs
}

/** A header holds no line breaks, and nothing but ASCII. */
const warnings = (notes: ReadonlyArray<string>): Record<string, string> =>
  notes.length === 0
    ? {}
    : {
        "oxigraph-warning": encodeURIComponent(
          notes
            .join("\n")
            .slice(0, 1000)
            .replace(/\p{Surrogate}/gu, "")
        )
      }

/** The SPARQL 1.1 Protocol. */
export const sparqlRoute =
  (run: Run): Route =>
  async (exchange) => {
    allow(exchange, "GET", "HEAD", "POST")
    const { request, response, url } = exchange
    const parameters = await parametersOf(exchange)
    const [text, ...others] = [...parameters.getAll("query"), ...parameters.getAll("update")]
    if (text === undefined || others.length > 0) throw new Refusal(400, "Send exactly one query or update.")
    const baseIri = url.origin + url.pathname

    if (parameters.has("update")) {
      const using = {
        usingGraphs: graphsIn(parameters, "using-graph-uri"),
        usingNamedGraphs: graphsIn(parameters, "using-named-graph-uri")
      }
      const { notes, ...changed } = await outcome(
        run,
        exchange,
        Effect.flatMap(Sparql, (sparql) => sparql.update({ update: text, baseIri, ...using }))
      )
      return send(response, 200, "application/json", JSON.stringify(changed), warnings(notes))
    }

    const isGraph = /^(CONSTRUCT|DESCRIBE)/.test(firstKeyword(text))
    const [graph, results] = [negotiate(request.headers.accept, GRAPHS), negotiate(request.headers.accept, RESULTS)]
    const type = (isGraph ? graph : results)?.[1]
    if (type === undefined)
      throw new Refusal(
        406,
        `This result can be sent as ${(isGraph ? GRAPHS : RESULTS).map(([, each]) => each).join(", ")}.`
      )
    const [defaultGraphs, namedGraphs] = [
      graphsIn(parameters, "default-graph-uri"),
      graphsIn(parameters, "named-graph-uri")
    ]
    const dataset = defaultGraphs.length + namedGraphs.length === 0 ? {} : { defaultGraphs, namedGraphs }
    const query = { query: text, baseIri, graphFormat: graph?.[0], resultFormat: results?.[0], ...dataset }
    const { body, notes } = await outcome(
      run,
      exchange,
      Effect.flatMap(Sparql, (sparql) => sparql.query(query))
    )
    send(response, 200, type.startsWith("text/") ? `${type}; charset=utf-8` : type, body, {
      vary: "accept",
      ...warnings(notes)
    })
  }
