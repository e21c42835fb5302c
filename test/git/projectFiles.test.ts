import { expect, it, layer, vi } from "@effect/vitest"
import * as Effect from "effect/Effect"
import { appendFileSync } from "node:fs"
import { join } from "node:path"
import { readConfig } from "../../layers/files/repository/config.js"
import { repositoryAt } from "../../layers/files/repository/location.js"
import { app, lines } from "../support/app.js"
import { folderWith, writeFiles } from "../support/files.js"
import { commit, git, repository } from "../support/git.js"
import { said, Tools } from "../support/tools.js"

const empty = (...paths) => Object.fromEntries(paths.map((path) => [path, ""]))
const filesIn = (root) =>
  lines(`SELECT ?path { ?m code:relativePath ?path ; code:filePath ?file FILTER(STRSTARTS(?file, "${root}/")) }`)
const loaded = (root) => Effect.zipRight(Tools.loadCode.call({ path: root }), filesIn(root))

const withEnv = (name, value) =>
  Effect.acquireRelease(
    Effect.sync(() => vi.stubEnv(name, value)),
    () => Effect.sync(() => vi.unstubAllEnvs())
  )

layer(app({ follow: "watch" }), { excludeTestServices: true })((it) => {
  const test = (name, body) => it.scoped(name, () => Effect.flatMap(repository, (root) => Effect.gen(() => body(root))))

  test("the graph follows git add -f and git rm --cached", function* (root) {
    commit(root, "first", { ".gitignore": "gen/\n", ...empty("a.py", "gen/kept.py", "gen/other.py") })
    expect(yield* loaded(root)).toEqual(["a.py"])
    git(root, "add", "-f", "gen/kept.py")
    expect(yield* filesIn(root)).toEqual(["a.py", "gen/kept.py"])
    git(root, "rm", "-q", "--cached", "gen/kept.py")
    expect(yield* filesIn(root)).toEqual(["a.py"])
  })

  test("a folder inside a repository follows its index and rules too", function* (root) {
    writeFiles(root, empty("app/a.py", "app/b.py"))
    const app = join(root, "app")
    expect(yield* loaded(app)).toEqual(["a.py", "b.py"])
    writeFiles(root, { ".gitignore": "b.py\n" })
    expect(yield* filesIn(app)).toEqual(["a.py"])
    git(root, "add", "-f", "app/b.py")
    expect(yield* filesIn(app)).toEqual(["a.py", "b.py"])
  })

  test("the graph follows global excludes, even those that are made later", function* (root) {
    const home = yield* folderWith()
    yield* withEnv("XDG_CONFIG_HOME", home)
    writeFiles(root, empty("a.py", "b.py", "c.py"))
    expect(yield* loaded(root)).toEqual(["a.py", "b.py", "c.py"])
    writeFiles(home, { "git/ignore": "b.py\n", mine: "c.py\n" })
    expect(yield* filesIn(root)).toEqual(["a.py", "c.py"])
    git(root, "config", "core.excludesFile", join(home, "mine"))
    expect(yield* filesIn(root)).toEqual(["a.py", "b.py"])
  })

  test("a rule for macOS's Icon file does not ignore a folder called Icon", function* (root) {
    writeFiles(root, { ".gitignore": "Icon\r\r\nLogo[\r]\ngen\r\n", ...empty("Icon/a.py", "Logo/a.py", "gen/a.py") })
    expect(yield* loaded(root)).toEqual(git(root, "ls-files", "-o", "--exclude-standard", "*.py").split("\n"))
    expect(yield* filesIn(root)).toHaveLength(2)
  })

  test("a tracked playbook is read whatever its folder is called, unless it is a role's data", function* (root) {
    const play = "- hosts: all\n  tasks: []\n"
    const playbooks = [".ci/check.yml", "pb/templates/vm.yml"]
    const role = { "roles/r/tasks/main.yml": "- ping:\n", "roles/r/files/sample.yml": play }
    commit(root, "first", { ...role, ...Object.fromEntries(playbooks.map((path) => [path, play])) })
    expect(yield* said(Tools.loadAnsible, { path: root })).toContain("2 playbooks")
    yield* Tools.unload.call({ path: root })
  })

  const warnings = Effect.map(Tools.sparqlQuery.call({ query: "ASK {}" }), ({ notes = [] }) => notes.join("\n"))
  const latin1 = (text) => Buffer.from(text, "latin1")

  test("answers warn of an encoding that a refresh guessed, until a load has told of it", function* (root) {
    writeFiles(root, { "old.py": latin1("# café\n") })
    yield* loaded(root)
    writeFiles(root, { "new.py": latin1("# père\n") })
    expect(yield* warnings).toContain("new.py: not UTF-8")
    expect(yield* warnings).not.toContain("old.py")
    yield* loaded(root)
    expect(yield* warnings).not.toContain("new.py")
  })

  test("answers warn of a playbook that an edit broke, until it is mended", function* (root) {
    const site = { "site.yml": "- hosts: all\n  tasks: []\n" }
    writeFiles(root, site)
    yield* Tools.loadAnsible.call({ path: root })
    writeFiles(root, { "site.yml": "- hosts: all\n  tasks: [\n" })
    expect(yield* warnings).toContain("site.yml: ")
    writeFiles(root, site)
    expect(yield* warnings).not.toContain("site.yml")
    yield* Tools.unload.call({ path: root })
  })

  test("a commit whose encoding was guessed is named, by a refresh and by a load", function* (root) {
    const [parent, tree] = [commit(root, "first"), git(root, "write-tree")]
    yield* Tools.loadGitHistory.call({ path: root })
    const who = "A <a@example.org> 1 +0000"
    writeFiles(root, { raw: latin1(`tree ${tree}\nparent ${parent}\nauthor ${who}\ncommitter ${who}\n\ncafé\n`) })
    const hash = git(root, "hash-object", "-wt", "commit", "raw")
    git(root, "update-ref", "HEAD", hash)
    expect(yield* warnings).toContain(`${hash.slice(0, 7)} is not UTF-8`)
    expect(yield* said(Tools.loadGitHistory, { path: root })).toContain(`${hash.slice(0, 7)} are not UTF-8`)
  })

  test("an inner .gitignore lets a folder back in", function* (root) {
    writeFiles(root, { ".gitignore": "gen/\n", "a/.gitignore": "!gen/\n", ...empty("a/gen/x.py", "gen/x.py") })
    expect(yield* loaded(root)).toEqual(["a/gen/x.py"])
  })

  test("tracked source loads from a folder that looks built, and what was built there does not", function* (root) {
    commit(root, "first", { "Cargo.toml": "", ...empty("target/mod.rs", "venv/create.py") })
    writeFiles(root, empty("target/new.rs", "target/debug/out.rs"))
    expect(yield* loaded(root)).toEqual(["target/mod.rs", "target/new.rs", "venv/create.py"])
  })

  test("tracked packages are left out with a line, and load by themselves", function* (root) {
    commit(root, "first", empty("a.js", "node_modules/x/index.js"))
    expect(yield* said(Tools.loadCode, { path: root })).toContain("node_modules/: vendored code")
    expect(yield* filesIn(root)).toEqual(["a.js"])
    expect(yield* loaded(join(root, "node_modules/x"))).toEqual(["index.js"])
  })

  test("an ignored folder that tracks no source loads whole by itself", function* (root) {
    commit(root, "first", empty("a.py", "gen/README"))
    writeFiles(root, { ".gitignore": "gen/\n", "gen/x.py": "" })
    expect(yield* loaded(root)).toEqual(["a.py"])
    expect(yield* loaded(join(root, "gen"))).toEqual(["x.py"])
  })

  test("what a sparse checkout leaves out gets a line", function* (root) {
    commit(root, "first", empty("a/x.py", "b/x.py", "b/c/y.py", "docs/x.md"))
    git(root, "sparse-checkout", "set", "a")
    expect(yield* said(Tools.loadCode, { path: root })).toMatch(/Skipped \(1\):\s+b\/: outside the sparse checkout/)
  })

  test("a .gitignore that a sparse checkout leaves out still counts", function* (root) {
    commit(root, "first", { ".gitignore": "gen.py\n", "a/x.py": "" })
    git(root, "sparse-checkout", "set", "--no-cone", "/a/")
    writeFiles(root, empty("a/gen.py"))
    expect(yield* loaded(root)).toEqual(["a/x.py"])
  })

  test("a tracked file loads from a folder that a sparse index holds whole", function* (root) {
    commit(root, "first", empty("a/x.py", "b/x.py"))
    git(root, "sparse-checkout", "set", "--sparse-index", "a")
    writeFiles(root, { ".gitignore": "b/\n", ...empty("b/x.py", "b/y.py") })
    expect(yield* loaded(root)).toEqual(["a/x.py", "b/x.py"])
  })

  test("Ansible finds playbooks where git has them, and reads ignored roles and inventories", function* (root) {
    const play = "- hosts: all\n  roles: [installed]\n"
    commit(root, "first", {
      ".gitignore": "build/\n/roles/\n/hosts\n",
      hosts: "private\n",
      "site.yml": play,
      "build/copy.yml": play,
      "roles/installed/tasks/main.yml": "- ping:\n",
      "node_modules/x/play.yml": play
    })
    const playbooks = lines("SELECT ?file { ?p a ans:Playbook ; ans:sourceFile ?file }")
    expect(yield* said(Tools.loadAnsible, { path: root })).toMatch(/node_modules.*vendored code/)
    expect(yield* playbooks).toEqual(["site.yml"])
    expect(
      yield* lines("SELECT ?a ?b { ?p ans:targets/host:hostName ?a ; ans:usesRole/ans:hasTask/ans:module ?b }")
    ).toEqual(["private ping"])
    git(root, "add", "-f", "build/copy.yml")
    expect(yield* playbooks).toEqual(["build/copy.yml", "site.yml"])
    git(root, "rm", "-q", "--cached", "build/copy.yml")
    expect(yield* playbooks).toEqual(["site.yml"])
    writeFiles(root, { "build/.gitignore": "", ".gitignore": "" })
    expect(yield* playbooks).toEqual(["build/copy.yml", "site.yml"])
  })

  test("a submodule that is not checked out gets a line", function* (root) {
    git(root, "update-index", "--add", "--cacheinfo", `160000,${commit(root, "first", empty("a.py"))},sub`)
    git(root, "checkout", "sub")
    expect(yield* said(Tools.loadCode, { path: root })).toContain("sub/: a submodule that is not checked out")
  })

  test("a damaged index gets a line, and the rest loads", function* (root) {
    writeFiles(root, { "a.py": "", ".git/index": "nonsense" })
    expect(yield* said(Tools.loadCode, { path: root })).toMatch(/Loaded 1 file[^]*index is damaged/)
  })
})

