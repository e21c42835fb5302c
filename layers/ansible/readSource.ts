import * as Effect from "effect/Effect"
import { dirname, join } from "node:path"
import { FileError, InvalidInput, LimitExceeded, ParseError } from "../../schemas/errors.js"
import * as Progress from "../../schemas/Progress.js"
import { real } from "../files/paths.js"
import type { Disk } from "./files/TrackingReader.js"
import { usualInventories } from "./inventory/locate.js"
import { type LoadedInventory, readInventory } from "./inventory/readInventory.js"
import { Layout } from "./project/SearchPaths.js"
import type { Project } from "./project/model.js"
import { readProject } from "./project/readProject.js"
import { isPlaybook } from "./project/classify.js"
import { FOLDER_LIMIT, survey } from "./project/scan.js"
import type { SourceKind } from "./report.js"

export interface Source {
  readonly kind: SourceKind
  readonly path: string
  readonly inventoryPath?: string | undefined
}

export type ReadFailure = FileError | InvalidInput | LimitExceeded | ParseError

const FILES_PER_TURN = 25

const present = (disk: Disk, path: string) =>
  disk.kind(path) === undefined ? new FileError({ path, reason: "no file or folder to read is there" }) : Effect.void

/** An inventory that was asked for by name must parse. */
const parsed = ({ failure }: LoadedInventory) => (failure === undefined ? Effect.void : new ParseError(failure))

const inventoryAlone = (disk: Disk, path: string): Effect.Effect<Project, ReadFailure> =>
  Effect.gen(function* () {
    const isFolder = disk.kind(path) === "folder"
    if (isFolder && survey(disk, path) === undefined) return yield* tooLarge(path)
    const inventory = readInventory(disk, [path])
    yield* parsed(inventory)
    if (inventory.files.length === 0 && disk.problems.length === 0) {
      return yield* new InvalidInput({
        reason: `${path} holds no inventory file. Give an INI or YAML inventory, or its folder.`
      })
    }
    return { root: isFolder ? path : dirname(path), inventories: [inventory], playbooks: [], roles: [], taskFiles: [] }
  })

const tooLarge = (path: string) =>
  new LimitExceeded({
    subject: path,
    limit: `${FOLDER_LIMIT}, or is a home or root folder`,
    advice: "Give the folder of one project or inventory."
  })

const wholeProject = (disk: Disk, { path, inventoryPath }: Source): Effect.Effect<Project, ReadFailure> =>
  Effect.gen(function* () {
    if (inventoryPath !== undefined) yield* present(disk, inventoryPath)
    const layout = new Layout(disk, path)
    const found = survey(disk, path, layout.configIn(path)?.rolesPath)
    if (found === undefined) return yield* tooLarge(path)

    // Parsing is most of the work. Between batches, other requests and an interruption get their turn.
    const files = [...found.candidates, ...found.roleFiles]
    for (let done = 0; done < files.length; done += FILES_PER_TURN) {
      for (const file of files.slice(done, done + FILES_PER_TURN)) disk.parse(file)
      yield* Progress.report({ message: "Reading playbooks and roles", done, total: files.length })
      yield* Effect.async<void>((resume) => void setImmediate(() => resume(Effect.void)))
    }

    const project = readProject(disk, layout, found, inventoryPath)
    if (inventoryPath !== undefined) yield* Effect.forEach(project.inventories, parsed)
    return project
  })

export const read = (disk: Disk, source: Source): Effect.Effect<Project, ReadFailure> =>
  Effect.suspend(() =>
    Effect.andThen(present(disk, source.path), () =>
      source.kind === "inventory" ? inventoryAlone(disk, source.path) : wholeProject(disk, source)
    )
  )

/** The things on disk that a project puts in the graph. A source that covers all of another's takes its place. */
export const coverage = ({ inventories, playbooks, roles, taskFiles }: Project): ReadonlyArray<string> => [
  ...inventories.flatMap(({ files }) => files),
  ...[...playbooks, ...taskFiles].map(({ file }) => real(file)),
  ...roles.flatMap(({ folder }) => (folder === undefined ? [] : real(folder)))
]

/** Whether `folder` has a playbook, a role with tasks, or an inventory among other signs of Ansible. */
export const holdsAnsible = (disk: Disk, folder: string): boolean => {
  const found = survey(disk, folder)
  if (found === undefined) return false
  const hasInventory = () =>
    usualInventories(disk, folder).some((path) => {
      const { groups } = readInventory(disk, [path]).inventory
      return [...groups.values()].some(({ name, hosts }) => name !== "ungrouped" && hosts.size > 0)
    })
  return (
    disk.kind(join(folder, "ansible.cfg")) === "file" ||
    found.roleFiles.some((file) => Array.isArray(disk.parse(file))) ||
    found.candidates.some((file) => isPlaybook(disk.parse(file))) ||
    hasInventory()
  )
}
