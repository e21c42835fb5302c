// The places that spell a name and are not proven to use it: unresolved sites, look-alikes, and plain text.
import * as Array from "effect/Array"
import * as Effect from "effect/Effect"
import { GraphStore } from "../store/GraphStore.js"
import { isConstructor, isSpecialMethod } from "./entryPoints.js"
import { type LookAlike, lookAlikesOf } from "./lookAlikes.js"
import {
  type CodeNode,
  definitionsAround,
  describeNodes,
  inFileOrder,
  moduleNameOf,
  roleOf,
  type SourcePath
} from "./nodes.js"
import { isJava } from "./overloads.js"
import { selectForNodes, selectForStrings } from "./queries.js"
import { isScript, languageOf, type Reach } from "./reach.js"
import { type ProvenSite, sitesIn, type UnresolvedSite } from "./sites.js"
import { lineReader } from "./sourceText.js"
import { type IndexedFile, mentionsIn, type TextIndex, wholeWordSearch } from "./textMentions.js"

/** A place that spells a name, and that may or may not use the definition of that name. */
export interface Mention extends SourcePath {
  readonly line: number
  /** How an unresolved name is used there, or else why no resolver saw it. */
  readonly kind: LookAlike["kind"] | "string" | "template" | "unparsed" | "word"
  /** The definition or module around it; none in a file that was skipped. */
  readonly user: CodeNode | undefined
  /** None if the file cannot be read from here. */
  readonly text: string | undefined
}

export interface Mentions {
  readonly name: string
  /** Those in the definition's language first. Then the project's own code, examples and tests, in each the files that provably use it first. */
  readonly places: ReadonlyArray<Mention>
  /** How many there are, listed or not. */
  readonly total: number
}

export interface Sites {
  readonly proven: ReadonlyArray<ProvenSite>
  readonly unresolved: ReadonlyArray<UnresolvedSite>
}

export interface MentionSearch {
  readonly names: ReadonlyArray<string>
  /** The sites of those names, and of the definitions that have them. */
  readonly sites: Sites
  /** The definitions that the answer covers. Their own lines are not mentions. */
  readonly definitions: ReadonlyArray<CodeNode>
  /** Those of them for which no use was found. */
  readonly unused: ReadonlyArray<CodeNode>
  /** What the question is about. Before one of these is left with no use and no mention, every line is searched for it. */
  readonly subjects?: ReadonlyArray<CodeNode>
  /** Names for which more than a sample of places is wanted. */
  readonly inDetail?: { readonly names: ReadonlyArray<string>; readonly places: number }
  /** Those of the names to look for in strings and unparsed files too. Strings spell common words too often to try all. */
  readonly namesInText: ReadonlyArray<string>
  /** Names that no longer have a definition, each with the file that had it. There every line is searched. */
  readonly removed?: ReadonlyArray<{ readonly name: string; readonly file: string }>
  readonly isWanted?: (file: SourcePath) => boolean
}

/** The name that a use spells: for a constructor, its class's; for a default export with no name, most often its file's. */
export const spellingOf = (node: CodeNode): string => {
  if (node.label === "default" && isScript(node.file)) return moduleNameOf(node.relativePath) ?? node.name
  return isConstructor(node) ? (node.label.split(".").at(-2) ?? node.name) : node.name
}

interface Found extends Pick<Mention, "line" | "kind"> {
  readonly name: string
  readonly file: SourcePath & { readonly module: string | undefined }
  readonly user?: string
  readonly isFarFetched?: boolean
}

const isText = ({ kind }: Found) => kind === "string" || kind === "template" || kind === "unparsed" || kind === "word"

/** A common name has far more places than a reply shows. Those of another language are the least likely. */
const likeliestFirst = ({ byModule }: TextIndex, { definitions, sites }: MentionSearch) => {
  const homes = definitions.map(({ file }) => file)
  const languages = new Set(homes.map(languageOf))
  const users = new Set([...homes, ...sites.proven.map(({ module }) => byModule.get(module)?.file)])
  const isForeign = ({ file }: Found) => !languages.has(languageOf(file.file))
  return (a: Found, b: Found): number =>
    Number(isForeign(a)) - Number(isForeign(b)) ||
    roleOf(a.file) - roleOf(b.file) ||
    Number(a.kind === "same shape") - Number(b.kind === "same shape") ||
    Number(isText(a)) - Number(isText(b)) ||
    Number(users.has(b.file.file)) - Number(users.has(a.file.file)) ||
    Number(a.isFarFetched ?? false) - Number(b.isFarFetched ?? false) ||
    inFileOrder(a.file, b.file) ||
    a.line - b.line ||
    Number(b.kind === "write") - Number(a.kind === "write")
}

