import * as Effect from "effect/Effect"
import * as Schema from "effect/Schema"
import * as Insight from "../../layers/insight/Insight.js"
import { Sources } from "../../layers/sources/Sources.js"
import { GraphStore } from "../../layers/store/GraphStore.js"
import { cookbook } from "../../schemas/cookbook.js"
import { classes, properties, type Topic, topics } from "../../schemas/ontology/index.js"
import type { Property, Vocabulary } from "../../schemas/ontology/vocabulary.js"
import { bounded, listed } from "../../schemas/wording.js"
import { sourceLine } from "../status.js"
import * as Tool from "./Tool.js"

const TOPICS = ["code", "git", "ansible"] as const
const LOADERS: Record<Topic, string> = {
  code: "load_code",
  git: "load_git_history",
  ansible: "load_ansible or load_inventory"
}
const EXAMPLES_IN_OVERVIEW = 2
const MAX_OTHER_TERMS = 30

const typesOf = (names: ReadonlyArray<string>): string =>
  names.length === 0
    ? "any"
    : names.length > 4
      ? "definitions"
      : names.map((name) => name.slice(name.indexOf(":") + 1)).join("|")

const signature = ({ from, to }: Property): string => `${typesOf(from)} → ${typeof to === "string" ? to : typesOf(to)}`

const topicLines = (topic: Topic, counts: Insight.TermCounts, isDetailed: boolean): ReadonlyArray<string> => {
  const vocabulary: Vocabulary = topics[topic]
  const isLoaded = Object.keys(vocabulary.classes).some((name) => counts.classes.has(name))
  if (!isLoaded && !isDetailed)
    return [`# ${topic}: nothing loaded. Call ${LOADERS[topic]}; topic "${topic}" lists its terms.`]
  const recipes = cookbook
    .filter((recipe) => recipe.topic === topic)
    .slice(0, isDetailed ? undefined : EXAMPLES_IN_OVERVIEW)
  const about = (text: string) => (isDetailed ? `: ${text}` : "")
  return [
    `# ${topic}${isLoaded ? "" : `: nothing loaded. Call ${LOADERS[topic]}.`}`,
    `Classes: ${Object.entries(vocabulary.classes)
      .map(([name, text]) => `${name} (${counts.classes.get(name) ?? 0})${about(text)}`)
      .join(isDetailed ? "\n  " : ", ")}`,
    "Properties:",
    ...Object.entries(vocabulary.properties).map(
      ([name, each]) => `  ${name} (${counts.properties.get(name) ?? 0}) ${signature(each)}${about(each.about)}`
    ),
    "Examples:",
    ...recipes.flatMap(({ note, query, question }) => [
      `${question}${note ? ` (${note})` : ""}`,
      `  ${query.replace(/\s*\n\s*/g, " ")}`
    ])
  ]
}

const otherTerms = (title: string, counts: ReadonlyMap<string, number>, known: object): ReadonlyArray<string> => {
  const others = [...counts]
    .filter(([name]) => !(name in known) && name !== "rdf:type")
    .map(([name, count]) => `${name} (${count})`)
  return listed(title, others, MAX_OTHER_TERMS)
}

export const describeSchema = Tool.make({
  name: "describe_schema",
  title: "Describe what is loaded",
  description:
    "Tells what is loaded and how fresh it is, the classes and properties with live counts, and example queries. Call it " +
    "before writing SPARQL. It shows the graph's terms; for text in files, use grep.",
  annotations: Tool.reads,
  input: Schema.Struct({
    topic: Schema.optional(
      Schema.Literal(...TOPICS).annotations({ description: "Explain each term of one part, with all its examples." })
    )
  }),
  run: ({ topic }) =>
    Effect.gen(function* () {
      const sources = yield* (yield* Sources).list
      const counts = yield* (yield* Insight.orDefault).termCounts
      const graphs = (yield* (yield* GraphStore).graphs).filter((graph) => graph !== "default")
      const lines = [
        ...(sources.length === 0
          ? ["No code, history or Ansible is loaded yet."]
          : ["Loaded:", ...bounded(sources.map(sourceLine), 30)]),
        "Predeclared prefixes: code: ans: host: rdf: rdfs: xsd: owl:. All that is loaded is in the default graph.",
        ...(topic === undefined ? TOPICS : [topic]).flatMap((each) => topicLines(each, counts, topic !== undefined)),
        ...otherTerms("Other classes", counts.classes, classes),
        ...otherTerms("Other properties", counts.properties, properties),
        ...(graphs.length === 0
          ? []
          : [
              `Named graphs: ${bounded(
                graphs.map((graph) => `<${graph}>`),
                10
              ).join(" ")}`
            ])
      ]
      return { text: lines.join("\n") }
    })
})
