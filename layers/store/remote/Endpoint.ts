import * as Effect from "effect/Effect"
import * as Redacted from "effect/Redacted"
import { messageOf, SparqlError, StoreError, TimedOut } from "../../../schemas/errors.js"
import type { Remote } from "../../../schemas/Settings.js"
import { pause } from "../embedded/supervise.js"

export type EndpointFailure = SparqlError | StoreError | TimedOut

export interface Response {
  readonly body: string
  readonly mediaType: string
  /** The server says that it stopped at this many rows. */
  readonly maxRows: number | undefined
}

export type Parameters = ReadonlyArray<readonly [string, string]>

/** A server that speaks the SPARQL 1.1 Protocol. Nothing that it gives or fails with holds a credential. */
export interface Endpoint {
  readonly location: string
  readonly query: (query: string, accept: string, dataset?: Parameters) => Effect.Effect<Response, EndpointFailure>
  readonly update: (update: string, options: { readonly mayRepeat: boolean }) => Effect.Effect<void, StoreError>
}

const BACK_OFF_MILLIS = [100, 400, 1600]
const BUSY = new Set([429, 502, 503])

/** A batch of a load gets at least this long, however short the timeout of queries is. */
const MIN_WRITE_MILLIS = 120_000

class Transient extends StoreError {}

const withoutCredentials = (address: string): URL => Object.assign(new URL(address), { username: "", password: "" })

export const makeEndpoint = ({ credentials, updateUrl, url }: Remote, queryMillis: number): Endpoint => {
  const [queries, updates] = [
    withoutCredentials(Redacted.value(url)),
    withoutCredentials(Redacted.value(updateUrl ?? url))
  ]
  const location = queries.origin + queries.pathname
  const secret = credentials && Redacted.value(credentials.secret)
  const encoded =
    credentials?.user === undefined ? secret : Buffer.from(`${credentials.user}:${secret}`).toString("base64")
  const authorization = credentials && {
    authorization: `${credentials.user === undefined ? "Bearer" : "Basic"} ${encoded}`
  }
  const scrubbed = (text: string) =>
    [encoded, secret, queries.search]
      .reduce<string>((rest, hidden) => (hidden ? rest.replaceAll(hidden, "***") : rest), text)
      // Virtuoso goes on to repeat the whole request.
      .split(/\n+SPARQL query:/)[0]!
      .trim()
      .slice(0, 1000)

  const refusal = (status: number, body: string): EndpointFailure => {
    const reason = `The SPARQL server at ${location} answered ${status}: ${scrubbed(body) || "no reason given"}`
    if (status === 401 || status === 403 || /SR186|SR619|permission/i.test(body.slice(0, 200))) {
      const advice =
        "Check OXIGRAPH_STORE_USER and OXIGRAPH_STORE_PASSWORD, or OXIGRAPH_STORE_TOKEN, and that account's rights."
      return new StoreError({ reason: `It refused the credentials, or the lack of them. ${reason}`, advice })
    }
    if (BUSY.has(status) || body.startsWith("Virtuoso 40001"))
      return new Transient({ reason, advice: "It is busy or starting. Try again." })
    return status === 400 || status === 500
      ? new SparqlError({ reason })
      : new StoreError({ reason, advice: "Check that OXIGRAPH_STORE_URL is its SPARQL endpoint." })
  }

  const post = (target: URL, parameters: Parameters, accept: string, millis: number) =>
    Effect.gen(function* () {
      const timeout = millis > 0 ? [AbortSignal.timeout(millis)] : []
      const { body, headers, ok, status } = yield* Effect.tryPromise({
        try: async (signal) => {
          const form = new URLSearchParams(parameters.map(([name, value]): [string, string] => [name, value]))
          const options = {
            method: "POST",
            body: form,
            headers: { accept, ...authorization },
            redirect: "manual"
          } as const
          const response = await fetch(target, { ...options, signal: AbortSignal.any([signal, ...timeout]) })
          return { ok: response.ok, status: response.status, headers: response.headers, body: await response.text() }
        },
        catch: (thrown) =>
          timeout[0]?.aborted
            ? new TimedOut({ millis })
            : new Transient({
                reason: `The SPARQL server at ${location} cannot be reached: ${scrubbed(messageOf(thrown instanceof Error ? (thrown.cause ?? thrown) : thrown))}`,
                advice: "Check that it is running, and OXIGRAPH_STORE_URL."
              })
      })
      if (!ok) return yield* refusal(status, body)
      if (status === 206 || headers.get("x-sql-state") === "S1TAT") {
        return yield* new StoreError({
          reason: `The SPARQL server at ${location} ran out of time and cut its results.`,
          advice: "Narrow the query, or raise the server's time limit."
        })
      }
      const maxRows = Number(headers.get("x-sparql-maxrows")) || undefined
      return { body, maxRows, mediaType: headers.get("content-type")?.split(";")[0] ?? "" }
    })

  const repeated = <A>(
    request: Effect.Effect<A, EndpointFailure>,
    [wait, ...waits] = BACK_OFF_MILLIS
  ): Effect.Effect<A, EndpointFailure> =>
    Effect.catchIf(
      request,
      (error) => error instanceof Transient && wait !== undefined,
      () => Effect.zipRight(pause(wait!), repeated(request, waits))
    )

  return {
    location,
    query: (query, accept, dataset = []) =>
      repeated(post(queries, [["query", query], ...dataset], accept, queryMillis)),
    update: (update, { mayRepeat }) => {
      const request = post(updates, [["update", update]], "*/*", queryMillis && Math.max(queryMillis, MIN_WRITE_MILLIS))
      return Effect.mapBoth(mayRepeat ? repeated(request) : request, { onSuccess: () => {}, onFailure: asStoreError })
    }
  }
}

export const asStoreError = (failure: EndpointFailure): StoreError =>
  failure._tag === "StoreError"
    ? failure
    : new StoreError({
        reason:
          failure._tag === "TimedOut" ? `The SPARQL server did not answer within ${failure.millis} ms.` : failure.reason
      })
