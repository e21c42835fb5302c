import { execFileSync } from "node:child_process"
import { existsSync, mkdirSync } from "node:fs"
import { tmpdir } from "node:os"
import { join } from "node:path"

/** Installs an npm package into a scratch folder, once, and gives the path of one of its commands. */
export const installed = (name: string, version: string, command: string): string => {
  const folder = join(tmpdir(), "oxigraph-mcp-bench", `${name.replace(/\W/g, "-")}-${version}`)
  const path = join(folder, "node_modules", ".bin", command)
  mkdirSync(folder, { recursive: true })
  if (!existsSync(path))
    execFileSync("npm", ["install", "--silent", "--prefix", folder, `${name}@${version}`], { stdio: "inherit" })
  return path
}
