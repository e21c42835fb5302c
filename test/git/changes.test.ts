import { expect, layer } from "@effect/vitest"
import * as Effect from "effect/Effect"
import { createHash } from "node:crypto"
import { appendFileSync, existsSync, mkdirSync, rmSync, writeFileSync } from "node:fs"
import { join } from "node:path"
import { GitHistory } from "../../layers/git/GitHistory.js"
import { app, lines } from "../support/app.js"
import { folderWith, writeFiles } from "../support/files.js"
import { commit, git, repository } from "../support/git.js"
import { refusal, said, Tools } from "../support/tools.js"

const BODY = Array.from({ length: 20 }, (_, at) => `line_${at} = ${at}\n`).join("")

const since = (root, ref?) => Effect.flatMap(GitHistory, (history) => history.changesSince(root, ref))
const changed = (root, ref?) =>
  Effect.map(since(root, ref), ({ files }) =>
    files.map(({ definitions, oldPath, path, type }) =>
      [type, oldPath, path, ...definitions.map(({ name }) => name)].filter(Boolean).join(" ")
    )
  )

/** `side`, which is checked out, has edited `mine`. `main` has edited `theirs` since. */
const diverge = (root) => {
  commit(root, "base", { "mine.py": "def mine(): return 1\n", "theirs.py": "def theirs(): return 1\n" })
  git(root, "branch", "side")
  commit(root, "theirs", { "theirs.py": "def theirs(): return 2\n" })
  git(root, "checkout", "-q", "side")
  commit(root, "mine", { "mine.py": "def mine(): return 2\n" })
}

const addSubmodule = (root) =>
  Effect.map(repository, (library) => {
    commit(library, "first", { "lib.py": "def f(): return 1\n" })
    git(root, "-c", "protocol.file.allow=always", "submodule", "add", "-q", library, "sub")
    commit(root, "first")
    return join(root, "sub")
  })

const partialClone = (root, filter) =>
  Effect.map(folderWith(), (clone) => {
    commit(root, "add", { "old.py": `def f(): pass\n${BODY}` })
    git(root, "mv", "old.py", "new.py")
    commit(root, "move", { "new.py": `def f(): return 1\n${BODY}` })
    git(root, "config", "uploadpack.allowFilter", "true")
    git(clone, "clone", "-q", `--filter=${filter}`, `file://${root}`, ".")
    return clone
  })

const historyOf = (root) =>
  lines(`SELECT ?a ?b { ?c code:inRepository "${root}" ; code:hasChange [ code:changeType ?a ; code:filePath ?b ] }`)

