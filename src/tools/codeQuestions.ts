import * as Effect from "effect/Effect"
import * as Schema from "effect/Schema"
import type { CodeNode } from "../../layers/insight/nodes.js"
import { GraphStore } from "../../layers/store/GraphStore.js"

// What the tools that answer questions about code have in common.

export const NO_CODE = "No code is loaded. Call load_code with the project's folder first."

export const hasCode = Effect.map(
  Effect.flatMap(GraphStore, (store) => store.sources),
  (records) => records.some(({ kind }) => kind === "code")
)

/** Writes `path:line` for some nodes: relative if they share a root, which `notes` then names, and otherwise absolute. */
export const placesOf = (nodes: Iterable<CodeNode>) => {
  const roots = new Set(Array.from(nodes, ({ file, relativePath }) => file.slice(0, -relativePath.length - 1)))
  const [root] = roots
  return {
    at: (node: CodeNode) => `${roots.size > 1 ? node.file : node.relativePath}:${node.startLine}`,
    notes: roots.size === 1 && root !== process.cwd() ? [`Paths start at ${root}.`] : []
  }
}

export const nameOf = ({ kind, label }: CodeNode): string => (kind === "Module" ? "(module level)" : label)

export const countUpTo = (most: number, description: string, fallback: number) =>
  Schema.optional(Schema.Int.pipe(Schema.between(1, most)).annotations({ description, default: fallback }))

export const phrase = (description: string) =>
  Schema.String.pipe(
    Schema.maxLength(2000),
    Schema.filter((text) => text.trim() !== "" || "must not be empty")
  ).annotations({ description })
