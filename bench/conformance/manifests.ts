import { readdirSync, readFileSync } from "node:fs"
import { join } from "node:path"
import { fileURLToPath, pathToFileURL } from "node:url"
import { namedNode, Store, type Term } from "oxigraph"

export interface Data {
  readonly file: string
  readonly graph?: string | undefined
}

export interface Test {
  readonly id: string
  readonly type: string
  /** A query, an update or a document. */
  readonly action: string
  readonly base: string
  readonly before: ReadonlyArray<Data>
  readonly after: ReadonlyArray<Data>
  readonly result: string | undefined
}

const MF = "http://www.w3.org/2001/sw/DataAccess/tests/test-manifest#"
const QT = "http://www.w3.org/2001/sw/DataAccess/tests/test-query#"
const UT = "http://www.w3.org/2009/sparql/tests/test-update#"

const testsIn = (manifest: string, folder: string): Array<Test> => {
  const store = new Store()
  store.load(readFileSync(manifest), { format: "ttl", base_iri: pathToFileURL(manifest).href })
  const all = (subject: Term | undefined, predicate: string) =>
    subject ? store.match(subject, namedNode(predicate)).map(({ object }) => object) : []
  const one = (subject: Term | undefined, predicate: string) => all(subject, predicate)[0]
  const path = (term: Term | undefined) => (term?.termType === "NamedNode" ? fileURLToPath(term.value) : undefined)
  const dataOf = (node: Term | undefined): Array<Data> => [
    ...[...all(node, `${QT}data`), ...all(node, `${UT}data`)].map((file) => ({ file: path(file)! })),
    ...all(node, `${QT}graphData`).map((file) => ({ file: path(file)!, graph: file.value })),
    ...all(node, `${UT}graphData`).map((each) => ({
      file: path(one(each, `${UT}graph`))!,
      graph: one(each, "http://www.w3.org/2000/01/rdf-schema#label")?.value
    }))
  ]
  const assumedBase = store.match(null, namedNode(`${MF}assumedTestBase`))[0]?.object.value
  const listed = store.query(
    `SELECT ?test ?type { ?m <${MF}entries>/<http://www.w3.org/1999/02/22-rdf-syntax-ns#rest>*/<http://www.w3.org/1999/02/22-rdf-syntax-ns#first> ?test . ?test a ?type } ORDER BY ?test`
  )
  return (listed as Array<Map<string, Term>>).map((row) => {
    const [action, result] = [one(row.get("test"), `${MF}action`), one(row.get("test"), `${MF}result`)]
    const file = path(one(action, `${QT}query`) ?? one(action, `${UT}request`) ?? action)!
    return {
      id: `${folder}#${row.get("test")!.value.split("#")[1]}`,
      type: row.get("type")!.value.split("#")[1]!,
      action: file,
      base: assumedBase ? assumedBase + file.slice(manifest.length - "manifest.ttl".length) : pathToFileURL(file).href,
      before: dataOf(action),
      after: dataOf(result),
      result: path(result)
    }
  })
}

/** The tests of every `manifest.ttl` two levels below `root`. */
export const readManifests = (root: string): Array<Test> =>
  readdirSync(root, { recursive: true, encoding: "utf8" })
    .filter((path) => /^[^/]+\/[^/]+\/manifest\.ttl$/.test(path))
    .sort()
    .flatMap((path) => testsIn(join(root, path), path.split("/")[1]!))
