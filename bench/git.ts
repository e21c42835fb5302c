// Our history against git's own, and its speed against plain isomorphic-git.
// npm run bench:git -- [repository…]
import git from "isomorphic-git"
import { execFileSync } from "node:child_process"
import * as fs from "node:fs"
import { clone, present } from "./support/corpus.js"
import { compare, median, repeated, start, timed } from "./support/measure.js"
import { scratch } from "./support/scratch.js"

const COMMITS = 2000
const TYPES: Record<string, string> = { A: "added", D: "deleted", R: "renamed" }

const fresh = () => start({ OXIGRAPH_STORE_PATH: scratch(), OXIGRAPH_MAX_RESULT_CHARS: "0" })

const accuracy = async (path: string) => {
  const server = await fresh()
  await server.call("load_git_history", { path, max_commits: COMMITS })
  const ours = async (query: string) => {
    const { head, results } = JSON.parse(await server.call("sparql_query", { query }))
    return new Set<string>(
      results.bindings.map((row: Record<string, { value: string }>) =>
        head.vars.map((name: string) => row[name]?.value.trim() ?? "").join("\x01")
      )
    )
  }
  const run = (args: ReadonlyArray<string>, input = "") =>
    execFileSync("git", args, { cwd: path, input, encoding: "utf8", maxBuffer: 2 ** 30 })
  const log = run([
    "log",
    `-${COMMITS}`,
    "-z",
    "--no-mailmap",
    "--format=%H%x01%an%x01%ae%x01%cn%x01%ce%x01%aI%x01%cI%x01%B"
  ])
    .split("\0")
    .filter(Boolean)
  const commits = log.map((entry) =>
    entry
      .replaceAll("+00:00\x01", "Z\x01")
      .split("\x01")
      .map((field) => field.trim())
      .join("\x01")
  )
  const parents = run(["rev-list", `-${COMMITS}`, "--parents", "HEAD"])
    .trim()
    .split("\n")
    .flatMap((line) =>
      line
        .split(" ")
        .slice(1)
        .map((parent) => `${line.slice(0, 40)}\x01${parent.slice(0, 7)}`)
    )
  const fields = run(
    ["diff-tree", "--stdin", "-r", "-M", "-z", "--root", "--name-status"],
    `${log.map((entry) => entry.slice(0, 40)).join("\n")}\n`
  ).split("\0")
  const changes: Array<string> = []
  for (let [at, hash] = [0, ""]; at < fields.length - 1;) {
    const field = fields[at++]!
    if (field.length === 40) hash = field
    else
      changes.push(
        [hash, TYPES[field[0]!] ?? "modified", field[0] === "R" ? fields[at++] : "", fields[at++]].join("\x01")
      )
  }
  const agreement = (name: string, theirs: ReadonlyArray<string>, mine: ReadonlySet<string>) =>
    `${theirs.filter((each) => mine.has(each)).length} of ${theirs.length} ${name} (ours: ${mine.size})`
  const lines = [
    agreement(
      "commits",
      commits,
      await ours(
        "SELECT ?h ?an ?ae ?cn ?ce ?ad ?cd ?m { ?c code:commitHash ?h ; code:authorName ?an ; code:authorEmail ?ae ; code:committerName ?cn ; code:committerEmail ?ce ; code:authorDate ?ad ; code:commitDate ?cd ; code:message ?m }"
      )
    ),
    agreement(
      "parents",
      parents,
      await ours(
        'SELECT ?h (SUBSTR(STRAFTER(STR(?p), "commit/"), 1, 7) AS ?s) { ?c code:commitHash ?h ; code:parentCommit ?p }'
      )
    ),
    agreement(
      "changes",
      changes,
      await ours(
        "SELECT ?h ?t ?o ?p { ?c code:commitHash ?h ; code:hasChange ?x . ?x code:changeType ?t ; code:filePath ?p OPTIONAL { ?x code:oldFilePath ?o } }"
      )
    )
  ]
  console.log(`${path} agrees with git on ${lines.join(", ")}`)
  await server.stop()
}

/** `log`, then a diff by `readTree` that skips equal ids, with one shared cache. */
const plain = async (dir: string, depth: number) => {
  const cache = {}
  const entries = async (oid: string | undefined) =>
    new Map(oid ? (await git.readTree({ fs, dir, oid, cache })).tree.map((entry) => [entry.path, entry]) : [])
  const diff = async (before: string | undefined, after: string | undefined): Promise<void> => {
    const sides = [await entries(before), await entries(after)]
    for (const name of new Set(sides.flatMap((side) => [...side.keys()]))) {
      const [old, now] = sides.map((side) => (side.get(name)?.type === "tree" ? side.get(name)!.oid : undefined))
      if (old !== now) await diff(old, now)
    }
  }
  for (const { commit } of await git.log({ fs, dir, depth, cache }))
    if (commit.parent.length === 1) await diff(commit.parent[0], commit.tree)
}

const load = async (path: string, max_commits: number) => {
  const server = await fresh()
  await server.query("ASK {}")
  let reply = ""
  const millis = await timed(async () => (reply = await server.call("load_git_history", { path, max_commits })))
  const peak = server.peak()
  await server.stop()
  return { millis, peak, commits: /[\d,]+ commits/.exec(reply)![0] }
}

const repositories = (process.argv.length > 2 ? process.argv.slice(2) : [clone("tokio"), clone("hono")]).map(present)
for (const path of repositories) await accuracy(path)

const pairs = await repeated(
  3,
  async () => [(await load(repositories[0]!, 500)).millis, await timed(() => plain(repositories[0]!, 500))] as const
)
const ours = median(pairs.map(([millis]) => millis))
compare("500 commits against plain isomorphic-git", ours, median(pairs.map(([, millis]) => millis)), "ms", 0.5)
const many = await load(repositories[0]!, 5000)
compare(`${many.commits} against 500`, many.millis, ours, "ms", 12)
compare(`${many.commits}, peak memory`, many.peak, 600, "MB", 1)
