// Prints a seeded sample of template lines, each with the uses that we find on it, to be read against the source.
// npx tsx bench/templates.ts <folder> [count] [seed]
import { createHash } from "node:crypto"
import { readFileSync } from "node:fs"
import { join } from "node:path"
import { isComponentFile } from "../layers/languages/typescript/components/names.js"
import { load } from "./accuracy/graph.js"
import { brief } from "./accuracy/measures.js"
import { isInScript } from "./accuracy/typescript/components.js"

/** A line with an interpolation, a directive or a component's tag. */
const HAS_CODE = /\{|\s(?:v-|[:@#])[\w[]|<\/?(?:[A-Z]|\w+-)/

const [root = ".", count = "100", seed = "1"] = process.argv.slice(2)
const { paths, sites } = await load(root, "typescript")

const lines = paths.filter(isComponentFile).flatMap((path) =>
  readFileSync(join(root, path), "utf8")
    .replace(/^<style[^]*?<\/style>/gm, (style) => style.replace(/.+/g, ""))
    .split("\n")
    .map((text, at) => ({
      path,
      line: at + 1,
      text,
      rank: createHash("sha1").update(`${seed} ${path} ${at}`).digest("hex")
    }))
    .filter((each) => HAS_CODE.test(each.text) && !isInScript(root, each))
)
const sample = new Set(lines.toSorted((a, b) => a.rank.localeCompare(b.rank)).slice(0, Number(count)))

for (const { line, path, text } of lines.filter((each) => sample.has(each))) {
  const found = sites.filter((site) => site.path === path && site.line === line)
  const uses = new Set(found.map(({ kind, target }) => `${kind} ${brief(target).replace(path, "")}`))
  console.log(`${path}:${line} ${text.trim()}\n    ${[...uses].join(", ")}`)
}
console.log(`${sample.size} of ${lines.length} lines`)
