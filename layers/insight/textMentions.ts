// Finds names where no resolver sees them: in strings, as for `getattr` or a mock, in templates, and in files that were not parsed.
import * as Array from "effect/Array"
import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import { statSync } from "node:fs"
import { join } from "node:path"
import type { SourceRecord } from "../../schemas/source.js"
import { looksLikeTemplate } from "../code/discovery/unread.js"
import { KIND, type State, stateOf } from "../code/loading/state.js"
import { nextTurn } from "../files/nextTurn.js"
import { orMissing } from "../files/paths.js"
import { GraphStore } from "../store/GraphStore.js"
import { allFiles, isTestPath, type LoadedFile } from "./nodes.js"
import { selectRows } from "./queries.js"
import { languageOf, neighboursOf } from "./reach.js"
import { sourceReader } from "./sourceText.js"

export interface IndexedFile extends LoadedFile {
  /** None for a file that the load skipped, or that is in a language with no loader. */
  readonly module: string | undefined
  readonly isFullyParsed: boolean
  /** Only its expressions are searched, and they may name a definition in any language. */
  readonly isTemplate?: boolean
  /** Its size and time when it was read. */
  readonly stamp: string | undefined
  /** A row for each string of names or, if it is not fully parsed, each line: the line's number, then the words. None if it cannot be read from here. */
  readonly words: string | undefined
}

export interface TextIndex {
  /** The fingerprints of the loads that it was made for. */
  readonly version: string
  readonly files: ReadonlyArray<IndexedFile>
  readonly byModule: ReadonlyMap<string | undefined, IndexedFile>
}

/** Keeps the index between questions, since reading a project takes longer than answering one. */
export class TextIndexCache extends Context.Tag("oxigraph-mcp/Insight/TextIndexCache")<
  TextIndexCache,
  { latest?: TextIndex }
>() {}

export interface TextMention {
  readonly name: string
  readonly file: IndexedFile
  readonly line: number
}

