import { expect, it } from "@effect/vitest"
import * as Effect from "effect/Effect"
import { createHash } from "node:crypto"
import { rmSync, writeFileSync } from "node:fs"
import { join } from "node:path"
import { app, lines, rows } from "../support/app.js"
import { folderWith } from "../support/files.js"
import { commit, git, repository } from "../support/git.js"
import { refusal, said, Tools } from "../support/tools.js"

const test = (name, body, follow = "check") =>
  it.scopedLive(name, () =>
    Effect.provide(
      Effect.flatMap(repository, (root) => Effect.gen(() => body(root))),
      app({ follow })
    )
  )
const changes = lines(
  "SELECT ?a ?b ?c ?d { ?commit code:message ?m ; code:hasChange ?x . ?x code:changeType ?b ; code:filePath ?c OPTIONAL { ?x code:oldFilePath ?d } BIND(REPLACE(?m, '\\n', '') AS ?a) }"
)
const messages = Effect.map(lines("SELECT ?m { ?c code:message ?m }"), (all) => all.map((each) => each.trim()))
const BODY = Array.from({ length: 20 }, (_, at) => `line_${at} = ${at}\n`).join("")

test("reads commits and changes as git shows them, packed or not", function* (root) {
  commit(root, "add", { "a.py": BODY, "é dir/b.txt": "b" })
  git(root, "checkout", "-qb", "side")
  git(root, "mv", "a.py", "c.py")
  const moved = commit(root, "move", { "c.py": `${BODY}more = 1\n` })
  git(root, "gc", "-q")
  git(root, "checkout", "-q", "main")
  rmSync(join(root, "é dir"), { recursive: true })
  commit(root, "drop")
  git(root, "merge", "-qm", "merge", "side")
  expect(yield* said(Tools.loadGitHistory, { path: root })).toContain("4 commits")
  expect(yield* changes).toEqual([
    "add added a.py",
    "add added é dir/b.txt",
    "drop deleted é dir/b.txt",
    "move renamed c.py a.py"
  ])
  expect(
    yield* lines(`SELECT ?path { ?c code:shortHash "${moved.slice(0, 7)}" ; code:hasChange/code:filePath ?path }`)
  ).toEqual(["c.py"])
  const [{ date }] = yield* rows(`SELECT ?date { code:commit\\/${moved.slice(0, 7)} code:commitDate ?date }`)
  expect(date).toBe(git(root, "log", "-1", "--format=%cI", moved))
  expect(yield* said(Tools.loadGitHistory, { path: root, max_commits: 1, branch: "side" })).toContain(
    "Older history remains"
  )
  expect(yield* messages).toEqual(["move"])
})

for (const order of [
  ["loadCode", "loadGitHistory"],
  ["loadGitHistory", "loadCode"]
]) {
  test(`joins history to a sub-folder's code across renames: ${order.join(", then ")}`, function* (root) {
    commit(root, "one", { "app/old.py": `def f(): return 1\ndef g(): return 1\n${BODY}` })
    commit(root, "two", { "app/old.py": `# moved down\ndef f(): return 2\ndef g(): return 1\n${BODY}` })
    git(root, "mv", "app/old.py", "app/new.py")
    commit(root, "three")
    for (const tool of order)
      yield* Tools[tool].call({ path: join(root, "app"), ...(tool === "loadCode" ? {} : { symbols: true }) })
    const latest = yield* rows(
      'SELECT ?m { ?c code:hasChange/code:affectsModule/code:relativePath "new.py" ; code:message ?m ; code:commitDate ?d } ORDER BY DESC(?d)'
    )
    expect(latest.map(({ m }) => m.trim())).toEqual(["three", "two", "one"])
    expect(
      yield* lines("SELECT DISTINCT ?name { ?c code:hasChange/code:affectsModule/code:hasFunction/code:name ?name }")
    ).toEqual(["f", "g"])
    expect(
      yield* lines("SELECT ?a (SUBSTR(?m, 1, 3) AS ?b) { ?c code:changesFunction/code:name ?a ; code:message ?m }")
    ).toEqual(["f one", "f two", "g one"])
    expect(yield* rows("SELECT ?c { ?p code:hasCommit ?c }")).toHaveLength(3)
  })
}

test(
  "follows new commits and rebases",
  function* (root) {
    commit(root, "one")
    yield* Tools.loadGitHistory.call({ path: root })
    commit(root, "two")
    expect(yield* Effect.delay(messages, 100)).toEqual(["one", "two"])
    git(root, "commit", "--amend", "--allow-empty", "-qm", "amended")
    expect(yield* Effect.delay(messages, 100)).toEqual(["amended", "one"])
  },
  "watch"
)

test("reads shallow, bare and linked repositories", function* (root) {
  for (const name of ["a", "b", "c"]) commit(root, name, { [name]: name })
  const parent = yield* folderWith()
  git(parent, "clone", "-q", "--depth", "2", `file://${root}`, "shallow")
  git(parent, "clone", "-q", "--bare", root, "bare")
  git(root, "worktree", "add", "-q", "--detach", join(parent, "linked"), "HEAD~2")
  const expected = { shallow: ["c added c"], bare: ["a added a", "b added b", "c added c"], linked: ["a added a"] }
  for (const [name, wanted] of Object.entries(expected)) {
    yield* Tools.loadGitHistory.call({ path: join(parent, name) })
    expect(yield* changes, name).toEqual(wanted)
    yield* Tools.unload.call({ path: parent })
  }
})

test("says what it cannot read", function* (root) {
  expect(yield* said(Tools.loadGitHistory, { path: root })).toContain("no commits yet")
  commit(root, "one")
  expect(yield* refusal(Tools.loadGitHistory, { path: root, branch: "nope" })).toContain("nope")
  const other = yield* folderWith()
  expect(yield* refusal(Tools.loadGitHistory, { path: other })).toContain("not a git repository")
})

test("keeps two commits with one short hash apart", function* (root) {
  const who = "A <a@example.org> 1700000000 +0000"
  const text = (message, parents = "") =>
    `tree ${git(root, "write-tree")}\n${parents}author ${who}\ncommitter ${who}\n\n${message}\n`
  const [template, seen] = [text("MESSAGE"), new Map()]
  let pair
  for (let count = 0; pair === undefined; count++) {
    const body = template.replace("MESSAGE", String(count))
    const prefix = createHash("sha1").update(`commit ${body.length}\0${body}`).digest("hex").slice(0, 7)
    pair = seen.has(prefix) ? [seen.get(prefix), body] : void seen.set(prefix, body)
  }
  const store = (body) => (
    writeFileSync(join(root, ".git/draft"), body),
    git(root, "hash-object", "-wt", "commit", ".git/draft")
  )
  git(root, "update-ref", "HEAD", store(text("merge", pair.map((body) => `parent ${store(body)}\n`).join(""))))
  yield* Tools.loadGitHistory.call({ path: root })
  const parents = yield* rows("SELECT * { [] code:parentCommit ?c . ?c code:shortHash ?short ; code:commitHash ?hash }")
  expect(["c", "hash", "short"].map((name) => new Set(parents.map((row) => row[name])).size)).toEqual([2, 2, 1])
})
