// Following values takes kilobytes of memory for each call in the code, so in a very large project it covers less.
import { countCalls } from "../parsing/packedFacts.js"
import type { SourceFile } from "../resolution/Workspace.js"

export const MAX_FLOW_CALLS = 100_000

export type Extent = "everywhere" | "outside tests" | "nowhere"

const isTest = ({ facts, path }: SourceFile): boolean =>
  facts.isTest === true || /(^|\/)(tests?|__tests__)\//.test(path)

export const isInExtent = (extent: Extent, file: SourceFile): boolean =>
  extent === "everywhere" || (extent === "outside tests" && !isTest(file))

/** The widest extent within which these files hold no more calls than the limit. */
export const extentFor = (files: ReadonlyArray<SourceFile>): Extent =>
  (["everywhere", "outside tests"] as const).find(
    (extent) =>
      files.reduce((sum, file) => sum + (isInExtent(extent, file) ? countCalls(file.facts) : 0), 0) <= MAX_FLOW_CALLS
  ) ?? "nowhere"
