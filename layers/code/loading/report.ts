import type { DefinitionKind, FileFacts, Project } from "../../../schemas/facts.js"
import { counted } from "../../../schemas/wording.js"
import { digest } from "../../files/digest.js"
import { isBelow, type Selection, selects } from "../discovery/selection.js"
import { countByExtension } from "../discovery/unread.js"
import type { SourceFile } from "../resolution/Workspace.js"
import type { FileRoutes } from "../routes/RouteGraph.js"
import type { State } from "./state.js"

export interface FileOutcome {
  readonly file: SourceFile
  readonly language: string
  readonly calls: number
  readonly references: number
  readonly failure?: string | undefined
}

/** With a line, the file was read in part; without one, it was skipped. */
export interface FileProblem {
  readonly path: string
  readonly line?: number
  readonly reason: string
}

/** What one load of a root left in the store. */
export interface Outcome {
  readonly files: Array<FileOutcome>
  readonly projects: Array<Project & { readonly language: string }>
  readonly problems: Array<FileProblem>
  readonly consulted: Array<string>
  /** Of manifests, configuration and ignore files. Those of source files are among their facts. */
  readonly encodingWarnings: Array<FileProblem>
  /** The source files that were not read, for want of a loader or because no load asked for them. */
  readonly unread: ReadonlyArray<string>
  readonly http?: State["http"]
  readonly warnings: Array<string>
  readonly routes: Array<Omit<FileRoutes, "part"> & { readonly language: string }>
}

export type Counts = Record<
  DefinitionKind | "file" | "project" | "import" | "dependency" | "call" | "reference" | "route",
  number
>

export interface Report {
  readonly path: string
  /** The loaded folder that `path` is in, from which relative paths start. */
  readonly root: string
  readonly languages: ReadonlyArray<string>
  readonly counts: Counts
  readonly problems: ReadonlyArray<FileProblem>
  /** How many source files of each extension were not read: no loader takes them, or another language was asked for. */
  readonly unread: Readonly<Record<string, number>>
  /** The source files whose code page was guessed. */
  readonly guessedEncodings: ReadonlyArray<string>
  /** Every file whose code page was guessed or whose stray bytes were replaced, manifests included. */
  readonly encodingWarnings: ReadonlyArray<FileProblem>
  /** The places that add routes whose paths or methods are not known. */
  readonly unknownRoutes: ReadonlyArray<Required<FileProblem>>
  /** What a limit has left out of the whole root. */
  readonly warnings: ReadonlyArray<string>
}

/** Tells of the part of an outcome that a load asked for. */
export const reportOn = (outcome: Outcome, asked: Selection): Omit<Report, "path" | "root"> => {
  const files = outcome.files.filter(({ file, language }) => selects(asked, file.path, language))
  const projects = outcome.projects.filter(({ folder, language }) => selects(asked, folder, language))
  const routes = outcome.routes.filter(({ language, path }) => selects(asked, path, language))
  const counts: Counts = {
    ...{ function: 0, class: 0, trait: 0, enum: 0, typeAlias: 0, constant: 0, macro: 0, field: 0, variant: 0 },
    ...{ import: 0, call: 0, reference: 0 },
    route: routes.reduce((sum, { count }) => sum + count, 0),
    file: files.length,
    module: files.length,
    project: projects.length,
    dependency: projects.reduce((sum, { dependencies }) => sum + new Set(dependencies.map(({ name }) => name)).size, 0)
  }
  const problems = outcome.problems.filter(({ path }) => isBelow(asked.path, path))
  for (const { calls, failure, file, references } of files) {
    for (const { kind } of file.facts.definitions) counts[kind]++
    counts.import += file.facts.imports.length
    counts.call += calls
    counts.reference += references
    const [first] = failure === undefined ? file.facts.problems : [{ line: 1, reason: failure }]
    if (first !== undefined) problems.push({ path: file.path, ...first })
  }
  problems.sort((a, b) => (a.path < b.path ? -1 : 1))
  const guessedEncodings = files.filter(({ file }) => file.facts.isEncodingGuessed).map(({ file }) => file.path)
  const encodingWarnings = [
    ...outcome.encodingWarnings.filter(({ path }) => !files.some(({ file }) => file.path === path)),
    ...files.flatMap(({ file: { facts, path } }) =>
      facts.encodingWarning ? { path, reason: facts.encodingWarning } : []
    )
  ]
  const unread = countByExtension(outcome.unread.filter((path) => isBelow(asked.path, path)))
  return {
    unknownRoutes: routes.flatMap(({ path, unknown }) => unknown.map((each) => ({ path, ...each }))),
    guessedEncodings,
    warnings: outcome.warnings,
    encodingWarnings,
    unread,
    languages: [...new Set(files.map(({ language }) => language))],
    counts,
    problems
  }
}

export const summaryOf = ({ counts, languages }: Pick<Report, "counts" | "languages">): string =>
  `${counted(counts.file, "file")} (${languages.join(", ")}), ${counted(counts.function, "function")}, ${counted(counts.call, "call edge")}`

const outlines = new WeakMap<FileFacts, string>()

const outlineOfFile = (facts: FileFacts): string => {
  const outline =
    outlines.get(facts) ??
    digest(
      JSON.stringify(
        facts.definitions.map((each) => [
          each.kind,
          each.name,
          each.parent,
          each.variant,
          facts.extensions[each.extension ?? -1]?.name
        ])
      )
    )
  outlines.set(facts, outline)
  return outline
}

/** Changes when a node that history links to comes or goes. */
export const outlineOf = ({ files, projects }: Outcome): string =>
  digest(
    files.map(({ file }) => file.path + outlineOfFile(file.facts)).join("\0"),
    projects.map(({ folder, language }) => language + folder).join("\0")
  )
