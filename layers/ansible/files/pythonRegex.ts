import { createContext, Script } from "node:vm"
import { Malformed, quoted } from "./problem.js"

const TIME_LIMIT_MS = 2000

const sandbox = createContext({ work: undefined })
const callWork = new Script("work()")

/** The `names` that a Python regular expression matches from their start. One that backtracks without end is stopped. */
export const matching = (source: string, names: ReadonlyArray<string>): Array<string> => {
  const ignoresCase = source.startsWith("(?i)")
  const translated = source
    .slice(ignoresCase ? 4 : 0)
    .replace(/\\.|\(\?P<|\(\?P=(\w+)\)|\{,(?=\d+\})/g, (token, name?: string) =>
      name === undefined ? (TRANSLATIONS.get(token) ?? token) : `\\k<${name}>`
    )
  let matches: Array<string> = []
  try {
    const expression = new RegExp(`^(?:${translated})`, ignoresCase ? "i" : "")
    sandbox["work"] = () => (matches = names.filter((name) => expression.test(name)))
    callWork.runInContext(sandbox, { timeout: TIME_LIMIT_MS })
  } catch (thrown) {
    const fault = thrown instanceof SyntaxError ? "is not valid" : `takes over ${TIME_LIMIT_MS} ms to match`
    throw new Malformed(`the pattern ${quoted(source)} ${fault}`)
  }
  return matches
}

const TRANSLATIONS = new Map([
  ["\\A", "^"],
  ["\\Z", "$"],
  ["(?P<", "(?<"],
  ["{,", "{0,"]
])
