import type { ServerContext } from "@modelcontextprotocol/server"
import type { Step } from "../../schemas/Progress.js"

const INTERVAL_MS = 100

/** Sends a request's steps as notifications, if it asked for them: the first at once, then a few each second. */
export const progressListener = ({ mcpReq: { _meta, notify } }: ServerContext) => {
  const progressToken = _meta?.progressToken
  let sentAt = -Infinity
  let sent = -1
  // The protocol wants a number that only grows, and each phase of a load counts from 0.
  let earlierPhases = 0
  let lastDone = 0
  return ({ message, done, total }: Step): void => {
    if (progressToken === undefined) return
    if (done < lastDone) earlierPhases = Math.max(earlierPhases + lastDone, sent + 1)
    lastDone = done
    if (performance.now() - sentAt < INTERVAL_MS) return
    earlierPhases = Math.max(earlierPhases, sent + 1 - done)
    sentAt = performance.now()
    sent = earlierPhases + done
    const end = total === undefined ? {} : { total: earlierPhases + Math.max(total, done) }
    // A client that has gone misses its progress, and nothing more.
    notify({
      method: "notifications/progress",
      params: { progressToken, progress: sent, message, ...end }
    }).catch(() => {})
  }
}
