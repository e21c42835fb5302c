import { existsSync } from "node:fs"
import { dirname, join } from "node:path"
import { fileURLToPath } from "node:url"

const rootAbove = (folder: string): string =>
  existsSync(join(folder, "package.json")) || dirname(folder) === folder ? folder : rootAbove(dirname(folder))

const packageRoot = rootAbove(dirname(fileURLToPath(import.meta.url)))

/** A file of this package, such as `dist/workers/engine.js`, whether the caller is source or a bundle. */
export const packageFile = (path: string): string => join(packageRoot, path)
