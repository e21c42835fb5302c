import { shortIri } from "../../layers/sparql/shortIri.js"
import { literal } from "../../schemas/terms.js"
import { get, select } from "./api.js"
import { badge, h, nodeLink, section, soft } from "./dom.js"

interface Found {
  readonly total: number
  readonly hits: ReadonlyArray<
    Readonly<Record<"iri" | "kind" | "label" | "relativePath" | "startLine", string>> & { readonly signature?: string }
  >
}

export const searchView = async (text: string, signal: AbortSignal) => {
  const [{ hits, total }, others] = await Promise.all([
    get<Found>("search", text, signal),
    select(
      `SELECT DISTINCT ?node ?name ?type { ?node host:hostName|ans:name ?name ; a ?type FILTER(CONTAINS(LCASE(?name), ${literal(text.toLowerCase())})) } ORDER BY STRLEN(?name) LIMIT 30`,
      signal
    )
  ])
  if (hits.length + others.length === 0)
    return section(
      "No matches",
      soft(`Nothing loaded is named like “${text}”. Try fewer letters, or words from a docstring.`)
    )
  const definitions = hits.map(({ iri, kind, label, relativePath, signature, startLine }) =>
    h(
      "li",
      {},
      badge(kind),
      nodeLink(iri, label),
      h("span", { class: "soft" }, ` ${relativePath}:${startLine}`),
      signature && h("div", {}, h("code", {}, signature))
    )
  )
  const infrastructure = others.map(({ name, node, type }) =>
    h("li", {}, badge(shortIri(type!.value).replace(/^\w+:/, "")), nodeLink(node!.value, name!.value))
  )
  return h(
    "div",
    { class: "stack" },
    hits.length > 0 &&
      section(
        total > hits.length ? `The best ${hits.length} of ${total} definitions` : "Definitions",
        h("ul", { class: "spaced" }, ...definitions)
      ),
    others.length > 0 && section("Ansible, shortest names first", h("ul", { class: "spaced" }, ...infrastructure))
  )
}