layer(app({ follow: "never" }), { excludeTestServices: true })((it) => {
  const test = (name, body) => it.scoped(name, () => Effect.flatMap(repository, (root) => Effect.gen(() => body(root))))

  test("since a branch leaves out what was done on that branch alone", function* (root) {
    diverge(root)
    writeFiles(root, { "new.txt": "" })
    expect(yield* changed(root, "main")).toEqual(["modified mine.py mine", "added new.txt"])
  })

  test("a range compares commits, not the disk", function* (root) {
    diverge(root)
    writeFiles(root, { "new.txt": "" })
    for (const range of ["main...side", "main...", "main..HEAD"]) {
      expect(yield* changed(root, range), range).toEqual(["modified mine.py mine"])
    }
    expect(yield* changed(root, "side...main")).toEqual(["modified theirs.py theirs"])
    expect((yield* since(root, "side...main")).notes.join()).toContain("main is not checked out")
  })

  test("the base of each revision is the one that git merge-base gives", function* (root) {
    diverge(root)
    git(root, "tag", "-am", "release", "v1", "main")
    git(root, "branch", "config", "main")
    git(root, "merge", "-qm", "merge", "main")
    const clone = yield* folderWith()
    git(clone, "clone", "-q", root, ".")
    git(clone, "checkout", "-qb", "config", "origin/config")
    git(clone, "merge", "-qm", "criss-cross", "origin/side^1")
    git(clone, "checkout", "-q", "side")
    commit(clone, "more")
    const revisions = [
      "@{u}",
      "@{upstream}~1",
      "config@{U}",
      "@{push}^2",
      "@{-1}",
      "HEAD@{1}",
      "@{1}",
      "origin",
      "config"
    ]
    for (const revision of [...revisions, "v1", "v1^{}~1", "@~2", git(clone, "describe", "HEAD~1")]) {
      expect((yield* since(clone, revision)).base, revision).toBe(git(clone, "merge-base", revision, "HEAD"))
    }
  })

  test("a branch with no upstream is refused by name", function* (root) {
    commit(root, "first")
    expect(yield* refusal(Tools.changeImpact, { path: root, since: "@{u}" })).toContain("main has no upstream")
  })

  test("histories with nothing in common are compared whole, with a note", function* (root) {
    commit(root, "first", { "a.txt": "a" })
    git(root, "checkout", "-q", "--orphan", "other")
    commit(root, "other", { "b.txt": "b" })
    expect(yield* changed(root, "main")).toEqual(["added b.txt"])
    expect((yield* since(root, "main")).notes.join()).toContain("no commit in common")
  })

  test("a function that was edited in a submodule has its loaded node", function* (root) {
    writeFiles(yield* addSubmodule(root), { "lib.py": "def f(): return 2\n" })
    yield* Tools.loadCode.call({ path: root })
    expect(yield* changed(root)).toEqual(["modified sub", "modified sub/lib.py f"])
    expect((yield* since(root)).files[1].definitions[0].iri).toMatch(/sub\/lib.py:f$/)
  })

  test("a submodule at another commit shows what that changed", function* (root) {
    commit(yield* addSubmodule(root), "second", { "lib.py": "def f(): return 2\n" })
    expect(yield* changed(root)).toEqual(["modified sub", "modified sub/lib.py f"])
    commit(root, "second")
    expect(yield* changed(root, "HEAD~1...HEAD")).toEqual(["modified sub", "modified sub/lib.py f"])
  })

  test("a submodule in another folder has its files renamed", function* (root) {
    yield* addSubmodule(root)
    git(root, "mv", "sub", "lib")
    expect(yield* changed(root)).toEqual(["modified .gitmodules", "renamed sub lib", "renamed sub/lib.py lib/lib.py"])
  })

  test("a changed submodule that is not checked out gets a note", function* (root) {
    commit(yield* addSubmodule(root), "second")
    commit(root, "second")
    git(root, "submodule", "deinit", "-q", "sub")
    expect(yield* changed(root, "HEAD~1")).toEqual(["modified sub"])
    expect((yield* since(root, "HEAD~1")).notes.join()).toContain("sub were not compared: it is not checked out")
  })

  test("an LFS file is compared by its hash", function* (root) {
    const hash = createHash("sha256").update("large").digest("hex")
    const pointer = `version https://git-lfs.github.com/spec/v1\noid sha256:${hash}\nsize 5\n`
    commit(root, "first", {
      ".gitattributes": "*.bin filter=lfs -text\n",
      "a.bin": pointer,
      "b.bin": pointer,
      "c.bin": pointer
    })
    writeFiles(root, { "a.bin": "large", "b.bin": "other", "c.bin": pointer })
    expect(yield* changed(root)).toEqual(["modified b.bin"])
  })

  test("a filter is never run, and the doubt is told", function* (root) {
    commit(root, "first", { ".gitattributes": "*.txt filter=mark\n", "a.txt": "a" })
    git(root, "config", "filter.mark.clean", "touch ran; cat")
    writeFiles(root, { "a.txt": "b" })
    expect((yield* Tools.changeImpact.call({ path: root })).notes.join()).toContain("a filter on a.txt")
    expect(existsSync(join(root, "ran"))).toBe(false)
  })

  test("a touched file in a working-tree-encoding is unchanged", function* (root) {
    const files = { "a.txt": Buffer.from("\ufeffé\n", "utf16le"), "b.txt": Buffer.from("é\n", "latin1") }
    const attributes = "a.txt working-tree-encoding=UTF-16\nb.txt working-tree-encoding=ISO-8859-1\n"
    commit(root, "first", { ".gitattributes": attributes, ...files })
    writeFiles(root, files)
    expect(yield* changed(root)).toEqual([])
  })

  test("a file in conflict is listed once", function* (root) {
    diverge(root)
    commit(root, "clash", { "theirs.py": "def theirs(): return 3\n" })
    expect(() => git(root, "merge", "main")).toThrow()
    expect((yield* since(root)).files.map(({ path }) => path)).toEqual(["theirs.py"])
  })

  test("a damaged index is refused by name", function* (root) {
    commit(root, "first", { "a.py": "" })
    writeFiles(root, { ".git/index": "DIRC\0\0\0\x02\0\0\0\x09" })
    expect(yield* refusal(Tools.changeImpact, { path: root })).toContain("index is damaged")
  })

  test("a clone without blobs loads, and names the commit whose rename is unknown", function* (root) {
    const clone = yield* partialClone(root, "blob:none")
    yield* Tools.loadCode.call({ path: clone })
    const reply = yield* said(Tools.loadGitHistory, { path: clone, symbols: true })
    expect(reply).toMatch(new RegExp(`partial clone.*${git(root, "rev-parse", "--short=7", "HEAD")}`))
    expect(yield* historyOf(clone)).toEqual(["added new.py", "added old.py", "deleted old.py"])
    expect((yield* since(clone, "HEAD~1")).notes.join()).toContain("lacks versions of old.py")

    git(clone, "fetch", "-q", "--refetch", "--no-filter")
    expect(yield* said(Tools.loadGitHistory, { path: clone, symbols: true })).not.toContain("partial clone")
    expect(yield* historyOf(clone)).toEqual(["added old.py", "renamed new.py"])
  })

  test("a clone without trees loads its commits, and says what it lacks", function* (root) {
    const reply = yield* said(Tools.loadGitHistory, { path: yield* partialClone(root, "tree:0") })
    expect(reply).toMatch(/Loaded 2 commits[^]*partial clone/)
  })

  test("a SHA-256 repository loads, packed or not", function* (root) {
    rmSync(join(root, ".git"), { recursive: true })
    git(root, "init", "-qb", "main", "--object-format=sha256")
    commit(root, "add", { "a/old.py": BODY })
    git(root, "tag", "-am", "release", "v1")
    commit(root, "edit", { "a/old.py": `${BODY}more = 1\n` })
    git(root, "gc", "-q")
    git(root, "mv", "a/old.py", "new.py")
    const tip = commit(root, "move")
    yield* Tools.loadGitHistory.call({ path: root, branch: tip })
    expect(yield* historyOf(root)).toEqual(["added a/old.py", "modified a/old.py", "renamed new.py"])
    expect(yield* changed(root, "v1")).toEqual(["renamed a/old.py new.py more"])
  })

  test("the work of a branch that is being merged in is not a change since that branch", function* (root) {
    diverge(root)
    git(root, "merge", "-q", "--no-commit", "main")
    expect(yield* changed(root, "main")).toEqual(["modified mine.py mine"])
    expect(yield* changed(root)).toEqual(["modified theirs.py theirs"])
  })

  // Other systems refuse such names.
  if (process.platform === "linux") {
    test("a file whose name is not UTF-8 is compared like any other", function* (root) {
      const at = (path) => Buffer.concat([Buffer.from(root), Buffer.from(path, "latin1")])
      mkdirSync(at("/été"))
      writeFileSync(at("/été/café.py"), "def f(): return 1\n")
      commit(root, "first")
      expect(yield* changed(root)).toEqual([])
      writeFileSync(at("/été/café.py"), "def f(): return 22\n")
      expect(yield* changed(root)).toEqual(["modified été/café.py f"])
    })
  }

  test("a .mailmap whose encoding was guessed is named", function* (root) {
    commit(root, "first", { ".mailmap": Buffer.from("José <author@example.org>\n", "latin1") })
    expect((yield* since(root)).notes).toEqual([expect.stringContaining(".mailmap: not UTF-8")])
  })

  test(".mailmap joins people in who knows a file, and the graph keeps their names", function* (root) {
    commit(root, "one", { "a.py": "x = 1\n", ".mailmap": "Ann Lee <author@example.org>\n" }, "Ann")
    commit(root, "two", { "a.py": "x = 2\n" }, "alee")
    writeFiles(root, { "a.py": "x = 3\n" })
    yield* Tools.loadGitHistory.call({ path: root })
    expect(yield* said(Tools.changeImpact, { path: root })).toContain("Ann Lee (2 commits)")
    expect(yield* lines(`SELECT ?n { ?c code:inRepository "${root}" ; code:authorName ?n }`)).toEqual(["Ann", "alee"])
  })

  test("each form of .mailmap maps as git check-mailmap does", function* (root) {
    const map = [
      "# Note <a@x>",
      "A <a@x>",
      "<new@x> <A@x>",
      "B <b@x> <old@x>",
      "C <c@x> Some One <old@x>",
      "<d@x> D <e@x>"
    ]
    writeFiles(root, { ".mailmap": map.join("\r\n"), ".git/more": "Later <f@x>\n" })
    appendFileSync(join(root, ".git/config"), "[mailmap]\nfile = .git/more\n")
    const mailmap = yield* (yield* GitHistory).mailmap(root)
    for (const [name, email] of [
      ["a", "a@X"],
      ["b", "old@x"],
      ["some one", "old@x"],
      ["D", "e@x"],
      ["E", "e@x"],
      ["f", "f@x"]
    ]) {
      const proper = mailmap({ name, email })
      expect(`${proper.name} <${proper.email}>`).toBe(git(root, "check-mailmap", `${name} <${email}>`))
    }
  })
})
