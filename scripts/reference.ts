// The pages of docs/ that are made from the code. `npm run docs` writes them, and a test checks that they are current.
import { writeFileSync } from "node:fs"
import { fileURLToPath } from "node:url"
import { cookbookMarkdown } from "../schemas/cookbook.js"
import { topics } from "../schemas/ontology/index.js"
import { prefixes, type Vocabulary } from "../schemas/ontology/vocabulary.js"
import { inputSchemaOf } from "../src/mcp/inputSchema.js"
import { prompts } from "../src/mcp/prompts.js"
import { nodeTemplate, resources } from "../src/mcp/resources.js"
import { tools } from "../src/tools/index.js"

const code = (text: string) => `\`${text}\``

const table = (head: ReadonlyArray<string>, rows: ReadonlyArray<ReadonlyArray<string>>) =>
  [head, head.map(() => "---"), ...rows]
    .map((cells) => `| ${cells.map((cell) => cell.replaceAll("|", "\\|")).join(" | ")} |`)
    .join("\n")

const page = (title: string, ...blocks: ReadonlyArray<string>) =>
  `${[`# ${title}`, "<!-- Made by `npm run docs`. -->", ...blocks].join("\n\n").trimEnd()}\n`

const names = (classes: ReadonlyArray<string>) =>
  classes.map((name) => name.slice(name.indexOf(":") + 1)).join(", ") || "any"

const topic = ([name, { classes, properties }]: [string, Vocabulary]) => [
  `## Topic ${code(name)}`,
  table(
    ["class", "meaning"],
    Object.entries(classes).map(([term, about]) => [code(term), about])
  ),
  table(
    ["property", "from", "to", "meaning"],
    Object.entries(properties).map(([term, { about, from, to }]) => [
      code(term),
      names(from),
      typeof to === "string" ? to : names(to),
      about
    ])
  )
]

interface Argument {
  readonly type?: string
  readonly enum?: ReadonlyArray<string>
  readonly description?: string
  readonly default?: unknown
}

const tool = ({ annotations, description, input, name }: (typeof tools)[number]) => {
  const { properties = {}, required = [] } = inputSchemaOf(input.ast)
  const rows = Object.entries(properties).map(([argument, schema]: [string, Argument]) => [
    code(argument),
    schema.enum?.map(code).join(", ") ?? schema.type ?? "",
    required.includes(argument) ? "required" : String(schema.default ?? ""),
    schema.description ?? ""
  ])
  const effect = annotations.readOnlyHint
    ? "Read-only."
    : annotations.destructiveHint
      ? "Writes, and can remove data."
      : "Writes."
  return [
    `## ${code(name)}`,
    `${effect} ${description.split("\n")[0]}`,
    ...(rows.length > 0 ? [table(["argument", "type", "default", "meaning"], rows)] : [])
  ]
}

export const pages = {
  "docs/ontology.md": page(
    "Ontology",
    "Every loader writes to the default graph. These prefixes are predeclared, and a query's own declarations win. [Code](code.md), [history](history.md) and [Ansible](ansible.md) give the rules and the IRIs.",
    table(
      ["prefix", "namespace"],
      Object.entries(prefixes).map(([prefix, namespace]) => [code(`${prefix}:`), code(namespace)])
    ),
    ...Object.entries(topics).flatMap(topic)
  ),
  "docs/cookbook.md": page("Cookbook", "Put your own names and paths in place of the quoted ones.", cookbookMarkdown()),
  "docs/tools.md": page(
    "Tools",
    "A reply's first text block is the answer alone. A second holds hints, warnings and what was cut. A failure is a result with `isError: true` that names the cause. Relative paths start at the server's working directory, and `~` expands.",
    ...tools.flatMap(tool),
    "## Resources",
    "A subscriber to the status or to a node is told of each write that this process makes or catches up with.",
    table(
      ["URI", "content"],
      [
        ...resources.map(({ description, uri }) => [code(uri), description]),
        [code(nodeTemplate.uriTemplate), nodeTemplate.description]
      ]
    ),
    "## Prompts",
    table(
      ["prompt", "purpose"],
      prompts.map(({ description = "", name }) => [code(name), description])
    )
  )
}

if (process.argv[1] === fileURLToPath(import.meta.url))
  for (const [path, text] of Object.entries(pages)) writeFileSync(path, text)
