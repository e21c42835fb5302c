import * as Effect from "effect/Effect"
import { FetchError, LimitExceeded, messageOf } from "../../schemas/errors.js"
import { rdfFormats } from "../../schemas/formats.js"
import { fromBytes, type Origin } from "./document.js"
import { formatNamed, formatOfPath } from "./format.js"
import { MAX_DOWNLOAD_BYTES, MAX_REDIRECTS, tooLarge } from "./limits.js"

/** Holds where updates have no time limit, so that a silent server cannot keep other writers waiting for ever. */
const LONGEST_WAIT_MS = 300_000

const ACCEPT = `${Object.values(rdfFormats)
  .map(({ mediaType }) => mediaType)
  .join(", ")}, */*;q=0.1`

const follow = async (start: URL, signal: AbortSignal): Promise<Response> => {
  let url = start
  for (let redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
    const response = await fetch(url, { signal, redirect: "manual", headers: { accept: ACCEPT } })
    if (response.ok) return response
    await response.body?.cancel()
    const location = response.status < 400 ? response.headers.get("location") : null
    if (location === null) throw new Error(`the server answered ${response.status} ${response.statusText}`.trim())
    url = new URL(location, url)
    if (!/^https?:$/.test(url.protocol)) throw new Error(`it redirects to a ${url.protocol} URL`)
  }
  throw new Error(`it redirects more than ${MAX_REDIRECTS} times`)
}

const bodyOf = async (response: Response): Promise<Buffer> => {
  const refusal = tooLarge(response.url, MAX_DOWNLOAD_BYTES)
  if (Number(response.headers.get("content-length")) > MAX_DOWNLOAD_BYTES) {
    await response.body?.cancel()
    throw refusal
  }
  const chunks: Array<Uint8Array> = []
  let bytes = 0
  for await (const chunk of response.body ?? []) {
    if ((bytes += chunk.length) > MAX_DOWNLOAD_BYTES) throw refusal
    chunks.push(chunk)
  }
  return Buffer.concat(chunks)
}

/** Fetches an http or https URL whole, bounded in time, size and redirects. */
export const download = (url: URL, timeoutMs: number): Effect.Effect<Origin, FetchError | LimitExceeded> =>
  Effect.tryPromise({
    try: async (signal): Promise<Origin> => {
      const response = await follow(url, signal)
      return {
        ...fromBytes(url.href, await bodyOf(response)),
        format: formatNamed(response.headers.get("content-type") ?? "") ?? formatOfPath(new URL(response.url).pathname),
        baseIri: response.url
      }
    },
    // `fetch` says only "fetch failed", and keeps the system's words in the cause.
    catch: (thrown) =>
      thrown instanceof LimitExceeded
        ? thrown
        : new FetchError({ url: url.href, reason: messageOf((thrown instanceof Error && thrown.cause) || thrown) })
  }).pipe(
    Effect.timeoutFail({
      duration: timeoutMs || LONGEST_WAIT_MS,
      onTimeout: () => new FetchError({ url: url.href, reason: `timed out after ${timeoutMs || LONGEST_WAIT_MS} ms` })
    })
  )
