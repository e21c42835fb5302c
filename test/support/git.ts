import * as Effect from "effect/Effect"
import { execFileSync } from "node:child_process"
import { folderWith, writeFiles } from "./files.js"

let clock = 1_700_000_000

export const git = (cwd, ...args) => {
  const date = `${(clock += 60)} +0530`
  const who = {
    GIT_COMMITTER_NAME: "Committer",
    GIT_COMMITTER_EMAIL: "committer@example.org",
    GIT_AUTHOR_NAME: "Author",
    GIT_AUTHOR_EMAIL: "author@example.org"
  }
  const env = {
    ...process.env,
    ...who,
    GIT_CONFIG_GLOBAL: "/dev/null",
    // A fetch would leave a repack running, which writes to the folder while it is being removed.
    GIT_CONFIG_PARAMETERS: "'maintenance.auto=false'",
    GIT_AUTHOR_DATE: date,
    GIT_COMMITTER_DATE: date
  }
  return execFileSync("git", args, { cwd, env, encoding: "utf8", stdio: "pipe" }).trim()
}

/** Writes files, commits everything, and gives the hash. */
export const commit = (root, message, files = {}, author = "Author") => {
  writeFiles(root, files)
  git(root, "add", "-A")
  git(root, "commit", "--allow-empty", "-qm", message, `--author=${author} <author@example.org>`)
  return git(root, "rev-parse", "HEAD")
}

export const repository = Effect.tap(folderWith(), (root) => git(root, "init", "-qb", "main"))
