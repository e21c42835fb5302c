import * as Redacted from "effect/Redacted"
import { createHash, timingSafeEqual } from "node:crypto"
import type { IncomingMessage } from "node:http"
import { hostname, networkInterfaces } from "node:os"
import { Refusal } from "./exchange.js"

const LOOPBACK = ["localhost", "127.0.0.1", "[::1]"]

export const inUrl = (host: string): string => (host.includes(":") && !host.startsWith("[") ? `[${host}]` : host)

/** The names that this server answers to. Any other is a page elsewhere that has pointed its own name at us. */
export const ownNames = (host: string, more: ReadonlyArray<string>): ReadonlySet<string> => {
  const everywhere = host === "0.0.0.0" || host === "::"
  const addresses = everywhere
    ? [hostname(), ...Object.values(networkInterfaces()).flatMap((each) => each?.map(({ address }) => address) ?? [])]
    : []
  return new Set([...LOOPBACK, ...[host, ...addresses].map(inUrl), ...more].map((name) => name.toLowerCase()))
}

export const checkOrigin = ({ headers: { host = "", origin } }: IncomingMessage, names: ReadonlySet<string>): void => {
  if (!names.has(host.toLowerCase().replace(/:\d+$/, "")))
    throw new Refusal(403, "This Host is not one of the server's names. Add it with --allow-host.")
  if (origin !== undefined && origin.toLowerCase().replace(/^https?:\/\//, "") !== host.toLowerCase()) {
    throw new Refusal(403, "Requests from another origin are refused.")
  }
}

const hashed = (text: string) => createHash("sha256").update(text).digest()

export const checkToken = ({ headers }: IncomingMessage, token: Redacted.Redacted): void => {
  const given = /^Bearer +(.+)$/i.exec(headers.authorization ?? "")?.[1] ?? ""
  if (timingSafeEqual(hashed(given), hashed(Redacted.value(token)))) return
  throw new Refusal(401, "Send the server's token as Authorization: Bearer <token>.", { "www-authenticate": "Bearer" })
}

export const SECURITY_HEADERS = new Map([
  // The editor and the graph set styles of their own. No script runs but the bundle.
  [
    "content-security-policy",
    "default-src 'none'; script-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data:; connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
  ],
  ["x-content-type-options", "nosniff"],
  ["referrer-policy", "no-referrer"],
  ["cache-control", "no-store"]
])
