// Which dependency a package comes from. No jar is opened, so it goes by the convention that a group names its packages.
import type { Dependency } from "../../../schemas/facts.js"

/** Well-known artifacts that break the convention, by the start of their names, with the start of their packages. */
const PACKAGES = Object.entries({
  "junit:junit": ["org.junit", "junit"],
  "org.projectlombok:lombok": ["lombok"],
  "com.google.guava:guava": ["com.google.common"],
  "com.google.truth:": ["com.google.common.truth"],
  "com.google.code.gson:": ["com.google.gson"],
  "com.google.code.findbugs:jsr305": ["javax.annotation"],
  "com.fasterxml.jackson.core:jackson-databind": ["com.fasterxml.jackson.databind"],
  "com.fasterxml.jackson.core:jackson-annotations": ["com.fasterxml.jackson.annotation"],
  "com.squareup.okhttp3:": ["okhttp3"],
  "com.squareup.retrofit2:": ["retrofit2"],
  "commons-io:": ["org.apache.commons.io"],
  "commons-codec:": ["org.apache.commons.codec"],
  "commons-cli:": ["org.apache.commons.cli"]
})

/** These say nothing of which artifact of a group is meant. */
const PLAIN_WORDS = new Set(["api", "core", "java", "annotations"])

/** How well an artifact fits a class's path; 0 if it does not. */
const fit = (name: string, path: string): number => {
  const [group = "", artifact = ""] = name.split(":")
  const known = PACKAGES.find(([start]) => name.startsWith(start))?.[1] ?? []
  const prefix = [group, ...known].find((each) => path.startsWith(`${each}.`))
  if (prefix === undefined) return 0
  const steps = new Set([...path.split("."), ...group.split(".")])
  const words = artifact.split(/[-_.]/).filter((word) => !PLAIN_WORDS.has(word))
  // A group may have many artifacts, and the one that is listed need not be the one that has the class.
  return prefix !== group || words.every((word) => steps.has(word)) ? prefix.length * 10 + words.length : 0
}

export const dependencyFor = (path: string, dependencies: ReadonlyArray<Dependency>): Dependency | undefined => {
  let [best, bestFit]: [Dependency | undefined, number] = [undefined, 0]
  for (const dependency of dependencies) {
    const own = fit(dependency.name, path)
    if (own > bestFit) [best, bestFit] = [dependency, own]
    else if (own === bestFit && dependency.name !== best?.name) best = undefined
  }
  return best
}
