// Joins the names and addresses that one person has committed under. See gitmailmap(5).

import * as Effect from "effect/Effect"
import { lstatSync } from "node:fs"
import { join } from "node:path"
import type { GitError } from "../../../schemas/errors.js"
import { bytesOf, linesIn } from "../../files/repository/location.js"
import { reading, type Repository } from "../../files/repository/Repository.js"
import { filesOf } from "../../files/repository/trees.js"
import { decodeFile } from "../../files/text.js"
import { revisionsOf } from "./revisions.js"

export interface Person {
  readonly name: string
  readonly email: string
}

/** Gives the proper name and address for those in a commit. */
export type Mailmap = (committed: Person) => Person

/** A proper name and address, then perhaps the name and address that they replace. */
const LINE = /^(?!#)([^<]*)<([^>]+)>(?:([^<]*)<([^>]*)>)?/

const keyOf = (email: string, name = ""): string => `${email}>${name}`.toLowerCase()

const mailmapIn = (lines: ReadonlyArray<string>): Mailmap => {
  const proper = new Map<string, Partial<Person>>()
  for (const line of lines) {
    const [, name = "", email, oldName = "", oldEmail] = LINE.exec(line) ?? []
    if (email === undefined) continue
    const key = keyOf(oldEmail ?? email, oldName.trim())
    proper.set(key, {
      ...(oldName.trim() === "" && proper.get(key)),
      ...(name.trim() !== "" && { name: name.trim() }),
      ...(oldEmail !== undefined && { email })
    })
  }
  return ({ email, name }) => ({ name, email, ...(proper.get(keyOf(email, name)) ?? proper.get(keyOf(email))) })
}

/** A file that is named as in `HEAD:.mailmap`. Git passes over one that is not there. */
const committedBytes = (repository: Repository, name: string): Effect.Effect<Buffer> => {
  const { objects } = repository
  const [revision = "", path] = name.split(":")
  return Effect.flatMap(revisionsOf(repository).resolve(revision), (commit) =>
    reading(repository, () => {
      const file = filesOf(objects, commit?.tree).find((each) => each.path === path)
      return file === undefined ? Buffer.alloc(0) : objects.read(file.id, "blob")
    })
  ).pipe(Effect.orElseSucceed(() => Buffer.alloc(0)))
}

/** The files that git reads, the one with the last word last. */
const mailmapFiles = (repository: Repository) =>
  Effect.gen(function* () {
    const { config, isBare, root } = repository
    const usual = join(root, ".mailmap")
    const isUsual = !isBare && (yield* reading(repository, () => lstatSync(usual, { throwIfNoEntry: false })?.isFile()))
    const blob = config.get("mailmap.blob") ?? (isBare ? "HEAD:.mailmap" : undefined)
    const named = config.file("mailmap.file")
    return [
      ...(isUsual ? [{ name: ".mailmap", bytes: bytesOf(usual) }] : []),
      ...(blob === undefined ? [] : [{ name: blob, bytes: yield* committedBytes(repository, blob) }]),
      ...(named === undefined ? [] : [{ name: named, bytes: bytesOf(named) }])
    ]
  })

export const readMailmap = (repository: Repository): Effect.Effect<Mailmap, GitError> =>
  Effect.map(mailmapFiles(repository), (files) => mailmapIn(files.flatMap(({ bytes }) => linesIn(bytes))))

/** Why the names that `readMailmap` gives may not be those that were written. */
export const mailmapWarnings = (repository: Repository): Effect.Effect<ReadonlyArray<string>, GitError> =>
  Effect.map(mailmapFiles(repository), (files) =>
    files.flatMap(({ bytes, name }) => {
      const { warning } = decodeFile(bytes)
      return warning === undefined ? [] : `${name}: ${warning}.`
    })
  )
