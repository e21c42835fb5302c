import { basename, dirname, join } from "node:path"
import { real } from "../../files/paths.js"
import type { Config } from "../files/config.js"
import { type TrackingReader, type FolderEntry, extensionOf } from "../files/TrackingReader.js"
import { attempt, Malformed, type FileProblem, problemIn } from "../files/problem.js"
import { matching } from "../files/pythonRegex.js"
import { isEncrypted, isMapping } from "../files/value.js"
import { stemOf } from "../files/variableFiles.js"
import { iniStatements } from "./iniSyntax.js"
import { Inventory } from "./Inventory.js"
import { applyVariableFolders, type Effective } from "./precedence.js"
import type { Statement } from "./statements.js"
import { yamlStatements } from "./yamlSyntax.js"

export interface LoadedInventory {
  /** The first of the files or folders that it was read from, or else the `group_vars` that alone tell of it. */
  readonly path: string
  /** The folders whose `group_vars` and `host_vars` were applied, with symlinks resolved. */
  readonly variableFolders: ReadonlyArray<string>
  readonly inventory: Inventory
  readonly effective: Effective
  /** The files that it holds, with symlinks resolved. */
  readonly files: ReadonlyArray<string>
  /** Set if it has broken files and no other. */
  readonly failure: FileProblem | undefined
}

export const VARIABLE_FOLDERS = ["group_vars", "host_vars", "vars_plugins"]
/** As of Ansible 2.19. Earlier releases also ignored `.ini`. */
const IGNORED_EXTENSIONS = "~ .pyc .pyo .swp .bak .rpm .md .txt .rst .orig .cfg .retry".split(" ")

const isIni = (path: string): boolean => extensionOf(path) === ".ini"

/** The files of an inventory folder, in Ansible's order. */
const filesOfFolder = (reader: TrackingReader, folder: string, config: Config | undefined): ReadonlyArray<string> => {
  const extensions = config?.ignoredExtensions ?? IGNORED_EXTENSIONS
  const isIgnored = (name: string) => extensions.some((extension) => name.toLowerCase().endsWith(extension))
  const matchesPattern = (name: string) =>
    config?.ignoredPatterns.some((pattern) => {
      const matches = attempt(() => matching(`.*?(?:${pattern})`, [name]))
      if (matches instanceof Malformed) reader.report(problemIn(config.file, matches))
      return Array.isArray(matches) && matches.length > 0
    })
  const include = ({ name }: FolderEntry) =>
    !VARIABLE_FOLDERS.includes(name) && !matchesPattern(name) && (isIni(name) || !isIgnored(name))
  const candidates = reader.filesBelow(folder, include)
  const files = candidates.filter((file) => !isIgnored(file))
  // Where `ansible.cfg` ignores .ini and the folder holds nothing else, its users name the file itself with `-i`.
  if (files.every((file) => reasonToSkip(reader, file) !== undefined)) return candidates
  for (const file of candidates.filter(isIgnored)) {
    reader.skip(file, "ansible.cfg ignores .ini files in an inventory folder; load this one by its own path")
  }
  return files
}

/** The first line that is neither blank nor a comment. */
export const firstLineOf = (text: string): string => /^[ \t]*([^\s#;].*)/m.exec(text)?.[1] ?? ""

const isYaml = (text: string): boolean =>
  /^(?:---|%YAML|\{|-\s|\[\s*(?:[{"]|$)|[^=#[]*[^:=#]:(?:\s|$))/.test(firstLineOf(text))

const reasonToSkip = (reader: TrackingReader, file: string): string | undefined => {
  const text = reader.text(file)
  if (text instanceof Malformed) return undefined
  if (isEncrypted(text)) return "encrypted with Ansible Vault"
  if (/^#! ?\//.test(text) || text.startsWith("\x7fELF") || [".py", ".sh"].includes(extensionOf(file))) {
    return "a dynamic inventory script, which is never run"
  }
  if (extensionOf(file) === ".toml") return "a TOML inventory, which is not read"
  const document = isYaml(text) ? reader.parse(file) : null
  return !(document instanceof Malformed) && isMapping(document) && typeof document.get("plugin") === "string"
    ? "the configuration of an inventory plug-in, which is never run"
    : undefined
}

const statementsOf = (reader: TrackingReader, file: string): ReadonlyArray<Statement> => {
  const text = reader.text(file)
  if (text instanceof Malformed) throw text
  if (text.includes("\0")) throw new Malformed("this is a binary file")
  reader.reportEncoding(file)
  if (!isYaml(text)) return iniStatements(text)
  const document = reader.parse(file)
  if (document instanceof Malformed) throw document
  const warnings: Array<Malformed> = []
  const statements = yamlStatements(document, (warning) => warnings.push(warning))
  // Some other YAML file: nothing in it is shaped like a group.
  if (warnings[0] !== undefined && statements.every(({ kind }) => kind === "group")) throw warnings[0]
  for (const warning of warnings) reader.report(problemIn(file, warning))
  return statements
}

/** Gives the real paths of the files that were added, and why others could not be. */
const addFiles = (reader: TrackingReader, inventory: Inventory, candidates: ReadonlyArray<string>) => {
  const files: Array<string> = []
  const failures: Array<FileProblem> = []
  for (const file of candidates) {
    const reason = reasonToSkip(reader, file)
    const outcome =
      reason === undefined ? attempt(() => inventory.add(file, statementsOf(reader, file))) : reader.skip(file, reason)
    if (outcome instanceof Malformed) failures.push(problemIn(file, outcome))
    else if (reason === undefined) files.push(real(file))
  }
  for (const failure of failures) reader.report(failure)
  return { files, failures }
}

/** With no static file to list the groups, those that have `group_vars` are still worth having. */
const addGroupsWithVariables = (reader: TrackingReader, inventory: Inventory, folder: string): void => {
  for (const { path, kind } of reader.entries(join(folder, "group_vars"))) {
    const name = kind === "folder" ? basename(path) : stemOf(path)
    if (/^[\w-]+$/.test(name)) inventory.group(name, path)
  }
}

export interface InventoryContext {
  /** The folder whose `group_vars` and `host_vars` count as the playbooks'. */
  readonly playbookFolder?: string
  readonly config?: Config | undefined
}

/** Reads files and folders as one inventory, as `ansible-inventory -i … -i …` does. */
export const readInventory = (
  reader: TrackingReader,
  sources: ReadonlyArray<string>,
  { playbookFolder, config }: InventoryContext = {}
): LoadedInventory => {
  const inventory = new Inventory()
  const isFolder = (path: string) => reader.kind(path) === "folder"
  const candidates = sources.flatMap((source) => (isFolder(source) ? filesOfFolder(reader, source, config) : source))
  const { files, failures } = addFiles(reader, inventory, candidates)
  const folders = {
    besideInventory: sources.map((source) => real(isFolder(source) ? source : dirname(source))),
    besidePlaybooks: playbookFolder === undefined ? [] : [real(playbookFolder)]
  }
  const variableFolders = Object.values(folders).flat()
  if (files.length === 0) for (const folder of variableFolders) addGroupsWithVariables(reader, inventory, folder)
  inventory.reconcile()
  const effective = applyVariableFolders(reader, inventory, folders)
  const path = sources[0] ?? join(playbookFolder ?? "", "group_vars")
  return { path, variableFolders, inventory, effective, files, failure: files.length === 0 ? failures[0] : undefined }
}
