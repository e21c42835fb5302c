import { readFileSync } from "node:fs"
import { extname } from "node:path"
import { pathToFileURL } from "node:url"
import { literal, namedNode, Store, type Term } from "oxigraph"
import { isomorphic, quadRows } from "../../test/support/isomorphism.js"
import type { Data, Test } from "./manifests.js"
import type { Subject } from "./subjects.js"

type Rows = Array<Array<string>>

const RS = "http://www.w3.org/2001/sw/DataAccess/tests/result-set#"

const storeOf = (files: ReadonlyArray<Data>): Store => {
  const store = new Store()
  for (const { file, graph } of files) {
    store.load(readFileSync(file), {
      format: extname(file).slice(1),
      base_iri: pathToFileURL(file).href,
      to_graph_name: graph ? namedNode(graph) : undefined
    })
  }
  return store
}

const quadsIn = (nquads: string) => {
  const store = new Store()
  store.load(nquads, { format: "nq" })
  return quadRows(store)
}

/** The engine keeps a number's value and not its spelling, so both sides go through it. */
const canonical = (term: Term): string =>
  String((new Store().query(`SELECT ?x { BIND(${term} AS ?x) }`) as Array<Map<string, Term>>)[0]!.get("x"))

const spell = (type: string, value: string, language?: string, datatype?: string): string =>
  type === "uri"
    ? `<${value}>`
    : type === "bnode"
      ? `_:${value}`
      : canonical(literal(value, language ?? (datatype ? namedNode(datatype) : undefined)))

const rowOf = (bindings: ReadonlyArray<readonly [string, string]>) =>
  bindings.toSorted(([a], [b]) => a.localeCompare(b)).flat()

const fromJson = (text: string): Rows => {
  const parsed = JSON.parse(text)
  if (parsed.results === undefined) return [[String(parsed.boolean ?? parsed)]]
  return parsed.results.bindings.map((row: Record<string, Record<string, string>>) =>
    rowOf(
      Object.entries(row).map(([name, term]) => [name, spell(term.type!, term.value!, term["xml:lang"], term.datatype)])
    )
  )
}

const ENTITIES: Record<string, string> = { lt: "<", gt: ">", amp: "&", quot: '"', apos: "'" }

const fromXml = (text: string): Rows => {
  const boolean = /<boolean>\s*(\w+)/.exec(text)?.[1]
  if (boolean !== undefined) return [[boolean]]
  return Array.from(text.matchAll(/<result\s*\/>|<result>(.*?)<\/result>/gs), ([, result = ""]) =>
    rowOf(
      Array.from(
        result.matchAll(/<binding name=["'](\w+)["']\s*>\s*<(\w+)([^>]*?)(?:\/>|>(.*?)<\/\2>)/gs),
        ([, name, type, attributes, value = ""]) => {
          const attribute = (key: string) => new RegExp(`${key}=["'](.*?)["']`).exec(attributes!)?.[1]
          return [
            name!,
            spell(
              type!,
              value.replace(/&(\w+);/g, (_, entity) => ENTITIES[entity]!),
              attribute("xml:lang"),
              attribute("datatype")
            )
          ]
        }
      )
    )
  )
}

const fromResultGraph = (store: Store): Rows =>
  store.match(null, namedNode(`${RS}solution`)).map(({ object: solution }) =>
    rowOf(
      store.match(solution, namedNode(`${RS}binding`)).map(({ object: binding }) => {
        const [name, value] = ["variable", "value"].map((key) => store.match(binding, namedNode(RS + key))[0]!.object)
        return [name!.value, String(value)]
      })
    )
  )

/** `SELECT *` may give its columns in any order. */
const fromTable = (text: string, separator: string): Rows => {
  const [head = [], ...rows] = text
    .replace(/\r?\n$/, "")
    .split(/\r?\n/)
    .map((line) => line.split(separator))
  return rows.map((cells) => rowOf(cells.map((cell, at) => [head[at] ?? "", cell])))
}

const sparqlOf = ({ action, base }: Test) => `BASE <${base}>\n${readFileSync(action, "utf8")}`

const answers = async (test: Test, subject: Subject): Promise<boolean> => {
  const [kind, expected] = [extname(test.result!).slice(1), readFileSync(test.result!, "utf8")]
  const actual = await subject.query(sparqlOf(test), kind === "csv" || kind === "tsv" ? kind : "json")
  if (kind === "csv" || kind === "tsv")
    return isomorphic(
      ...([actual, expected].map((text) => fromTable(text, kind === "csv" ? "," : "\t")) as [Rows, Rows])
    )
  const graph = kind === "ttl" ? storeOf([{ file: test.result! }]) : undefined
  if (graph !== undefined && !expected.includes(RS)) return isomorphic(quadsIn(actual), quadRows(graph))
  const [found, wanted] = [
    fromJson(actual),
    graph ? fromResultGraph(graph) : kind === "srj" ? fromJson(expected) : fromXml(expected)
  ]
  const isOrdered = graph === undefined && /ORDER BY[^}]*$/i.test(sparqlOf(test))
  const numbered = (rows: Rows) => (isOrdered ? rows.map((row, at) => [String(at), ...row]) : rows)
  return isomorphic(numbered(found), numbered(wanted))
}

/** Whether a subject, whose store is empty, passes a test. */
export const passes = async (test: Test, subject: Subject): Promise<boolean> => {
  const failure = (work: Promise<unknown>) =>
    work.then(
      () => undefined,
      (thrown) => `${thrown?.name} ${thrown?.message}`
    )
  for (const { file, graph } of test.before) await subject.load(file, pathToFileURL(file).href, graph)
  if (test.type.startsWith("Test")) {
    const refused = await failure(subject.load(test.action, test.base))
    if (test.type.includes("Negative") || refused) return test.type.includes("Negative") === (refused !== undefined)
    return (
      test.result === undefined ||
      isomorphic(quadsIn(await subject.nquads()), quadRows(storeOf([{ file: test.result }])))
    )
  }
  if (test.type.includes("Syntax")) {
    const refused = await failure(
      test.action.endsWith(".ru") ? subject.update(sparqlOf(test)) : subject.query(sparqlOf(test), "json")
    )
    // A well-formed request may still fail when it runs, as when it names a graph that is not there.
    return test.type.startsWith("Negative") === /SparqlSyntaxError|error at \d|blank node/i.test(refused ?? "")
  }
  if (test.type !== "UpdateEvaluationTest") return answers(test, subject)
  await subject.update(sparqlOf(test))
  await subject.reopen()
  return isomorphic(quadsIn(await subject.nquads()), quadRows(storeOf(test.after)))
}
