import { describe } from "@effect/vitest"
import { check } from "./check.js"

const imports = (name, fixture, ...expected) => check(name, fixture, { "code:importsModule": expected })

/** A configuration under which `specifier` in `src/main.js` means `src/lib/a.js`. */
const alias = (name, path, text, specifier = "@/a") =>
  imports(
    name,
    { [path]: text, "package.json": "{}", "src/lib/a.js": "", "src/main.js": `import "${specifier}"` },
    "src/main.js > src/lib/a.js"
  )

describe("aliases", () => {
  alias(
    "Vite, by a URL",
    "vite.config.ts",
    `export default defineConfig(() => ({ resolve: { alias: { "@": fileURLToPath(new URL("./src/lib", import.meta.url)) } } }))`
  )
  alias(
    "Vite, from the project's root",
    "vite.config.js",
    `export default { resolve: { alias: { "@/": "/src/lib/" } } }`
  )
  alias(
    "Vite, by a pattern",
    "vite.config.mjs",
    "const src = `${__dirname}/src`\nexport default { resolve: { alias: [{ find: /^@\\/(.*)/, replacement: src + '/lib/$1' }] } }"
  )
  alias(
    "Vitest",
    "vitest.config.ts",
    `const alias = { "@": path.resolve("src", "lib") }\nexport default { test: { alias } }`
  )
  alias(
    "webpack, from a folder of configurations",
    "build/webpack.base.conf.js",
    `function at(dir) { return path.join(__dirname, "..", dir) }\nmodule.exports = { resolve: { alias: { lib$: at("src/lib/a.js") } } }`,
    "lib"
  )
  alias(
    "webpack's folders to search",
    "webpack.config.js",
    `module.exports = { resolve: { modules: ["node_modules", path.resolve(__dirname, "src")] } }`,
    "lib/a"
  )
  alias(
    "Rollup",
    "rollup.config.js",
    `export default { plugins: [alias({ entries: [{ find: "@", replacement: "./src/lib" }] })] }`
  )
  alias("Vue CLI's own", "vue.config.js", "module.exports = {}", "@/lib/a")
  alias(
    "Vue CLI, by a chain",
    "vue.config.js",
    `const r = (...steps) => resolve(__dirname, ...steps)\nmodule.exports = { chainWebpack: (c) => c.resolve.alias.set("x", r("x")).set("lib", r("src", "lib")) }`,
    "lib/a"
  )
  alias("Nuxt's source folder", "nuxt.config.ts", `export default defineNuxtConfig({ srcDir: "src/" })`, "~/lib/a")
  alias("Nuxt's root", "nuxt.config.ts", `export default defineNuxtConfig({ srcDir: "src/" })`, "~~/src/lib/a")
  alias("SvelteKit's $lib", "svelte.config.js", "export default {}", "$lib/a.js")
  alias("SvelteKit's own aliases", "svelte.config.js", `export default { kit: { alias: { "@/*": "src/lib/*" } } }`)
  alias("Jest", "jest.config.json", `{ "rootDir": "src", "moduleNameMapper": { "^@/(.*)$": "<rootDir>/lib/$1" } }`)
  alias(
    "Babel's aliases",
    ".babelrc",
    `{ "plugins": [["module-resolver", { "alias": { "^@/(.+)": "./src/lib/\\\\1" } }]] }`
  )
  alias(
    "Babel's roots",
    "babel.config.js",
    `module.exports = { plugins: [["module-resolver", { root: ["./src"] }]] }`,
    "lib/a"
  )

  imports(
    "an alias takes whole steps, and only below its configuration",
    `
    //- app/vite.config.js
    export default { resolve: { alias: { "@": "/src" } } }
    //- app/src/a.js
    //- app/src/main.js
    import "@a"
    //- other/main.js
    import "@/a"
  `
  )

  imports(
    "a mock does not replace a dependency",
    `
    //- package.json
    { "dependencies": { "axios": "1" }, "jest": { "moduleNameMapper": { "^axios$": "<rootDir>/mock.js", "\\\\.css$": "<rootDir>/mock.js" } } }
    //- mock.js
    //- main.js
    import "axios"
    import "theme/a.css"
  `
  )

  imports("a pattern that could take for ever is passed over", {
    "vite.config.js": `export default { resolve: { alias: [{ find: /^(a+)+$/, replacement: "/b.js" }] } }`,
    "main.js": `import "${"a".repeat(60)}!"`
  })
})

describe("packages", () => {
  imports(
    "require and import each get their own entry",
    `
    //- p/package.json
    { "name": "p", "exports": { "import": "./a.mjs", "require": "./b.cjs" } }
    //- p/a.mjs
    //- p/b.cjs
    //- one.js
    import "p"
    //- two.js
    const { f } = require("p")
  `,
    "one.js > p/a.mjs",
    "two.js > p/b.cjs"
  )

  imports(
    "a namesake outside the workspaces is not the dependency",
    `
    //- package.json
    { "dependencies": { "p": "1", "q": "1", "r": "link:./fixtures/q" } }
    //- pnpm-workspace.yaml
    packages: ["packages/*"]
    //- fixtures/p/package.json
    { "name": "p" }
    //- fixtures/p/index.js
    //- fixtures/q/package.json
    { "name": "q" }
    //- fixtures/q/index.js
    //- packages/q/package.json
    { "name": "q" }
    //- packages/q/index.js
    //- one.js
    import "p"
    import "q"
    //- two.js
    import "r"
  `,
    "one.js > packages/q/index.js",
    "two.js > fixtures/q/index.js"
  )

  imports(
    "another project's output stands for its source",
    `
    //- core/tsconfig.build.json
    { "compilerOptions": { "rootDir": "code", "outDir": "../made/core" } }
    //- core/code/a.ts
    //- app/main.ts
    import "../made/core/a.js"
  `,
    "app/main.ts > core/code/a.ts"
  )

  check(
    "code comes from a module, and types from its declarations",
    `
    //- a.js
    export function f() {}
    //- a.d.ts
    export function f(): void
    export interface Shape { area(): number }
    //- main.ts
    import { f, type Shape } from "./a"
    const g = (shape: Shape) => f(shape.area())
  `,
    { "code:calls": ["main.ts:g > a.js:f", "main.ts:g > a.d.ts:Shape:area"] }
  )

  imports(
    "configurations that extend each other still give their paths",
    `
    //- tsconfig.json
    { "extends": "./base" }
    //- base.json
    { "extends": "./tsconfig.json", "compilerOptions": { "paths": { "x": ["./a"] } } }
    //- a.ts
    //- main.ts
    import "x"
  `,
    "main.ts > a.ts"
  )
})
