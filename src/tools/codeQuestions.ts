// What the tools that answer questions about code have in common.
import * as Effect from "effect/Effect"
import * as Schema from "effect/Schema"
import { spellingOf } from "../../layers/insight/mentions.js"
import type {
  AmbiguousSymbol,
  CodeNode,
  References,
  SourcePath,
  Subject,
  SymbolFailure
} from "../../layers/insight/Insight.js"
import { shortIri } from "../../layers/sparql/shortIri.js"
import type { Failure } from "../../schemas/errors.js"
import { bounded, listed } from "../../schemas/wording.js"
import type { Reply } from "./Tool.js"

const [MAX_CANDIDATES, MAX_NAMESAKES] = [25, 5]

export const NO_CODE = "No code is loaded. Call load_code with the project's folder first."

/** Writes `path:line` for some files: relative if they share a root, which `notes` then names, and otherwise absolute. */
export const locationsOf = (files: Iterable<SourcePath>) => {
  const roots = new Set(Array.from(files, ({ file, relativePath }) => file.slice(0, -relativePath.length - 1)))
  const [root] = roots
  const at: Locate = (place) =>
    `${roots.size > 1 ? place.file : place.relativePath}:${"line" in place ? place.line : place.startLine}`
  return { at, notes: roots.size === 1 && root !== process.cwd() ? [`Paths start at ${root}.`] : [] }
}

/** Writes `path:line` for a definition, or for a line of a file. */
export type Locate = (place: SourcePath & ({ readonly startLine: number } | { readonly line: number })) => string

export const clipped = (text: string, most: number): string =>
  text.length > most ? `${text.slice(0, most).replace(/[\uD800-\uDBFF]$/, "")}…` : text

/** A default export with no name is known by its file's. */
export const nameOf = (node: CodeNode): string =>
  node.kind === "Module" ? "(module level)" : node.label === "default" ? spellingOf(node) : node.label

export const overloadNotes = (
  { overloads, twins }: Pick<Subject, "overloads" | "twins">,
  at: Locate
): ReadonlyArray<string> => {
  if (twins.length > 0) {
    const places = bounded(twins.map(at), MAX_CANDIDATES).join(", ")
    return [`These ${twins.length} versions of one item are taken together; name one to ask about it alone: ${places}`]
  }
  const each = bounded(
    overloads.map((node) => `${node.label} ${at(node)}`),
    MAX_CANDIDATES
  )
  return overloads.length === 0
    ? []
    : [`These ${overloads.length} overloads are taken together; name one to ask about it alone: ${each.join("; ")}`]
}

export const namesakeNotes = ({ namesakes }: Pick<Subject, "namesakes">, at: Locate): ReadonlyArray<string> => {
  const others = namesakes.map((node) => `${node.kind} ${node.label} ${at(node)}`)
  return listed("Also of this name", others, MAX_NAMESAKES)
}

export const implementerNotes = ({
  unlistedImplementers
}: Pick<References, "unlistedImplementers">): ReadonlyArray<string> =>
  unlistedImplementers === undefined ? [] : [`Not listed as implementations: ${unlistedImplementers}.`]

const ambiguous = ({ candidates, symbol }: AmbiguousSymbol): Reply => {
  const { at, notes } = locationsOf(candidates)
  const lines = [
    `${JSON.stringify(symbol)} is ambiguous. Call again with a qualified name, or the path:line or IRI of one of these ${candidates.length} candidates:`,
    ...bounded(
      candidates.map((node) => `${node.label} ${at(node)} ${shortIri(node.iri)}`),
      MAX_CANDIDATES
    )
  ]
  return { text: lines.join("\n"), notes }
}

/** An ambiguous symbol and an empty store are not errors of the caller's: the reply says what to do next. */
export const orSymbolReply = <R>(reply: Effect.Effect<Reply, Failure | SymbolFailure, R>) =>
  Effect.catchTags(reply, {
    AmbiguousSymbol: (failure) => Effect.succeed(ambiguous(failure)),
    NoCodeLoaded: () => Effect.succeed<Reply>({ text: NO_CODE })
  })

export const countUpTo = (most: number, description: string, fallback: number) =>
  Schema.optional(Schema.Int.pipe(Schema.between(1, most)).annotations({ description, default: fallback }))

export const SYMBOL_FORMS =
  'A name, a qualified name such as "Parser.parse", path:name, path:line, "GET /users/{id}", or an IRI.'

export const phrase = (description: string) =>
  Schema.String.pipe(
    Schema.maxLength(2000, { description }),
    Schema.filter((text) => text.trim() !== "" || "must not be empty")
  ).annotations({ description })
