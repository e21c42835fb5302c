import type { Iri } from "../../../schemas/terms.js"
import { digest } from "../../files/digest.js"
import type { ParsedVersion, Sides } from "./parsedChanges.js"

export interface FunctionChange {
  readonly iri: Iri
  readonly name: string
  readonly change: "added" | "modified" | "removed"
  /** In the file after the change; in the file before it, for one that was removed. */
  readonly startLine: number
}

/** A file's functions, each with a digest of its text. */
type Functions = ReadonlyMap<Iri, { readonly name: string; readonly startLine: number; readonly digest: string }>

export const functionsOf = ({ facts, iris, text }: ParsedVersion): Functions =>
  new Map(
    facts.definitions.flatMap(({ end, kind, name, start, startLine }, index) =>
      kind === "function" ? [[iris[index]!, { name, startLine, digest: digest(text.slice(start, end)) }]] : []
    )
  )

export const compareFunctions = ({ after, before }: Sides<Functions>): ReadonlyArray<FunctionChange> => {
  const changes: Array<FunctionChange> = []
  for (const [iri, { digest, name, startLine }] of after) {
    const old = before.get(iri)
    if (old?.digest !== digest) changes.push({ iri, name, startLine, change: old === undefined ? "added" : "modified" })
  }
  for (const [iri, { name, startLine }] of before) {
    if (!after.has(iri)) changes.push({ iri, name, startLine, change: "removed" })
  }
  return changes
}
