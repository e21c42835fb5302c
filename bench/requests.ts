// Links from requests to routes, on a seeded sample of a real front end's calls. npm run bench:requests
// The calls are found by text, not by us. requests/*.txt has the route that a model read each to reach, or "none".
import { createHash } from "node:crypto"
import { readdirSync, readFileSync } from "node:fs"
import { join } from "node:path"
import { clone, present } from "./support/corpus.js"
import { start } from "./support/measure.js"
import { scratch } from "./support/scratch.js"

const [SEED, SIZE] = [21, 40]
const APPLICATIONS = {
  "anything-llm": { folders: ["frontend/src"], call: /\b(?:fetch|fetchEventSource)\(/ },
  linkwarden: { folders: ["apps/web", "packages/router"], call: /\bfetch\(|\baxios(?:\.\w+)?\(/ }
}

const sampleOf = (root: string, folders: ReadonlyArray<string>, call: RegExp) => {
  const places = folders
    .flatMap((folder) =>
      readdirSync(join(root, folder), { recursive: true, encoding: "utf8" }).map((path) => `${folder}/${path}`)
    )
    .filter((path) => /\.[jt]sx?$/.test(path))
    .flatMap((path) =>
      readFileSync(join(root, path), "utf8")
        .split("\n")
        .flatMap((line, at) => (call.test(line) ? `${path}:${at + 1}` : []))
    )
  const rank = (place: string) => createHash("sha256").update(`${SEED} ${place}`).digest("hex")
  return {
    total: places.length,
    sample: places
      .sort((a, b) => (rank(a) < rank(b) ? -1 : 1))
      .slice(0, SIZE)
      .sort()
  }
}

const server = await start({ OXIGRAPH_STORE_PATH: scratch(), OXIGRAPH_MAX_RESULT_CHARS: "0" })
for (const [name, { call, folders }] of Object.entries(APPLICATIONS)) {
  const { sample, total } = sampleOf(present(clone(name)), folders, call)
  const labels = readFileSync(`bench/requests/${name}.txt`, "utf8").trim().split("\n")
  const labelOf = (place: string) => labels.find((line) => line.startsWith(`${place} `))?.slice(place.length + 1)
  const unlabelled = sample.filter((place) => labelOf(place) === undefined)
  if (unlabelled.length > 0) {
    console.log(
      `${name}: these have no label; is it at the commit that docs/figures.md names?\n${unlabelled.join("\n")}`
    )
    process.exitCode = 1
    continue
  }
  await server.call("load_code", { path: clone(name) })
  const links = await server.query(`SELECT (CONCAT(?file, ":", STR(?line), " ", ?method, " ", ?path) AS ?link) {
    ?request code:startLine ?line ; code:definedIn/code:relativePath ?file ; code:resolvesTo ?route .
    ?route code:httpMethod ?method ; code:routePath ?path }`)
  await server.call("unload", { path: clone(name) })
  const verdicts = sample.map((place) => {
    const found = links
      .split(/\r?\n/)
      .flatMap((link) => (link.startsWith(`${place} `) ? link.slice(place.length + 1) : []))
    const expected = labelOf(place) === "none" ? [] : labelOf(place)!.split(", ")
    const verdict = found.some((route) => !expected.includes(route))
      ? "wrong"
      : found.length < expected.length
        ? "missing"
        : "right"
    return {
      verdict,
      line: `  ${verdict}: ${place} reaches ${labelOf(place)}; linked to ${found.join(", ") || "none"}`
    }
  })
  const counts = ["right", "wrong", "missing"].map(
    (kind) => `${verdicts.filter(({ verdict }) => verdict === kind).length} ${kind}`
  )
  console.log(`${name}: of ${sample.length} among ${total} calls, ${counts.join(", ")}`)
  for (const { line, verdict } of verdicts) if (verdict !== "right") console.log(line)
}
await server.stop()
