// Tells each file which macros of other files it invokes, by Rust's two scopes for them: the text's order, and paths.
import { posix } from "node:path"
import type { Project } from "../../../../schemas/facts.js"
import { folderOf, joined } from "../../../code/discovery/manifest.js"
import { firstOf } from "../../../code/resolution/Value.js"
import { isOff } from "../conditions.js"
import { isPackage, librariesOf, type Package } from "../manifests.js"
import type { MacroSource, Outline } from "./outline.js"

/** A macro that another file defines. */
export interface ForeignMacro {
  readonly path: string
  readonly name: string
  readonly text: string
}

export interface MacroContext {
  /** By `invocationKey`. In such a macro's body, `$crate` is written as the path of its file. */
  readonly macros?: ReadonlyArray<readonly [key: string, macro: ForeignMacro]>
  /** The default features, where `#[cfg]` chooses between the file's own macros. */
  readonly features?: ReadonlyArray<string>
}

interface Found extends MacroSource {
  readonly path: string
}

const MAX_REEXPORTS = 4
const STANDARD = /^(std|core|alloc)$/

/** Of definitions that `#[cfg]` chooses between, one that the default build has; of several, the longest, as the others are stubs. */
export const preferred = <Macro extends { readonly condition?: string | undefined }>(
  macros: ReadonlyArray<Macro>,
  sizeOf: (macro: Macro) => number,
  featuresOf: (macro: Macro) => ReadonlyArray<string>
): Macro | undefined => {
  const built = macros.filter((macro) => !isOff(macro.condition, featuresOf(macro)))
  return (built.length > 0 ? built : macros).toSorted((a, b) => sizeOf(a) - sizeOf(b)).at(-1)
}

/** `compute`, remembered. A call that meets itself gets `initial`. */
const remembered = <Value>(initial: Value, compute: (path: string) => Value) => {
  const values = new Map<string, Value>()
  return (path: string): Value => {
    if (!values.has(path)) values.set(path, initial).set(path, compute(path))
    return values.get(path)!
  }
}

class MacroScopes {
  readonly #parents = new Map<string, Array<string>>()
  /** The children whose macros outlast them, by `#[macro_use]`. */
  readonly #sharing = new Map<string, Array<string>>()
  readonly #byName = new Map<string, Array<Found>>()
  readonly #packages: ReadonlyArray<Package>

