import { posix } from "node:path"
import type { Project } from "../../../schemas/facts.js"
import type { Manifests, Resolution } from "../LanguageLoader.js"
import { Input, Memo } from "./Memo.js"
import type { SourceFile, Workspace } from "./Workspace.js"

/** Values by key. Whoever reads one, even a missing one, is undone when it changes. */
class Tracked<Value> {
  readonly values = new Map<string, Value>()
  readonly #inputs = new Map<string, Input>()

  constructor(private readonly memo: Memo) {}

  get(key: string): Value | undefined {
    let input = this.#inputs.get(key)
    if (input === undefined) this.#inputs.set(key, (input = new Input()))
    this.memo.read(input)
    return this.values.get(key)
  }

  /** Whether that was a change. */
  set(key: string, value: Value | undefined): boolean {
    if (this.values.get(key) === value) return false
    if (value === undefined) this.values.delete(key)
    else this.values.set(key, value)
    const input = this.#inputs.get(key)
    if (input !== undefined) this.memo.invalidate(input)
    return true
  }
}

const NO_MANIFESTS: Manifests = { projects: [], problems: [] }

/** The `Workspace` that resolvers read, with the means to change it. */
export class TrackedWorkspace implements Workspace {
  readonly memo = new Memo()
  readonly #files = new Tracked<SourceFile>(this.memo)
  readonly #texts = new Tracked<string>(this.memo)
  readonly #manifests = new Tracked<string>(this.memo)
  readonly #globals = new Tracked<string>(this.memo)
  readonly #listing = new Input()
  /** The paths that were given to `read`. */
  readonly consulted = new Set<string>()

  constructor(
    readonly root: string,
    private readonly language: Resolution,
    private readonly preludes: ReadonlyMap<string, SourceFile>,
    private readonly textOf: (path: string) => string | undefined
  ) {}

  readonly file = (path: string) => this.#files.get(path)
  readonly declaring = (name: string) =>
    this.#globals
      .get(name)
      ?.split("\0")
      .flatMap((path) => this.file(path) ?? []) ?? []
  readonly prelude = (path: string) => this.preludes.get(path)
  readonly manifests = () => this.#manifests.get("")?.split("\0").filter(Boolean) ?? []
  readonly paths = () => this.#paths() ?? []
  readonly projects = () => this.found().projects
  readonly projectOf = (path: string) => this.#projectAt(path.slice(0, Math.max(0, path.lastIndexOf("/"))) || ".")

  readonly read = (path: string) => {
    if (!this.consulted.has(path)) this.#texts.set(path, this.textOf(path))
    this.consulted.add(path)
    return this.#texts.get(path)
  }

  /** What the manifests say. */
  found(): Manifests {
    return this.#found() ?? NO_MANIFESTS
  }

  setFiles(files: ReadonlyMap<string, SourceFile>): void {
    for (const path of new Set([...this.#files.values.keys(), ...files.keys()])) {
      const [before, after] = [this.#files.values.get(path), files.get(path)]
      if (!this.#files.set(path, after)) continue
      if (before !== undefined) this.memo.remove(before)
      if (after !== undefined) this.memo.add(after)
      if (before === undefined || after === undefined) this.memo.invalidate(this.#listing)
    }
    this.#updateGlobals(files)
  }

  /** Makes the workspace hold these manifests, and rereads what was consulted. */
  setManifests(manifests: ReadonlyArray<string>): void {
    this.#manifests.set("", manifests.join("\0"))
    for (const path of this.consulted) this.#texts.set(path, this.textOf(path))
  }

  #updateGlobals(files: ReadonlyMap<string, SourceFile>): void {
    const paths = new Map<string, Array<string>>()
    for (const { facts, path } of files.values()) {
      for (const name of facts.globals ?? []) if (paths.get(name)?.push(path) === undefined) paths.set(name, [path])
    }
    for (const name of new Set([...this.#globals.values.keys(), ...paths.keys()]))
      this.#globals.set(name, paths.get(name)?.sort().join("\0"))
  }

  readonly #paths = this.memo.once(() => {
    this.memo.read(this.#listing)
    return [...this.#files.values.keys()].sort()
  })

  readonly #found = this.memo.once(() => this.language.manifests?.(this))

  readonly #projectAt: (folder: string) => Project | undefined = this.memo.keyed((folder: string) => {
    const project = this.projects().find((each) => (each.folder || ".") === folder)
    return project ?? (folder === "." ? undefined : this.#projectAt(posix.dirname(folder)))
  })
}
