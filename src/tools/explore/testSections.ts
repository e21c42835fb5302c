import * as Array from "effect/Array"
import type * as Insight from "../../../layers/insight/Insight.js"
import { counted } from "../../../schemas/wording.js"
import { testDoubtLines } from "../blindSpotLines.js"
import { nameOf } from "../codeQuestions.js"
import type { Section } from "./budget.js"
import type { Paths } from "./wording.js"

const MAX_ONE_BY_ONE = 8

/** Many tests are given by file, so that one file's do not crowd out the rest. */
const listOf = (title: string, tests: ReadonlyArray<Insight.Test>, { at }: Paths) => {
  const lineOf = ({ distance, node }: Insight.Test) =>
    `  ${at(node)} ${nameOf(node)}${distance > 1 ? ` (${distance} steps away)` : ""}`
  if (tests.length <= MAX_ONE_BY_ONE) return { title: `${title}:`, lines: tests.map(lineOf) }
  const files = Object.values(Array.groupBy(tests, ({ node }) => node.file))
  return {
    title: `${title}, ${tests.length} in ${counted(files.length, "file")}:`,
    lines: files.map(([first, ...rest]) => `${lineOf(first)}${rest.length > 0 ? ` and ${rest.length} more` : ""}`)
  }
}

export const filesOfTests = (found: Insight.Tests): ReadonlyArray<Insight.SourcePath> => [
  ...[...found.tests, ...found.likelyTests].map(({ node }) => node),
  ...found.importingTests,
  ...found.outsideTests
]

export const testSections = (found: Insight.Tests, paths: Paths): ReadonlyArray<Section> => {
  const { likelyTests, tests, testsSoughtTo } = found
  const within = testsSoughtTo === undefined ? "" : ` within ${counted(testsSoughtTo, "step")}`
  const [direct, throughBase] = Array.partition(tests, ({ isThroughBase }) => isThroughBase)
  return [
    tests.length === 0
      ? { name: "tests", lines: [`No test is proven to reach it${within}.`], share: 3 }
      : { name: "tests", ...listOf(`Tests that reach it${within}`, direct, paths), share: 3 },
    {
      name: "tests through a base",
      ...listOf(
        `Tests that reach it${within} if a call of a base's method runs the override on the way`,
        throughBase,
        paths
      ),
      share: 2
    },
    { name: "likely tests", ...listOf("Tests that may reach it (not proven)", likelyTests, paths), share: 1 },
    { name: "other tests", lines: testDoubtLines(found, paths.file), share: 1.5 }
  ]
}
