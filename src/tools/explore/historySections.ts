import type * as Insight from "../../../layers/insight/Insight.js"
import { counted } from "../../../schemas/wording.js"
import { clipped } from "../codeQuestions.js"
import { note, type Section } from "./budget.js"
import { historyAdvice, type Paths } from "./wording.js"

const MAX_REASON = 240
const TRAILER = /^[\w-]+-by:/i

const reasonIn = (body: ReadonlyArray<string>): string => {
  const text = body.filter((line) => !TRAILER.test(line)).join(" ")
  return clipped(text.replace(/\s+/g, " ").trim(), MAX_REASON)
}

export const commitLines = (commits: ReadonlyArray<Insight.Commit>, origin?: Insight.Commit): ReadonlyArray<string> =>
  commits.map((commit, at) => {
    const [subject, ...body] = commit.message.trim().split("\n")
    const [reason, remark] = [at === 0 ? reasonIn(body) : "", commit === origin ? " (added it to this file)" : ""]
    return `  ${commit.hash} ${commit.date.slice(0, 10)} ${commit.author}${remark}: ${subject}${reason && ` — ${reason}`}`
  })

export const historySections = (
  { changes, node }: Pick<Insight.Profile, "changes" | "node">,
  paths: Paths
): ReadonlyArray<Section> => {
  if (changes === undefined) return [note("history", historyAdvice([node], "why it last changed"))]
  const { commits, isEdited, of, origin, soughtIn } = changes
  const lines = commitLines(commits, origin)
  const bound = soughtIn === undefined ? "" : ` the last ${counted(soughtIn, "commit")} to its file`
  const older = `For older ones: git log -L${node.startLine},${node.endLine}:${paths.file(node)}`
  const title =
    of === "file"
      ? "Last commits to its file, which may not have changed it:"
      : `Last changed by${bound && `, among${bound}`}:`
  const none =
    of === "file"
      ? `No loaded commit changed its file.`
      : bound
        ? `Not changed by${bound}. ${older}`
        : "No commit has it."
  return [
    { name: "history", lines: isEdited ? ["It has edits that are not committed."] : [], share: 2 },
    lines.length > 0 ? { name: "history", title, lines, share: 2 } : { name: "history", lines: [none], share: 2 }
  ]
}
