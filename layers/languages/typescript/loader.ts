import type { LanguageLoader } from "../../code/LanguageLoader.js"
import { frameworks } from "./components/prelude.js"
import { express } from "./frameworks/express.js"
import { fastify } from "./frameworks/fastify.js"
import { hono } from "./frameworks/hono.js"
import { nest } from "./frameworks/nest.js"
import { next } from "./frameworks/next.js"
import { isManifest, manifests } from "./manifests.js"
import { LIB, prelude } from "./prelude.js"
import { ComponentResolver } from "./resolution/ComponentResolver.js"

const INSTALLED = new Set([
  "node_modules",
  "bower_components",
  "jspm_packages",
  ".yarn",
  ".next",
  ".nuxt",
  ".svelte-kit"
])

export const typescript: LanguageLoader = {
  id: "typescript",
  extensions: {
    ".ts": "typescript",
    ".tsx": "typescript",
    ".mts": "typescript",
    ".cts": "typescript",
    ".js": "javascript",
    ".jsx": "javascript",
    ".mjs": "javascript",
    ".cjs": "javascript",
    ".vue": "javascript",
    ".svelte": "javascript"
  },
  isManifest,
  ignores: (name) => INSTALLED.has(name),
  extractor: "typescript",
  prelude: { [LIB]: prelude + frameworks },
  manifests,
  resolver: (workspace) => new ComponentResolver(workspace),
  lowering: async () => (await import("./lowering.js")).lowering,
  frameworks: [express, fastify, hono, nest, next],
  boundaries: () => import("./boundaries.js")
}
