import * as Array from "effect/Array"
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

const OVERLOAD = /^([^#]*#function\/.*\.java:[^/]*?)(?:\([^()]*\))?$/i

/** A Java function's IRI has its parameters' types, which may change while it stays the same function. */
export const isOverload = (iri: Iri): boolean => OVERLOAD.test(iri)

/** The former and the new IRI of each method of which one overload went and one came. */
export const withNewParameters = (changes: ReadonlyArray<FunctionChange>): ReadonlyArray<readonly [Iri, Iri]> => {
  const overloads = changes.filter(({ change, iri }) => change !== "modified" && isOverload(iri))
  return Object.values(Array.groupBy(overloads, ({ iri }) => OVERLOAD.exec(iri)![1]!)).flatMap(([now, old, more]) =>
    now.change === "added" && old?.change === "removed" && more === undefined ? [[old.iri, now.iri] as const] : []
  )
}
