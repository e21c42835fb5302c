// Facts travel between threads, and are stored, as JSON: it is quicker to pass than objects.
import type { FileFacts } from "../../../schemas/facts.js"

const USES = ',"uses":'

/** The uses come last, so that `fromJson` can cut them off. */
export const toJson = ({ uses = [], ...facts }: FileFacts): string => JSON.stringify({ ...facts, uses })

/**
 * Uses are a quarter of all facts, and are read only while their own file is resolved. So they stay text, outside the
 * heap, and each read of `uses` parses them again.
 */
export const fromJson = (json: string): FileFacts => {
  const at = json.lastIndexOf(USES)
  const uses = Buffer.from(json.slice(at + USES.length, -1))
  return Object.defineProperty(JSON.parse(`${json.slice(0, at)}}`) as FileFacts, "uses", {
    get: () => JSON.parse(uses.toString())
  })
}
