// Random work trees, made by real git commands, and what git says of them.

import * as FastCheck from "effect/FastCheck"
import * as fs from "node:fs"
import { join } from "node:path"
import { writeFiles } from "../support/files.js"
import { git } from "../support/git.js"

const { array, boolean, constantFrom, nat, oneof, record, subarray, tuple } = FastCheck

const FOLDERS = ["", "", "a/", "a/b/", "a/gen/", "gen/", "gen/b/", "Big/", "é x/", "[c]/"]
const NAMES = ["m.py", "n.py", "N2.PY", "k.tmp.py", "#h.py", "data.bin"]
const PATTERNS = [
  ...["gen", "gen/", "/gen", "!gen/", "gen/*", "gen/**", "**/b", "b/", "!b", "a/*/", "a/**/m.py", "*", "!*/", "*/"],
  ...["*.py", "!*.py", "*.tmp.py", "m.py  ", "!m.py", "/n.py", "[m-n].py", "?.py", "big/", "n2.py", "\\#h.py", "#h.py"],
  ...["\\[c]/", "é*", "!/a"]
]
const ATTRIBUTES = [
  ...[
    "* text=auto",
    "*.py text",
    "m.py -text",
    "*.py eol=crlf",
    "a/** text eol=lf",
    "a/ text",
    "n.py binary",
    "m.py !text"
  ],
  ...["*.py ident", "gen/* crlf", '"é x/*" text', "* text=auto eol=crlf"]
]
const CONTENTS = [
  "x = 1\n",
  "x = 1\r\n",
  "x = 2\n",
  "x = 1\r\ny = 2\n",
  "x\0\r\n",
  "x\0\n",
  "# $Id$\n",
  "# $Id: 1 $\n",
  ""
]
const SETTINGS = [
  ...[
    "core.ignorecase=true",
    "core.autocrlf=true",
    "core.autocrlf=input",
    "core.filemode=false",
    "core.symlinks=false"
  ],
  ...["core.splitIndex=true", "core.splitIndex=true", "index.version=4"]
]

const folder = constantFrom(...FOLDERS)
const path = tuple(folder, constantFrom(...NAMES)).map((parts) => parts.join(""))
const content = constantFrom(...CONTENTS)
const linesFrom = (lines) =>
  array(constantFrom(...lines), { minLength: 1, maxLength: 4 }).map((each) => `${each.join("\n")}\n`)
const step = (name, ...args) => tuple(FastCheck.constant(name), ...args)

const rule = oneof(
  step(
    "write",
    folder.map((each) => `${each}.gitignore`),
    linesFrom(PATTERNS)
  ),
  step("write", constantFrom(".gitignore", ".git/info/exclude", ".git/personal"), linesFrom(PATTERNS)),
  step("write", constantFrom(".gitattributes", "a/.gitattributes", ".git/info/attributes"), linesFrom(ATTRIBUTES))
)

/** A number picks one of the files that were committed. */
const edit = oneof(
  rule,
  step("write", path, content),
  step("write", nat(), content),
  step("write", nat(), content),
  step("writeAndStage", oneof(path, nat()), content),
  {
    weight: 5,
    arbitrary: tuple(
      constantFrom("remove", "chmod", "link", "toFolder", "upperCase", "untrack", "intend", "assume", "skip"),
      nat()
    )
  }
)

export const workTree = record({
  isSha256: boolean(),
  settings: subarray(SETTINGS, { maxLength: 3 }),
  rules: array(rule, { minLength: 1, maxLength: 4 }),
  files: array(tuple(path, content, boolean()), { minLength: 6, maxLength: 16 }),
  submodule: constantFrom(undefined, undefined, "clean", "edited", "untracked", "committed", "absent"),
  sparse: constantFrom(undefined, undefined, ["a"], ["--sparse-index", "gen"], ["--no-cone", "/*", "!m.py"]),
  edits: array(edit, { minLength: 3, maxLength: 10 })
})

/** An edit that the state of the tree does not allow is no edit. */
const attempt = (action) => {
  try {
    action()
  } catch {}
}

