// A refresh has no reply, so the problems that it meets first are kept in the source's record, for answers to warn of.
import type { SourceRecord } from "../../schemas/source.js"
import { bounded } from "../../schemas/wording.js"
import { digest } from "../files/digest.js"

const MAX_LISTED = 5
const MAX_LENGTH = 300

const keyOf = (problem: string): string => digest(problem).slice(0, 8)

/** What to record of the problems that a source has now. An explicit load tells of them all. */
export const recordedProblems = (
  problems: ReadonlyArray<string>,
  previous: SourceRecord | undefined,
  isExplicit: boolean
): SourceRecord["problems"] => {
  if (problems.length === 0) return undefined
  const told = new Set(previous?.problems?.told)
  const isTold = (problem: string) => isExplicit || told.has(keyOf(problem))
  const untold = problems.filter((problem) => !isTold(problem)).map((problem) => problem.slice(0, MAX_LENGTH))
  return { told: problems.filter(isTold).map(keyOf), untold: bounded(untold, MAX_LISTED) }
}

export const problemsWarning = ({ path, problems }: SourceRecord): string | undefined =>
  problems?.untold.length
    ? `Refreshing ${path} met new problems. ${problems.untold.join(". ")}. Mend them, or load it again to end this warning.`
    : undefined
