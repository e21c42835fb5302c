// Kills two writing servers at random moments, and checks that no acknowledged write is lost and none is half applied.
// npm run crash -- [kills]
import assert from "node:assert/strict"
import { setTimeout as sleep } from "node:timers/promises"
import { start } from "./support/measure.js"
import { scratch } from "./support/scratch.js"

const KILLS = Number(process.argv[2] ?? 200)
const env = { OXIGRAPH_STORE_PATH: scratch(), OXIGRAPH_MAX_RESULT_CHARS: "0" }

// Each write is a numbered pair, one more on a shared counter, and ballast whose turnover forces a checkpoint every few writes.
const update = (n: number) => `PREFIX : <urn:x:>
  INSERT DATA { :write :first ${n} } ;
  DELETE { :counter :at ?old } INSERT { :counter :at ?new } WHERE { :counter :at ?old BIND(?old + 1 AS ?new) } ;
  DELETE WHERE { ?s :ballast ?o } ; INSERT DATA { [] :ballast "${"x".repeat(100_000)}" } ;
  INSERT DATA { :write :second ${n} }`

const acknowledged: Array<number> = []
let [writes, kills] = [0, 0]

const verify = async (server: Awaited<ReturnType<typeof start>>) => {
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
    let isKilled = false
    const killing = sleep(Math.random() * 400).then(() => (isKilled = process.kill(server.pid, "SIGKILL")))
    try {
      for (let n = ++writes; ; n = ++writes)
        await server.call("sparql_update", { update: update(n) }).then(() => acknowledged.push(n))
    } catch (thrown) {
      if (!isKilled) throw thrown
    }
    await killing
  }
}

const first = await start(env)
await first.call("sparql_update", { update: "INSERT DATA { <urn:x:counter> <urn:x:at> 0 }" })
await Promise.all([writer(), writer()])
await verify(first)
await first.stop()
assert.ok(acknowledged.length > 0, "nothing was written")
console.log(`${KILLS} kills, ${acknowledged.length} acknowledged writes: none lost, none half applied`)
