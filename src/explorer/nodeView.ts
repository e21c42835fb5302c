import { shortIri } from "../../layers/sparql/shortIri.js"
import { get, select } from "./api.js"
import { badge, eventually, h, nodeLink, section, soft } from "./dom.js"
import { graphOf } from "./graph.js"
import { MAX_NEIGHBOURS, type Neighbour, neighboursOf, RELATIONS, term } from "./neighbours.js"
import { referencesOf } from "./references.js"

interface Definition {
  readonly label: string
  readonly file: string
  readonly relativePath: string
  readonly startLine: number
  readonly docstring?: string
  readonly source?: ReadonlyArray<string>
}

const MAX_LISTED = 12
const MAX_SOURCE_LINES = 2000
const SHOWN_ELSEWHERE = /^(rdf:type|code:(docstring|name|startLine|endLine|changesFunction))$/

/** The titles of relations that would only crowd the graph. */
const LISTED = new Map<string, readonly [string, string]>([
  ["code:writes", ["Writes", "Written by"]],
  ["code:instantiates", ["Constructs", "Constructed by"]],
  ["code:contains", ["Defines", "Defined in"]],
  ["code:resolvesTo", ["Names", "Imported in"]],
  ["code:definedIn", ["File", "Holds"]],
  ["code:inProject", ["Project", "Modules"]],
  ["code:hasModule", ["Submodules", "Parent module"]],
  ["code:hasChange", ["Changes", "Commit"]],
  ["ans:effectiveVariable", ["Effective variables", "Effective on"]]
])

const list = (neighbours: ReadonlyArray<Neighbour>) =>
  h(
    "ul",
    {},
    ...neighbours.map(({ file, iri, label }) =>
      h("li", {}, nodeLink(iri, label), file && h("span", { class: "soft" }, ` ${file}`))
    )
  )

const relations = (neighbours: ReadonlyArray<Neighbour>) => {
  const groups = new Map<string, Array<Neighbour>>()
  const rank = ({ property }: Neighbour) =>
    RELATIONS.has(property) ? [...RELATIONS.keys()].indexOf(property) : RELATIONS.size
  const members = new Set(
    neighbours.filter(({ property }) => /^code:(hasFunction|hasModule|definedIn)$/.test(property)).map(({ iri }) => iri)
  )
  for (const each of neighbours
    .filter(
      ({ iri, property }) => !SHOWN_ELSEWHERE.test(property) && !(property === "code:contains" && members.has(iri))
    )
    .sort((a, b) => rank(a) - rank(b))) {
    const title =
      (RELATIONS.get(each.property) ?? LISTED.get(each.property))?.[Number(each.isIncoming)] ??
      `${each.isIncoming ? "← " : ""}${each.property}`
    groups.set(title, [...(groups.get(title) ?? []), each])
  }
  const blocks = Array.from(groups, ([title, all]) =>
    h(
      "div",
      { role: "group", "aria-label": title },
      h("h3", {}, `${title} (${all.length})`),
      list(all.slice(0, MAX_LISTED)),
      all.length > MAX_LISTED &&
        h("details", {}, h("summary", {}, `${all.length - MAX_LISTED} more`), list(all.slice(MAX_LISTED)))
    )
  )
  const isCut = neighbours.length >= MAX_NEIGHBOURS
  return section(
    "Relations",
    ...(blocks.length > 0 ? blocks : [soft("None.")]),
    isCut && soft(`At most ${MAX_NEIGHBOURS} are read in each direction. A query gives them all.`)
  )
}

const history = async (iri: string, signal: AbortSignal) => {
  const commits = (link: string) =>
    select(
      `SELECT DISTINCT ?commit ?hash ?date ?author ?message { ${link} . ?commit code:shortHash ?hash ; code:commitDate ?date ; code:authorName ?author ; code:message ?message } ORDER BY DESC(?date) LIMIT 8`,
      signal
    )
  const own = await commits(`?commit code:changesFunction ${term(iri)}`)
  const rows =
    own.length > 0
      ? own
      : await commits(
          `${term(iri)} code:definedIn? ?file . ?change code:affectsModule ?file . ?commit code:hasChange ?change`
        )
  const items = rows.map(({ author, commit, date, hash, message }) =>
    h(
      "li",
      {},
      nodeLink(commit!.value, hash!.value),
      ` ${message!.value.split("\n")[0]}`,
      soft(`${author!.value}, ${date!.value.slice(0, 10)}`)
    )
  )
  return section(
    own.length > 0 ? "History" : "History of its file",
    items.length > 0 ? h("ul", { class: "spaced" }, ...items) : soft("No loaded commit changed it.")
  )
}

const sourceOf = ({ source, startLine }: Definition) =>
  section(
    "Source",
    source
      ? h(
          "pre",
          { tabindex: "0" },
          ...source
            .slice(0, MAX_SOURCE_LINES)
            .map((line, at) => h("div", { class: "line", "data-line": String(startLine + at) }, line))
        )
      : soft("The file cannot be read from here."),
    source && source.length > MAX_SOURCE_LINES && soft(`The first ${MAX_SOURCE_LINES} of ${source.length} lines.`)
  )

export const nodeView = async (iri: string, signal: AbortSignal) => {
  const [definition, neighbours, stated] = await Promise.all([
    get<Definition | null>("definition", iri, signal),
    neighboursOf(iri, signal),
    select(
      `SELECT ?p ?o { ${term(iri)} ?p ?o FILTER(!isIRI(?o) || ?p = rdf:type) } ORDER BY ?p ?o LIMIT ${MAX_NEIGHBOURS}`,
      signal
    )
  ])
  if (stated.length + neighbours.length === 0)
    return section("Not found", soft(`The default graph says nothing of ${iri}.`))
  const values = new Map<string, Array<string>>()
  for (const { o, p } of stated) values.set(shortIri(p!.value), [...(values.get(shortIri(p!.value)) ?? []), o!.value])
  const label =
    definition?.label ??
    [...values].find(([name]) => /:(name|hostName|variableName|shortHash|label)$/.test(name))?.[1][0] ??
    shortIri(iri)
  const rows = [...values]
    .filter(([name]) => !SHOWN_ELSEWHERE.test(name))
    .map(([name, all]) =>
      h("tr", {}, h("th", { scope: "row" }, name.replace(/^(code|ans):/, "")), h("td", {}, all.join(", ")))
    )
  document.title = `${label} · oxigraph-mcp`
  return h(
    "div",
    { class: "stack" },
    h(
      "div",
      {},
      h("h1", {}, ...(values.get("rdf:type") ?? []).map((type) => badge(shortIri(type).replace(/^\w+:/, ""))), label),
      soft(definition ? `${definition.relativePath}:${definition.startLine}` : iri),
      definition?.docstring && h("p", { class: "prose" }, definition.docstring)
    ),
    h(
      "div",
      { class: "columns" },
      h(
        "div",
        { class: "stack" },
        section("Graph", graphOf(iri, label, neighbours, signal)),
        definition && sourceOf(definition),
        definition && eventually(referencesOf(iri, signal)),
        rows.length > 0 && section("Properties", h("table", {}, ...rows))
      ),
      h("div", { class: "stack" }, relations(neighbours), definition && eventually(history(iri, signal)))
    )
  )
}
