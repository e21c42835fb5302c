// Our routes against each framework's own table, on the applications in routes/, and against real applications' descriptions.
// npm run bench:routes [name…]. docs/figures.md says what must be installed.
import { execFileSync } from "node:child_process"
import { existsSync, readdirSync, readFileSync, symlinkSync } from "node:fs"
import { join, resolve } from "node:path"
import { splitFixture, writeFiles } from "../test/support/files.js"
import { clone, present } from "./support/corpus.js"
import { start } from "./support/measure.js"
import { scratch } from "./support/scratch.js"

interface Subject {
  readonly folder: string
  /** Lines of a method and a path. */
  readonly expected: ReadonlyArray<string>
  /** The routes that those are complete for. */
  readonly only?: RegExp | undefined
}

const tsx = [process.execPath, resolve("node_modules/tsx/dist/cli.mjs"), "test/table.ts"]
const node = [process.execPath, "test/table.js"]
const shell = (script: string) => ["sh", "-c", script]
/** Debian's packages are a GOPATH, in which the application must be too. */
const goPath = shell(
  'mkdir "$TMP/src" && cp -r . "$TMP/src/shop" && cd "$TMP/src/shop" && GO111MODULE=off GOPATH="$TMP:/usr/share/gocode" /usr/bin/go run test/table.go'
)
const JARS =
  "$(ls /usr/share/java/spring3-*.jar /usr/share/java/commons-logging.jar /usr/share/java/servlet-api.jar | tr '\\n' :)"
const java = shell(
  `javac -nowarn -d "$TMP" -cp "${JARS}" $(find . -name '*.java') && java -cp "${JARS}$TMP" Table 2>/dev/null`
)
const python = ["/usr/bin/python3", "test/table.py"]

/** An application of ours. Its `test/` holds the program that prints the framework's table. */
const written =
  (name: string, [command, ...args]: ReadonlyArray<string>) =>
  (): Subject => {
    const folder = scratch()
    writeFiles(folder, readFileSync(`bench/routes/${name}.txt`, "utf8"))
    if (command === process.execPath)
      symlinkSync(present(clone("frameworks", "node_modules")), join(folder, "node_modules"))
    const env = { ...process.env, TMP: scratch(), PYTHONPATH: folder, PYTHONDONTWRITEBYTECODE: "1" }
    return { folder, expected: execFileSync(command!, args, { cwd: folder, env, encoding: "utf8" }).trim().split("\n") }
  }

/** A real application, with the OpenAPI description that it commits. */
const described =
  (name: string, file: string, pattern = /[^]*/) =>
  (): Subject => {
    const { basePath = "", paths } = JSON.parse(pattern.exec(readFileSync(present(clone(name, file)), "utf8"))![0]) as {
      basePath?: string
      paths: Record<string, object>
    }
    const expected = Object.entries(paths).flatMap(([path, methods]) =>
      Object.keys(methods).map((method) => `${method} ${basePath.replace(/\/$/, "")}${path}`)
    )
    return { folder: clone(name), expected }
  }

/** A Django project, whose URL modules run against stand-ins for all else. */
const urlconf = (folder: string, root: string, pattern: string, only?: RegExp) => (): Subject => {
  const packages = readdirSync(present(folder)).filter((name) => existsSync(join(folder, name, "__init__.py")))
  const args = ["-B", resolve("bench/routes/urlconf.py"), packages.join(), root, pattern]
  return {
    folder,
    only,
    expected: execFileSync("/usr/bin/python3", args, { cwd: folder, encoding: "utf8" }).trim().split("\n")
  }
}

/** Routes that a model read in an application's source: all of them, or those that its description leaves out. */
const labelled = (name: string): ReadonlyArray<string> =>
  splitFixture(readFileSync("bench/routes/labelled.txt", "utf8"))[name]?.trim().split("\n") ?? []

const SUBJECTS: Record<string, () => Subject> = {
  express: written("express", node),
  fastify: written("fastify", tsx),
  hono: written("hono", tsx),
  nestjs: written("nestjs", tsx),
  next: written("next", node),
  fastapi: written("fastapi", python),
  flask: written("flask", python),
  django: written("django", python),
  gin: written("gin", goPath),
  chi: written("chi", goPath),
  "net-http": written("net-http", ["go", "run", "./test"]),
  spring: written("spring", java),
  healthchecks: urlconf(clone("healthchecks"), "hc.urls", String.raw`\.urls$`),
  netbox: urlconf(
    clone("netbox", "netbox"),
    "netbox.urls",
    String.raw`(?<!utilities|..plugins)\.urls$|\.api\.(views|viewsets(\.\w+)?|routers|mixins|features)$`,
    / \/api\/(?!schema|plugins)/
  ),
  "spring-petclinic": () => ({ folder: present(clone("spring-petclinic")), expected: [] }),
  gotify: described("gotify", "docs/spec.json"),
  mealie: described("mealie", "docs/docs/overrides/api.html", /(?<=var spec = ).*(?=;)/),
  homebox: described("homebox", "backend/app/api/static/docs/swagger.json")
}

const normalised = (line: string): string =>
  line
    .replace(/^\w+/, (method) => method.toUpperCase().replace("ALL", "ANY"))
    .replace(/(?<!\{)[:*](\w+)(\(.*?\))?/g, "{$1}")
    .replace(/\*$/, "{*}")

const server = await start({ OXIGRAPH_STORE_PATH: scratch(), OXIGRAPH_MAX_RESULT_CHARS: "0" })
const lines = async (query: string) => (await server.query(query)).trim().split(/\r?\n/).slice(1)
const names = process.argv.slice(2)
for (const name of names.length > 0 ? names : Object.keys(SUBJECTS)) {
  const { expected, folder, only = /./ } = SUBJECTS[name]!()
  await server.call("load_code", { path: folder })
  const all = await lines('SELECT (CONCAT(?m, " ", ?p) AS ?r) { [] code:httpMethod ?m ; code:routePath ?p }')
  const ours = new Set(all.filter((each) => only.test(each)))
  const unknown = await lines(
    "SELECT ?file ?line ?why { [] code:unknownBecause ?why ; code:startLine ?line ; code:definedIn/code:relativePath ?file }"
  )
  await server.call("unload", { path: folder })
  const theirs = new Set([...expected, ...labelled(name)].map(normalised).filter((each) => only.test(each)))
  const [extra, missing] = [
    [...ours].filter((each) => !theirs.has(each)),
    [...theirs].filter((each) => !ours.has(each))
  ]
  const labels = labelled(name).length > 0 ? ` (${labelled(name).length} model-labelled)` : ""
  const shared = ours.size - extra.length
  console.log(
    `${name}: ${shared} of its ${theirs.size} routes${labels} and ${extra.length} more; precision ${(shared / ours.size).toFixed(3)}, recall ${(shared / theirs.size).toFixed(3)}; ${unknown.length} reported as unknown`
  )
  for (const [title, items] of Object.entries({ extra, missing, unknown }))
    for (const item of items.slice(0, title === "unknown" ? 3 : 30)) console.log(`  ${title}: ${item}`)
}
await server.stop()
