import { cookbook } from "../../schemas/cookbook.js"
import type { SourceRecord } from "../../schemas/source.js"
import { counted } from "../../schemas/wording.js"
import { get } from "./api.js"
import { badge, eventually, h, hrefOf, section, soft } from "./dom.js"
import { fileMap } from "./fileMap.js"
import type { Layout } from "./layout.js"
import { packageGraph } from "./packageGraph.js"

interface Overview {
  readonly location: string
  readonly quads: number
  readonly classes: ReadonlyArray<readonly [string, number]>
  readonly sources: ReadonlyArray<SourceRecord & { readonly freshness: string; readonly warning?: string }>
}

const TOPICS: Readonly<Record<string, string>> = { inventory: "ansible" }

const picture = async (signal: AbortSignal) => {
  const layout = await get<Layout>("layout", "", signal)
  return layout.files.length > 0 && h("div", { class: "columns even" }, packageGraph(layout), fileMap(layout))
}

export const overview = async (_: string, signal: AbortSignal) => {
  const { classes, location, quads, sources } = await get<Overview>("overview", "", signal)
  if (quads === 0)
    return section(
      "Nothing is loaded",
      h(
        "p",
        {},
        "Run ",
        h("code", {}, "oxigraph-mcp load"),
        " in a project, or call load_code from an MCP client, then reload this page."
      )
    )
  const loaded = sources.map(({ freshness, kind, path, summary, warning }) =>
    h(
      "li",
      {},
      badge(kind),
      h("code", {}, path),
      soft(`${summary} · ${freshness}`),
      warning && h("p", { class: "error" }, warning)
    )
  )
  const tiles = classes
    .filter(([name]) => name !== "code:SiteList")
    .slice(0, 40)
    .map(([name, count]) =>
      h(
        "a",
        { href: hrefOf("query", `SELECT ?node { ?node a ${name} } LIMIT 200`) },
        h("strong", {}, count.toLocaleString("en")),
        name
      )
    )
  const questions = cookbook.filter(({ topic }) => sources.some(({ kind }) => (TOPICS[kind] ?? kind) === topic))
  return h(
    "div",
    { class: "stack" },
    h("div", {}, h("h1", {}, "Overview"), soft(`${counted(quads, "quad")} in ${location}`)),
    eventually(picture(signal)),
    h(
      "div",
      { class: "columns" },
      h(
        "div",
        { class: "stack" },
        section(
          "Loaded",
          loaded.length > 0 ? h("ul", { class: "spaced" }, ...loaded) : soft("No code, history or Ansible.")
        ),
        tiles.length > 0 && section("Classes", h("div", { class: "tiles" }, ...tiles))
      ),
      questions.length > 0 &&
        section(
          "Questions to ask",
          h(
            "ul",
            {},
            ...questions.map(({ query, question }) => h("li", {}, h("a", { href: hrefOf("query", query) }, question)))
          )
        )
    )
  )
}
