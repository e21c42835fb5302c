// Scores definitions, call edges and references against independent oracles.
// npm run bench:accuracy -- [measure[,measure…]] [language [folder]] [--misses]
import { load } from "./accuracy/graph.js"
import * as measures from "./accuracy/measures.js"
import type { Oracle } from "./accuracy/Oracle.js"
import { clone, debianCrate, debianPython, effectSources, present } from "./support/corpus.js"

type MeasureName = "definitions" | "calls" | "references" | "implementations"

const USES: ReadonlyArray<MeasureName> = ["calls", "references"]

/** For each language, the code bases and what is measured on them. */
const SUITES: Record<string, ReadonlyArray<readonly [root: string, measures: ReadonlyArray<MeasureName>]>> = {
  typescript: [
    [clone("hono", "src"), USES],
    [clone("zod", "packages/zod/src"), USES],
    [effectSources, ["definitions", ...USES]],
    ...[clone("svelte", "packages/svelte/src"), clone("fastify"), clone("eslint", "lib")].map(
      (root) => [root, ["calls"]] as const
    ),
    [clone("excalidraw"), USES],
    [clone("memos", "web"), USES],
    ...[clone("mealie", "frontend"), clone("vikunja"), clone("chat-ui")].map((root) => [root, USES] as const)
  ],

  python: [
    [debianPython("django"), ["definitions", ...USES]],
    ...["flask", "jinja2", "rich"].map((name) => [debianPython(name), USES] as const)
  ],

  go: ["gin", "chi", "client_golang"].map((name) => [clone(name), ["definitions", ...USES, "implementations"]]),

  java: ["gson", "commons-lang", "spring-petclinic", "ArchUnit", "jsoup", "HikariCP"].map((name) => [
    clone(name),
    ["definitions", ...USES, "implementations"]
  ]),

  rust: [
    [clone("tokio"), ["definitions"]],
    ...[
      "semver",
      "regex-syntax",
      "xml-rs",
      "bytes",
      "json",
      "toml_edit",
      "serde_json",
      "tokio",
      "h2",
      "pulldown-cmark"
    ].map((name) => [debianCrate(name), USES] as const)
  ]
}

const showsMisses = process.argv.includes("--misses")
const [names, onlyLanguage, folder] = process.argv.slice(2).filter((each) => each !== "--misses")
const asked = names?.split(",") as ReadonlyArray<MeasureName> | undefined

for (const [language, suite] of Object.entries(SUITES)) {
  if (language !== (onlyLanguage ?? language)) continue
  const { oracle }: { oracle: Oracle } = await import(`./accuracy/${language}.js`)
  for (const [root, offered] of folder === undefined ? suite : [[folder, asked!] as const]) {
    const wanted = offered.filter((name) => asked?.includes(name) ?? true)
    if (wanted.length === 0) continue
    const graph = await load(present(root), language)
    for (const name of wanted) {
      const { differences, summary } = measures[name](graph, oracle)
      if (showsMisses) for (const line of differences) console.log(line)
      console.log(`${language} ${root}, ${name}: ${summary}`)
    }
  }
}
