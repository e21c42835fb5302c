import { dirname, join, resolve } from "node:path"
import ts from "typescript-5"
import { compiledName, hostFor } from "./components.js"

export const walk = (node: ts.Node, visit: (node: ts.Node) => void): void => {
  visit(node)
  node.forEachChild((child) => walk(child, visit))
}

export const lineAt = (node: ts.Node, offset = node.getStart()): number =>
  node.getSourceFile().getLineAndCharacterOfPosition(offset).line + 1

const FRAMEWORKS = Object.fromEntries(
  Object.entries({ vue: "vue", "@nuxtjs/composition-api": "vue", pinia: "pinia", svelte: "svelte" }).map(
    ([name, folder]) => [name, [resolve("node_modules", folder)]]
  )
)

/** A solution has no options of its own, so those of the projects that it refers to stand in. */
const configuredIn = (path: string): ts.CompilerOptions => {
  const { config } = ts.readConfigFile(path, ts.sys.readFile)
  const { options, projectReferences = [] } = ts.parseJsonConfigFileContent(config, ts.sys, dirname(path))
  const referred = config.files?.length === 0 ? projectReferences.map(ts.resolveProjectReferencePath) : []
  return Object.assign({}, ...referred.map(configuredIn), options)
}

/** The project's own options, with JavaScript checked. Of dependencies, only the types of React, Vue, Pinia and Svelte are known. */
const optionsFor = (root: string): ts.CompilerOptions => {
  const path = ts.findConfigFile(root, ts.sys.fileExists)
  const own = path ? configuredIn(path) : {}
  const react = resolve("node_modules/@types/react")
  return {
    strict: true,
    jsx: ts.JsxEmit.Preserve,
    pathsBasePath: root,
    ...own,
    paths: {
      $lib: [join(root, "src/lib")],
      "$lib/*": [join(root, "src/lib/*")],
      ...own.paths,
      react: [react],
      "react/*": [join(react, "*")],
      ...FRAMEWORKS
    },
    module: ts.ModuleKind.ESNext,
    moduleResolution: ts.ModuleResolutionKind.Bundler,
    target: ts.ScriptTarget.ESNext,
    lib: undefined,
    allowJs: true,
    checkJs: true,
    maxNodeModuleJsDepth: 0,
    types: []
  }
}

export const compile = (root: string, paths: ReadonlyArray<string>) => {
  const loaded = new Set(paths.map((path) => compiledName(join(root, path))))
  const options = optionsFor(root)
  // The compiler would read `a.d.ts` in place of the `a.js` beside it, and so never lead a call to the code that runs.
  const isShown = (path: string) => !(path.endsWith(".d.ts") && loaded.has(path.replace(/d\.ts$/, "js")))
  const host = hostFor(options, (path) => isShown(path) && (loaded.has(path) || ts.sys.fileExists(path)))
  const program = ts.createProgram([...loaded].filter(isShown), options, host)
  const checker = program.getTypeChecker()
  return {
    program,
    checker,
    files: program.getSourceFiles().filter(({ fileName }) => loaded.has(fileName)),
    isLoaded: (node: ts.Node) => loaded.has(node.getSourceFile().fileName),
    /** The declarations of a symbol, past imports and re-exports. */
    declarationsOf: (symbol: ts.Symbol | undefined): ReadonlyArray<ts.Declaration> =>
      (symbol && symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol)?.declarations ?? []
  }
}
