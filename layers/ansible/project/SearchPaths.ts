import { basename, dirname, join, resolve } from "node:path"
import { isWithin, relativeTo } from "../../files/paths.js"
import { type Config, readConfig } from "../files/config.js"
import type { TrackingReader } from "../files/TrackingReader.js"
import { hasJinja, isMapping, optionalText } from "../files/value.js"
import type { RoleFolder } from "./scan.js"

/** Where a name was written, which decides where it is looked for. */
export interface Referrer {
  readonly file: string
  readonly playbookFolder: string
  readonly role?: RoleFolder | undefined
}

/** Ansible's search paths in one project. */
export class SearchPaths {
  readonly #configs = new Map<string, Config | undefined>()

  constructor(
    private readonly reader: TrackingReader,
    readonly root: string
  ) {}

  /** `folder` and those above it, as far as the root. */
  upwardsFrom(folder: string): Array<string> {
    return folder !== this.root && isWithin(this.root, folder)
      ? [folder, ...this.upwardsFrom(dirname(folder))]
      : [this.root]
  }

  configIn(folder: string): Config | undefined {
    if (!this.#configs.has(folder)) this.#configs.set(folder, readConfig(this.reader, folder))
    return this.#configs.get(folder)
  }

  /** Nearest first: which of them applies depends on where Ansible is run from. */
  configsAbove(folder: string): Array<Config> {
    return this.upwardsFrom(folder).flatMap((above) => this.configIn(above) ?? [])
  }

  /** Where the playbooks that use a role are likely to be, when none is known to. */
  usualPlaybookFolder({ base }: Pick<RoleFolder, "base">): string {
    return basename(base) === "roles" && isWithin(this.root, base) ? dirname(base) : this.root
  }

  /** The file of an import, which is looked for first beside its own file, or of a role's include, which is so last. */
  taskFile(written: string, part: "tasks" | "handlers", referrer: Referrer, isDynamic = false): string | undefined {
    const { file, playbookFolder, role } = referrer
    if (role === undefined) {
      return this.#firstFile(written, referrer, [dirname(file), playbookFolder, join(playbookFolder, part)])
    }
    // Ansible also looks in its working directory, which is taken to be the root.
    const folders = [
      ...[join(role.path, part), join(role.path, "tasks"), join(this.root, part), role.path],
      ...[join(playbookFolder, part), playbookFolder]
    ]
    return this.#firstFile(written, referrer, isDynamic ? [...folders, dirname(file)] : [dirname(file), ...folders])
  }

  /** In the task's role; else in each of the roles that use that role; else beside the task's file or its playbook. */
  templates(written: string, referrer: Referrer, userFolders: ReadonlyArray<string>): Array<string> {
    const { file, playbookFolder, role } = referrer
    const within = (folder: string) => [join(folder, "templates"), folder]
    const find = (folders: ReadonlyArray<string>) => [this.#firstFile(written, referrer, folders) ?? []].flat()
    const own = role === undefined ? [] : find([...within(role.path), join(role.path, "tasks")])
    const inRoles = own.length > 0 ? own : userFolders.flatMap((folder) => find(within(folder)))
    return inRoles.length > 0 ? inRoles : find([dirname(file), playbookFolder].flatMap(within))
  }

  playbook(name: string, referrer: Referrer): string | undefined {
    const inCollection = this.#inCollection(name, "playbooks", referrer)
    return (
      this.taskFile(name, "tasks", referrer) ??
      inCollection.flatMap((path) => [`${path}.yml`, `${path}.yaml`]).find((path) => this.reader.kind(path) === "file")
    )
  }

  /** The folder of a role, and the name that it goes by unless it is known already. */
  role(
    written: string,
    referrer: Referrer,
    collections: ReadonlyArray<string>
  ): (RoleFolder & { readonly name: string }) | undefined {
    const { playbookFolder, role } = referrer
    const name = written.replace(/^\{\{\s*playbook_dir\s*\}\}/, () => playbookFolder)
    if (hasJinja(name)) return undefined
    for (const fullName of [name, ...collections.map((collection) => `${collection}.${name}`)]) {
      const path = this.#inCollection(fullName, "roles", referrer).find((path) => this.reader.kind(path) === "folder")
      if (path !== undefined) return { path, base: dirname(path), name: fullName }
    }
    const bases = [
      ...(role === undefined ? [] : [role.base]),
      join(playbookFolder, "roles"),
      ...this.configsAbove(playbookFolder).flatMap((config) => config.rolesPath),
      ...(role === undefined ? [] : [dirname(role.path)]),
      playbookFolder,
      ...this.upwardsFrom(playbookFolder).map((folder) => join(folder, "roles"))
    ]
    // Ansible takes any folder of that name, but one with nothing of a role in it would hide a stub.
    const base = bases.find((base) => this.#mayBeRole(resolve(base, name), base === playbookFolder))
    if (base === undefined) return undefined
    const path = resolve(base, name)
    return isWithin(base, dirname(path)) && base !== playbookFolder
      ? { path, base, name: relativeTo(base, path) }
      : { path, base: dirname(path), name: basename(path) }
  }

  /** The `namespace.name` of the collection that the role in `folder` belongs to. */
  collectionOf(folder: string): string | undefined {
    const installed = /[\\/]ansible_collections[\\/](\w+)[\\/](\w+)[\\/]roles[\\/]/.exec(folder)
    if (installed !== null) return `${installed[1]}.${installed[2]}`
    const roles = this.upwardsFrom(folder).find((above) => basename(above) === "roles")
    return roles && this.#collectionIn(dirname(roles))
  }

  #collectionIn(folder: string): string | undefined {
    const file = join(folder, "galaxy.yml")
    const galaxy = this.reader.kind(file) === "file" ? this.reader.yaml(file) : null
    return isMapping(galaxy) ? ["namespace", "name"].map((key) => optionalText(galaxy.get(key))).join(".") : undefined
  }

  #firstFile(written: string, { playbookFolder, role }: Referrer, folders: ReadonlyArray<string>): string | undefined {
    const name = written.replace(/^\{\{\s*(role_path|playbook_dir)\s*\}\}/, (whole, variable) =>
      variable === "playbook_dir" ? playbookFolder : (role?.path ?? whole)
    )
    if (hasJinja(name)) return undefined
    return folders.map((folder) => resolve(folder, name)).find((path) => this.reader.kind(path) === "file")
  }

  #mayBeRole(path: string, needsContent: boolean): boolean {
    if (this.reader.kind(path) !== "folder") return false
    return (
      !needsContent ||
      this.reader.entries(path).some(({ name }) => /^(?:tasks|handlers|meta|defaults|vars)$/.test(name))
    )
  }

  /** Where `namespace.collection.name` may be: in the project if that is the collection, or installed beside it. */
  #inCollection(fullName: string, part: "roles" | "playbooks", { playbookFolder }: Referrer): Array<string> {
    const [, namespace, collection, name] = /^(\w+)\.(\w+)\.([\w.-]+)$/.exec(fullName) ?? []
    if (namespace === undefined || collection === undefined || name === undefined) return []
    const above = this.upwardsFrom(playbookFolder)
    const own = above.filter((folder) => this.#collectionIn(folder) === `${namespace}.${collection}`)
    const installed = [
      ...above.map((folder) => join(folder, "collections")),
      ...this.configsAbove(playbookFolder).flatMap((config) => config.collectionsPath)
    ].map((folder) =>
      join(folder.replace(/[\\/]ansible_collections$/, ""), "ansible_collections", namespace, collection)
    )
    return [...own, ...installed].map((folder) => join(folder, part, ...name.split(".")))
  }
}
