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

  /** A file that a task names, looked for in the `part` of its role, beside its own file and beside its playbook. */
  file(
    written: string,
    part: "tasks" | "handlers" | "templates",
    { file, playbookFolder, role }: Referrer
  ): string | undefined {
    const name = written.replace(/^\{\{\s*(role_path|playbook_dir)\s*\}\}/, (whole, variable) =>
      variable === "playbook_dir" ? playbookFolder : (role?.path ?? whole)
    )
    if (hasJinja(name)) return undefined
    const inRole = role === undefined ? [] : [join(role.path, part), role.path, join(role.path, "tasks")]
    const within = (folder: string) => [join(folder, part), folder]
    const folders =
      part === "templates"
        ? [...inRole, ...within(dirname(file)), ...within(playbookFolder)]
        : [dirname(file), ...inRole, playbookFolder, join(playbookFolder, part)]
    return folders.map((folder) => resolve(folder, name)).find((path) => this.reader.kind(path) === "file")
  }

  playbook(name: string, referrer: Referrer): string | undefined {
    const inCollection = this.#inCollection(name, "playbooks", referrer)
    return (
      this.file(name, "tasks", referrer) ??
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
    const own = above.filter((folder) => {
      const galaxy =
        this.reader.kind(join(folder, "galaxy.yml")) === "file" ? this.reader.yaml(join(folder, "galaxy.yml")) : null
      return (
        isMapping(galaxy) && optionalText(galaxy.get("namespace")) === namespace && galaxy.get("name") === collection
      )
    })
    const installed = [
      ...above.map((folder) => join(folder, "collections")),
      ...this.configsAbove(playbookFolder).flatMap((config) => config.collectionsPath)
    ].map((folder) =>
      join(folder.replace(/[\\/]ansible_collections$/, ""), "ansible_collections", namespace, collection)
    )
    return [...own, ...installed].map((folder) => join(folder, part, ...name.split(".")))
  }
}
