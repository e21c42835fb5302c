// Joins the names and addresses that one person has committed under. See gitmailmap(5).

import * as Effect from "effect/Effect"
import { lstatSync } from "node:fs"
import { join } from "node:path"
import type { GitError } from "../../../schemas/errors.js"
import { linesOf } from "../../files/repository/location.js"
import { reading, type Repository } from "../../files/repository/Repository.js"
import { filesOf } from "../../files/repository/trees.js"
import { decodeLines } from "../../files/text.js"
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

/** The lines of a file that is named as in `HEAD:.mailmap`. Git passes over one that is not there. */
const committedLines = (repository: Repository, name: string): Effect.Effect<ReadonlyArray<string>> => {
  const { objects } = repository
  const [revision = "", path] = name.split(":")
  return Effect.flatMap(revisionsOf(repository).resolve(revision), (commit) =>
    reading(repository, () => {
      const file = filesOf(objects, commit?.tree).find((each) => each.path === path)
      return file === undefined ? [] : decodeLines(objects.read(file.id, "blob")).split("\n")
    })
  ).pipe(Effect.orElseSucceed(() => []))
}

export const readMailmap = (repository: Repository): Effect.Effect<Mailmap, GitError> =>
  Effect.gen(function* () {
    const { config, isBare, root } = repository
    const usual = join(root, ".mailmap")
    const isUsual = !isBare && (yield* reading(repository, () => lstatSync(usual, { throwIfNoEntry: false })?.isFile()))
    const blob = config.get("mailmap.blob") ?? (isBare ? "HEAD:.mailmap" : undefined)
    const named = config.file("mailmap.file")
    return mailmapIn([
      ...(isUsual ? linesOf(usual) : []),
      ...(blob === undefined ? [] : yield* committedLines(repository, blob)),
      ...(named === undefined ? [] : linesOf(named))
    ])
  })
