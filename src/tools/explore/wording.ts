// How every kind of exploration words paths, sizes and definitions.
import { withSlashes } from "../../../layers/files/paths.js"
import { repositoryAround } from "../../../layers/files/repository/location.js"
import { linesIn, rootOf, type SourceFile } from "../../../layers/insight/explore/files.js"
import type { CodeNode, SourcePath } from "../../../layers/insight/Insight.js"
import { counted } from "../../../schemas/wording.js"
import { clipped, locationsOf } from "../codeQuestions.js"

const [MAX_SIGNATURE, MAX_SUMMARY, MAX_SOURCE_LINE] = [160, 100, 200]

/** Writes the paths of some files and their folders, as `locationsOf` writes their lines. */
export const pathsOf = (files: ReadonlyArray<SourcePath>) => {
  const { at, notes } = locationsOf(files)
  const roots = [...new Set(files.map(rootOf))]
  const folder = (path: string) => `${roots.length > 1 ? path : path.slice(withSlashes(roots[0]!).length + 1) || "."}/`
  const file = (each: SourcePath) => (roots.length > 1 ? each.file : each.relativePath)
  const span = (node: CodeNode) => `${at(node)}${node.endLine > node.startLine ? `-${node.endLine}` : ""}`
  return { at, notes, folder, file, span }
}

export type Paths = ReturnType<typeof pathsOf>

export const sizeOf = (files: ReadonlyArray<SourceFile>): string =>
  `${counted(files.length, "file")}, ${counted(linesIn(files), "line")}`

/** The first sentence of a docstring, to follow what it describes. */
export const summaryOf = (docstring: string | undefined): string => {
  const prose = (docstring ?? "").trim().replace(/\{@(?:code|link|linkplain|literal)\s+([^{}]*)\}/g, "$1")
  const [first = ""] = prose.split(/(?<=\.)\s|\n\s*[\n@]/)
  return first === "" ? "" : ` — ${clipped(first.replace(/\s+/g, " "), MAX_SUMMARY)}`
}

/** With its name, where the signature has only another, as in `a.get = a.header = function () {}`. */
export const signatureOf = ({ isTestCase, kind, label, name, signature }: CodeNode): string => {
  if (signature === undefined) return `${kind} ${label}`
  return `${isTestCase || signature.includes(name) ? "" : `${name}: `}${clipped(signature, MAX_SIGNATURE)}`
}

export const numbered = (line: number, text: string): string => `${line}| ${clipped(text.trimEnd(), MAX_SOURCE_LINE)}`

/** Outside a repository there is no history to load. */
export const historyAdvice = (files: ReadonlyArray<SourcePath>, gain: string): ReadonlyArray<string> =>
  [...new Set(files.map(rootOf))].some((root) => repositoryAround(root) !== undefined)
    ? [`No history is loaded: load_git_history adds ${gain}.`]
    : []
