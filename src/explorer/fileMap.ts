import { hierarchy, type HierarchyRectangularNode, treemap } from "d3-hierarchy"
import { counted } from "../../schemas/wording.js"
import { h, hrefOf, section, soft, svg } from "./dom.js"
import { folderNames, type Layout, rootOf } from "./layout.js"

interface Entry {
  readonly name: string
  readonly path: string
  readonly children: Map<string, Entry>
  readonly file?: Layout["files"][number] | undefined
}

type Tile = HierarchyRectangularNode<Entry>

const [WIDTH, HEIGHT] = [640, 580]
const [HEADING, CHARACTER] = [15, 6]
/** A folder with less of the code than this has no room for its name. */
const MIN_SHARE_FOR_HEADING = 0.012
const FOLDERS_OWN_FILE = /^(index|__init__|mod)\./

const treeOf = (files: Layout["files"]): Entry => {
  const [top, nameOf] = [{ name: "", path: "", children: new Map<string, Entry>() }, folderNames(files)]
  for (const file of files) {
    let parent: Entry = top
    const steps = [rootOf(file), ...file.relativePath.split("/")]
    steps.forEach((step, at) => {
      const [name, path] = at === 0 ? [nameOf(step), step] : [step, `${parent.path}/${step}`]
      if (!parent.children.has(step))
        parent.children.set(step, { name, path, children: new Map(), file: at === steps.length - 1 ? file : undefined })
      parent = parent.children.get(step)!
    })
  }
  return joined(top)
}

/** A folder that holds one folder and nothing else becomes one with it. */
const joined = (entry: Entry): Entry => {
  const [only, ...others] = entry.children.values()
  return only !== undefined && others.length === 0 && only.file === undefined
    ? joined({ ...only, name: `${entry.name}/${only.name}` })
    : { ...entry, children: new Map(Array.from(entry.children, ([step, child]) => [step, joined(child)])) }
}

const label = ({ x0, x1, y0, y1 }: Tile, name: string) => {
  const room = Math.floor((x1 - x0 - 4) / CHARACTER)
  return (
    room >= 4 &&
    y1 - y0 >= HEADING &&
    svg("text", { x: x0 + 3, y: y0 + 11 }, name.length > room ? `${name.slice(0, room - 1)}…` : name)
  )
}

const picture = (files: Layout["files"], hasHistory: boolean) => {
  const root = hierarchy(treeOf(files), ({ children }) => [...children.values()])
    .sum(({ file }) => file?.lines ?? 0)
    .sort((a, b) => b.value! - a.value!)
  const hasHeading = ({ depth, value }: Tile) => depth > 0 && value! >= MIN_SHARE_FOR_HEADING * root.value!
  const tiles = treemap<Entry>()
    .size([WIDTH, HEIGHT])
    .paddingInner(1)
    .paddingOuter((tile) => (hasHeading(tile) ? 2 : 0))
    .paddingTop((tile) => (hasHeading(tile) ? HEADING : 0))(root)
  const most = files.reduce((max, { commits }) => Math.max(max, commits), 1)
  const draw = (tile: Tile) => {
    const { data, x0, x1, y0, y1 } = tile
    const [{ file, path }, box] = [data, { x: x0, y: y0, width: x1 - x0, height: y1 - y0 }]
    const href = hrefOf("outline", path)
    if (file === undefined)
      return hasHeading(tile) && svg("a", { href, class: "folder" }, svg("rect", box), label(tile, data.name))
    const facts = [counted(file.lines, "line"), ...(hasHistory ? [counted(file.commits, "commit")] : [])]
    return svg(
      "a",
      // Thousands of files would be as many stops for the keyboard. Their folders' outlines lead to them too.
      { href, class: "file", tabindex: -1 },
      svg("title", {}, `${file.relativePath}: ${facts.join(", ")}`),
      svg("rect", box),
      svg("rect", { ...box, class: "heat", "fill-opacity": file.commits / most }),
      label(
        tile,
        FOLDERS_OWN_FILE.test(data.name) && !hasHeading(tile.parent!) ? `${tile.parent!.data.name}/` : data.name
      )
    )
  }
  return h(
    "div",
    {},
    svg("svg", { class: "files", viewBox: `0 0 ${WIDTH} ${HEIGHT}` }, ...tiles.descendants().map(draw)),
    hasHistory && h("p", { class: "soft" }, "0 ", h("span", { class: "scale" }), ` ${counted(most, "commit")}`)
  )
}

/** Each file as a tile: its area is its lines, and its colour how often it changes. */
export const fileMap = ({ commits, files }: Layout): HTMLElement => {
  const own = files.filter(({ isTest }) => !isTest)
  const toggle = h("input", { type: "checkbox" })
  const canHideTests = own.length > 0 && own.length < files.length
  const place = h("div", {}, picture(canHideTests ? own : files, commits !== undefined))
  toggle.onchange = () => place.replaceChildren(picture(toggle.checked ? files : own, commits !== undefined))
  return section(
    "Files",
    place,
    soft(
      commits === undefined
        ? "Area is lines. Load the history to see how often each file changes."
        : `Area is lines, and colour is how many of the ${counted(commits, "commit")} loaded changed the file.`
    ),
    canHideTests && h("label", { class: "soft" }, toggle, " Show tests")
  )
}
