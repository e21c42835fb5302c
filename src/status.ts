import * as Effect from "effect/Effect"
import { Sources, type SourceStatus } from "../layers/sources/Sources.js"
import { GraphStore } from "../layers/store/GraphStore.js"
import { counted } from "../schemas/wording.js"

/** The store and what is loaded into it, once that has caught up with the disk. */
export const status = Effect.gen(function* () {
  const sources = (yield* (yield* Sources).list).map(({ state, outline, id, ...shown }) => shown)
  return { ...(yield* (yield* GraphStore).status), sources }
})

export const sourceLine = ({
  freshness,
  kind,
  loadedAt,
  machine,
  path,
  summary,
  warning
}: Omit<SourceStatus, "state" | "id">): string =>
  `${kind} ${machine === undefined ? "" : `${machine}:`}${path}: ${summary}; ${freshness}, last changed ${loadedAt.slice(0, 19)}Z${warning ? `\n  Warning: ${warning}` : ""}`

export const statusText = Effect.map(status, ({ bytesOnDisk, formatVersion, location, quads, sources }) => {
  const disk =
    bytesOnDisk === undefined
      ? ""
      : `, ${(bytesOnDisk / 2 ** 20).toFixed(1)} MiB on disk, format version ${formatVersion}`
  return [
    `Store ${location}: ${counted(quads, "quad")}${disk}`,
    ...(sources.length === 0 ? ["No code, history or Ansible is loaded."] : sources.map(sourceLine))
  ].join("\n")
})
