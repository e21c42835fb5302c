import { build } from "esbuild"
import { chmodSync, copyFileSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs"
import { createHash } from "node:crypto"
import { createRequire } from "node:module"
import { dirname, join } from "node:path"

const require = createRequire(import.meta.url)
const manifest = require("../package.json")

const node = { bundle: true, platform: "node", format: "esm", target: "node20", logLevel: "warning", outdir: "dist" }

// The binary and the workers carry their dependencies, because resolving hundreds of small modules is most of Node's
// start-up. Packages that find a native or WASM file beside themselves stay outside.
const standalone = {
  ...node,
  // V8 keeps the source, so half as much of it takes less memory. Names stay, for stack traces.
  minifyWhitespace: true,
  minifySyntax: true,
  lineLimit: 200,
  splitting: true,
  chunkNames: "chunks/[name]-[hash]",
  mainFields: ["module", "main"],
  external: ["oxigraph", "lmdb"],
  banner: {
    js: `import { createRequire as __createRequire } from "node:module"; const require = __createRequire(import.meta.url);`
  }
}

const extractors = readdirSync("layers/languages", { withFileTypes: true })
  .filter((entry) => entry.isDirectory())
  .map(({ name }) => [`workers/extractors/${name}`, `layers/languages/${name}/parsing/extractor.ts`])

rmSync("dist", { recursive: true, force: true })
await Promise.all([
  build({
    ...standalone,
    entryPoints: { bin: "src/bin.ts" },
    alias: { "@modelcontextprotocol/server/_shims": "./src/mcp/sdkShims.ts" }
  }),
  build({
    ...standalone,
    entryPoints: {
      "workers/engine": "layers/store/embedded/engine/worker.ts",
      "workers/parser": "layers/code/parsing/worker.ts",
      ...Object.fromEntries(extractors)
    }
  }),
  build({
    entryPoints: { explorer: "src/explorer/main.ts" },
    outdir: "dist/explorer",
    bundle: true,
    minify: true,
    format: "esm",
    logLevel: "warning"
  }),
  // The library shares `effect` with the program that uses it.
  build({
    ...node,
    entryPoints: { index: "src/index.ts" },
    external: Object.keys(manifest.dependencies),
    splitting: true,
    chunkNames: "library/[name]-[hash]"
  })
])
chmodSync("dist/bin.js", 0o755)
for (const file of ["index.html", "explorer.css"]) copyFileSync(`src/explorer/${file}`, `dist/explorer/${file}`)

// Only the grammars' WASM is shipped: their packages would compile a native binding on some platforms.
mkdirSync("dist/grammars", { recursive: true })
copyFileSync(require.resolve("web-tree-sitter/web-tree-sitter.wasm"), "dist/grammars/web-tree-sitter.wasm")
for (const name of Object.keys(manifest.devDependencies).filter((name) => /(^|\/)tree-sitter-/.test(name))) {
  const folder = dirname(require.resolve(`${name}/package.json`))
  for (const file of readdirSync(folder).filter((file) => file.endsWith(".wasm"))) {
    copyFileSync(join(folder, file), `dist/grammars/${file}`)
  }
}

// Stored facts and triples carry this, so that a release which reads code differently reads it again by itself.
const loaders = createHash("sha1").update(JSON.stringify([manifest.dependencies, manifest.devDependencies]))
for (const folder of ["layers/code", "layers/files", "layers/languages", "schemas", "dist/grammars"]) {
  const files = readdirSync(folder, { recursive: true }).filter((path) => /\.(ts|wasm)$/.test(path))
  for (const path of files.sort()) loaders.update(readFileSync(`${folder}/${path}`))
}
writeFileSync("dist/loaders-id", loaders.digest("base64url"))
