import cytoscape from "cytoscape"
import { h, hrefOf, soft } from "./dom.js"
import { type Neighbour, neighboursOf, RELATIONS } from "./neighbours.js"

const MAX_DRAWN_PER_SIDE = 10
const [COLUMN, ROW] = [260, 34]

const stylesheet = (): cytoscape.StylesheetJson => {
  const colour = (name: string) => getComputedStyle(document.documentElement).getPropertyValue(`--${name}`)
  const width = (node: cytoscape.NodeSingular) => Math.min(200, 20 + 7.5 * node.data("label").length)
  return [
    {
      selector: "node",
      style: {
        label: "data(label)",
        shape: "round-rectangle",
        width,
        height: 24,
        "background-color": colour("wash"),
        color: colour("ink"),
        "font-size": 12,
        "text-valign": "center",
        "text-wrap": "ellipsis",
        "text-max-width": "190px"
      }
    },
    { selector: ".expanded", style: { "border-width": 1, "border-color": colour("accent") } },
    { selector: ".centre", style: { "background-color": colour("accent"), color: colour("card") } },
    {
      selector: "edge",
      style: {
        width: 1.2,
        "curve-style": "bezier",
        "line-color": colour("soft"),
        "target-arrow-color": colour("soft"),
        "target-arrow-shape": "vee",
        opacity: 0.7
      }
    },
    { selector: "edge[property != 'code:calls']", style: { "line-style": "dashed" } },
    { selector: "edge[property = 'code:mayCall']", style: { "line-style": "dotted" } }
  ]
}

/** A node with what leads to it on its left, and what it leads to on its right. */
export const graphOf = (
  iri: string,
  label: string,
  first: ReadonlyArray<Neighbour>,
  signal: AbortSignal
): HTMLElement => {
  if (!first.some(({ property }) => RELATIONS.has(property)))
    return soft("Nothing calls, imports or uses it, and it leads nowhere.")
  const container = h("div", {
    class: "graph",
    role: "img",
    "aria-label": `The neighbours of ${label}, which the list of relations also gives`
  })
  const hint = soft("Click a node to add its neighbours, or double-click to open it.")
  const graph = cytoscape({
    styleEnabled: true,
    style: stylesheet(),
    maxZoom: 1.2,
    minZoom: 0.2,
    elements: [{ data: { id: iri, label, column: 0 }, classes: "centre" }]
  })

  const expand = (from: cytoscape.NodeSingular, neighbours: ReadonlyArray<Neighbour>) => {
    const drawable = neighbours.filter(({ property }) => RELATIONS.has(property))
    const drawn = [true, false].flatMap((side) =>
      drawable.filter(({ isIncoming }) => isIncoming === side).slice(0, MAX_DRAWN_PER_SIDE)
    )
    if (drawn.length < drawable.length)
      hint.textContent = `Showing ${drawn.length} of the ${drawable.length} neighbours of ${from.data("label")}. Click a node to add its own, or double-click to open it.`
    from.addClass("expanded")
    for (const { iri: id, isIncoming, label, property } of drawn) {
      const [source, target] = isIncoming ? [id, from.id()] : [from.id(), id]
      if (graph.$id(id).empty()) graph.add({ data: { id, label, column: from.data("column") + (isIncoming ? -1 : 1) } })
      if (graph.$id(`${source} ${property} ${target}`).empty())
        graph.add({ data: { id: `${source} ${property} ${target}`, source, target, property } })
    }
    for (const column of new Set<number>(graph.nodes().map((node) => node.data("column")))) {
      graph
        .nodes(`[column = ${column}]`)
        .forEach((node, row, all) => void node.position({ x: column * COLUMN, y: (row - all.length / 2) * ROW }))
    }
    graph.fit(undefined, 12)
  }

  graph.on("onetap", "node", ({ target }) =>
    neighboursOf(target.id(), signal).then(
      (found) => expand(target, found),
      (thrown) => (hint.textContent = String(thrown))
    )
  )
  graph.on("dbltap", "node", ({ target }) => (location.hash = hrefOf("node", target.id())))
  addEventListener("themechange", () => graph.style(stylesheet()), { signal })
  // It can be measured only once it is in the page.
  const observer = new ResizeObserver(() => {
    if (container.clientWidth === 0) return
    if (graph.container() === null) graph.mount(container)
    if (graph.edges().empty()) expand(graph.nodes()[0]!, first)
    graph.resize().fit(undefined, 12)
  })
  observer.observe(container)
  signal.addEventListener("abort", () => (observer.disconnect(), graph.destroy()))
  return h("div", {}, container, hint)
}
