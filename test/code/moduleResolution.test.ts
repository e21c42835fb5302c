// Random projects, each resolved by us and by TypeScript itself.
import { expect, it } from "@effect/vitest"
import * as fc from "effect/FastCheck"
import { posix } from "node:path"
import ts from "typescript-5"
import { TrackedWorkspace } from "../../layers/code/resolution/TrackedWorkspace.js"
import { typescript } from "../../layers/languages/typescript/loader.js"
import { Modules } from "../../layers/languages/typescript/resolution/Modules.js"

const ROOT = "/project"
const RUNS = Number(process.env.RESOLUTION_RUNS ?? 40)
const one = fc.constantFrom
const some = (fields) => fc.record(fields, { requiredKeys: [] })
const few = (item, maxLength = 2) => fc.array(item, { minLength: 1, maxLength })
const table = (key, value) => few(fc.tuple(key, value), 4).map(Object.fromEntries)

const SOURCES = [
  "",
  "src/",
  "src/x/",
  "gen/",
  "gen/x/",
  "cfg/",
  "packages/p/",
  "packages/p/v5/",
  "packages/p/x/"
].flatMap((folder) =>
  ["a", "b", "index", "a.ios"].flatMap((name) =>
    [".ts", ".tsx", ".d.ts", ".js", ".jsx", ".mts", ".cjs"].map((extension) => folder + name + extension)
  )
)
const IMPORTERS = [
  "main.ts",
  "src/main.ts",
  "src/x/main.mts",
  "gen/main.cts",
  "src/main.js",
  "gen/other.js",
  "packages/p/main.ts"
]
const SPECIFIERS = [
  ..."./a ./a.js ./b.jsx ./b.mjs ./a.cjs ./x ./x/ . ../a ./x/b.js ../packages/p a x/b x/a.js @/a @/b.js @/x @/x/a".split(
    " "
  ),
  ..."one a.gen #a #x/a #x/b.js self self/a self/x/b p p/a p/b.js p/x p/x/a".split(" ")
]

const folder = one(".", "..", "./src", "../src", "gen", "${configDir}", "${configDir}/src", "${configDir}/gen")
const target = one("./*", "src/*", "../gen/*", "./gen/*.js", "./src/x/*", "src/b", "./a.js", "${configDir}/src/*")
const globs = few(
  one("src", "gen", "../src", "**/*.ts", "src/*", "**/x", "*", "packages", "${configDir}/src/**/*", "s?c/**")
)
const config = (bases) =>
  some({
    ...(bases.length > 0 && { extends: fc.oneof(one(...bases), few(one(...bases))) }),
    include: globs,
    exclude: globs,
    files: fc.subarray(IMPORTERS, { maxLength: 2 }),
    compilerOptions: some({
      baseUrl: fc.oneof(folder, one(null)),
      paths: table(one("@/*", "@/x/*", "*", "one", "*.gen", "p/*"), few(target)),
      rootDirs: one(["src", "gen"], [".", "src/x", "gen"], ["${configDir}/gen", "${configDir}/src"]),
      module: one("commonjs", "esnext", "NodeNext", "node16", "preserve"),
      moduleResolution: one("node", "Bundler", "bundler", "node16", "nodenext", "classic"),
      moduleSuffixes: one([".ios", ""], ["", ".ios"]),
      customConditions: one(["mine"], []),
      resolvePackageJsonExports: one(true, false),
      outDir: one("dist", "${configDir}/dist"),
      declarationDir: one("types"),
      rootDir: folder,
      allowJs: fc.boolean()
    })
  })

const leaf = one(
  "./a.js",
  "./b.ts",
  "./x/*.js",
  "./v5/*",
  "./x/index.d.ts",
  "./dist/a.js",
  "./types/*.d.ts",
  "./src/b.js",
  null
)
const conditional = (value) =>
  table(one("import", "require", "types", "node", "mine", "default", "types@<4", "types@>=5"), value)
const entry = fc.oneof(leaf, few(leaf), conditional(leaf), conditional(conditional(leaf)))
const manifest = (name) =>
  some({
    type: one("module", "commonjs"),
    main: one("a.js", "./x", "b"),
    types: one("x/a.d.ts", "b.ts"),
    typesVersions: table(one("<4", ">=5.0", "*"), one({ "*": ["v5/*"] }, { a: ["x/b"], "x/*": ["v5/*.d.ts"] })),
    exports: fc.oneof(entry, table(one(".", "./a", "./*", "./x/*", "./*.js"), entry)),
    imports: table(one("#a", "#x/*", "#x/*.js"), fc.oneof(entry, one("p", "p/*")))
  }).map((fields) => ({ name, ...fields }))

