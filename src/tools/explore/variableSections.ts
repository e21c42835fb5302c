import type * as Insight from "../../../layers/insight/Insight.js"
import { counted } from "../../../schemas/wording.js"
import { clipped, nameOf } from "../codeQuestions.js"
import { readDoubts, setterLine, settersTitle, variableCaveats, variableFiles } from "../variableLines.js"
import { essential, note, type Section } from "./budget.js"
import { historySections } from "./historySections.js"
import { filesOfTests, testSections } from "./testSections.js"
import { pathsOf } from "./wording.js"

const MAX_READ = 140

/** With `isAlone`, no definition's profile follows to tell of its users and tests. */
export const variableSections = (variable: Insight.VariableProfile, isAlone: boolean): ReadonlyArray<Section> => {
  const { files, name, reads, setters = [], total, users } = variable
  const paths = pathsOf([...variableFiles(variable), ...users, ...filesOfTests(variable)])
  const count = total === 0 ? "no proven read" : `read on ${counted(total, "line")} in ${counted(files, "file")}`
  const node = isAlone ? reads[0]?.user : undefined
  return [
    essential("the variable", [`Environment variable ${name}: ${[count, ...readDoubts(variable)].join("; ")}`]),
    {
      name: "reads",
      lines: reads.map(
        (read) => `  ${paths.at(read)} ${read.user ? nameOf(read.user) : ""} | ${clipped(read.text ?? "", MAX_READ)}`
      ),
      total,
      share: 8,
      rest: `find_references $${name}`
    },
    setters.length === 0
      ? { name: "setters", lines: [settersTitle(variable)], share: 6 }
      : {
          name: "setters",
          title: settersTitle(variable),
          lines: setters.map((each) => `  ${setterLine(each)}`),
          share: 6
        },
    {
      name: "users",
      title: "What reads it is used by:",
      lines: users.map((user) => `  ${paths.at(user)} ${nameOf(user)}`),
      share: 3
    },
    ...(node ? [...testSections(variable, paths), ...historySections({ ...variable, node }, paths)] : []),
    note("caveats", variableCaveats(variable, paths.at)),
    note("the root", isAlone ? paths.notes : [])
  ]
}