const described = ({ byModule }: TextIndex, found: ReadonlyArray<Found>) =>
  Effect.gen(function* () {
    const around = yield* definitionsAround(found.flatMap(({ file, user }) => (user ? [] : (file.module ?? []))))
    const userOf = ({ file, line, user }: Found) => user ?? around(file.module ?? "", line)[0]?.iri ?? file.module ?? ""
    const users = yield* describeNodes(found.map(userOf), byModule)
    const textAt = yield* lineReader
    return (each: Found): Mention => {
      const { file, isTest, relativePath } = each.file
      return {
        file,
        relativePath,
        isTest,
        line: each.line,
        kind: each.kind,
        user: users.get(userOf(each)),
        text: textAt(file, each.line)
      }
    }
  })

const unresolvedIn = ({ byModule }: TextIndex, unresolved: Sites["unresolved"]) =>
  unresolved.flatMap((site): ReadonlyArray<Found> => {
    const file = byModule.get(site.module)
    return file === undefined ? [] : [{ ...site, file, user: site.kind === "call" ? site.caller : site.user }]
  })

const keyOf = (name: string | undefined, file: string | undefined, line: number): string => `${name} ${file}:${line}`

/** A name in the text is explained where its line declares or provably uses it, as a quoted annotation does. */
const unexplainedIn = (index: TextIndex, { definitions, namesInText, sites }: MentionSearch) => {
  const spellings = new Map(definitions.map((node) => [node.iri, spellingOf(node)]))
  const explained = new Set([
    ...definitions.map(({ file, name, startLine }) => keyOf(name, file, startLine)),
    ...sites.proven.map(({ line, module, target }) =>
      keyOf(spellings.get(target), index.byModule.get(module)?.file, line)
    )
  ])
  return mentionsIn(index, new Set(namesInText))
    .filter(({ file, line, name }) => !explained.has(keyOf(name, file.file, line)))
    .map((each): Found => ({
      ...each,
      kind: each.file.isTemplate ? "template" : each.file.isFullyParsed ? "string" : "unparsed"
    }))
}

/** A line that provably uses a definition is no doubt about it, whatever else it may concern. */
const lookAlikesIn = ({ byModule }: TextIndex, { definitions, sites, subjects = [], unused }: MentionSearch) =>
  Effect.map(lookAlikesOf(subjects, definitions, unused), (places) => {
    const names = new Map(definitions.map(({ iri, name }) => [iri, name]))
    const named = places.length === 0 ? [] : sites.proven.filter(({ isIndirect }) => !isIndirect)
    const proven = new Set(named.map(({ line, module, target }) => keyOf(names.get(target), module, line)))
    return places.flatMap((place): ReadonlyArray<Found> => {
      const file = byModule.get(place.module)
      return file === undefined || proven.has(keyOf(place.name, place.module, place.line)) ? [] : [{ ...place, file }]
    })
  })

/** Except in Java, a bare name cannot mean a method or a field, so such a place is no doubt about one. */
const namesOfMembersAlone = (definitions: ReadonlyArray<CodeNode>) =>
  Effect.map(
    selectForNodes<"method">(
      definitions.flatMap((node) => (isConstructor(node) ? [] : node.iri)),
      (rows) =>
        `SELECT ?method { VALUES ?method ${rows} ?type code:hasFunction ?method FILTER NOT EXISTS { ?type a code:Module } }`
    ),
    (rows) => {
      const [methods, names] = [new Set(rows.map(({ method }) => method)), new Set(definitions.map(spellingOf))]
      for (const node of definitions)
        if (isJava(node.file) || (node.kind !== "Field" && !methods.has(node.iri))) names.delete(spellingOf(node))
      return names
    }
  )

