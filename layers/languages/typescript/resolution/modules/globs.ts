// The wildcards of `include`, `exclude` and `workspaces`: `*`, `?` and `**`.

/** Whether `items` fit a pattern in which `star` stands for any run of items that `skips` allows. It never backtracks. */
const fits = (
  pattern: Iterable<string>,
  items: ReadonlyArray<string>,
  star: string,
  matches: (step: string, item: string) => boolean,
  skips: (item: string) => boolean = () => true
): boolean => {
  // `reached[n]`: the pattern so far can take exactly the first n items.
  let reached = [true, ...items.map(() => false)]
  for (const step of pattern) {
    const next = [step === star && reached[0]!]
    items.forEach((item, at) =>
      next.push(step === star ? reached[at + 1]! || (next[at]! && skips(item)) : reached[at]! && matches(step, item))
    )
    if (!(reached = next).includes(true)) return false
  }
  return reached.at(-1)!
}

const fitsName = (step: string, name: string): boolean =>
  /[*?]/.test(step) ? fits(step, [...name], "*", (letter, given) => letter === "?" || letter === given) : step === name

const isVisible = (name: string): boolean => !name.startsWith(".") && name !== ".."

const stepsOf = (path: string): Array<string> => (path === "" ? [] : path.split("/"))

export const matchesGlob = (glob: string, path: string): boolean => fits(stepsOf(glob), stepsOf(path), "**", fitsName)

/** As `include` reads it: a plain last step is a folder, and wildcards pass over hidden names. */
export const isIncluded = (glob: string, path: string): boolean => {
  const steps = stepsOf(glob)
  const isFolder = steps.at(-1) === ".." || !/[.*?]/.test(steps.at(-1) ?? "")
  const matches = (step: string, name: string) => (isVisible(name) || !/^[*?]/.test(step)) && fitsName(step, name)
  return (
    steps.at(-1) !== "**" && fits(isFolder ? [...steps, "**", "*"] : steps, stepsOf(path), "**", matches, isVisible)
  )
}

/** As `exclude` reads it: all that is below a match is left out too. */
export const isExcluded = (glob: string, path: string): boolean => matchesGlob(glob === "" ? "**" : `${glob}/**`, path)
