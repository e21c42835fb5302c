import { existsSync, readdirSync } from "node:fs"
import { join, resolve } from "node:path"

/** A folder of clones: tokio, hono, zod, kubespray, ansible-examples. */
export const clone = (name: string, below = ""): string =>
  join(resolve(process.env.BENCH_CORPUS ?? "corpus"), name, below)

export const debianPython = (name: string): string => join("/usr/lib/python3/dist-packages", name)

export const debianCrate = (name: string): string => {
  const registry = "/usr/share/cargo/registry"
  const versions = existsSync(registry) ? readdirSync(registry) : []
  return join(registry, versions.find((folder) => new RegExp(`^${name}-\\d`).test(folder)) ?? name)
}

export const effectSources = resolve("node_modules/effect/src")

/** Stops with advice if a code base is not there. */
export const present = (path: string): string => {
  if (existsSync(path)) return path
  throw new Error(`${path} is missing. docs/figures.md says how to get the code bases.`)
}
