import * as Effect from "effect/Effect"
import * as Schema from "effect/Schema"
import { Rdf } from "../../layers/rdf/Rdf.js"
import { budgetOf, CUT_NOTE_CHARS, fits, less, limitName, mostThatFit } from "../../schemas/budget.js"
import { Settings } from "../../schemas/Settings.js"
import { counted } from "../../schemas/wording.js"
import * as Tool from "./Tool.js"

export const listGraphs = Tool.make({
  name: "list_graphs",
  title: "List the graphs",
  description:
    'List the graphs in the store, as a JSON array: the IRI of each named graph, and "default" when the default graph holds triples. Code, git history and Ansible are all in the default graph.',
  annotations: Tool.reads,
  input: Schema.Struct({}),
  run: () =>
    Effect.gen(function* () {
      const { graphs, notes } = yield* (yield* Rdf).graphs
      const budget = less(yield* budgetOf((yield* Settings).maxResultChars), notes.join("\n").length)
      const first = (count: number) => JSON.stringify(graphs.slice(0, count))
      if (fits(first(graphs.length), budget)) return { text: first(graphs.length), notes }
      const shown = mostThatFit(graphs.length, first, less(budget, CUT_NOTE_CHARS))
      const note = `Cut to fit ${limitName(budget)}: showing the first ${shown} of ${counted(graphs.length, "graph")}. Page through them with SELECT ?g { GRAPH ?g {} } ORDER BY ?g, LIMIT and OFFSET.`
      return { text: first(shown), notes: [note, ...notes] }
    })
})