  constructor(
    private readonly outlines: ReadonlyMap<string, Outline>,
    projects: ReadonlyArray<Project>
  ) {
    const add = <Item>(to: Map<string, Array<Item>>, key: string, item: Item) =>
      to.get(key)?.push(item) ?? to.set(key, [item])
    this.#packages = projects.filter(isPackage).toSorted((a, b) => b.folder.length - a.folder.length)
    for (const [path, { macros, modules }] of outlines) {
      for (const macro of macros) add(this.#byName, macro.name, { ...macro, path })
      for (const module of modules) {
        const folders = /(^|\/)(mod|lib|main)\.rs$/i.test(path) ? [folderOf(path)] : [path.slice(0, -3), folderOf(path)]
        const candidates = module.path
          ? [joined(folderOf(path), module.path)]
          : folders.flatMap((folder) => [joined(folder, `${module.name}.rs`), joined(folder, module.name, "mod.rs")])
        const child = firstOf(candidates, (each) => [each, each.replace(/rs$/, "RS")].find((one) => outlines.has(one)))
        if (child === undefined || child === path) continue
        add(this.#parents, child, path)
        if (module.sharesMacros || outlines.get(child)!.sharesMacros) add(this.#sharing, path, child)
      }
    }
  }

  /** A file and the modules above it, nearest first. One that no `mod` item names is where its path says. */
  readonly #lineage: (path: string) => ReadonlyArray<string> = remembered<ReadonlyArray<string>>([], (path) => {
    const folder = folderOf(/(^|\/)mod\.rs$/.test(path) ? folderOf(path) : path)
    const byPath = /(^|\/)(lib|main)\.rs$/.test(path)
      ? []
      : [joined(folder, "mod.rs"), joined(folder, "lib.rs"), `${folder}.rs`]
    const parents =
      this.#parents.get(path) ?? byPath.filter((each) => each !== path && this.outlines.has(each)).slice(0, 1)
    return [...new Set([path, ...parents.flatMap(this.#lineage)])]
  })

  /** The files whose macros are in scope at the end of this one. */
  readonly #shared: (path: string) => ReadonlySet<string> = remembered<ReadonlySet<string>>(
    new Set(),
    (path) => new Set([path, ...(this.#sharing.get(path) ?? []).flatMap((child) => [...this.#shared(child)])])
  )

  readonly #packageOf = remembered<Package | undefined>(undefined, (path) =>
    this.#packages.find(({ folder }) => folder === "" || path.startsWith(`${folder}/`))
  )

  featuresOf(path: string): ReadonlyArray<string> {
    return this.#packageOf(path)?.features ?? []
  }

  #preferred(macros: ReadonlyArray<Found>): Found | undefined {
    return preferred(
      macros,
      ({ text }) => text.length,
      ({ path }) => this.featuresOf(path)
    )
  }

  /** The macro that a path means in a file. */
  find(key: string, from: string): Found | undefined {
    const steps = key.split("::")
    if (steps.length > 1) return this.#byPath(steps, from, 0)
    const namesakes = this.#byName.get(key) ?? []
    const lineage = this.#lineage(from)
    const inText = firstOf(lineage, (module) =>
      this.#preferred(namesakes.filter(({ path }) => this.#shared(module).has(path)))
    )
    const crates = namesakes.length === 0 ? [] : lineage.flatMap((module) => this.outlines.get(module)!.macroCrates)
    return (
      // The file's own definition may come after the invocation.
      (inText?.path === from ? undefined : inText) ??
      this.#imported(key, from, 0) ??
      firstOf(lineage.length === 1 ? ["crate", ...crates] : crates, (crate) => this.#byPath([crate, key], from, 0)) ??
      (inText &&
        firstOf(lineage, (module) =>
          this.#preferred(namesakes.filter(({ path }) => path !== from && this.#shared(module).has(path)))
        ))
    )
  }

  #imported(name: string, from: string, depth: number): Found | undefined {
    const { imports } = this.outlines.get(from)!
    const spelled =
      imports.some((text) => text.includes(name)) &&
      new RegExp(`(?:(\\w+)::)?(?:(\\w+) as )?\\b${name.replace(/\W/g, "")}\\b(?! as |::)`)
    const firstStep = (text: string) => /\w+/.exec(text)?.[0] ?? ""
    for (const text of spelled ? imports : []) {
      const [whole, module, original = name] = (spelled as RegExp).exec(text) ?? []
      if (whole === undefined) continue
      const found = this.#byPath(
        [firstStep(text), module ?? /(\w+)::\{[^{]*$/.exec(text)?.[1] ?? "", original],
        from,
        depth
      )
      if (found !== undefined || STANDARD.test(firstStep(text))) return found
    }
    return firstOf(this.#byName.has(name) && depth < MAX_REEXPORTS ? imports : [], (text) => {
      if (!text.includes("*")) return undefined
      const parent = text === "super::*" ? this.#lineage(from)[1] : undefined
      return parent === undefined
        ? this.#byPath([firstStep(text), name], from, depth + 1)
        : this.#imported(name, parent, depth + 1)
    })
  }

  /** A path finds a macro of its crate that is exported, or that its file passes on with a `use`. */
  #byPath(steps: ReadonlyArray<string>, from: string, depth: number): Found | undefined {
    const [first, name, owner] = [steps[0]!, steps.at(-1)!, this.#packageOf(from)]
    if (STANDARD.test(first) || depth > MAX_REEXPORTS) return undefined
    const library = owner && this.#librariesOf(owner.folder).get(first)
    if (library === undefined && owner?.dependencies.some(({ alias }) => alias === first)) return undefined
    const root = library ?? this.#lineage(from).at(-1)!
    const isPassedOn = ({ path }: Found) =>
      this.outlines.get(path)!.imports.some((text) => text.split(/\W+/).includes(name))
    const reachable = (this.#byName.get(name) ?? []).filter(
      (each) => (each.isExported || isPassedOn(each)) && this.#lineage(each.path).includes(root)
    )
    const inModule = reachable.filter(({ path }) => posix.parse(path.replace(/\/mod\.rs$/, "")).name === steps.at(-2))
    const candidates = inModule.length > 0 ? inModule : reachable
    if (candidates.length === 0)
      return this.outlines.has(root) && root !== from ? this.#imported(name, root, depth + 1) : undefined
    return candidates.every(({ path, isExported }) => isExported || path === candidates[0]!.path)
      ? this.#preferred(candidates)
      : undefined
  }

  readonly #librariesOf = remembered<ReadonlyMap<string, string>>(new Map(), (folder) =>
    librariesOf(
      this.#packages.find((each) => each.folder === folder)!,
      this.#packages
    )
  )

  /** The macros of other files that a file invokes, and those that these invoke in turn. */
  foreignTo(path: string): NonNullable<MacroContext["macros"]> {
    const found = new Map<string, Found | undefined>()
    const visit = (invoked: string, home: string): void => {
      const isFromHome = invoked.startsWith("$crate::")
      const key = isFromHome ? invoked.replace("$crate", () => (home === path ? "crate" : home)) : invoked
      if (found.has(key)) return
      // With `local_inner_macros`, a body's bare name is one of its own crate's macros.
      const inHome = () => this.#byPath(["crate", ...invoked.split("::").slice(isFromHome ? 1 : 0)], home, 0)
      const macro = isFromHome
        ? inHome()
        : (this.find(key, path) ?? (home === path || key.includes("::") ? undefined : inHome()))
      found.set(key, macro)
      if (macro !== undefined && macro.path !== path) for (const next of macro.invoked) visit(next, macro.path)
    }
    for (const invoked of this.#byName.size === 0 ? [] : this.outlines.get(path)!.invoked) visit(invoked, path)
    return [...found].flatMap(([key, macro]) =>
      macro === undefined || macro.path === path
        ? []
        : [[key, { path: macro.path, name: macro.name, text: macro.text }] as const]
    )
  }
}

export const macroContexts = (outlines: ReadonlyMap<string, Outline>, projects: ReadonlyArray<Project>) => {
  const scopes = new MacroScopes(outlines, projects)
  return (path: string): string | undefined => {
    const macros = scopes.foreignTo(path)
    const features = outlines.get(path)!.macros.some(({ condition }) => condition) ? scopes.featuresOf(path) : []
    return macros.length + features.length === 0
      ? undefined
      : JSON.stringify({ macros, features } satisfies MacroContext)
  }
}
