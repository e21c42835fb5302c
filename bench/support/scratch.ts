import { mkdtempSync, realpathSync, rmSync } from "node:fs"
import { tmpdir } from "node:os"
import { join } from "node:path"

/** A new folder that goes when the process ends. */
export const scratch = (): string => {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), "oxigraph-mcp-")))
  process.setMaxListeners(0).once("exit", () => rmSync(folder, { recursive: true, force: true }))
  return folder
}
