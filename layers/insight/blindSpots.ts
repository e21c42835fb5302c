// The one rule for every answer about uses: before it ends, it looks where a use could be that the graph does not show.
import * as Array from "effect/Array"
import * as Effect from "effect/Effect"
import type { SourceRecord } from "../../schemas/source.js"
import { stateOf } from "../code/loading/state.js"
import { GraphStore } from "../store/GraphStore.js"
import { type EntryPoint, entryPointsAmong, isConstructor, isSpecialMethod } from "./entryPoints.js"
import { type HttpBlindSpots, httpBlindSpots } from "./http/blindSpots.js"
import { type LookAlike, lookAlikesOf } from "./lookAlikes.js"
import {
  type CodeNode,
  definitionsAround,
  describeNodes,
  inFileOrder,
  inSourceOrder,
  moduleNameOf,
  roleOf,
  type SourcePath
} from "./nodes.js"
import { isJava } from "./overloads.js"
import { selectForNodes, selectForStrings } from "./queries.js"
import { isScript, languageOf, type Reach, reachOf } from "./reach.js"
import { type ProvenSite, sitesIn, type UnresolvedSite } from "./sites.js"
import { lineReader } from "./sourceText.js"
import { codeRoots, type IndexedFile, mentionsIn, type TextIndex, textIndex, wholeWordSearch } from "./textMentions.js"
import { type Twins, twinsOf } from "./twins.js"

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

export interface BlindSpots {
  /** For each name that is mentioned, those that only tests mention last. Where they are many, the last have only a total. */
  readonly mentions: ReadonlyArray<Mentions>
  readonly entryPoints: ReadonlyArray<EntryPoint>
  /** Where the subject has no proven use and no mention: what may call it all the same, as `getattr` does. */
  readonly likelyCallers: ReadonlyArray<CodeNode>
  /** For what the question is about, the definitions that may have been given its uses. */
  readonly twins: ReadonlyArray<Twins>
  /** How many source files of each extension no loader read. */
  readonly unread: Readonly<Record<string, number>>
  /** How many files were skipped or are loaded, and could not be searched from here. */
  readonly unsearched: number
  readonly http: HttpBlindSpots
}

export interface Sites {
  readonly proven: ReadonlyArray<ProvenSite>
  readonly unresolved: ReadonlyArray<UnresolvedSite>
}

export interface BlindSpotSearch {
  readonly names: ReadonlyArray<string>
  /** The sites of those names, and of the definitions that have them. */
  readonly sites: Sites
  /** The definitions that the answer covers. Their own lines are not mentions. */
  readonly definitions: ReadonlyArray<CodeNode>
  /** Those of them for which no use was found. */
  readonly unused: ReadonlyArray<CodeNode>
  /** What the question is about. Before one of these is left with no use and no mention, every line is searched for it. */
  readonly subjects?: ReadonlyArray<CodeNode>
  /** The twins that the answer takes together. */
  readonly together?: ReadonlyArray<CodeNode>
  /** Names for which more than a sample of places is wanted. */
  readonly inDetail?: { readonly names: ReadonlyArray<string>; readonly places: number }
  /** Those of the names to look for in strings and unparsed files too. Strings spell common words too often to try all. */
  readonly namesInText: ReadonlyArray<string>
  /** Names that no longer have a definition, each with the file that had it. There every line is searched. */
  readonly removed?: ReadonlyArray<{ readonly name: string; readonly file: string }>
  /** The functions whose own requests the answer follows. */
  readonly senders?: ReadonlyArray<string>
  /** Set by an answer that does not follow `code:mayCall` itself. */
  readonly wantsLikelyCallers?: boolean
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
const likeliestFirst = ({ byModule }: TextIndex, { definitions, sites }: BlindSpotSearch) => {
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
const unexplainedIn = (index: TextIndex, { definitions, namesInText, sites }: BlindSpotSearch) => {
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
const lookAlikesIn = ({ byModule }: TextIndex, { definitions, sites, subjects = [], unused }: BlindSpotSearch) =>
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
const wordsLeftBehind = ({ files }: TextIndex, { removed = [] }: BlindSpotSearch) =>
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

const mentionsOf = (index: TextIndex, search: BlindSpotSearch, { hasFile }: Reach) =>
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

const likelyCallersOf = (nodes: ReadonlyArray<CodeNode>) =>
  selectForNodes<"caller">(
    nodes.map(({ iri }) => iri),
    (rows) => `SELECT ?caller { VALUES ?node ${rows} ?caller code:mayCall ?node }`
  ).pipe(
    Effect.flatMap((rows) => describeNodes(rows.map(({ caller }) => caller))),
    Effect.map((callers) => [...callers.values()].sort(inSourceOrder))
  )

export const unreadIn = (roots: ReadonlyArray<SourceRecord>): BlindSpots["unread"] => {
  const unread: Record<string, number> = {}
  for (const [extension, count] of roots.flatMap((root) => Object.entries(stateOf(root)?.unread ?? {})))
    unread[extension] = (unread[extension] ?? 0) + count
  return unread
}

const templatesLeftOut = (roots: ReadonlyArray<SourceRecord>): number =>
  roots.map(stateOf).reduce((sum, state) => sum + (state?.templateCount ?? 0) - (state?.templates?.length ?? 0), 0)

export const blindSpots = (search: BlindSpotSearch) =>
  Effect.gen(function* () {
    const roots = yield* codeRoots
    const index = yield* textIndex(roots)
    const reach = yield* reachOf(search.definitions, roots)
    // Before something is taken for unused, even a far-fetched user is worth a word.
    const isUnused = search.unused.some((node) => search.subjects?.includes(node))
    const unread = Object.entries(unreadIn(reach.roots)).filter(
      ([extension]) => isUnused || reach.hasLanguage(extension)
    )
    const unsearched = index.files.filter(({ file, words }) => words === undefined && reach.hasFile(file))
    const http = yield* httpBlindSpots(search.definitions, search.senders ?? [])
    const mentions = yield* mentionsOf(index, search, reach)
    return {
      mentions,
      likelyCallers: yield* likelyCallersOf(search.wantsLikelyCallers && mentions.length === 0 ? search.unused : []),
      entryPoints: yield* entryPointsAmong(search.unused),
      http,
      twins: yield* twinsOf(search.subjects ?? [], search.together),
      unread: Object.fromEntries(unread),
      unsearched: search.namesInText.length === 0 ? 0 : unsearched.length + templatesLeftOut(reach.roots)
    } satisfies BlindSpots
  })