// Any character beyond ASCII counts as a letter: Unicode's classes would make the search several times slower.
const WORD = /#?[\w$\u0080-\uffff]+/g
const PATH_IN_QUOTES = /^.[\w$.:#\u0080-\uffff]{1,200}.$/
/** A member whose name has several words is seldom prose. */
const MEMBER_IN_TEXT = /(?<=\w\.)(?:\w*[a-z]_|[a-z]+[A-Z])\w+/g

/** Which pieces of a text to look at, and which words of each count. */
interface Search {
  readonly pieces: RegExp
  readonly wordsOf: (piece: string) => ReadonlyArray<string> | null
  /** A template is filled in even on a line that starts as a comment does. */
  readonly readsComments?: boolean
}

const everyWord = (piece: string) => piece.match(WORD)

const IN_LINES: Search = { pieces: /.+/g, wordsOf: everyWord }

/** A string that is a name or a dotted path, as for `getattr`. It may lie in another, as in an f-string. */
const AS_STRINGS: Search = { pieces: /(["'])[\w$.:#\u0080-\uffff]{1,200}\1/g, wordsOf: everyWord }

/** Any other string may hold code, as for `eval`. */
const IN_STRINGS: Search = {
  pieces: /"[^"\n]*"|'[^'\n]*'/g,
  wordsOf: (piece) => (!piece.includes(".") || PATH_IN_QUOTES.test(piece) ? null : piece.match(MEMBER_IN_TEXT))
}

/** It gives up at the next opener, or a text of openers alone would take quadratic time. */
const enclosed = (opener: RegExp, closer: RegExp) => `${opener.source}(?:(?!${opener.source})[^])*?${closer.source}`

const EXPRESSIONS = [
  enclosed(/\{\{/, /\}\}/),
  enclosed(/\{%/, /%\}/),
  enclosed(/<%/, /%>/),
  /[$*#]\{[^{}]*\}/.source,
  // Angular's bindings and blocks.
  /"(?<=[\])]="|\*ng\w{1,20}=")[^"]*"|\((?<=@(?:if|else if|for|switch) ?\().*/.source
]

const IN_TEMPLATES: Search = { pieces: new RegExp(EXPRESSIONS.join("|"), "g"), wordsOf: everyWord, readsComments: true }

const searchesOf = ({ isFullyParsed, isTemplate }: Pick<IndexedFile, "isFullyParsed" | "isTemplate">) =>
  isTemplate ? [IN_TEMPLATES] : isFullyParsed ? [AS_STRINGS, IN_STRINGS] : [IN_LINES]

const BEFORE_TEST_TITLE = /\b(describe|it|test|suite)(\.\w+)?\($/
const COMMENT = /[ \t]*(\/\/|#\s|\*\s)/y

const isComment = (text: string, lineStart: number): boolean => {
  COMMENT.lastIndex = lineStart
  return COMMENT.test(text)
}

/** The words of each piece that is neither in a line of comment nor a test's title. */
const rowsOf = (text: string, { pieces, readsComments, wordsOf }: Search): string => {
  const rows = [""]
  let [line, start, end] = [1, 0, text.indexOf("\n")]
  let isInComment: boolean | undefined
  for (const { 0: match, index } of text.matchAll(pieces)) {
    match.split("\n").forEach((part, below) => {
      const words = wordsOf(part)
      if (words === null) return
      for (; end >= 0 && end < index; line++, isInComment = undefined) end = text.indexOf("\n", (start = end + 1))
      isInComment ??= !readsComments && isComment(text, start)
      if (isInComment || BEFORE_TEST_TITLE.test(text.slice(Math.max(start, index - 24), index))) return
      rows.push(`${line + below} ${[...new Set(words)].join(" ")} `)
    })
  }
  return rows.join("\n")
}

/** The load's reply tells of a skipped folder, such as vendored code. It is no file that could not be opened. */
const isFolder = (path: string): boolean =>
  /[\\/]$/.test(path) || orMissing(() => statSync(path))?.isDirectory() === true

const filesOf = (roots: ReadonlyArray<SourceRecord>) =>
  Effect.gen(function* () {
    const errors = yield* selectRows<"module">("SELECT DISTINCT ?module { ?module code:parseError [] }")
    const broken = new Set(errors.map(({ module }) => module))
    const loaded = yield* allFiles
    const neighbours = neighboursOf(Array.fromIterable(loaded.values()))
    const unparsedIn = ({ foreign = [], skipped = [], templates = [] }: Partial<State> = {}) => [
      ...skipped,
      ...templates,
      ...foreign.filter((path) => neighbours.has(languageOf(path)))
    ]
    const skipped = roots.flatMap((root) =>
      [...new Set(unparsedIn(stateOf(root)))]
        .filter((path) => !isFolder(join(root.path, path)))
        .map((relativePath) => ({
          module: undefined,
          file: join(root.path, relativePath),
          relativePath,
          isTest: isTestPath(relativePath),
          isFullyParsed: false,
          isTemplate: looksLikeTemplate(relativePath)
        }))
    )
    return [
      ...[...loaded].map(([module, file]) => ({ ...file, module, isFullyParsed: !broken.has(module) })),
      ...skipped
    ]
  })

const FILES_PER_TURN = 200

const inTurns = <File, A>(files: ReadonlyArray<File>, work: (file: File) => A): Effect.Effect<ReadonlyArray<A>> =>
  Effect.map(
    Effect.forEach(Array.chunksOf(files, FILES_PER_TURN), (batch) => Effect.map(nextTurn, () => batch.map(work))),
    Array.flatten
  )

export const codeRoots = Effect.map(
  Effect.flatMap(GraphStore, (store) => store.sources),
  (records) => records.filter(({ kind }) => kind === KIND)
)

const stampOf = ({ file, isFullyParsed }: Pick<IndexedFile, "file" | "isFullyParsed">): string | undefined => {
  const stats = orMissing(() => statSync(file))
  return stats && `${stats.size} ${stats.mtimeMs} ${stats.ctimeMs} ${isFullyParsed}`
}

/** Reads again only the files that changed, and only once a load has seen a change. */
export const textIndex = (roots: ReadonlyArray<SourceRecord>) =>
  Effect.gen(function* () {
    const cache = yield* TextIndexCache
    const version = JSON.stringify(roots.map((root) => [root.id, root.path, root.loadedAt, stateOf(root)?.fingerprint]))
    // No load sees an edit to a file that it does not read.
    const isAsRead = (file: IndexedFile) => file.module !== undefined || stampOf(file) === file.stamp
    if (cache.latest?.version === version && cache.latest.files.every(isAsRead)) return cache.latest
    const [read, known] = [yield* sourceReader, new Map(cache.latest?.files.map((each) => [each.file, each]))]
    const indexed = (file: Omit<IndexedFile, "stamp" | "words">): IndexedFile => {
      const stamp = stampOf(file)
      const before = known.get(file.file)
      if (before !== undefined && before.stamp === stamp) return { ...before, ...file }
      const text = read(file.file)
      return {
        ...file,
        stamp,
        words:
          text &&
          searchesOf(file)
            .map((search) => rowsOf(text, search))
            .join("")
      }
    }
    const files = yield* inTurns(yield* filesOf(roots), indexed)
    return (cache.latest = { version, files, byModule: new Map(files.map((file) => [file.module, file])) })
  })

export const mentionsIn = ({ files }: TextIndex, names: Iterable<string>): ReadonlyArray<TextMention> => {
  const mentions: Array<TextMention> = []
  for (const name of names) {
    for (const file of files) {
      const { words = "" } = file
      for (let at = words.indexOf(` ${name} `); at >= 0; at = words.indexOf(` ${name} `, at + 1)) {
        const row = words.lastIndexOf("\n", at) + 1
        mentions.push({ name, file, line: Number(words.slice(row, words.indexOf(" ", row))) })
      }
    }
  }
  return mentions
}

const QUOTED_OR_TRAILING_COMMENT = /"[^"]*"|'[^']*'|\s(\/\/|#\s).*/g

/** The lines of code that have one of these names as a word. It reads each of the files. */
export const wholeWordSearch = (files: ReadonlyArray<IndexedFile>, names: ReadonlyArray<string>) =>
  Effect.gen(function* () {
    const read = yield* sourceReader
    const search = (file: IndexedFile): ReadonlyArray<TextMention> => {
      const text = (file.isFullyParsed && read(file.file)) || ""
      const present = new Set(names.filter((name) => text.includes(name)))
      return (present.size === 0 ? [] : text.split("\n")).flatMap((code, at) => {
        const words = isComment(code, 0) ? null : code.replace(QUOTED_OR_TRAILING_COMMENT, " ").match(WORD)
        return (words ?? []).flatMap((name) => (present.has(name) ? { name, file, line: at + 1 } : []))
      })
    }
    return (yield* inTurns(names.length === 0 ? [] : files, search)).flat()
  })
