// An edit to a fresh answer, in time and in memory.
import { appendFileSync, readFileSync, writeFileSync } from "node:fs"
import { setTimeout as sleep } from "node:timers/promises"
import { compare, median, megabytes, repeated, start, timed } from "../support/measure.js"
import { coldLoad, copyOf, filesIn, FIRST_QUESTION, loaded, PROJECTS } from "./projects.js"

type Server = Awaited<ReturnType<typeof start>>

const EDITED: Record<string, { readonly extension: string; readonly function: (name: string) => string }> = {
  Django: { extension: ".py", function: (name) => `\ndef ${name}(): pass\n` },
  tokio: { extension: ".rs", function: (name) => `\nfn ${name}() {}\n` },
  effect: { extension: ".ts", function: (name) => `\nfunction ${name}() {}\n` }
}

const TIMED_EDITS = 21
const MANY_EDITS = 1000

const expectFunction = async (server: Server, name: string) => {
  if ((await server.query(`ASK { ?f code:name "${name}" }`)) !== "true") throw new Error(`${name} is not in the graph`)
}

export const edits = async () => {
  for (const { name, source } of PROJECTS.filter((project) => project.name in EDITED)) {
    const [path, language] = [copyOf(source), EDITED[name]!]
    const { millis: cold, store } = await coldLoad(path)
    const files = filesIn(path, language.extension)
    const edit = (server: Server, index: number) => {
      appendFileSync(
        files[Math.floor(((index % TIMED_EDITS) * files.length) / TIMED_EDITS)]!,
        language.function(`edit_${index}`)
      )
      return timed(() => expectFunction(server, `edit_${index}`))
    }
    const restarted = async (pause: number) => {
      const server = await start({ OXIGRAPH_STORE_PATH: store })
      await server.query(FIRST_QUESTION)
      await sleep(pause)
      return server
    }

    const hurried = await restarted(0)
    compare(
      `${name}, an edit at once after a restart, and the cold load`,
      await edit(hurried, TIMED_EDITS + 10),
      cold,
      "ms",
      0.1
    )
    await hurried.stop()

    const server = await restarted(cold)
    const [first, ...later] = await repeated(TIMED_EDITS, (index) => edit(server, index))
    compare(`${name}, the first edit after a restart and a pause`, first!, cold, "ms", 0.1)
    compare(`${name}, later edits (the slowest ${Math.max(...later).toFixed(0)} ms)`, median(later), cold, "ms", 0.02)
    await server.stop()
  }
}

/** Each edit moves every line of its file, and the file keeps its size, so that only what is left behind can grow. */
export const manyEdits = async () => {
  const path = copyOf(PROJECTS.find(({ name }) => name === "Django")!.source)
  const files = filesIn(path, ".py").map((file) => ({ file, text: readFileSync(file, "utf8") }))
  const { server } = await loaded(path)
  const afterLoad = megabytes(server.pid, "VmRSS")
  for (let index = 0; index < MANY_EDITS; index++) {
    const { file, text } = files[(index * 37) % files.length]!
    writeFileSync(file, `def edit_${index}(): pass\n${"\n".repeat(index % 7)}${text}`)
    await expectFunction(server, `edit_${index}`)
  }
  compare(
    `Django, memory after ${MANY_EDITS} edits and after the load`,
    megabytes(server.pid, "VmRSS"),
    afterLoad,
    "MB",
    1.3
  )
  await server.stop()
}