const put = (root, path, text) => {
  fs.rmSync(join(root, path), { force: true, recursive: true })
  writeFiles(root, { [path]: text })
}

const EDITS = {
  write: put,
  writeAndStage: (root, path, text) => (
    put(root, path, text),
    git(root, "--literal-pathspecs", "add", "-f", "--sparse", path)
  ),
  remove: (root, path) => fs.rmSync(join(root, path)),
  chmod: (root, path) => fs.chmodSync(join(root, path), 0o755),
  link: (root, path) => (fs.rmSync(join(root, path)), fs.symlinkSync("nowhere", join(root, path))),
  toFolder: (root, path) => (fs.rmSync(join(root, path)), put(root, `${path}/m.py`, "")),
  upperCase: (root, path) =>
    fs.renameSync(
      join(root, path),
      join(
        root,
        path.replace(/[^/]*$/, (name) => name.toUpperCase())
      )
    ),
  untrack: (root, path) => git(root, "--literal-pathspecs", "rm", "-qf", "--cached", "--sparse", path),
  intend: (root, path) => {
    // Git 2.39 writes a damaged sparse index if it has such an entry.
    git(root, "config", "--worktree", "index.sparse", "false")
    put(root, `${path}.new.py`, "x\n")
    git(root, "--literal-pathspecs", "add", "-fN", "--sparse", `${path}.new.py`)
  },
  assume: (root, path) => git(root, "update-index", "--assume-unchanged", path),
  skip: (root, path) => git(root, "update-index", "--skip-worktree", path)
}

const listed = (root, ...args) =>
  git(root, ...args, "-z")
    .split("\0")
    .filter(Boolean)

export const build = (root, { edits, files, isSha256, rules, settings, sparse, submodule }) => {
  const init = (folder) =>
    git(root, "init", "-q", "--template=", `--object-format=${isSha256 ? "sha256" : "sha1"}`, folder)
  init(".")
  const config = [...settings, "core.excludesFile=.git/personal", "core.safecrlf=false"]
  fs.appendFileSync(join(root, ".git/config"), config.map((each) => each.replace(/(\w+)\.(.*)/, "[$1]\n$2\n")).join(""))
  for (const [, path, text] of rules) put(root, path, text)
  for (const [path, text] of [["first.py", ""], ...files]) put(root, path, text)
  fs.symlinkSync("first.py", join(root, "link.py"))
  const sub = join(root, "a/sub")
  if (submodule !== undefined) {
    init("a/sub")
    writeFiles(sub, { "m.py": "x = 1\n", "gen/n.py": "", ".gitignore": "n.py\n" })
    git(sub, "add", "-A")
    git(sub, "commit", "-qm", "first")
  }
  git(root, "add", "-A")
  const forced = files.flatMap(([path, , isForced]) => (isForced ? path : []))
  git(root, "--literal-pathspecs", "add", "-f", "first.py", "link.py", ...forced, ...(submodule ? ["a/sub"] : []))
  git(root, "commit", "-qm", "first")
  if (settings.includes("core.symlinks=false")) put(root, "link.py", "first.py")
  const committed = listed(root, "ls-files").filter((path) => path !== "a/sub")

  if (submodule === "edited" || submodule === "committed") put(sub, "m.py", "x = 2\n")
  if (submodule === "untracked") put(sub, "k.tmp.py", "")
  if (submodule === "committed") git(sub, "commit", "-qam", "second")
  if (submodule === "absent") for (const name of fs.readdirSync(sub)) fs.rmSync(join(sub, name), { recursive: true })
  // An index cannot be both split and sparse. Later versions of git refuse that, and 2.39 damages it.
  const isPossible = (option) => option !== "--sparse-index" || !settings.includes("core.splitIndex=true")
  if (sparse !== undefined) git(root, "sparse-checkout", "set", ...sparse.filter(isPossible))
  for (const [name, target, text] of edits) {
    attempt(() => EDITS[name](root, typeof target === "number" ? committed[target % committed.length] : target, text))
  }
  // Git looks again at a file that is no older than the index, to the second. So with new attributes, time would decide.
  if (edits.some(([, target]) => /attributes/.test(target)) || committed.some((path) => /attributes/.test(path))) {
    for (const path of committed) attempt(() => fs.lutimesSync(join(root, path), 1, 1))
  }
}

