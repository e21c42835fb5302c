import { Graph, layout as arrange, type Point } from "@dagrejs/dagre"
import { counted } from "../../schemas/wording.js"
import { h, hrefOf, section, soft, svg } from "./dom.js"
import { folderNames, type Layout, linesIn, type Package } from "./layout.js"

const MAX_PACKAGES = 30
/** With every import drawn, most projects are a tangle. */
const [MAX_ARROWS_FROM_ONE, MIN_SHARE_OF_STRONGEST] = [3, 0.4]
const [HEIGHT, CHARACTER, PADDING] = [40, 7.4, 20]

const ARROW_HEAD = {
  id: "arrow",
  viewBox: "0 0 8 8",
  refX: 8,
  refY: 4,
  markerWidth: 8,
  markerHeight: 8,
  markerUnits: "userSpaceOnUse",
  orient: "auto"
}

/** A curve that starts and ends at the first and last point, and is drawn towards the others. */
const curveThrough = ([first, ...rest]: ReadonlyArray<Point>): string =>
  rest.slice(0, -1).reduce((path, { x, y }, at) => {
    const next = rest[at + 1]!
    const end = at === rest.length - 2 ? next : { x: (x + next.x) / 2, y: (y + next.y) / 2 }
    return `${path} Q${x},${y} ${end.x},${end.y}`
  }, `M${first!.x},${first!.y}`)

const sizeOf = ({ files }: Package): string => counted(linesIn(files), "line")

/** The packages of the project's own code, each above those that it imports. */
export const packageGraph = ({ files, packages }: Layout): HTMLElement => {
  const nameOf = folderNames(files)
  const all = packages.filter((each) => each.files.length > 0)
  const shown = all.filter(({ isAuxiliary }) => !isAuxiliary || all[0]!.isAuxiliary).slice(0, MAX_PACKAGES)
  const arrows = shown.flatMap((from) =>
    from.imports
      .filter(({ path }) => shown.some((each) => each.path === path))
      .filter(({ files }, at, [most]) => at < MAX_ARROWS_FROM_ONE && files >= MIN_SHARE_OF_STRONGEST * most!.files)
      .map((to) => ({ from: from.path, to: to.path, files: to.files }))
  )
  const isJoined = ({ path }: Package) => arrows.some(({ from, to }) => from === path || to === path)
  const drawn = arrows.length > 0 ? shown.filter(isJoined) : shown.slice(0, 1)

  const graph = new Graph().setGraph({
    nodesep: 14,
    ranksep: 72,
    edgesep: 8,
    marginx: 4,
    marginy: 4,
    acyclicer: "greedy"
  })
  for (const each of drawn)
    graph.setNode(each.path, {
      height: HEIGHT,
      width: PADDING + CHARACTER * Math.max(nameOf(each.path).length, sizeOf(each).length)
    })
  for (const { files, from, to } of arrows) graph.setEdge(from, to, { weight: files })
  arrange(graph)

  const lines = arrows.map(({ files, from, to }) =>
    svg(
      "path",
      {
        class: "import",
        d: curveThrough(graph.edge(from, to).points),
        "stroke-width": 1 + Math.log2(files) / 2,
        "marker-end": "url(#arrow)"
      },
      svg("title", {}, `${nameOf(from)} imports ${nameOf(to)} in ${counted(files, "file")}`)
    )
  )
  const boxes = drawn.map((each) => {
    const { height, width, x, y } = graph.node(each.path)
    const imports = each.imports.map(({ path }) => nameOf(path)).join(", ")
    return svg(
      "a",
      { href: hrefOf("outline", each.path), "aria-label": nameOf(each.path) },
      svg(
        "title",
        {},
        `${each.name ?? nameOf(each.path)}: ${counted(each.files.length, "file")}${imports && `. Imports ${imports}`}`
      ),
      svg("rect", { x: x - width / 2, y: y - height / 2, width, height, rx: 6 }),
      svg("text", { x, y: y - 3 }, nameOf(each.path)),
      svg("text", { x, y: y + 13, class: "size" }, sizeOf(each))
    )
  })
  // The layout's own width leaves out arrows that go round the last box.
  const bends = arrows.flatMap(({ from, to }): ReadonlyArray<Point> => graph.edge(from, to).points)
  const [height, width] = [graph.graph().height, Math.max(graph.graph().width, ...bends.map(({ x }) => x + 4))]
  const others = all.filter((each) => !drawn.includes(each))
  return section(
    "Packages",
    svg(
      "svg",
      { class: "packages", viewBox: `0 0 ${width} ${height}`, width, height },
      svg("marker", ARROW_HEAD, svg("path", { d: "M0,0 L8,4 L0,8z" })),
      ...lines,
      ...boxes
    ),
    arrows.length > 0 &&
      soft("Arrows lead to the packages that each imports most. Point at one to see all its imports."),
    others.length > 0 &&
      h(
        "p",
        { class: "soft" },
        "Not drawn: ",
        ...others.flatMap(({ path }, at) => [at > 0 && ", ", h("a", { href: hrefOf("outline", path) }, nameOf(path))])
      )
  )
}
