import { expect, it } from "@effect/vitest"
import * as fc from "effect/FastCheck"
import { Store } from "oxigraph"
import { scan } from "../../layers/sparql/tokens.js"
import { planned } from "../../layers/store/embedded/planning/plan.js"
import { Statistics } from "../../layers/store/embedded/planning/Statistics.js"

const PROLOGUE = "PREFIX : <urn:x:> "

const storeOf = (turtle) => {
  const store = new Store()
  store.load(PROLOGUE + turtle, { format: "ttl" })
  return store
}

const plan = (store, query) =>
  planned(
    scan(PROLOGUE + query),
    (prologue) =>
      new Statistics((select) =>
        store
          .query(prologue + select, { results_format: "csv" })
          .split("\r\n")[1]
          .split(",")
          .map(Number)
      )
  )

const node = fc.constantFrom(":a", ":b", ":c")
const variable = fc.constantFrom("?x", "?y", "?z")
const link = fc.constantFrom(":p", ":q")
const end = fc.oneof({ weight: 5, arbitrary: variable }, node, fc.constant("[]"))
const path = fc.oneof(
  { weight: 5, arbitrary: link },
  fc.constantFrom(":p/:q", "^:p", ":p+", ":q*", ":p|:q", ":p?/^:q", "?w")
)
const triple = fc.tuple(end, path, end).map((terms) => `${terms.join(" ")} .`)

const { group } = fc.letrec((tie) => ({
  group: fc.array(tie("element"), { minLength: 1, maxLength: 4 }).map((elements) => `{ ${elements.join(" ")} }`),
  element: fc.oneof(
    { maxDepth: 2, depthIdentifier: "group" },
    { weight: 12, arbitrary: triple },
    fc
      .tuple(variable, fc.constantFrom("=", "!="), fc.oneof(node, variable))
      .map((parts) => `FILTER(${parts.join(" ")})`),
    fc
      .tuple(variable, node, fc.oneof(node, fc.constant("UNDEF")))
      .map(([name, a, b]) => `VALUES ${name} { ${a} ${b} }`),
    fc
      .tuple(fc.constantFrom("OPTIONAL", "OPTIONAL", "MINUS", "FILTER NOT EXISTS", ""), tie("group"))
      .map((parts) => parts.join(" ")),
    fc.tuple(tie("group"), tie("group")).map((parts) => parts.join(" UNION ")),
    fc.tuple(fc.constantFrom("*", "DISTINCT ?x"), tie("group")).map(([head, body]) => `{ SELECT ${head} ${body} }`)
  )
}))

/** Every node is in the graph: the engine's own answer for a zero-length path at one that is not depends on the order. */
const data = fc
  .array(fc.tuple(node, link, node), { minLength: 3, maxLength: 10 })
  .map((triples) => `:a :r :b, :c . ${triples.map((terms) => `${terms.join(" ")} .`).join(" ")}`)

it.prop(
  "a planned query has the solutions of the original",
  [data, group],
  ([turtle, where]) => {
    const store = storeOf(turtle)
    const rewritten = plan(store, `SELECT * ${where}`)
    fc.pre(rewritten !== undefined)
    const solve = (query) => store.query(query, { results_format: "tsv" }).split("\n").sort()
    expect(solve(rewritten)).toEqual(solve(`${PROLOGUE} SELECT * ${where}`))
  },
  { fastCheck: { numRuns: Number(process.env.TEST_RUNS ?? 500) } }
)

it("starts from the selective pattern, wherever it is written", () => {
  const store = storeOf(
    Array.from({ length: 3000 }, (_, at) => `:f${at} a :F ; :name "n${at}" ; :calls :f${(at * 7) % 3000} .`).join("\n")
  )
  const order = (query) => plan(store, query).match(/\ba :F|:name|:calls\+?|VALUES/g)
  expect(order('SELECT ?c { ?c a :F . ?c :calls ?f . ?f :name "n7" }')).toEqual([":name", ":calls", "a :F"])
  expect(order('SELECT ?c { ?c a :F . ?c :calls+ ?f . ?f :name ?n FILTER(?n = "n7") }')).toEqual([
    "VALUES",
    ":name",
    ":calls+",
    "a :F"
  ])
  expect(order('SELECT ?c { ?c a :F OPTIONAL { ?c :calls ?f } ?c :name "n7" }')).toEqual([":name", "a :F", ":calls"])
  expect(plan(store, "SELECT * { ?a :p ?b . ?b :q (1 2) }")).toBeUndefined()
})
