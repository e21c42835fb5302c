// The CPU time of a cold load, with the frameworks and without. Each load has a process of its own, and a pair runs at once,
// so that a busy host slows both alike.
// npm run bench:routes-cost [folder…]
import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import { execFile } from "node:child_process"
import { promisify } from "node:util"
import { Application, Languages, Tools } from "../src/index.js"
import { clone, debianPython, present } from "./support/corpus.js"
import { median, repeated } from "./support/measure.js"

const RUNS = 5

const given = process.argv.slice(2)
if (given[0] === "with" || given[0] === "without") {
  const languages = Effect.map(Languages.Languages, (all) =>
    all.map((each) => (given[0] === "with" ? each : { ...each, frameworks: [] }))
  )
  const application = Layer.provide(
    Application.layerMemory({ follow: "never" }),
    Layer.effect(Languages.Languages, languages)
  )
  const before = process.cpuUsage()
  await Effect.runPromise(Effect.provide(Tools.loadCode.run({ path: given[1]! }), application))
  const { system, user } = process.cpuUsage(before)
  console.log((system + user) / 1e6)
} else {
  for (const folder of given.length > 0
    ? given
    : [clone("tokio"), debianPython("sympy/core"), clone("mealie", "mealie")]) {
    const seconds = async (mode: string) => {
      const args = [...process.execArgv, process.argv[1]!, mode, present(folder)]
      return Number((await promisify(execFile)(process.execPath, args)).stdout)
    }
    const runs = await repeated(RUNS, () => Promise.all([seconds("with"), seconds("without")]))
    const [ours, bare] = [0, 1]
      .map((side) => runs.map((run) => run[side]!))
      .map((all) => `${median(all).toFixed(2)} s (${Math.min(...all).toFixed(2)} to ${Math.max(...all).toFixed(2)})`)
    console.log(`${folder}: ${ours} with the frameworks, ${bare} without`)
  }
}
