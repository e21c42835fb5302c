// Evaluates `#[cfg]` as far as it is the same on every machine.

/** Flags that only a test run, a tool, an old compiler or an experiment sets. */
const UNSET = /^(test|doc|doctest|docsrs|miri|loom|fuzzing|kani|clippy)$|(^|_)(no|unstable|nightly)(_|$)/

const TERM = /(\w+)\s*(?:(\()|=\s*"([^"]*)")?|\)/g

const combined = (operator: string, values: ReadonlyArray<boolean | undefined>): boolean | undefined => {
  if (operator === "not") return values[0] === undefined ? undefined : !values[0]
  const deciding = operator === "any"
  return values.includes(deciding) ? deciding : values.includes(undefined) ? undefined : !deciding
}

/** The predicates of the `#[cfg]` among these attributes, after those of `outer`, joined by commas. */
export const conditionOf = (attributes: ReadonlyArray<string>, outer?: string): string | undefined =>
  attributes.reduce<string | undefined>((known, text) => {
    const predicate = /^cfg\s*\((.*)\)$/s.exec(text)?.[1]
    return known === undefined || predicate === undefined ? (known ?? predicate) : `${known},${predicate}`
  }, outer)

/** Whether a build with the given features leaves out what has this condition, whatever its target. */
export const isOff = (condition: string | undefined, features: ReadonlyArray<string>): boolean => {
  if (condition === undefined) return false
  const open = [{ operator: "all", values: [] as Array<boolean | undefined> }]
  for (const [, name, bracket, value = ""] of condition.matchAll(TERM)) {
    if (bracket !== undefined) open.push({ operator: name!, values: [] })
    else if (name !== undefined) {
      open.at(-1)!.values.push(name === "feature" ? features.includes(value) : UNSET.test(name) ? false : undefined)
    } else if (open.length > 1) {
      const { operator, values } = open.pop()!
      open.at(-1)!.values.push(combined(operator, values))
    }
  }
  return open[0]!.values.includes(false)
}
