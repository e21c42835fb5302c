// A lint plugin that keeps imports pointing one way, and each outside package in the one folder that may know it.
import { dirname, relative, resolve, sep } from "node:path"

/** Each folder may import only from those before it. A new folder of `layers/` needs its place here. */
const ORDER = [
  "schemas",
  "layers/files",
  "layers/sparql",
  "layers/store",
  "layers/sources",
  "layers/rdf",
  "layers/query",
  "layers/code",
  "layers/languages",
  "layers/git",
  "layers/ansible",
  "layers/insight",
  "src"
]

const PACKAGES = [
  { name: /^@modelcontextprotocol\//, allowed: /^src\/mcp\//, message: "Only src/mcp knows the MCP SDK." },
  { name: /^oxigraph(\/|$)/, allowed: /^layers\/store\//, message: "Only layers/store runs Oxigraph." },
  { name: /^node:/, allowed: /^(src|layers)\//, message: "Schemas do no I/O." },
  { name: /^effect$/, message: "Import by module (effect/Effect): the barrel slows start-up." }
]

const fromRoot = (path) => relative(resolve(import.meta.dirname, ".."), path).replaceAll(sep, "/")
const rankOf = (path) => ORDER.findIndex((folder) => path.startsWith(`${folder}/`))
const languageOf = (path) => /^layers\/languages\/([^/]+)\//.exec(path)?.[1]

const faultIn = (file, specifier) => {
  const importer = fromRoot(file)
  if (rankOf(importer) === -1) return "This folder has no place in the order of scripts/lint-layers.js."
  if (!specifier.startsWith(".")) {
    return PACKAGES.find(({ allowed, name }) => name.test(specifier) && !allowed?.test(importer))?.message
  }
  const imported = fromRoot(resolve(dirname(file), specifier))
  if (rankOf(imported) > rankOf(importer)) {
    return `${ORDER[rankOf(importer)]} comes before ${ORDER[rankOf(imported)]}, and may not import from it.`
  }
  const [own, other] = [languageOf(importer), languageOf(imported)]
  return own && other && own !== other ? "What two languages share belongs in layers/code." : undefined
}

const imports = {
  create: (context) => {
    const check = ({ source }) => {
      const message = typeof source?.value === "string" && faultIn(context.filename, source.value)
      if (message) context.report({ node: source, message })
    }
    return {
      ImportDeclaration: check,
      ImportExpression: check,
      TSImportType: check,
      ExportAllDeclaration: check,
      ExportNamedDeclaration: check
    }
  }
}

export default { meta: { name: "layers" }, rules: { imports } }
