// The oracle is go/types, run by the program in go/. It needs Go 1.23 or later as `go`, or as $BENCH_GO.
import { execFileSync } from "node:child_process"
import { oneLine } from "../../layers/code/parsing/prose.js"
import type { Line, Location, Oracle } from "./Oracle.js"

interface Link {
  readonly from: Location
  readonly to: Location
  readonly line: number
}

type Checked = Record<"calls" | "uses" | "implements" | "overrides", ReadonlyArray<Link>> &
  Record<"definitions" | "unbound" | "unjudged", ReadonlyArray<Location>>

const checked = new Map<string, Checked>()

const check = (root: string, paths: ReadonlyArray<string>): Checked => {
  const sources = ["main", "builds"].map((name) => `bench/accuracy/go/${name}.go`)
  const run = () =>
    execFileSync(process.env.BENCH_GO ?? "go", ["run", ...sources, root], {
      input: paths.join("\n"),
      env: { ...process.env, GOTOOLCHAIN: "local", GOPROXY: "off" },
      maxBuffer: 2 ** 30
    })
  if (!checked.has(root)) checked.set(root, JSON.parse(run().toString()))
  return checked.get(root)!
}

/** The oracle gives a subtest's title as it is written. */
const titled = (caller: Location, isDeclared: boolean): Location => {
  const literal = /^(?:"((?:[^"\\]|\\.)*)"|`([^`]*)`)$/.exec(caller.name)
  const title = literal ? (literal[1] ?? literal[2]!).replace(/\\(["\\])/g, "$1") : `\${${caller.name}}`
  return isDeclared ? caller : { ...caller, name: oneLine(title) || "(untitled)" }
}

const keyOf = ({ line, name, path }: Location) => `${path}:${line} ${name}`

export const oracle: Oracle = {
  definitions: (root, paths) => check(root, paths).definitions,
  calls: (root, paths) => {
    const { calls, definitions } = check(root, paths)
    const declared = new Set(definitions.map(keyOf))
    return {
      edges: calls.map(({ from, line, to }) => [titled(from, declared.has(keyOf(from)) || from.name === "_"), to, line])
    }
  },
  references: (root, paths) => {
    const { definitions, unbound, uses } = check(root, paths)
    const lines = new Map(definitions.map((definition) => [keyOf(definition), [] as Array<Line>]))
    for (const { from, to } of uses) lines.get(keyOf(to))!.push(from)
    const unseen = new Set(unbound.map(keyOf))
    for (const { from } of uses) unseen.delete(keyOf(from))
    return {
      uses: definitions.map((definition) => [definition, lines.get(keyOf(definition))!]),
      sees: (line, { name }) => !unseen.has(keyOf({ ...line, name }))
    }
  },
  implementations: (root, paths) => {
    const found = check(root, paths)
    return {
      pairs: [...found.implements, ...found.overrides].map(({ from, to }) => [from, to]),
      unjudged: found.unjudged
    }
  }
}