it.scopedLive("configuration is read as git config reads it", () =>
  Effect.gen(function* () {
    const root = yield* repository
    const included = ["plain", "dir", "elsewhere", "branch", "other"]
    writeFiles(root, Object.fromEntries(included.map((name) => [`.git/${name}`, `\ufeff[from]\r\n${name} = yes\r\n`])))
    const text = String.raw`[A] Bare
      ; comment = 1
      quoted = " two # \"words\" " more  # comment
      long = one\
two\tthree
      empty =
      [a "Sub.\"x"] key=1
      [a.Old]
      key = 2
      [include] path = plain
      [includeIf "gitdir:project/"] path = dir
      [includeIf "gitdir:/elsewhere/"] path = elsewhere
      [includeIf "onbranch:ma*"] path = branch
      [includeIf "onbranch:other"] path = other
    `
    appendFileSync(join(root, ".git/config"), text)
    const config = readConfig(repositoryAt(root), () => true)
    const theirs = new Map(
      git(root, "config", "--local", "--includes", "--list", "-z")
        .split("\0")
        .slice(0, -1)
        .map((each) => each.split("\n"))
    )
    for (const [name, value = "true"] of theirs) expect(config.get(name), name).toBe(value)
    expect(included.filter((name) => config.flag(`from.${name}`))).toEqual(["plain", "dir", "branch"])
  })
)
