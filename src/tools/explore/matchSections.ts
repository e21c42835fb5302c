import * as Array from "effect/Array"
import type * as Insight from "../../../layers/insight/Insight.js"
import { bounded, counted } from "../../../schemas/wording.js"
import { nameOf } from "../codeQuestions.js"
import { essential, note, type Section } from "./budget.js"
import { numbered, type Paths, pathsOf, signatureOf, summaryOf } from "./wording.js"

/** Of the matches, the share that is shown with source. */
const WITH_SOURCE = 0.4
const MAX_UNKNOWN = 10

/** The first line, then those around the lines that fit best. */
const excerpt = ({ node, source = [] }: Insight.Match, place: number, paths: Paths): Section => {
  const worth = source.map(({ fit }) => fit)
  for (let at = 1; at < worth.length; at++) worth[at] = Math.max(worth[at]!, 0.8 * worth[at - 1]!)
  for (let at = worth.length - 2; at >= 0; at--) worth[at] = Math.max(worth[at]!, 0.7 * worth[at + 1]!)
  const positions = [...source.keys()]
    .filter((at) => source[at]!.text.trim() !== "")
    .sort((a, b) => Number(b === 0) - Number(a === 0) || worth[b]! - worth[a]!)
  return {
    name: "source",
    title: `\n${paths.span(node)} ${nameOf(node)}`,
    lines: positions.map((at) => numbered(source[at]!.line, source[at]!.text)),
    positions,
    share: 6 / (place + 1.5),
    rest: `explore ${node.kind === "Module" ? paths.file(node) : paths.at(node)}`
  }
}

export const matchSections = (found: Insight.Matches): ReadonlyArray<Section> => {
  const { calls, matches, total, unknown, unsearched } = found
  const paths = pathsOf(matches.map(({ node }) => node))
  const absent = unknown.length > 0 ? ` Not in the loaded code: ${bounded(unknown, MAX_UNKNOWN).join(", ")}.` : ""
  const headline =
    matches.length === 0
      ? `Nothing matches.${absent} Try other words, or no query for a map.`
      : `No symbol or path is spelled so. These fit the words best, of ${counted(total, "definition")} with any of them.${absent}`
  return [
    essential("the count", [headline]),
    {
      name: "matches",
      lines: matches.map(
        ({ node, source }) =>
          `${paths.span(node)} ${node.kind} ${node.label}${source ? "" : `: ${signatureOf(node)}`}${summaryOf(node.docstring)}`
      ),
      share: 4
    },
    {
      name: "calls",
      title: "Proven calls between them:",
      lines: Object.values(Array.groupBy(calls, ({ caller }) => caller.iri)).map(
        (own) => `  ${own[0].caller.label} → ${own.map(({ callee }) => callee.label).join(", ")}`
      ),
      share: 1
    },
    ...matches.slice(0, Math.max(WITH_SOURCE * matches.length, 3)).map((match, place) => excerpt(match, place, paths)),
    note("the root", paths.notes),
    note(
      "unopened files",
      unsearched > 0
        ? [
            `${counted(unsearched, "file")} could not be opened, so only names, signatures and docstrings were searched there.`
          ]
        : []
    )
  ]
}
