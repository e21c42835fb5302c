// The lines on which a file uses things, as one literal. A node for each site would multiply the engine's load and
// memory, and a literal, unlike facts kept beside the graph, is there after a restart and on a remote store.
//
//   :A:run(function) :LIMIT(constant)       the definitions that hold sites, numbered from 1; 0 is the file
//   function/app/b.py:helper 12c1 30r2      a target, then each site: its line, its kind, and the definition that holds it
//   .flush 14c1                             a member of this name that could not be resolved; `?flush` for a bare name
//   {,x,y, 9w1=0 11r1=1                     an object of no named type: its members' names, and which each site is of.
//                                           It ends in `,*` if the object may have others
import { groupBy } from "effect/Array"
import { prefixes } from "../../../schemas/ontology/vocabulary.js"
import { type Iri, segment } from "../../../schemas/terms.js"
import { fromFileLocal, toFileLocal } from "./identifiers.js"

const LETTERS = {
  call: "c",
  type: "t",
  read: "r",
  write: "w",
  construct: "n",
  import: "i",
  operator: "o"
} as const

/** The letter of a call that only `code:mayCall` has. Those sites are in a second literal of the file. */
const LIKELY = "m"

export type SiteKind = keyof typeof LETTERS

const KINDS = new Map<string, SiteKind>(Object.entries(LETTERS).map(([kind, letter]) => [letter, kind as SiteKind]))

export interface Site {
  readonly line: number
  readonly kind: SiteKind
  /** The innermost definition around it, or the file. */
  readonly user: Iri
  /** The subject of a call's `code:calls`, which is not `user` where a constant or a field is initialised by a call. */
  readonly caller?: Iri | undefined
  /** The target is reached through a variable or `Self`, so the line does not name it. Its letter is a capital. */
  readonly isIndirect?: boolean | undefined
  /** It is a call that is not proven. */
  readonly isLikely?: boolean | undefined
}

/** What a row of the literal begins with. */
export type SiteKey = string

export const targetKey = (target: Iri): SiteKey => target.slice(prefixes.code.length)

export const unresolvedKey = (name: string, isMember: boolean): SiteKey => (isMember ? "." : "?") + segment(name)

