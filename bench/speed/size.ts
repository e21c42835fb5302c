// How time and memory grow with a project, and with one file.
import { readFileSync, writeFileSync } from "node:fs"
import { join } from "node:path"
import { clone, debianPython, effectSources, present } from "../support/corpus.js"
import { compare } from "../support/measure.js"
import { scratch } from "../support/scratch.js"
import { coldLoad, copyOf, filesIn } from "./projects.js"

const LINES = 50_000

export const scale = async () => {
  const [one, ten] = [copyOf(debianPython("django")), scratch()]
  for (let copy = 0; copy < 10; copy++) copyOf(one, join(ten, `copy${copy}`, "django"))
  const [small, large] = [await coldLoad(one), await coldLoad(ten)]
  compare("ten times Django", large.millis, small.millis, "ms", 12)
  compare("ten times Django, peak memory", large.megabytes, 2500, "MB", 1)
}

/** Real files, end to end. */
export const oneFile = async () => {
  const sources = {
    ".py": debianPython("django/db"),
    ".ts": join(effectSources, "internal"),
    ".rs": clone("tokio", "tokio/src")
  }
  for (const [extension, folder] of Object.entries(sources)) {
    const texts = filesIn(present(folder), extension).map((file) => readFileSync(file, "utf8"))
    let [text, lines] = ["", 0]
    for (let index = 0; lines < LINES; index++) {
      text += texts[index % texts.length]!
      lines += texts[index % texts.length]!.split("\n").length - 1
    }
    const path = join(scratch(), `large${extension}`)
    writeFileSync(path, text)
    const { megabytes, millis } = await coldLoad(path)
    compare(`one ${extension} file of ${lines} lines (${millis.toFixed(0)} ms), peak memory`, megabytes, 500, "MB", 1)
  }
}
