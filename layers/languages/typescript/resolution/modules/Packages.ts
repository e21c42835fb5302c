// The `package.json` files around the loaded code, and which of them a package's name means.
import { parse } from "yaml"
import { folderOf, joined, type Table, tableAt, textOf, textsOf, upFrom } from "../../../../code/discovery/manifest.js"
import { firstOf } from "../../../../code/resolution/Value.js"
import type { Workspace } from "../../../../code/resolution/Workspace.js"
import { orMissing } from "../../../../files/paths.js"
import { isPackageJson, PNPM_WORKSPACE, readJson } from "../../manifests.js"
import { matchesGlob } from "./globs.js"

export interface Package {
  readonly folder: string
  readonly json: Table
}

/** A bare specifier as a package's name, and the subpath that `exports` knows: `.` or `./rest`. */
export const splitSpecifier = (specifier: string): readonly [name: string, subpath: string] => {
  const name = /^(@[^/]+\/)?[^/]*/.exec(specifier)![0]
  return [name, `.${specifier.slice(name.length)}`]
}

export class Packages {
  readonly #index
  readonly #members

  constructor(workspace: Workspace) {
    this.#index = workspace.memo.once(() => {
      const listed = workspace.manifests().filter(isPackageJson)
      // The package whose `src` was loaded without it.
      const paths = listed.includes("package.json") ? listed : [...listed, "../package.json"]
      const [byFolder, byName] = [new Map<string, Package>(), new Map<unknown, Array<Package>>()]
      for (const path of paths) {
        const json = readJson(path, workspace.read(path))
        if (json === undefined) continue
        const found = { folder: folderOf(path), json }
        byFolder.set(found.folder, found)
        if (byName.get(json.name)?.push(found) === undefined) byName.set(json.name, [found])
      }
      return { byFolder, byName }
    })
    this.#members = workspace.memo.keyed((folder: string) => {
      const { workspaces } = this.at(folder)?.json ?? {}
      const path = joined(folder, PNPM_WORKSPACE)
      const text = workspace.manifests().includes(path) ? workspace.read(path) : undefined
      const pnpm = text && orMissing(() => parse(text, { logLevel: "error" }))
      return [workspaces, tableAt(workspaces).packages, tableAt(pnpm).packages].flatMap(textsOf)
    })
  }

  at(folder: string): Package | undefined {
    return this.#index()?.byFolder.get(folder)
  }

  /** The nearest one at or above a folder. */
  around(folder: string): Package | undefined {
    return firstOf(upFrom(folder, 1), (above) => this.at(above))
  }

  /** The loaded package that an installer would link under `name` for the code in `folder`. */
  named(name: string, folder: string): Package | undefined {
    const above = upFrom(folder, 1)
    const wanted = firstOf(above, (each) => {
      const { dependencies, devDependencies, optionalDependencies } = this.at(each)?.json ?? {}
      const version = firstOf([dependencies, devDependencies, optionalDependencies], (all) =>
        textOf(tableAt(all)[name])
      )
      return version === undefined ? undefined : { folder: each, version }
    })
    const [, linked, alias = name] =
      /^(?:(?:file:|link:|portal:|workspace:(?=\.)|(?=\.))(.*)|workspace:(.+)@)/.exec(wanted?.version ?? "") ?? []
    const target = wanted && linked !== undefined ? this.at(joined(wanted.folder, linked)) : undefined
    const namesakes = this.#index()?.byName.get(alias) ?? []
    if (target !== undefined || namesakes.length === 0) return target
    const roots = above.filter((each) => this.#members(each)?.length)
    const member =
      namesakes.find((each) => above.includes(each.folder)) ??
      firstOf(roots, (root) => namesakes.find((each) => this.#isMember(each, root)))
    // Where workspaces are listed, a namesake outside them, such as a test's fixture, is not the dependency.
    return member ?? (roots.length > 0 && wanted !== undefined ? undefined : namesakes[0])
  }

  #isMember({ folder }: Package, root: string): boolean {
    const last = this.#members(root)?.findLast((glob) => matchesGlob(joined(root, glob.replace(/^!/, "")), folder))
    return last !== undefined && !last.startsWith("!")
  }
}
