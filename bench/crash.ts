// Kills two writing servers at random moments, while other processes keep opening and closing the store and are killed
// too. Checks that no acknowledged write is lost, none is half applied, and no request is refused.
// npm run crash -- [kills]
import assert from "node:assert/strict"
import { fork } from "node:child_process"
import { once } from "node:events"
import { setTimeout as sleep } from "node:timers/promises"
import { start } from "./support/measure.js"
import { scratch } from "./support/scratch.js"

const KILLS = Number(process.argv[2] ?? 200)
const env = { OXIGRAPH_STORE_PATH: scratch(), OXIGRAPH_MAX_RESULT_CHARS: "0" }

// Each write is a numbered pair, one more on a shared counter that it has to read first,
// and ballast whose turnover forces a checkpoint every few writes.
const update = (n: number) => `PREFIX : <urn:x:>
  INSERT DATA { :write :first ${n} } ;
  DELETE { :counter :at ?old } INSERT { :counter :at ?new } WHERE { :counter :at ?old BIND(?old + 1 AS ?new) } ;
  DELETE WHERE { ?s :ballast ?o } ; INSERT DATA { [] :ballast "${"x".repeat(100_000)}" } ;
  INSERT DATA { :write :second ${n} }`

const acknowledged: Array<number> = []
let [writes, kills, ended, opens, visitorKills] = [0, 0, 0, 0, 0]

type Server = Awaited<ReturnType<typeof start>>

const verify = async (server: Server) => {
  const promised = [...acknowledged]
  const rows = (await server.query("SELECT ?p ?o { ?s ?p ?v BIND(IF(isNumeric(?v), ?v, 0) AS ?o) }"))
    .split("\r\n")
    .map((row) => row.split(","))
  const values = (name: string) =>
    rows.flatMap(([p, o]) => (p === `urn:x:${name}` ? Number(o) : [])).sort((a, b) => a - b)
  const held = new Set(values("first"))
  assert.deepEqual(values("second"), [...held], "a write is half applied")
  assert.deepEqual(
    [values("at"), values("ballast").length],
    [[held.size], Math.min(1, held.size)],
    "the counter is out of step"
  )
  assert.deepEqual(
    promised.filter((n) => !held.has(n)),
    [],
    "acknowledged writes are lost"
  )
}

const writer = async () => {
  while (kills++ < KILLS) {
    const server = await start(env)
    await verify(server)
    const write = (n = ++writes) => server.call("sparql_update", { update: update(n) }).then(() => acknowledged.push(n))
    // However slow the machine, each server shows that the last kill has left it able to write.
    await write()
    let isKilled = false
    const killing = sleep(Math.random() * 400).then(() => (isKilled = process.kill(server.pid, "SIGKILL")))
    try {
      for (;;) await write()
    } catch (thrown) {
      if (!isKilled) throw thrown
    }
    await killing
    if (++ended % 100 === 0) console.error(`${ended} of ${KILLS} kills`)
  }
}

/** Runs one visitor after another. Every other one ends by itself with the store open, and the rest are killed. */
const visitors = async () => {
  for (let isToBeKilled = false; kills < KILLS; isToBeKilled = !isToBeKilled) {
    const visitor = fork(new URL("crash/visitor.ts", import.meta.url), [env.OXIGRAPH_STORE_PATH])
    const closed = once(visitor, "close")
    visitor.on("message", () => opens++)
    await Promise.race([once(visitor, "message"), closed])
    await sleep(Math.random() * 10_000)
    if (isToBeKilled) visitorKills += Number(visitor.kill("SIGKILL"))
    else visitor.kill("SIGTERM")
    assert.deepEqual(await closed, isToBeKilled ? [null, "SIGKILL"] : [0, null], "a visitor was refused")
  }
}

/** No process stays, so the one that closes the store is often its last user. */
const withServer = async (use: (server: Server) => Promise<unknown>) => {
  const server = await start(env)
  await use(server).finally(server.stop)
}

await withServer(({ call }) => call("sparql_update", { update: "INSERT DATA { <urn:x:counter> <urn:x:at> 0 }" }))
await Promise.all([writer(), writer(), visitors(), visitors()])
await withServer(verify)
assert.ok(acknowledged.length > 0, "nothing was written")
assert.ok(opens > 0, "no visitor opened the store")
console.log(
  `${KILLS} kills of writers and ${visitorKills} of visitors, ${opens} opens by visitors, ${acknowledged.length} acknowledged writes: none lost, half applied or refused`
)
