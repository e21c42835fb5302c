import { counted } from "../../schemas/wording.js"
import { get } from "./api.js"
import { badge, h, hrefOf, nodeLink, section, soft } from "./dom.js"
import { folderNames, linesIn, type SourceFile } from "./layout.js"

interface Entry {
  readonly node: Readonly<Record<"iri" | "kind" | "label", string>> & {
    readonly signature?: string
    readonly startLine: number
    readonly endLine: number
  }
  readonly depth: number
}

interface FileOutline {
  readonly file: SourceFile
  readonly docstring?: string
  readonly parseErrors: ReadonlyArray<string>
  readonly entries?: ReadonlyArray<Entry>
}

interface Outline {
  readonly files: ReadonlyArray<SourceFile>
  readonly outlines: ReadonlyArray<FileOutline>
  readonly folders: ReadonlyArray<{ readonly path: string; readonly files: ReadonlyArray<SourceFile> }>
  readonly imports: ReadonlyArray<SourceFile>
  readonly importers: ReadonlyArray<SourceFile>
}

const MAX_IN_A_FOLDER = 12

const sizeOf = (files: ReadonlyArray<SourceFile>) =>
  `${counted(files.length, "file")}, ${counted(linesIn(files), "line")}`

const fileLink = ({ file, relativePath }: SourceFile) => h("a", { href: hrefOf("outline", file) }, relativePath)

const entryItem = ({ depth, node: { endLine, iri, kind, label, signature, startLine } }: Entry) => {
  const item = h(
    "li",
    {},
    badge(kind),
    nodeLink(iri, label),
    h("span", { class: "soft" }, ` ${startLine}${endLine > startLine ? `–${endLine}` : ""} `),
    signature && h("code", { class: "soft" }, signature)
  )
  item.style.marginLeft = `${1.5 * depth}rem`
  return item
}

/** In a folder, a file shows only its first top-level definitions. */
const fileBlock = ({ entries = [], file, parseErrors }: FileOutline, isAlone: boolean) => {
  const shown = isAlone ? entries : entries.filter(({ depth }) => depth === 0).slice(0, MAX_IN_A_FOLDER)
  return h(
    "div",
    { role: "group", "aria-label": file.relativePath },
    !isAlone && h("h3", {}, fileLink(file)),
    ...parseErrors.map((error) => h("p", { class: "error" }, `Not fully parsed: ${error}`)),
    h("ul", { class: "outline" }, ...shown.map(entryItem)),
    shown.length < entries.length && soft(`${entries.length - shown.length} more in its outline.`),
    isAlone && entries.length === 0 && soft("It defines nothing.")
  )
}

const fileList = (title: string, files: ReadonlyArray<SourceFile>) =>
  section(
    title,
    files.length === 0 ? soft("No loaded file.") : h("ul", {}, ...files.map((file) => h("li", {}, fileLink(file))))
  )

export const outlineView = async (path: string, signal: AbortSignal) => {
  const outline = await get<Outline | null>("outline", path, signal)
  if (outline === null) return section("Not found", soft(`No loaded file is at ${path}.`))
  const { files, folders, importers, imports, outlines } = outline
  const [nameOf, alone] = [folderNames(files), files.length === 1 ? outlines[0] : undefined]
  const title = alone?.file.relativePath ?? nameOf(path)
  const folderItems = folders.map((each) =>
    h(
      "li",
      {},
      h("a", { href: hrefOf("outline", each.path) }, `${nameOf(each.path)}/`),
      h("span", { class: "soft" }, ` ${sizeOf(each.files)}`)
    )
  )
  document.title = `${title} · oxigraph-mcp`
  return h(
    "div",
    { class: "stack" },
    h(
      "div",
      {},
      h("h1", {}, title),
      h("p", { class: "soft" }, `${sizeOf(files)} `, alone && nodeLink(alone.file.module, "Source and history")),
      alone?.docstring && h("p", { class: "prose" }, alone.docstring)
    ),
    h(
      "div",
      { class: "columns" },
      h(
        "div",
        { class: "stack" },
        folders.length > 0 && section("Folders", h("ul", {}, ...folderItems)),
        outlines.length > 0 && section("Outline", ...outlines.map((each) => fileBlock(each, alone !== undefined)))
      ),
      h("div", { class: "stack" }, fileList("Imports", imports), fileList("Imported by", importers))
    )
  )
}