const project = fc.record({
  sources: fc.subarray(SOURCES, { minLength: 40, maxLength: 120 }),
  json: fc.record({
    "package.json": manifest("self"),
    "packages/p/package.json": manifest("p"),
    "packages/shared/package.json": one(
      { name: "shared" },
      { name: "shared", tsconfig: "other.json" },
      { name: "shared", exports: { ".": "./other.json", "./other": { require: "./tsconfig.json" } } }
    ),
    "packages/shared/tsconfig.json": config([]),
    "packages/shared/other.json": config([]),
    "cfg/base.json": config(["shared", "shared/other"]),
    "tsconfig.app.json": config(["./cfg/base", "./cfg/base.json", "shared"]),
    "tsconfig.json": fc
      .tuple(config(["./cfg/base", "shared", "shared/other"]), one([], [{ path: "./tsconfig.app.json" }]))
      .map(([fields, references]) => ({ ...fields, references }))
  })
})

/** The files as the compiler sees them once an installer has linked the packages. */
const hostOf = (texts) => {
  const realpath = (path) =>
    path.replace(`${ROOT}/node_modules/self`, ROOT).replace(`${ROOT}/node_modules/`, `${ROOT}/packages/`)
  const readFile = (path) => texts.get(posix.relative(ROOT, realpath(path)))
  const entries = (folder) => {
    const below = IMPORTERS.map((path) => `${ROOT}/${path}`)
      .filter((path) => path.startsWith(posix.join(folder, "/")))
      .map((path) => posix.relative(folder, path).split("/"))
    const names = (isFile) => [
      ...new Set(below.filter((steps) => (steps.length === 1) === isFile).map(([name]) => name))
    ]
    return { files: names(true), directories: names(false) }
  }
  return {
    useCaseSensitiveFileNames: true,
    getCurrentDirectory: () => ROOT,
    realpath,
    readFile,
    fileExists: (path) => readFile(path) !== undefined,
    readDirectory: (path, extensions, excludes, includes) =>
      ts.matchFiles(path, extensions, excludes, includes, true, ROOT, undefined, entries, realpath),
    onUnRecoverableConfigFileDiagnostic: (problem) => expect.fail(problem.messageText)
  }
}

const modulesOf = (texts, sources) => {
  const workspace = new TrackedWorkspace(ROOT, typescript, new Map(), (path) => texts.get(path))
  workspace.setFiles(new Map(sources.map((path) => [path, { path, facts: {} }])))
  workspace.setManifests([...texts.keys()].filter(typescript.isManifest))
  return new Modules(workspace)
}

it("finds the file that TypeScript finds, under the configuration that lists the importer", () => {
  let compared = 0
  const property = fc.property(project, ({ json, sources }) => {
    const loaded = [...sources, ...IMPORTERS]
    const texts = new Map([
      ...loaded.map((path) => [path, ""]),
      ...Object.entries(json).map(([path, value]) => [path, JSON.stringify(value)])
    ])
    const [host, modules] = [hostOf(texts), modulesOf(texts, loaded)]
    const configs = [...json["tsconfig.json"].references.map(({ path }) => path), "tsconfig.json"].map((path) =>
      ts.getParsedCommandLineOfConfigFile(posix.join(ROOT, path), {}, host)
    )
    for (const importer of IMPORTERS) {
      const path = `${ROOT}/${importer}`
      const options = configs.find(({ fileNames }) => fileNames.includes(path))?.options
      if (options === undefined) continue
      const kind = ts.getEmitModuleResolutionKind(options)
      const hasModes = kind > ts.ModuleResolutionKind.Node10
      const format = ts.getImpliedNodeFormatForFile(path, undefined, host, options)
      for (const [form, mode] of [
        [undefined, format],
        ["require", ts.ModuleKind.CommonJS]
      ]) {
        for (const specifier of SPECIFIERS) {
          const resolved = ts.resolveModuleName(
            specifier,
            path,
            options,
            host,
            undefined,
            undefined,
            hasModes ? mode : undefined
          )
          const theirs = resolved.resolvedModule?.resolvedFileName
          if (theirs === undefined || !loaded.includes(posix.relative(ROOT, theirs))) continue
          const ours = modules.declarations(importer, specifier, form) ?? modules.find(importer, specifier, form)
          compared++
          if (`${ROOT}/${ours?.file?.path}` !== theirs)
            expect.fail(
              `${form ?? "import"} ${specifier} in ${importer} is ${theirs}, not ${ours?.file?.path}, with ${JSON.stringify(options)}`
            )
        }
      }
    }
  })
  fc.assert(property, { numRuns: RUNS, endOnFailure: true })
  expect(compared).toBeGreaterThan(20 * RUNS)
})
