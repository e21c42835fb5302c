import { bounded, counted } from "../../schemas/wording.js"
import type { FileProblem } from "./files/problem.js"

const NOUNS = {
  inventory: ["host", "group", "variable"],
  ansible: ["host", "group", "variable", "playbook", "play", "task", "role", "handler", "template", "triple"]
} as const

export type SourceKind = keyof typeof NOUNS

export type Counts = Readonly<Record<`${(typeof NOUNS.ansible)[number]}s`, number>>

/** What a load found. Paths other than `path` and `partOf` are relative to the loaded folder. */
export interface Report {
  readonly kind: SourceKind
  readonly path: string
  readonly counts: Counts
  readonly inventories: ReadonlyArray<string>
  /** Roles that are named but were not found. They are among the counted roles. */
  readonly stubs: ReadonlyArray<string>
  /** Variables that look like secrets, and were stored in plain text as they were written. */
  readonly plainSecrets: ReadonlyArray<string>
  readonly problems: ReadonlyArray<FileProblem>
  /** The larger source that holds all of this already, and was loaded again in its place. */
  readonly partOf?: string | undefined
}

const MAX_LISTED = 20

export const summaryOf = (kind: SourceKind, counts: Counts): string =>
  NOUNS[kind].map((noun) => counted(counts[`${noun}s`], noun)).join(", ")

const section = (title: string, problems: ReadonlyArray<FileProblem>): ReadonlyArray<string> => {
  const lines = problems.map(({ file, line, reason }) => `${file}${line === undefined ? "" : `:${line}`}: ${reason}`)
  return lines.length === 0 ? [] : [title, ...bounded(lines, MAX_LISTED).map((line) => `  ${line.slice(0, 500)}`)]
}

const listed = (names: ReadonlyArray<string>): string => bounded(names, MAX_LISTED).join(", ")

export const describe = ({ kind, path, counts, inventories, stubs, plainSecrets, problems, partOf }: Report): string =>
  [
    `Loaded ${kind === "ansible" ? "Ansible project" : "inventory"} ${path}: ${summaryOf(kind, counts)}.`,
    ...(partOf === undefined ? [] : [`It is in the graph once, as part of ${partOf}, which was loaded again.`]),
    ...(kind === "inventory"
      ? []
      : [
          inventories.length > 0
            ? `Inventory: ${listed(inventories)}`
            : "No inventory was read; name one with inventory_path."
        ]),
    ...(stubs.length === 0 ? [] : [`Roles named but not found (stubs): ${listed(stubs)}`]),
    ...(plainSecrets.length === 0
      ? []
      : [
          `These variables look like secrets in plain text, which queries and exports now show: ${listed(plainSecrets)}. Encrypt them with ansible-vault to keep them out.`
        ]),
    ...section(
      "Problems (the rest was loaded):",
      problems.filter(({ isSkipped }) => !isSkipped)
    ),
    ...section(
      "Skipped:",
      problems.filter(({ isSkipped }) => isSkipped)
    )
  ].join("\n")
