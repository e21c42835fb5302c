import { commonFolder } from "../../../layers/insight/explore/outline.js"
import { traitOf } from "../../../layers/insight/entryPoints.js"
import type * as Insight from "../../../layers/insight/Insight.js"
import { roleOf } from "../../../layers/insight/nodes.js"
import { bounded, counted } from "../../../schemas/wording.js"
import { clipped } from "../codeQuestions.js"
import { essential, note, type Section } from "./budget.js"
import { commitLines } from "./historySections.js"
import { numbered, type Paths, pathsOf, signatureOf, sizeOf, summaryOf } from "./wording.js"

const [MAX_NAMED_FILES, MAX_EXPORTS, MAX_LOOSE_TEXT] = [6, 60, 100]

interface Row {
  readonly text: string
  /** Lower tiers are shown first, and within one the most used. A definition is never in a lower one than its owner. */
  readonly tier: number
  readonly users: number
}

const linesOf = ({ endLine, startLine }: Insight.LooseCode | Insight.CodeNode): string =>
  endLine > startLine ? `${startLine}-${endLine}` : `${startLine}`

const entryRow = ({ apartFrom, depth, node, users }: Insight.OutlineEntry, isAlone: boolean): Row => {
  const { docstring, kind } = node
  const trait = traitOf(node)
  const owner = apartFrom === undefined ? "" : `${apartFrom}${trait === undefined ? "" : ` as ${trait}`}`
  const isDetail = kind === "Field" || kind === "Variant"
  return {
    text: `${"  ".repeat(depth + 1)}${linesOf(node)} ${owner && `(${owner}) `}${signatureOf(node)}${isAlone && !isDetail ? summaryOf(docstring) : ""}`,
    tier: 1 + depth + Number(owner !== "") + 2 * Number(isDetail) + 2 * roleOf(node),
    users
  }
}

const looseRow = (code: Insight.LooseCode): Row => ({
  text: `  ${linesOf(code)} (no definition) ${clipped(code.text, MAX_LOOSE_TEXT)}`,
  tier: code.endLine > code.startLine ? 1.5 : 2.5,
  users: 0
})

const fileRows = (outline: Insight.FileOutline, paths: Paths, isAlone: boolean) => {
  const { docstring, entries, file, looseCode, otherExports, parseErrors } = outline
  const rows = [
    ...(entries ?? []).map((entry) => ({ ...entryRow(entry, isAlone), line: entry.node.startLine })),
    ...looseCode.map((code) => ({ ...looseRow(code), line: code.startLine }))
  ]
  const remarks = [
    counted(file.lines, "line"),
    entries === undefined ? "not outlined" : counted(entries.length, "definition"),
    ...parseErrors.slice(0, 1).map((error) => `not fully parsed: ${error}`)
  ]
  return [
    { text: `${paths.file(file)} (${remarks.join(", ")})${summaryOf(docstring)}`, tier: roleOf(file) * 0.75, users: 0 },
    ...rows.sort((a, b) => a.line - b.line),
    ...(otherExports.length > 0
      ? [
          {
            text: `  also exports ${bounded(otherExports, isAlone ? MAX_EXPORTS : MAX_NAMED_FILES).join(", ")}`,
            tier: 1 + 2 * roleOf(file),
            users: 0
          }
        ]
      : [])
  ]
}

const folderRow = ({ files, path }: Insight.Folder, paths: Paths): Row => {
  const largest = files
    .toSorted((a, b) => roleOf(a) - roleOf(b) || b.lines - a.lines)
    .map(({ file }) => file.slice(path.length + 1))
  return {
    text: `${paths.folder(path)} (${sizeOf(files)}): ${bounded(largest, MAX_NAMED_FILES).join(", ")}`,
    tier: -1,
    users: 0
  }
}

export const outlineSections = (outline: Insight.Outline): ReadonlyArray<Section> => {
  const { commits, excerpt, files, folders, importers, imports, otherUsers, outlines } = outline
  const [paths, isAlone] = [pathsOf([...files, ...imports, ...importers, ...otherUsers]), files.length === 1]
  const rows = [
    ...folders.map((each) => folderRow(each, paths)),
    ...outlines.flatMap((each) => fileRows(each, paths, isAlone))
  ]
  const positions = [...rows.keys()]
    .slice(Number(isAlone))
    .sort((a, b) => rows[a]!.tier - rows[b]!.tier || rows[b]!.users - rows[a]!.users)
  const neighbours = (name: string, title: string, others: typeof imports): Section => ({
    name,
    title: `${title} ${counted(others.length, "file")}:`,
    lines: others.map((file) => `  ${paths.file(file)}`),
    share: 1
  })
  return [
    essential("the path", [
      isAlone ? rows[0]!.text : `${paths.folder(commonFolder(files).slice(0, -1))} has ${sizeOf(files)}:`
    ]),
    {
      name: "source",
      lines: excerpt?.lines.map((text, at) => numbered(excerpt.startLine + at, text)) ?? [],
      share: 16
    },
    {
      name: "the outline",
      lines: positions.map((at) => rows[at]!.text),
      positions,
      share: 16,
      rest: `the least used and most nested. Explore ${isAlone ? "a definition" : "a file or sub-folder"}, or raise max_chars`
    },
    neighbours("imports", "Imports", imports),
    neighbours("importers", "Imported by", importers),
    neighbours("other users", "Used, with no direct import, by", otherUsers),
    commits?.length === 0
      ? {
          name: "history",
          lines: [`No loaded commit changed it. For older ones: git log -- ${paths.file(files[0]!)}`],
          share: 1.5
        }
      : { name: "history", title: "Last changed by:", lines: commitLines(commits ?? []), share: 1.5 },
    note("the root", paths.notes)
  ]
}