/** Code that no extractor understood, such as the body of another crate's macro, has no sites at all. */
const unexplainedWords = (files: ReadonlyArray<IndexedFile>, names: ReadonlyArray<string>) =>
  Effect.gen(function* () {
    const words = yield* wholeWordSearch(files, names)
    const namesakes = yield* selectForStrings<"name" | "node" | "module" | "line">(
      words.map(({ name }) => name),
      (rows) =>
        `SELECT * { VALUES ?name ${rows} ?node code:name ?name ; code:definedIn ?module ; code:startLine ?line }`
    )
    const nameOf = new Map(namesakes.map(({ name, node }) => [node, name]))
    const uses = yield* sitesIn(
      yield* GraphStore,
      words.flatMap(({ file }) => file.module ?? []),
      nameOf.keys()
    )
    const explained = new Set([
      ...namesakes.map(({ line, module, name }) => keyOf(name, module, Number(line))),
      ...uses.map(({ line, module, target }) => keyOf(nameOf.get(target), module, line))
    ])
    return words
      .filter(({ file, line, name }) => !explained.has(keyOf(name, file.module, line)))
      .map((each): Found => ({ ...each, kind: "word" }))
  })

/** A resolver may take a bare name that nothing defines for a built-in, and then keeps no site of it. */
const wordsLeftBehind = ({ files }: TextIndex, { removed = [] }: MentionSearch) =>
  Effect.map(
    Effect.forEach(Object.entries(Array.groupBy(removed, ({ file }) => file)), ([path, gone]) =>
      unexplainedWords(
        files.filter(({ file }) => file === path),
        gone.map(({ name }) => name)
      )
    ),
    Array.flatten
  )

const [SAMPLED_NAMES, PLACES_IN_SAMPLE] = [6, 2]

export const mentionsOf = (index: TextIndex, search: MentionSearch, { hasFile }: Reach) =>
  Effect.gen(function* () {
    const { isWanted = () => true, inDetail, names, sites } = search
    const members = yield* namesOfMembersAlone(
      sites.unresolved.every(({ isMember }) => isMember) ? [] : search.definitions
    )
    const unresolved = sites.unresolved.filter(({ isMember, name }) => isMember || !members.has(name))
    // A method of an object literal is also a write of that key, which is no use of it.
    const declared = new Set(search.definitions.map(({ file, name, startLine }) => keyOf(name, file, startLine)))
    const isDoubt = ({ file, kind, line, name }: Found) =>
      hasFile(file.file) && !(kind === "write" && declared.has(keyOf(name, file.file, line)))
    const found = [...unresolvedIn(index, unresolved), ...unexplainedIn(index, search)].filter(isDoubt)
    const lookAlikes = (yield* lookAlikesIn(index, search)).filter(isDoubt)
    const unaccounted = (search.subjects ?? [])
      .filter(
        (node) =>
          search.unused.includes(node) &&
          node.kind !== "Module" &&
          node.kind !== "Route" &&
          !isConstructor(node) &&
          !isSpecialMethod(node)
      )
      .flatMap(({ name }) => (found.some((each) => each.name === name) ? [] : name))
    const inReach = unaccounted.length === 0 ? [] : index.files.filter(({ file }) => hasFile(file))
    const words = [...(yield* unexplainedWords(inReach, unaccounted)), ...(yield* wordsLeftBehind(index, search))]
    const [byName, lines] = [new Map(names.map((name): [string, Array<Found>] => [name, []])), new Set<string>()]
    for (const each of [...found, ...lookAlikes, ...words]
      .filter(({ file }) => isWanted(file))
      .sort(likeliestFirst(index, search))) {
      if (lines.size < lines.add(keyOf(each.name, each.file.file, each.line)).size) byName.get(each.name)?.push(each)
    }
    let samples = SAMPLED_NAMES
    const mentioned = [...byName]
      // Every tuple has a field `0`.
      .filter(([name, all]) => all.length > 0 && (!/^\d+$/.test(name) || inDetail?.names.includes(name)))
      .sort(([, a], [, b]) => roleOf(a[0]!.file) - roleOf(b[0]!.file))
      .map(([name, all]) => {
        const most = inDetail?.names.includes(name) ? inDetail.places : samples-- > 0 ? PLACES_IN_SAMPLE : 0
        return { name, places: all.slice(0, most), total: all.length }
      })
    const describe = yield* described(
      index,
      mentioned.flatMap(({ places }) => places)
    )
    return mentioned.map((each): Mentions => ({ ...each, places: each.places.map(describe) }))
  })
