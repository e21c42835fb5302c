import type { LanguageLoader } from "../../code/LanguageLoader.js"
import { spring } from "./frameworks/spring.js"

const isBuildFile = (path: string): boolean => /(^|\/)(pom\.xml|(build|settings)\.gradle(\.kts)?)$/i.test(path)

export const java: LanguageLoader = {
  id: "java",
  extensions: { ".java": "java" },
  isManifest: isBuildFile,
  // A package may be called `build` or `target` too, but its folder is not beside a build file.
  ignores: (name, entries, siblings) =>
    name === ".gradle" ||
    ((name === "target" || name === "build") && !entries.has("src") && [...siblings].some(isBuildFile)),
  extractor: "java",
  resolution: () => import("./resolution/index.js"),
  boundaries: () => import("./boundaries.js"),
  lowering: async () => (await import("./lowering.js")).lowering,
  frameworks: [spring]
}
