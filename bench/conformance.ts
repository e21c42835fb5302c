// Runs the W3C's RDF 1.1 and SPARQL 1.1 suites through our tools, beside bare Oxigraph.
// npm run conformance -- <a folder that holds rdf11/ and sparql11/ of w3c/rdf-tests>
import { readFileSync } from "node:fs"
import { resolve } from "node:path"
import { passes } from "./conformance/judge.js"
import { readManifests } from "./conformance/manifests.js"
import { bareOxigraph, ours } from "./conformance/subjects.js"
import { scratch } from "./support/scratch.js"

const known: Record<string, string> = JSON.parse(
  readFileSync(new URL("conformance/known-failures.json", import.meta.url), "utf8")
)
const tests = readManifests(resolve(process.argv[2] ?? "."))
const subject = ours(scratch())
let [passed, passedByBare, surprises] = [0, 0, 0]

for (const test of tests) {
  await subject.update("DROP ALL")
  const [isOurs, isBare] = [
    await passes(test, subject).catch(() => false),
    await passes(test, bareOxigraph()).catch(() => false)
  ]
  passed += Number(isOurs)
  passedByBare += Number(isBare)
  const surprise = isOurs
    ? known[test.id] && "passes, but is listed as failing"
    : isBare
      ? "fails, and bare Oxigraph passes"
      : !known[test.id] && "fails, and is not listed"
  if (!surprise) continue
  surprises++
  console.log(`${test.id} ${surprise}`)
}

console.log(`${passed} of ${tests.length} W3C tests pass (bare Oxigraph: ${passedByBare}); ${surprises} unexpected`)
process.exit(surprises > 0 || tests.length === 0 ? 1 : 0)
