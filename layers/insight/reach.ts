// Which loaded folders and languages could use a definition at all. A name that others spell is no doubt about it.
import * as Effect from "effect/Effect"
import { extname } from "node:path"
import type { SourceRecord } from "../../schemas/source.js"
import { literal } from "../../schemas/terms.js"
import { looksLikeTemplate } from "../code/discovery/unread.js"
import { isWithin, withSlashes } from "../files/paths.js"
import type { CodeNode } from "./nodes.js"
import { selectRows } from "./queries.js"

export const isScript = (file: string): boolean => /\.([cm]?[jt]sx?|vue|svelte)$/i.test(file)

export const isScriptFunction = (iri: string): boolean => isScript(/#function\/([^:]*)/.exec(iri)?.[1] ?? "")

/** The same for files whose code can name each other's definitions. */
export const languageOf = (file: string): string =>
  isScript(file)
    ? "js"
    : extname(`x${file}`)
        .slice(1)
        .toLowerCase()
        .replace(/^py[iw]$/, "py")

/** The other kinds of file that name a language's definitions with no binding in between. */
const NEIGHBOURS: Readonly<Record<string, string>> = {
  js: "coffee astro mdx marko ejs hbs pug njk twig erb razor cshtml jsp php res cljs",
  py: "pyx pxd ipynb",
  java: "kt kts scala groovy clj jsp c cc cpp",
  go: "c h cc cpp m",
  rs: "c h cc cpp"
}

/** The languages of some files, and those that name their definitions. */
export const neighboursOf = (files: ReadonlyArray<Pick<CodeNode, "file">>): ReadonlySet<string> => {
  const own = new Set(files.map(({ file }) => languageOf(file)))
  return new Set([...own].flatMap((each) => [each, ...(NEIGHBOURS[each]?.split(" ") ?? [])]))
}

/** Packages by which code in any language may call a project's. */
const BINDINGS =
  "pyo3 wasm-bindgen napi neon uniffi jni cxx cbindgen magnus rustler mlua tauri github.com/wailsapp/wails/v2"

/** Routes, and serialized fields and variants, are named from anywhere. */
const crossesLanguages = ({ kind, signature = "" }: CodeNode): boolean =>
  /Field|Variant|Route/.test(kind) || /\bextern\b/.test(signature)

/** The roots that hold the definitions, and those that depend on one of them or import what may be theirs. */
const rootsUsing = (definitions: ReadonlyArray<CodeNode>, roots: ReadonlyArray<SourceRecord>) =>
  Effect.gen(function* () {
    const holds = (root: SourceRecord, path: string) => isWithin(root.path, path)
    const homes = roots.filter((root) => definitions.some(({ file }) => holds(root, file)))
    if (homes.length === roots.length || definitions.some(({ kind }) => kind === "Route")) return roots
    const projects = yield* selectRows<"path" | "name">("SELECT * { ?project code:rootPath ?path ; code:name ?name }")
    const names = new Set([
      ...projects.flatMap(({ name, path }) => (homes.some((root) => holds(root, path)) ? name : [])),
      ...definitions.flatMap(({ file, qualifiedName }) =>
        isScript(file) ? [] : (/\.java$/i.test(file) ? /^\w+(\.\w+)?/ : /^[^:./]*/).exec(qualifiedName)?.[0] || []
      )
    ])
    const isTheirs = [...names, "../"].map((name) => `STRSTARTS(?name, ${literal(name)})`).join(" || ")
    const users = yield* selectRows<"path">(`SELECT DISTINCT ?path {
      { ?project code:rootPath ?path ; code:hasDependency/code:name ?name FILTER(${isTheirs}) } UNION
      { ?import code:importPath ?name FILTER(${isTheirs})
        FILTER NOT EXISTS { ?import code:resolvesTo/code:startLine [] } ?import code:definedIn/code:filePath ?path } }`)
    return roots.filter((root) => homes.includes(root) || users.some(({ path }) => holds(root, path)))
  })

export interface Reach {
  readonly roots: ReadonlyArray<SourceRecord>
  /** Of a file's path, or an extension. */
  readonly hasLanguage: (file: string) => boolean
  readonly hasFile: (file: string) => boolean
}

/** With no definitions, as for a name that is gone, everything is in reach. */
export const reachOf = (definitions: ReadonlyArray<CodeNode>, loaded: ReadonlyArray<SourceRecord>) =>
  Effect.gen(function* () {
    if (definitions.length === 0) return { roots: loaded, hasLanguage: () => true, hasFile: () => true } satisfies Reach
    const roots = yield* rootsUsing(definitions, loaded)
    const bound = yield* selectRows<"path">(
      `SELECT ?path { VALUES ?name { ${BINDINGS.split(" ").map(literal).join(" ")} }
        ?dependency code:name ?name . ?project code:hasDependency ?dependency ; code:rootPath ?path }`
    )
    const isOpen = definitions.some(
      (node) => crossesLanguages(node) || bound.some(({ path }) => isWithin(path, node.file))
    )
    const languages = neighboursOf(definitions)
    const hasLanguage = (file: string) => isOpen || languages.has(languageOf(file))
    const others = loaded.filter((root) => !roots.includes(root))
    const hasFile = (file: string) =>
      (hasLanguage(file) || looksLikeTemplate(withSlashes(file))) && !others.some(({ path }) => isWithin(path, file))
    return { roots, hasLanguage, hasFile } satisfies Reach
  })
