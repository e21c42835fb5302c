import type { LanguageLoader } from "../../code/LanguageLoader.js"
import { outlineOf } from "./macros/outline.js"
import { macroContexts } from "./macros/visibility.js"
import { actix } from "./frameworks/actix.js"
import { axum } from "./frameworks/axum.js"
import { isManifest, manifests } from "./manifests.js"
import { prelude, STD } from "./prelude.js"
import { RustResolver } from "./resolution/RustResolver.js"

export const rust: LanguageLoader = {
  id: "rust",
  extensions: { ".rs": "rust" },
  isManifest,
  // A module may be called `target` too, but its folder holds Rust files and is not beside a manifest.
  ignores: (name, entries, siblings) =>
    entries.has("CACHEDIR.TAG") ||
    (name === "target" && (siblings.has("Cargo.toml") || entries.has("debug") || entries.has("release"))),
  preprocessor: { outline: outlineOf, contexts: macroContexts },
  extractor: "rust",
  prelude: { [STD]: prelude },
  manifests,
  resolver: (workspace) => new RustResolver(workspace),
  lowering: async () => (await import("./lowering.js")).lowering,
  frameworks: [actix, axum],
  boundaries: () => import("./boundaries.js")
}
