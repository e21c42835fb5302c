// Runs rustc on a copy of a library crate, with its dependencies from Debian's registry.
import { spawnSync } from "node:child_process"
import { cpSync, existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs"
import { tmpdir } from "node:os"
import { join } from "node:path"
import { readToml, tableAt } from "../../../layers/code/discovery/manifest.js"
import { digest } from "../../../layers/files/digest.js"
import { scratch } from "../../support/scratch.js"

const CACHE = join(tmpdir(), "oxigraph-mcp-rustc")
const DEBIAN = `
[source.crates-io]
replace-with = "debian"
[source.debian]
directory = "/usr/share/cargo/registry"`

/** The flag for a run whose errors are what is wanted. */
export const EXPECT_ERRORS = "--cfg=expect_errors"

/** Source texts by their path from the crate's folder. */
export type Sources = ReadonlyMap<string, string>

export const sourcesOf = (root: string, paths: ReadonlyArray<string>): Sources =>
  new Map(paths.map((path) => [path, readFileSync(join(root, path), "utf8")]))

/** The crate is built as a dependency, so that it needs none of its own for tests or for features that are off. */
const run = (root: string, sources: Sources, cargoFlags: Array<string>, rustcFlags: Array<string>): string => {
  const manifest = readToml("Cargo.toml", readFileSync(join(root, "Cargo.toml"), "utf8"))
  const { name, version } = tableAt(manifest, "package")
  const features = JSON.stringify(["full"].filter((feature) => feature in tableAt(manifest, "features")))
  const [copy, user] = [scratch(), scratch()]
  cpSync(root, copy, { recursive: true })
  for (const [path, text] of sources) writeFileSync(join(copy, path), text)
  writeFileSync(join(user, "lib.rs"), "")
  writeFileSync(join(user, "debian.toml"), DEBIAN)
  writeFileSync(
    join(user, "Cargo.toml"),
    `package = { name = "user", version = "0.0.0", edition = "2021" }
     lib = { path = "lib.rs" }
     dependencies = { ${name} = { path = ${JSON.stringify(copy)}, features = ${features} } }`
  )
  const { error, status, stderr, stdout } = spawnSync(
    "cargo",
    ["rustc", "--offline", "--config=debian.toml", "--lib", "--profile=check", `--package=${name}@${version}`]
      .concat(cargoFlags, "--", "--cap-lints=allow", `--remap-path-prefix=${copy}/=`)
      .concat(rustcFlags),
    {
      cwd: user,
      encoding: "utf8",
      maxBuffer: 2 ** 29,
      env: { ...process.env, RUSTC_BOOTSTRAP: "1", CARGO_TARGET_DIR: join(CACHE, "target"), CARGO_INCREMENTAL: "0" }
    }
  )
  if (status === 0 || (rustcFlags.includes(EXPECT_ERRORS) && stdout)) return stdout
  const errors = stdout?.split("\n").filter((line) => line.includes('"level":"error"')) ?? []
  const rendered = errors.map((line) => JSON.parse(line).message.rendered).join("")
  throw new Error(`${root} does not compile: ${error ?? ""}${(rendered + stderr).slice(0, 4000)}`)
}

/** What cargo prints. It is kept on disk, since the same input gives the same output. */
export const compile = (root: string, sources: Sources, cargoFlags: Array<string>, rustcFlags: Array<string>) => {
  const cached = join(CACHE, digest(root, ...cargoFlags, ...rustcFlags, ...sources.values()))
  mkdirSync(CACHE, { recursive: true })
  if (!existsSync(cached)) writeFileSync(cached, run(root, sources, cargoFlags, rustcFlags))
  return readFileSync(cached, "utf8")
}

/** The crate as one text, with its macros expanded and without what `#[cfg]` turns off. */
export const expanded = (root: string, sources: Sources): string => compile(root, sources, [], ["-Zunpretty=expanded"])
