// The tools whose configuration says where modules are, and which of their settings are read.
import type { FileFacts } from "../../../schemas/facts.js"

const TOOLS = [
  "vite",
  "vitest",
  "webpack",
  "rspack",
  "rsbuild",
  "rollup",
  "rolldown",
  "craco",
  "vue",
  "nuxt",
  "svelte",
  "jest",
  "babel"
] as const
export type Tool = (typeof TOOLS)[number]

/** `vite.config.ts`, `webpack.prod.js`, `electron.vite.config.mjs`, `.babelrc` */
const CONFIG_NAME = new RegExp(
  String.raw`(?:^|/)(?:(?:[\w-]+\.)?(${TOOLS.join("|")})[.-](?:[\w-]+\.)*conf(?:ig)?\b[\w.-]*|(webpack|rollup|jest)[.-][\w.-]+|\.(babel)rc[\w.]*)$`,
  "i"
)

/** The tool that a file configures, by its name. */
export const toolOf = (path: string): Tool | undefined =>
  CONFIG_NAME.exec(path)?.slice(1).find(Boolean)?.toLowerCase() as Tool | undefined

export type Settings = NonNullable<FileFacts["settings"]>

/** The keys that are read, however deep in a configuration they stand. */
export const SETTINGS: ReadonlySet<string> = new Set([
  "alias",
  "entries",
  "root",
  "modules",
  "moduleNameMapper",
  "moduleDirectories",
  "modulePaths",
  "rootDir",
  "files",
  "srcDir",
  "components",
  "imports"
])

/** In a setting's value, these stand for `__dirname` and `process.cwd()`. */
export const CONFIG_FOLDER = "<configFolder>"
export const WORKING_FOLDER = "<workingFolder>"
