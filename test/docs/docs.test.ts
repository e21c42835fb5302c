import { expect, it } from "@effect/vitest"
import * as Effect from "effect/Effect"
import { execFileSync } from "node:child_process"
import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from "node:fs"
import { dirname, join } from "node:path"
import { packageFile } from "../../layers/files/packageFile.js"
import { pages } from "../../scripts/reference.js"
import { folderWith } from "../support/files.js"

const read = (path) => readFileSync(packageFile(path), "utf8")

it.each(Object.entries(pages))("%s is what `npm run docs` writes", (path, text) => {
  expect(read(path)).toBe(text)
})

const anchorsIn = (path) =>
  Array.from(read(path).matchAll(/^#+ (.*)/gm), ([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .replaceAll(" ", "-")
  )

it("every link within the docs leads somewhere", () => {
  const broken = ["README.md", ...readdirSync(packageFile("docs")).map((name) => `docs/${name}`)]
    .filter((page) => page.endsWith(".md"))
    .flatMap((page) =>
      Array.from(
        read(page)
          .replace(/`[^`\n]*`/g, "")
          .matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)
      ).flatMap(([link, file, anchor]) => {
        const target = file ? join(dirname(page), file) : page
        const isSound = existsSync(packageFile(target)) && (!anchor || anchorsIn(target).includes(anchor))
        return isSound ? [] : `${page} ${link}`
      })
    )
  expect(broken).toEqual([])
})

const examples = Array.from(read("docs/library.md").matchAll(/```js\n(.*?)```/gs), ([, example]) => example)

it.scopedLive.each([...examples.keys()])("library example %i prints what its last comment says", (index) =>
  Effect.gen(function* () {
    const project = {
      "src/main.py": "def helper(): pass\ndef main(): helper()\n",
      "src/web.py":
        "from bottle import Bottle\napi = Bottle()\napi.get('/users/<name>')(print)\nBottle().mount('/api', api)\n",
      "src/deploy.sh": "build() {\n  :\n}\ndeploy() {\n  build\n}\n"
    }
    const cwd = yield* folderWith({ ...project, "example.mjs": examples[index] })
    mkdirSync(join(cwd, "node_modules"))
    symlinkSync(packageFile("."), join(cwd, "node_modules/oxigraph-mcp"))
    symlinkSync(packageFile("node_modules/effect"), join(cwd, "node_modules/effect"))
    const printed = execFileSync(process.execPath, ["example.mjs"], { cwd, encoding: "utf8" })
    expect(printed.trim()).toBe(/\/\/ (.*)\n$/.exec(examples[index])[1])
  })
)
