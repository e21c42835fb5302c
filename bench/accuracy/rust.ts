import { execFileSync } from "node:child_process"
import type { Location, Oracle } from "./Oracle.js"
import { calls } from "./rust/calls.js"
import { sourcesOf } from "./rust/compiler.js"
import { references } from "./rust/references.js"

const KINDS = new Set(["function", "method", "struct", "enum", "interface", "typedef", "macro", "variable", "constant"])

const ctags = (root: string, paths: ReadonlyArray<string>): Array<Location & { kind: string }> =>
  execFileSync("ctags", ["--output-format=json", "--fields=+n", "--sort=no", "-L", "-", "-f", "-"], {
    cwd: root,
    input: paths.join("\n"),
    encoding: "utf8",
    maxBuffer: 2 ** 30
  })
    .split("\n")
    .flatMap((line) => (line ? JSON.parse(line) : []))

export const oracle: Oracle = {
  definitions: (root, paths) => ctags(root, paths).filter(({ kind, name }) => KINDS.has(kind) && name !== "_"),
  calls: (root, paths) => calls(root, sourcesOf(root, paths)),
  references: (root, paths) => references(root, sourcesOf(root, paths))
}
