import type { LanguageLoader } from "../../code/LanguageLoader.js"
import { spring } from "./frameworks/spring.js"
import { isBuildFile, isManifest, manifests } from "./manifests.js"
import { prelude } from "./prelude.js"
import { JavaResolver } from "./resolution/JavaResolver.js"

export const java: LanguageLoader = {
  id: "java",
  extensions: { ".java": "java" },
  isManifest,
  // A package may be called `build` or `target` too, but its folder is not beside a build file.
  ignores: (name, entries, siblings) =>
    name === ".gradle" ||
    ((name === "target" || name === "build") && !entries.has("src") && [...siblings].some(isBuildFile)),
  extractor: "java",
  prelude,
  manifests,
  resolver: (workspace) => new JavaResolver(workspace),
  boundaries: () => import("./boundaries.js"),
  lowering: async () => (await import("./lowering.js")).lowering,
  frameworks: [spring]
}
