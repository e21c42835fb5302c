import * as Effect from "effect/Effect"
import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs"
import { tmpdir } from "node:os"
import { dirname, join } from "node:path"

/** Splits a fixture at its `//- path` lines. Each file loses the indent of its marker. */
export const splitFixture = (fixture: string) => {
  const [, ...pieces] = fixture.split(/^( *)\/\/- (.+)\n/m)
  const files: Record<string, string> = {}
  for (let at = 0; at < pieces.length; at += 3) {
    files[pieces[at + 1]] = pieces[at + 2].replace(new RegExp(`^ {0,${pieces[at].length}}`, "gm"), "")
  }
  return files
}

export type Files = string | Record<string, string | Uint8Array>

export const writeFiles = (root: string, files: Files) => {
  for (const [path, content] of Object.entries(typeof files === "string" ? splitFixture(files) : files)) {
    mkdirSync(dirname(join(root, path)), { recursive: true })
    writeFileSync(join(root, path), content)
  }
}

/** A real folder that holds `files` until the scope closes. */
export const folderWith = (files: Files = {}, name = "project") =>
  Effect.acquireRelease(
    Effect.sync(() => realpathSync(mkdtempSync(join(tmpdir(), "oxigraph-mcp-")))),
    (parent) => Effect.sync(() => rmSync(parent, { recursive: true, force: true }))
  ).pipe(
    Effect.map((parent) => {
      const root = join(parent, name)
      mkdirSync(root)
      writeFiles(root, files)
      return root
    })
  )
