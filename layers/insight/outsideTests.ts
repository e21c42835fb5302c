// Tests that drive a program or a browser from outside. No call leads from them to the code that they exercise.
import * as Effect from "effect/Effect"
import { literal } from "../../schemas/terms.js"
import { allFiles } from "./nodes.js"
import { selectForNodes } from "./queries.js"

const DRIVERS = [
  "(node:)?child_process execa cross-spawn tinyexec zx @playwright playwright(-core)? puppeteer(-core)? cypress webdriverio",
  "subprocess pexpect selenium(-webdriver)? org.openqa.selenium com.microsoft.playwright",
  "std::process assert_cmd trycmd snapbox rexpect",
  "os/exec github.com/rogpeppe/go-internal/testscript"
].flatMap((line) => line.split(" "))

const IS_DRIVER = literal(`^(${DRIVERS.join("|")})($|[./:#])`)

/** The files of tests that import a way to do that, themselves or through other files of tests. */
export const filesRunningPrograms = Effect.gen(function* () {
  const files = yield* allFiles
  const isTest = (module: string) => files.get(module)?.isTest === true
  const found = new Set<string>()
  let frontier = yield* selectForNodes<"module">(
    [...files.keys()].filter(isTest),
    (rows) => `SELECT DISTINCT ?module { VALUES ?module ${rows}
      ?module code:hasImport ?import . ?import code:importPath ?path FILTER(REGEX(?path, ${IS_DRIVER})) }`
  )
  while (frontier.length > 0) {
    frontier = yield* selectForNodes<"module">(
      frontier.flatMap(({ module }) => (isTest(module) && found.size < found.add(module).size ? module : [])),
      (rows) => `SELECT DISTINCT ?module { VALUES ?helper ${rows} ?module code:importsModule ?helper }`
    )
  }
  return [...found].sort()
})
