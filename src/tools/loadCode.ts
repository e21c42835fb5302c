import * as Effect from "effect/Effect"
import * as Schema from "effect/Schema"
import { CodeGraph, type Report } from "../../layers/code/CodeGraph.js"
import { bounded, counted } from "../../schemas/wording.js"
import { unreadLines } from "./blindSpotLines.js"
import * as Tool from "./Tool.js"

const MAX_LISTED = 25

const describe = ({ counts, languages, path, problems, root, unknownRoutes, unread }: Report): string => {
  const kinds = [
    [counts.project, "project"],
    [counts.module, "module"],
    [counts.function, "function"],
    [counts.class, "class", "classes"],
    [counts.trait, "trait"],
    [counts.enum, "enum"],
    [counts.typeAlias, "type alias", "type aliases"],
    [counts.constant, "constant"],
    [counts.field, "field"],
    [counts.variant, "variant"],
    [counts.macro, "macro"],
    [counts.route, "route"],
    [counts.import, "import"],
    [counts.dependency, "dependency", "dependencies"],
    [counts.call, "call edge"],
    [counts.reference, "reference"]
  ] as const
  const found = kinds
    .filter(([count, name]) => count > 0 || name === "function")
    .map(([count, one, many]) => counted(count, one, many))
  const section = (title: string, lines: ReadonlyArray<string>) =>
    lines.length === 0 ? [] : [`${title} (${lines.length}):`, ...bounded(lines, MAX_LISTED).map((line) => `  ${line}`)]
  return [
    `Loaded ${counted(counts.file, "file")} (${languages.join(", ") || "none"}) from ${path}: ${found.join(", ")}.`,
    ...(root === path ? [] : [`Relative paths start at ${root}.`]),
    ...unreadLines(unread),
    ...section(
      "Skipped",
      problems.flatMap(({ line, path, reason }) => (line === undefined ? `${path}: ${reason}` : []))
    ),
    ...section(
      "Only partly parsed",
      problems.flatMap(({ line, path, reason }) => (line === undefined ? [] : `${path}:${line}: ${reason}`))
    ),
    ...section(
      "Routes that are not known, listed as code:UnknownRoute",
      unknownRoutes.map(({ line, path, reason }) => `${path}:${line}: ${reason}`)
    )
  ].join("\n")
}

const encodingNotes = ({ encodingWarnings }: Report): ReadonlyArray<string> =>
  bounded(
    encodingWarnings.map(({ path, reason }) => `${path}: ${reason}.`),
    MAX_LISTED
  )

const run = (path: string, language: string | undefined) =>
  Effect.map(
    Effect.flatMap(CodeGraph, (code) => code.load(path, { language })),
    (report) => ({ text: describe(report), notes: [...report.warnings, ...encodingNotes(report)] })
  )

const path = Schema.String.annotations({ description: "A project's folder, any folder, or one source file." })

const AFTERWARDS =
  "Files that git ignores are left out, and nothing is run. Loading again replaces, and is seldom needed: the graph " +
  "follows edits by itself and outlasts restarts."

export const loadCode = Tool.make({
  name: "load_code",
  title: "Load source code",
  description:
    "Loads Rust, Python, Go, Java, TypeScript, JavaScript, Vue and Svelte into the graph: projects, dependencies, modules, imports, functions, " +
    `types, fields, web routes, HTTP requests, environment variables, and calls and references resolved by scope and type. The first question loads the current project by itself; call this for another folder, or before sparql_query. ${AFTERWARDS}`,
  annotations: Tool.mirrors,
  input: Schema.Struct({
    path,
    language: Schema.optional(
      Schema.String.annotations({
        description:
          "rust, python, go, java or typescript (with JavaScript, Vue and Svelte). By default, all that are found."
      })
    )
  }),
  run: ({ language, path }) => run(path, language)
})

const forLanguage = (name: string, language: string, title: string, files: string) =>
  Tool.make({
    name,
    title: `Load ${title} code`,
    description: `As load_code, for ${title} alone: ${files}. ${AFTERWARDS}`,
    annotations: Tool.mirrors,
    input: Schema.Struct({ path }),
    run: ({ path }) => run(path, language)
  })

export const loadRustCode = forLanguage("load_rust_code", "rust", "Rust", ".rs files, Cargo packages and workspaces")

export const loadPythonCode = forLanguage(
  "load_python_code",
  "python",
  "Python",
  ".py and .pyi files, pyproject.toml, setup.py, setup.cfg and requirements files"
)

export const loadTsCode = forLanguage(
  "load_ts_code",
  "typescript",
  "TypeScript and JavaScript",
  "ES modules and CommonJS, JSX, Vue, Svelte, package.json, workspaces and tsconfig.json"
)
