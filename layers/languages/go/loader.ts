import type { LanguageLoader } from "../../code/LanguageLoader.js"
import { chi } from "./frameworks/chi.js"
import { gin } from "./frameworks/gin.js"
import { netHttp } from "./frameworks/netHttp.js"
import { isManifest, manifests } from "./manifests.js"
import { prelude } from "./prelude.js"
import { GoResolver } from "./resolution/GoResolver.js"

export const go: LanguageLoader = {
  id: "go",
  extensions: { ".go": "go" },
  isManifest,
  ignores: (name, entries) => name === "vendor" && entries.has("modules.txt"),
  extractor: "go",
  prelude,
  manifests,
  resolver: (workspace) => new GoResolver(workspace),
  boundaries: () => import("./boundaries.js"),
  lowering: async () => (await import("./lowering.js")).lowering,
  frameworks: [chi, gin, netHttp]
}
