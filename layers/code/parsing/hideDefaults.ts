// Takes the defaults of environment variables out of signatures and decorators: in `KEY = getenv("KEY", "secret")`, and
// in the fields of a settings class, a default is a value too.
import type { Definition, FileFacts } from "../../../schemas/facts.js"

const STRING = /[rbf]?(?:"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'|`[^`]*`)/g
/** What stands before a variable's name, or before a struct's tag. */
const BEFORE_NAME =
  /(?:env\w*(?:\.\w+)?|\bvar(?:_os)?|config|Choices|Value|Property|getOrDefault)!?[([]$|(?:alias|env|prefix)=$|(?:env|envconfig):$/i

/** A read through a name that the file has imported or defined, and a name in capitals with a default after it. */
const READS =
  /\b(?:environb?|[Gg]etenv|[Ee]nv|ENV)\b|\(\s*["'][A-Z][A-Z\d_]+["']\s*(?:,|\)\s*(?:or\b|\|\||\?\?))|\.[A-Z][A-Z\d_]+\s*(?:\|\||\?\?)/

/** A call such as `get_env("KEY", …)`, which needs no hint that its file reads the environment. */
const WRAPPER_CALL = /(?:env|Env)\w{0,20}\(\s*["'][A-Z]/

const withoutValues = (text: string): string =>
  text
    .replace(STRING, (string, at: number) => {
      const before = text.slice(0, at).replaceAll(" ", "").slice(-40)
      return BEFORE_NAME.test(before) || (before.endsWith("(") && /^.[A-Z][A-Z\d_]+.,/.test(text.slice(at)))
        ? string
        : "…"
    })
    .replace(/(\$\{[\w.-]+:|,\s*default=)[^}"]*/g, "$1…")

/** The classes that read the environment, and the file's classes that extend those. */
const settingsClasses = (definitions: ReadonlyArray<Definition>, readsEnvironment: RegExp): ReadonlySet<string> => {
  const names = new Set<string>()
  for (const { kind, name, signature = "" } of definitions) {
    if (
      kind === "class" &&
      (readsEnvironment.test(signature) || signature.match(/\w+/g)?.some((word) => names.has(word)))
    )
      names.add(name)
  }
  return names
}

/** `readsEnvironment` is the language's hint, if the file has it. */
export const hideDefaults = ({ definitions }: FileFacts, readsEnvironment: RegExp | undefined): void => {
  const settings = readsEnvironment && settingsClasses(definitions, readsEnvironment)
  const reads = (text: string) =>
    WRAPPER_CALL.test(text) || (readsEnvironment !== undefined && (READS.test(text) || readsEnvironment.test(text)))
  for (const definition of definitions) {
    const { decorators, kind, parent, signature } = definition
    const isSetting = kind === "field" && settings?.has(definitions[parent ?? -1]?.name ?? "")
    if (isSetting) definition.signature = signature?.replace(/[=`].*/s, withoutValues)
    else if (signature !== undefined && reads(signature)) definition.signature = withoutValues(signature)
    if (readsEnvironment === undefined || !decorators?.some((each) => readsEnvironment.test(each))) continue
    definition.decorators = decorators.map((each) =>
      readsEnvironment.test(each) || /default/i.test(each) ? withoutValues(each) : each
    )
  }
}
