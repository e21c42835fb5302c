import type { Part } from "../../../schemas/source.js"
import type { Iri } from "../../../schemas/terms.js"
import { Triples } from "../../../schemas/Triples.js"
import { digest } from "../../files/digest.js"
import { type Change, pathOf, typeOf } from "../../files/repository/trees.js"
import { encodeDiff, type Entry } from "../history/log.js"
import { dateTimeOf } from "../repository/commits.js"
import { changeIri, commitIri, type Abbreviations, SHORT_HASH } from "./identifiers.js"

// A commit is stored as two parts, so that reloading code rewrites only its links. Two clones may state the same ones.
export const commitKey = (hash: string): string => `commit/${hash}`
export const linksKey = (hash: string): string => `links/${hash}`

const partOf = (key: string, written: Triples, attachment: string): Part => {
  const triples = written.toString()
  return { key, digest: digest(triples, attachment), triples, attachment }
}

const abbreviationIn = (abbreviations: Abbreviations, hash: string): string => abbreviations.get(hash) ?? hash

export const commitPart = (entry: Entry, abbreviations: Abbreviations, root: string): Part => {
  const { author, committer, hash, parents } = entry
  const abbreviation = abbreviationIn(abbreviations, hash)
  const commit = commitIri(abbreviation)
  const triples = new Triples()
    .type(commit, "code:Commit")
    .text(commit, "code:commitHash", hash)
    .text(commit, "code:shortHash", hash.slice(0, SHORT_HASH))
    .text(commit, "code:authorName", author.name)
    .text(commit, "code:authorEmail", author.email)
    .dateTime(commit, "code:authorDate", dateTimeOf(author))
    .text(commit, "code:committerName", committer.name)
    .text(commit, "code:committerEmail", committer.email)
    .dateTime(commit, "code:commitDate", dateTimeOf(committer))
    .text(commit, "code:message", entry.message)
    .text(commit, "code:inRepository", root)
    .flag(commit, "code:isMerge", parents.length > 1)
    .flag(commit, "code:isShallowBoundary", entry.isShallowBoundary)
  for (const parent of new Set(parents))
    triples.link(commit, "code:parentCommit", commitIri(abbreviationIn(abbreviations, parent)))
  for (const change of entry.changes) {
    const node = changeIri(abbreviation, pathOf(change))
    const type = typeOf(change)
    triples
      .link(commit, "code:hasChange", node)
      .type(node, "code:FileChange")
      .text(node, "code:changeType", type)
      .text(node, "code:filePath", pathOf(change))
      .text(node, "code:oldFilePath", type === "renamed" ? change.before?.path : undefined)
  }
  return partOf(commitKey(hash), triples, encodeDiff(entry))
}

export interface Links {
  readonly projects: ReadonlyArray<Iri>
  readonly moduleOf: (change: Change) => Iri | undefined
  readonly functions: ReadonlyArray<Iri>
  /** What parsing the commit's files showed, to be kept with it. */
  readonly attachment: string
}

export const linksPart = ({ changes, hash }: Entry, abbreviations: Abbreviations, links: Links): Part => {
  const abbreviation = abbreviationIn(abbreviations, hash)
  const commit = commitIri(abbreviation)
  const triples = new Triples()
  for (const project of links.projects) triples.link(project, "code:hasCommit", commit)
  for (const change of changes) {
    const module = links.moduleOf(change)
    if (module !== undefined) triples.link(changeIri(abbreviation, pathOf(change)), "code:affectsModule", module)
  }
  for (const changed of new Set(links.functions)) triples.link(commit, "code:changesFunction", changed)
  return partOf(linksKey(hash), triples, links.attachment)
}
