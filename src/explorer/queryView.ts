import { autocompletion, type CompletionSource } from "@codemirror/autocomplete"
import { StreamLanguage, syntaxHighlighting } from "@codemirror/language"
import { sparql as sparqlMode } from "@codemirror/legacy-modes/mode/sparql"
import { EditorView, keymap } from "@codemirror/view"
import { classHighlighter } from "@lezer/highlight"
import { basicSetup } from "codemirror"
import { cookbook } from "../../schemas/cookbook.js"
import { classes, properties } from "../../schemas/ontology/index.js"
import { counted } from "../../schemas/wording.js"
import { type Results, sparql, type Term } from "./api.js"
import { eventually, h, hrefOf, nodeLink, section, soft } from "./dom.js"

const MAX_ROWS = 1000
const START = "SELECT ?class (COUNT(*) AS ?count) { ?node a ?class }\nGROUP BY ?class ORDER BY DESC(?count)"

const options = [
  ...Object.entries(classes).map(([label, info]) => ({ label, info, type: "class" })),
  ...Object.entries(properties).map(([label, { about }]) => ({ label, info: about, type: "property" }))
]

const terms: CompletionSource = (context) => {
  const word = context.matchBefore(/[?$]?[\w:]+/)
  return word === null || /^[?$]/.test(word.text) ? null : { from: word.from, options, validFor: /^[\w:]*$/ }
}

const cell = (term: Term | undefined) =>
  h(
    "td",
    {},
    term?.type === "uri"
      ? nodeLink(term.value)
      : typeof term?.value === "object"
        ? JSON.stringify(term.value)
        : term?.value
  )

const answer = async (query: string, signal: AbortSignal) => {
  const started = performance.now()
  const response = await sparql(query, signal)
  const warning = response.headers.get("oxigraph-warning")
  const results = (summary: string, content?: HTMLElement) =>
    section(
      "Results",
      soft(`${summary} in ${Math.round(performance.now() - started)} ms`),
      warning && h("p", { class: "error" }, decodeURIComponent(warning)),
      content
    )
  const shown = (count: number, what: string) =>
    `${count > MAX_ROWS ? `The first ${MAX_ROWS} of ` : ""}${counted(count, what)}`
  if (!response.headers.get("content-type")?.includes("json")) {
    const lines = (await response.text()).split("\n").filter(Boolean)
    return results(shown(lines.length, "triple"), h("pre", { tabindex: "0" }, lines.slice(0, MAX_ROWS).join("\n")))
  }
  const {
    boolean,
    head: { vars = [] },
    results: solutions
  }: Results = await response.json()
  if (solutions === undefined) return results("Answered", h("p", {}, String(boolean)))
  const rows = solutions.bindings.slice(0, MAX_ROWS).map((row) => h("tr", {}, ...vars.map((name) => cell(row[name]))))
  const table = h(
    "table",
    {},
    h("thead", {}, h("tr", {}, ...vars.map((name) => h("th", { scope: "col" }, `?${name}`)))),
    h("tbody", {}, ...rows)
  )
  return results(
    shown(solutions.bindings.length, "row"),
    rows.length > 0 ? h("div", { class: "scroll" }, table) : undefined
  )
}

export const queryView = async (given: string, signal: AbortSignal) => {
  const output = h("div", { "aria-live": "polite" })
  let running: AbortController | undefined
  const run = () => {
    const query = editor.state.doc.toString()
    history.replaceState(null, "", hrefOf("query", query))
    running?.abort()
    running = new AbortController()
    output.replaceChildren(eventually(answer(query, running.signal)))
    return true
  }
  const editor = new EditorView({
    doc: given || START,
    extensions: [
      keymap.of([{ key: "Mod-Enter", run }]),
      basicSetup,
      StreamLanguage.define(sparqlMode),
      syntaxHighlighting(classHighlighter),
      autocompletion({ override: [terms] }),
      EditorView.contentAttributes.of({ "aria-label": "SPARQL query" }),
      EditorView.lineWrapping
    ]
  })
  const [start, stop] = [
    h("button", { type: "button", class: "primary" }, "Run"),
    h("button", { type: "button" }, "Stop")
  ]
  const recipes = h(
    "select",
    { "aria-label": "Cookbook" },
    h("option", { value: "" }, "Cookbook…"),
    ...cookbook.map(({ query, question }) => h("option", { value: query }, question))
  )
  start.onclick = run
  stop.onclick = () => running?.abort()
  recipes.onchange = () =>
    recipes.value && editor.dispatch({ changes: { from: 0, to: editor.state.doc.length, insert: recipes.value } })
  signal.addEventListener("abort", () => (running?.abort(), editor.destroy()))
  if (given) run()
  const controls = h(
    "div",
    { class: "row" },
    start,
    stop,
    recipes,
    h("span", { class: "soft" }, "Ctrl+Enter runs, and Ctrl+Space completes a term.")
  )
  return h("div", { class: "stack" }, section("Query", editor.dom, controls), output)
}
