import { basename, posix, resolve } from "node:path"
import type { Submodule } from "../../../../schemas/facts.js"
import { folderOf, joined } from "../../../code/discovery/manifest.js"
import { firstOf, type ModuleValue } from "../../../code/resolution/Value.js"
import type { SourceFile, Workspace } from "../../../code/resolution/Workspace.js"
import { isPackage } from "../manifests.js"

/** Where a file is in the module tree. */
export interface Position {
  readonly root: SourceFile
  /** From the crate's name on. */
  readonly steps: ReadonlyArray<string>
  /** Every module that declares it. `super` is the first. */
  readonly parents: Array<ModuleValue>
  readonly declaration?: Submodule | undefined
  /** The `#[cfg]` predicates of the `mod` items on the way to it. */
  readonly condition?: string | undefined
}

/** A file that lies deeper is taken for a crate of its own, which keeps the stack within bounds. */
const MAX_DEPTH = 256
const CONVENTIONAL_ROOT = /^(src\/main|build|(src\/bin|tests|examples|benches)\/[^/]+(\/main)?)\.rs$/

const stemOf = (path: string): string => posix.parse(path).name

/** The names of the inline modules from the top of a file down to the definition at `index`. */
const inlineSteps = ({ facts }: SourceFile, index: number | undefined): Array<string> => {
  const steps: Array<string> = []
  for (let at = facts.definitions[index ?? -1]; at !== undefined; at = facts.definitions[at.parent ?? -1]) {
    if (at.kind === "module") steps.unshift(at.name)
  }
  return steps
}

/** The module tree of each crate, as `mod` items build it: each file's position, and each item's file. */
export const moduleTree = (workspace: Workspace) => {
  const positions = new Map<SourceFile, Position>()
  const children = new Map<Submodule, SourceFile>()
  const paths = workspace.paths()
  const byLowerExtension = new Map(paths.map((path) => [path.replace(/\.rs$/i, ".rs"), path]))
  const fileAt = (path: string) => workspace.file(byLowerExtension.get(path) ?? path)

  const addModule = (file: SourceFile, position: Position, ownsFolder: boolean): void => {
    positions.set(file, position)
    const folder =
      ownsFolder || stemOf(file.path) === "mod" ? folderOf(file.path) : joined(folderOf(file.path), stemOf(file.path))
    for (const declaration of file.facts.submodules ?? []) {
      const { name, parent, path } = declaration
      const inline = inlineSteps(file, parent)
      const base = path !== undefined && inline.length === 0 ? folderOf(file.path) : joined(folder, ...inline)
      const child = firstOf(path === undefined ? [`${name}.rs`, `${name}/mod.rs`] : [path], (each) =>
        fileAt(joined(base, each))
      )
      if (child === undefined || position.steps.length > MAX_DEPTH) continue
      const declarer: ModuleValue = { kind: "module", file, definition: file.facts.definitions[parent ?? -1] }
      children.set(declaration, child)
      if (positions.has(child)) positions.get(child)!.parents.push(declarer)
      else
        addModule(
          child,
          {
            root: position.root,
            steps: [...position.steps, ...inline, name],
            parents: [declarer],
            declaration,
            condition: [position.condition, declaration.condition].filter(Boolean).join()
          },
          path !== undefined
        )
    }
  }
  const addCrate = (path: string, name?: string) => {
    const root = fileAt(path)
    if (root === undefined || positions.has(root)) return
    const project = workspace.projectOf(path)
    const folder = resolve(
      workspace.root,
      folderOf(path).replace(/(^|\/)src$/, "") || (basename(workspace.root) === "src" ? ".." : "")
    )
    const isMain = isPackage(project) && path === joined(project.folder, "src/main.rs")
    const given =
      name ||
      (isMain && project.library.name) ||
      (/^(lib|main|mod)$/.test(stemOf(path)) ? basename(folder) : stemOf(path))
    addModule(
      root,
      { root, steps: [given.replaceAll("-", "_")], parents: [] },
      name !== undefined ||
        isMain ||
        isTarget(path) ||
        /^(lib|main)$/.test(stemOf(path)) ||
        !paths.some((each) => each.startsWith(`${path.slice(0, -3)}/`))
    )
  }
  const isTarget = (path: string) => {
    const project = workspace.projectOf(path)
    return (
      isPackage(project) &&
      (project.targets.includes(path) ||
        CONVENTIONAL_ROOT.test(path.slice(project.folder === "" ? 0 : project.folder.length + 1)))
    )
  }

  for (const project of workspace.projects())
    if (isPackage(project)) addCrate(project.library.path, project.library.name)
  for (const path of paths) if (isTarget(path) && stemOf(path) !== "mod") addCrate(path)
  const rank = (path: string) => path.split("/").length * 2 - (/^(lib|main|mod)$/.test(stemOf(path)) ? 3 : 0)
  for (const path of paths.toSorted((a, b) => rank(a) - rank(b))) {
    const file = workspace.file(path)!
    if (positions.has(file)) continue
    // A file that no `mod` item names, as when a macro writes the item, is where its path says.
    const own = stemOf(path) === "mod" ? folderOf(path) : path.slice(0, -3)
    const parent = firstOf(
      ["mod.rs", "lib.rs"].map((name) => joined(folderOf(own), name)).concat(`${folderOf(own)}.rs`),
      fileAt
    )
    const above = parent && positions.get(parent)
    if (parent === undefined || above === undefined || /^(lib|main)$/.test(stemOf(path))) addCrate(path)
    else
      addModule(
        file,
        {
          root: above.root,
          steps: [...above.steps, posix.basename(own)],
          parents: [{ kind: "module", file: parent }]
        },
        false
      )
  }
  return { positions, children }
}