const isSet = (root, setting) => fs.readFileSync(join(root, ".git/config"), "utf8").includes(setting)
const isRepository = (folder) => fs.existsSync(join(folder, ".git"))
const within = (path, inner) => inner.map((each) => each.replace(/^(\w+ )?/, `$1${path}/`))

/** The tracked files and the untracked ones that are not ignored, where they are on disk and no links. */
export const filesByGit = (root) => {
  const links = listed(root, "ls-files", "--stage").flatMap((line) => /^120000 .*?\t(.*)/.exec(line)?.[1] ?? [])
  const hasNoLinks = isSet(root, "symlinks=false")
  const paths = listed(root, "ls-files", "--cached", "--others", "--exclude-standard")
  // Where git ignores case, it lists a file under the spelling that was added.
  const onDisk = isSet(root, "ignorecase=true") ? fs.readdirSync(root, { recursive: true }) : []
  const spellings = (path) => [path, ...onDisk.filter((each) => each.toLowerCase() === path.toLowerCase())]
  return [...new Set(paths.flatMap(spellings))].flatMap((path) => {
    if (isRepository(join(root, path))) return filesByGit(join(root, path)).map((inner) => `${path}/${inner}`)
    let isFile = false
    attempt(() => (isFile = fs.lstatSync(join(root, path)).isFile()))
    return isFile && !(hasNoLinks && links.flatMap(spellings).includes(path)) ? path : []
  })
}

const entryOnDisk = (root, path) => {
  const stats = fs.lstatSync(join(root, path))
  if (stats.isSymbolicLink()) {
    fs.writeFileSync(join(root, ".git/target"), fs.readlinkSync(join(root, path)))
    return `120000 ${git(root, "hash-object", "--no-filters", ".git/target")}`
  }
  const isExecutable = stats.mode & 0o100 && !isSet(root, "filemode=false")
  return `${isExecutable ? 100755 : 100644} ${git(root, "hash-object", path)}`
}

const TYPES = { A: "added", D: "deleted", M: "modified", T: "modified" }

/**
 * The paths of `git status`, each with the sum of its staged and unstaged change, which `git diff` gives. That may be
 * nothing, as for an edit that was staged and then undone on disk.
 */
export const changesByGit = (root, base = "HEAD") => {
  // Git 2.39 aborts in some comparisons with a sparse index.
  if (fs.existsSync(join(root, ".git/config.worktree"))) git(root, "config", "--worktree", "index.sparse", "false")
  const status = listed(root, "status", "--porcelain=v2", "--untracked-files=all", "--no-renames")
  const untracked = status.flatMap((line) => (line.startsWith("? ") ? line.slice(2) : []))
  const fields = listed(root, "diff", base, "--name-status", "--no-renames", "--ignore-submodules=none")
  const changes = new Map(fields.flatMap((field, at) => (at % 2 === 0 ? [[fields[at + 1], TYPES[field]]] : [])))
  if (base === "HEAD")
    for (const path of changes.keys()) if (!status.some((line) => line.endsWith(` ${path}`))) changes.delete(path)
  // `git diff` takes a file that is only untracked for a deleted one.
  for (const path of untracked) {
    const old = changes.get(path) === "deleted" && git(root, "--literal-pathspecs", "ls-tree", base, path).split(/\s/)
    if (!old) changes.set(path, "added")
    else if (`${old[0]} ${old[2]}` === entryOnDisk(root, path)) changes.delete(path)
    else changes.set(path, "modified")
  }
  return [...changes].flatMap(([path, type]) => [
    `${type} ${path}`,
    ...(isRepository(join(root, path))
      ? within(path, changesByGit(join(root, path), git(root, "rev-parse", `${base}:${path}`)))
      : [])
  ])
}
