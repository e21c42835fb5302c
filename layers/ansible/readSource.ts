import * as Effect from "effect/Effect"
import { dirname, join } from "node:path"
import { FileError, InvalidInput, LimitExceeded, ParseError } from "../../schemas/errors.js"
import * as Progress from "../../schemas/Progress.js"
import { nextTurn } from "../files/nextTurn.js"
import { real } from "../files/paths.js"
import type { TrackingReader } from "./files/TrackingReader.js"
import { usualInventories } from "./inventory/locate.js"
import { type LoadedInventory, readInventory } from "./inventory/readInventory.js"
import { SearchPaths } from "./project/SearchPaths.js"
import type { AnsibleProject } from "./project/model.js"
import { readProject } from "./project/readProject.js"
import { isPlaybook } from "./project/classify.js"
import { FOLDER_LIMIT, scanProject } from "./project/scan.js"
import type { SourceKind } from "./report.js"

export interface AnsibleSource {
  readonly kind: SourceKind
  readonly path: string
  readonly inventoryPath?: string | undefined
}

export type ReadFailure = FileError | InvalidInput | LimitExceeded | ParseError

const FILES_PER_TURN = 25

const requireExists = (reader: TrackingReader, path: string) =>
  reader.kind(path) === undefined ? new FileError({ path, reason: "no file or folder to read is there" }) : Effect.void

/** An inventory that was asked for by name must parse. */
const requireParsed = ({ failure }: LoadedInventory) => (failure === undefined ? Effect.void : new ParseError(failure))

const readLoneInventory = (reader: TrackingReader, path: string): Effect.Effect<AnsibleProject, ReadFailure> =>
  Effect.gen(function* () {
    const isFolder = reader.kind(path) === "folder"
    if (isFolder && scanProject(reader, path) === undefined) return yield* tooLarge(path)
    const inventory = readInventory(reader, [path])
    yield* requireParsed(inventory)
    if (inventory.files.length === 0 && reader.problems.length === 0) {
      return yield* new InvalidInput({
        reason: `${path} holds no inventory file. Give an INI or YAML inventory, or its folder.`
      })
    }
    return {
      root: isFolder ? path : dirname(path),
      inventories: [inventory],
      playbooks: [],
      roles: [],
      taskFiles: [],
      environments: new Map()
    }
  })

const tooLarge = (path: string) =>
  new LimitExceeded({
    subject: path,
    limit: `${FOLDER_LIMIT}, or is a home or root folder`,
    advice: "Give the folder of one project or inventory."
  })

/** Parsing is most of the work. Between batches, other requests and an interruption get their turn. */
const parseInBatches = (reader: TrackingReader, files: ReadonlyArray<string>): Effect.Effect<void> =>
  Effect.gen(function* () {
    for (let done = 0; done < files.length; done += FILES_PER_TURN) {
      for (const file of files.slice(done, done + FILES_PER_TURN)) reader.parse(file)
      yield* Progress.report({ message: "Reading playbooks and roles", done, total: files.length })
      yield* nextTurn
    }
  })

const readWholeProject = (
  reader: TrackingReader,
  { path, inventoryPath }: AnsibleSource
): Effect.Effect<AnsibleProject, ReadFailure> =>
  Effect.gen(function* () {
    if (inventoryPath !== undefined) yield* requireExists(reader, inventoryPath)
    const searchPaths = new SearchPaths(reader, path)
    const found = scanProject(reader, path, searchPaths.configIn(path)?.rolesPath)
    if (found === undefined) return yield* tooLarge(path)
    yield* parseInBatches(reader, [...found.candidates, ...found.roleFiles])
    const project = readProject(reader, searchPaths, found, inventoryPath)
    if (inventoryPath !== undefined) yield* Effect.forEach(project.inventories, requireParsed)
    return project
  })

export const readSource = (reader: TrackingReader, source: AnsibleSource): Effect.Effect<AnsibleProject, ReadFailure> =>
  Effect.suspend(() =>
    Effect.andThen(requireExists(reader, source.path), () =>
      source.kind === "inventory" ? readLoneInventory(reader, source.path) : readWholeProject(reader, source)
    )
  )

/** The things on disk that a project puts in the graph. A source that covers all of another's takes its place. */
export const coverage = ({ inventories, playbooks, roles, taskFiles }: AnsibleProject): ReadonlyArray<string> => [
  ...inventories.flatMap(({ files }) => files),
  ...[...playbooks, ...taskFiles].map(({ file }) => real(file)),
  ...roles.flatMap(({ folder }) => (folder === undefined ? [] : real(folder)))
]

/** Whether `folder` has a playbook, a role with tasks, or an inventory among other signs of Ansible. */
export const holdsAnsible = (reader: TrackingReader, folder: string): boolean => {
  const found = scanProject(reader, folder)
  if (found === undefined) return false
  const hasInventory = () =>
    usualInventories(reader, folder).some((path) => {
      const { groups } = readInventory(reader, [path]).inventory
      return [...groups.values()].some(({ name, hosts }) => name !== "ungrouped" && hosts.size > 0)
    })
  return (
    reader.kind(join(folder, "ansible.cfg")) === "file" ||
    found.roleFiles.some((file) => Array.isArray(reader.parse(file))) ||
    found.candidates.some((file) => isPlaybook(reader.parse(file))) ||
    hasInventory()
  )
}
