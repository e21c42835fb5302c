import {
  CLIENT_CAPABILITIES_META_KEY,
  type ClientCapabilities,
  inputRequired,
  inputResponse,
  type Root,
  type Server,
  type ServerContext
} from "@modelcontextprotocol/server"
import { realpathSync, statSync } from "node:fs"
import { fileURLToPath } from "node:url"

/** A client that does not answer holds a question up for this long. */
const TIMEOUT_MS = 5000

/** The roots that are folders on this machine. Some clients send a bare path for a URI. */
const foldersOf = (roots: ReadonlyArray<Root>): ReadonlyArray<string> =>
  roots.flatMap((root) => {
    try {
      const path = realpathSync.native(root.uri.startsWith("file:") ? fileURLToPath(root.uri) : root.uri)
      return statSync(path).isDirectory() ? [path] : []
    } catch {
      return []
    }
  })

/** The result that has a client of 2026-07-28 repeat its request with its roots. */
export const rootsRequired = () =>
  inputRequired({ inputRequests: { roots: inputRequired.listRoots() }, requestState: "roots" })

/** The client's folders; `undefined` if only `rootsRequired` can get them. */
export const rootsOf = async (server: Server, context?: ServerContext): Promise<ReadonlyArray<string> | undefined> => {
  const request = context?.mcpReq
  if (request?.envelope !== undefined) {
    const declared: { readonly [CLIENT_CAPABILITIES_META_KEY]?: ClientCapabilities } = request.envelope
    const response = inputResponse(request.inputResponses, "roots")
    if (response.kind === "roots") return foldersOf(response.roots)
    return declared[CLIENT_CAPABILITIES_META_KEY]?.roots && request.requestState() === undefined ? undefined : []
  }
  if (!server.getClientCapabilities()?.roots) return []
  const options = { timeout: TIMEOUT_MS }
  return (request?.send({ method: "roots/list" }, options) ?? server.listRoots(undefined, options)).then(
    ({ roots }) => foldersOf(roots),
    () => []
  )
}
