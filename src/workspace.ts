// Which folder is the project, and where its store goes, when a client has started the server somewhere unsuitable.
import { createHash } from "node:crypto"
import { existsSync, mkdtempSync, readdirSync, rmdirSync } from "node:fs"
import { homedir } from "node:os"
import { basename, dirname, isAbsolute, join } from "node:path"
import type { LanguageLoader } from "../layers/code/LanguageLoader.js"
import { absolute, isWithin, orMissing, real } from "../layers/files/paths.js"
import { repositoryAround } from "../layers/files/repository/location.js"
import { defaults, type Values } from "../schemas/Settings.js"
import { name } from "./version.js"

const holdsHome = (folder: string): boolean => isWithin(folder, real(homedir())) || dirname(folder) === folder

/** Why a folder is not one to load unasked, if it is not. */
export const whyNotProject = (folder: string, loaders: ReadonlyArray<LanguageLoader>): string | undefined => {
  if (holdsHome(folder)) return "is or holds the home folder"
  const repository = repositoryAround(folder)?.root
  const names = orMissing(() => readdirSync(folder))
  if (names === undefined) return "cannot be read"
  if (repository === folder || names.some((file) => loaders.some(({ isManifest }) => isManifest?.(file))))
    return undefined
  const around = repository === undefined ? "is not a git repository" : `is only a part of the repository ${repository}`
  return `has no manifest (such as package.json, pyproject.toml or Cargo.toml) and ${around}`
}

/** Whether the working directory was plainly chosen, so that no root of a client's takes its place. */
export const isChosen = (storePath: string, loaders: ReadonlyArray<LanguageLoader>): boolean => {
  const folder = process.cwd()
  const store = absolute(storePath)
  return !holdsHome(folder) && (!whyNotProject(folder, loaders) || (isWithin(folder, store) && existsSync(store)))
}

/** Makes the client's root the working directory, unless that is in a root already. Gives what the user should know. */
export const enterRoot = (roots: ReadonlyArray<string>, storePath: string): ReadonlyArray<string> => {
  const [root] = roots
  if (root === undefined || roots.some((each) => isWithin(each, process.cwd()))) return []
  const before = absolute(storePath)
  orMissing(() => process.chdir(root))
  return before !== absolute(storePath) && existsSync(before)
    ? [`The store is ${absolute(storePath)}, in the client's root. To use ${before}, set OXIGRAPH_STORE_PATH to it.`]
    : []
}

const dataFolder = (): string => {
  const { LOCALAPPDATA, XDG_DATA_HOME } = process.env
  if (XDG_DATA_HOME && isAbsolute(XDG_DATA_HOME)) return XDG_DATA_HOME
  if (process.platform === "win32") return LOCALAPPDATA || join(homedir(), "AppData", "Local")
  return join(homedir(), process.platform === "darwin" ? "Library/Application Support" : ".local/share")
}

/** Permission bits say nothing of access lists or of special file systems, so this tries. */
const isWritable = (folder: string): boolean =>
  orMissing(() => (rmdirSync(mkdtempSync(join(folder, `.${name}-`))), true)) ?? false

export interface StoreLocation {
  readonly storePath: string
  /** Where the store is, if not where the user would look. */
  readonly notes: ReadonlyArray<string>
}

/** The default store of a folder that cannot be written is in the user's data folder, and stays there. */
export const locateStore = ({ remote, storePath }: Values, folder = process.cwd()): StoreLocation => {
  if (remote !== undefined || storePath !== defaults.storePath || existsSync(join(folder, storePath)))
    return { storePath, notes: [] }
  const id = createHash("sha256").update(folder).digest("hex").slice(0, 12)
  const elsewhere = join(dataFolder(), name, `${basename(folder) || "root"}-${id}`)
  return !existsSync(elsewhere) && isWritable(folder)
    ? { storePath, notes: [] }
    : { storePath: elsewhere, notes: [`The store is in ${elsewhere}, because ${folder} could not be written.`] }
}
