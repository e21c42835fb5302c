// What discovery needs of a repository: the tracked paths, read at once and with nothing left open.

import { existsSync } from "node:fs"
import { join } from "node:path"
import { digest } from "../digest.js"
import { orMissing } from "../paths.js"
import { type Config, idBytesOf, readConfig } from "./config.js"
import { expandFolder, type IndexEntry, readIndex } from "./indexFile.js"
import { linesIn, type Location } from "./location.js"
import { ObjectDatabase } from "./objects/ObjectDatabase.js"
import { objectFolders } from "./Repository.js"
import type { TrackedFiles } from "./TrackedFiles.js"
import { Mode } from "./trees.js"

export interface Checkout {
  readonly location: Location
  readonly config: Config
  readonly tracked: TrackedFiles
}

type IsAllowed = (path: string) => boolean

/** The result of `read`, or `undefined` if the objects that it needs cannot be read. */
const withObjects = <A>(
  location: Location,
  config: Config,
  isAllowed: IsAllowed,
  read: (objects: ObjectDatabase) => A
): A | undefined => {
  const folders: Array<string> = []
  for (const folder of objectFolders(location)) {
    if (!isAllowed(folder)) break
    folders.push(folder)
  }
  const objects = new ObjectDatabase(folders, idBytesOf(config))
  const result = orMissing(() => read(objects))
  objects.close()
  return result
}

/** The index, with those folders of a sparse one expanded that are on disk after all. Throws if it is damaged. */
export const trackedEntries = (location: Location, config: Config, isAllowed: IsAllowed): ReadonlyArray<IndexEntry> => {
  const entries = readIndex(location, idBytesOf(config))
  const isOnDisk = ({ mode, path }: IndexEntry) => mode === Mode.folder && existsSync(join(location.root, path))
  if (!entries.some(isOnDisk)) return entries
  const expand = (objects: ObjectDatabase) =>
    entries.flatMap((entry) => (isOnDisk(entry) ? expandFolder(objects, entry) : entry))
  return withObjects(location, config, isAllowed, expand) ?? entries
}

export const stagedLines = (
  { config, location }: Checkout,
  { id }: IndexEntry,
  isAllowed: IsAllowed
): ReadonlyArray<string> =>
  withObjects(location, config, isAllowed, (objects) => linesIn(objects.read(id, "blob"))) ?? []

/** Changes with which paths are tracked, and with content only where the index stands in for the disk. */
export const digestOf = (entries: ReadonlyArray<IndexEntry>): string =>
  digest(entries.map((entry) => `${entry.mode >> 12} ${entry.skipsWorkTree && entry.id} ${entry.path}`).join("\0"))

/** `digestOf` the index as it is now; empty if it is damaged. */
export const trackedDigest = (location: Location, isAllowed: IsAllowed): string =>
  orMissing(() => digestOf(trackedEntries(location, readConfig(location, isAllowed), isAllowed))) ?? ""