/** The node that a key stands for; none if it is a name that could not be resolved. */
export const targetOf = (key: SiteKey): Iri | undefined =>
  /^[.?{]/.test(key) ? undefined : ((prefixes.code + key) as Iri)

/** A text that a file's literal contains exactly when it has sites under this key. */
const rowStart = (key: SiteKey): string => `\n${key} `

/** Texts of which a literal contains one if it has sites under these keys. Members of one name share theirs. */
export const searchTexts = (keys: Iterable<SiteKey>): ReadonlyArray<string> =>
  Object.entries(groupBy(keys, (key) => `${key.slice(Math.max(0, key.lastIndexOf(":")))} `)).flatMap(
    ([ending, namesakes]) => (namesakes.length > 2 ? ending : namesakes.map(rowStart))
  )

/** A text that a file's literal contains if it uses an object that has a member of this name, and no named type. */
export const inShape = (name: string): string => `,${segment(name)},`

export class SiteWriter {
  readonly #users = new Map<Iri, number>()
  readonly #rows = new Map<SiteKey, string>()
  readonly #shapes = new Map<ReadonlyArray<string>, SiteKey>()

  constructor(private readonly module: Iri) {}

  add(key: SiteKey, site: Site): void {
    this.#rows.set(key, `${this.#rows.get(key) ?? ""} ${this.#written(site)}`)
  }

  /** A site of a member of an object that has these members, or with none any. */
  addShaped(name: string, shape: ReadonlyArray<string>, site: Site): void {
    const position = shape.indexOf(name)
    const key = position < 0 ? `{${inShape(name)}*` : this.#keyOf(shape)
    this.#rows.set(key, `${this.#rows.get(key) ?? ""} ${this.#written(site)}=${Math.max(0, position)}`)
  }

  #keyOf(shape: ReadonlyArray<string>): SiteKey {
    if (!this.#shapes.has(shape)) this.#shapes.set(shape, `{,${shape.map(segment).join(",")},`)
    return this.#shapes.get(shape)!
  }

  #written({ caller, isIndirect, isLikely, kind, line, user }: Site): string {
    const letter = isLikely ? LIKELY : isIndirect ? LETTERS[kind].toUpperCase() : LETTERS[kind]
    const calledBy = caller === undefined || caller === user ? "" : `/${this.#numberOf(caller)}`
    return `${line}${letter}${this.#numberOf(user)}${calledBy}`
  }

  /** None for a file that uses nothing. */
  toText(): string | undefined {
    if (this.#rows.size === 0) return undefined
    let text = Array.from(this.#users.keys(), (user) => toFileLocal(this.module, user)).join(" ")
    for (const [key, sites] of this.#rows) text += `\n${key}${sites}`
    return text
  }

  #numberOf(user: Iri): number {
    if (user === this.module) return 0
    if (!this.#users.has(user)) this.#users.set(user, this.#users.size + 1)
    return this.#users.get(user)!
  }
}

/** Up to this many rows are quicker to search for than the literal is to split. */
const FEW_KEYS = 8

const rowsUnder = (keys: ReadonlySet<SiteKey>, text: string): ReadonlyArray<string> =>
  [...keys].flatMap((key) => {
    const start = text.indexOf(rowStart(key)) + 1
    const end = text.indexOf("\n", start)
    return start === 0 ? [] : text.slice(start, end < 0 ? undefined : end)
  })

/** The distinct sites in a file's literal, under these keys or under all: the likely calls, or the others. What is malformed is passed over. */
export const readSites = (
  module: Iri,
  text: string,
  keys?: ReadonlySet<SiteKey>,
  { isLikely = false } = {}
): Array<Site & { readonly key: SiteKey }> => {
  const rows = keys === undefined || keys.size > FEW_KEYS ? text.split("\n").slice(1) : rowsUnder(keys, text)
  const users = text.split("\n", 1)[0]!.split(" ")
  const userAt = (number: string) => fromFileLocal(module, users[Number(number) - 1] ?? "")
  return rows.flatMap((row) => {
    const key = row.slice(0, row.indexOf(" "))
    if (keys?.has(key) === false) return []
    return [...new Set(row.slice(key.length + 1).split(" "))].flatMap((site) => {
      const [, line, letter = "", user = "", caller = user] = /^(\d+)([a-z])(\d+)(?:\/(\d+))?$/i.exec(site) ?? []
      if (isLikely)
        return letter === LIKELY ? { key, line: Number(line), kind: "call", user: userAt(user), isLikely } : []
      const kind = KINDS.get(letter.toLowerCase())
      if (kind === undefined) return []
      const isIndirect = letter !== LETTERS[kind]
      return { key, line: Number(line), kind, user: userAt(user), caller: userAt(caller), isIndirect }
    })
  })
}

export interface ShapedSite extends Site {
  /** The names of the object's members, each as a `segment`; none if it may have any. */
  readonly shape: ReadonlyArray<string> | undefined
}

/** The sites in a file's literal of a member of this name, on objects of no named type. */
export const readShapedSites = (module: Iri, text: string, name: string): Array<ShapedSite> => {
  const wanted = inShape(name)
  const [users, ...rows] = text.includes(wanted) ? text.split("\n") : []
  return rows.flatMap((row) => {
    if (!row.startsWith("{") || !row.includes(wanted)) return []
    const [key = "", ...sites] = row.split(" ")
    const names = key.split(",").slice(1, -1)
    const ending = `=${names.indexOf(segment(name))}`
    const own = sites.flatMap((site) => (site.endsWith(ending) ? site.slice(0, -ending.length) : []))
    const shape = key.endsWith("*") ? undefined : names
    return readSites(module, `${users}\n${key} ${own.join(" ")}`).map((site) => ({ ...site, shape }))
  })
}
