// Opens a store's log, reads it and closes it, again and again. A whole server would spend its time starting an engine.
// On SIGTERM it ends with the store open, which LMDB then closes by itself.
import assert from "node:assert/strict"
import { setTimeout as sleep } from "node:timers/promises"
import { inFolder } from "../../layers/store/embedded/log/lmdb.js"
import { Busy, RETRY_MILLIS } from "../../layers/store/embedded/log/lock.js"
import { Log } from "../../layers/store/embedded/log/Log.js"
import { descendsFrom, type Position, START } from "../../layers/store/embedded/log/Position.js"

let isEnding = false
process.on("SIGTERM", () => (isEnding = true))
process.on("disconnect", () => (isEnding = true))

const positionOf = async (log: Log): Promise<Position> => {
  try {
    return log.refresh().position
  } catch (thrown) {
    if (!(thrown instanceof Busy)) throw thrown
    return sleep(RETRY_MILLIS).then(() => positionOf(log))
  }
}

for (let last = START; ;) {
  const storage = inFolder(process.argv[2]!)
  const position = await positionOf(new Log(storage, () => {}))
  assert.ok(descendsFrom(position, last), "the log went back")
  last = position
  if (isEnding) break
  process.send!("opened")
  await storage.close()
  await sleep(Math.random() * 80)
}
process.channel?.unref()
