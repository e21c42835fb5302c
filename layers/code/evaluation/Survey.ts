// Finds where code does one kind of thing, such as sending a request, also through the project's own wrappers. The
// files with a hint are evaluated first. A function that leaves the essentials to its caller is a wrapper, so its callers are next.
import type { Definition } from "../../../schemas/facts.js"
import type { Declared } from "../resolution/Value.js"
import type { SourceFile } from "../resolution/Workspace.js"
import type { FunctionAst } from "./ast.js"
import { functionAround } from "./definitions.js"
import type { Programs } from "./Programs.js"
import type { Arguments, Site } from "./symbolic.js"

/** A site without its callers. */
export type Position = Pick<Site, "file" | "at">

export interface Finding {
  /** In the evaluated file. */
  readonly at: number
  /** The calls inside wrappers that it went through, outermost first. */
  readonly through: ReadonlyArray<Position>
  /** What matters is left to the caller of the function around it. */
  readonly isOpen: boolean
}

/** Wrappers of wrappers are followed this deep. */
const MAX_WRAPPERS = 4

/** Decides which calls an evaluation enters: those at some offsets of a file, and below them those that pass something on. */
export class Trail {
  readonly #entered = new Set<Site>()

  constructor(
    private readonly file: SourceFile,
    private readonly offsets: ReadonlySet<number>,
    private readonly passesOn: (given: Arguments) => boolean
  ) {}

  follows(site: Site, given: Arguments): boolean {
    if (this.#entered.has(site)) return true
    const depth = this.placeOf(site)?.through.length ?? Infinity
    const isFollowed = depth === 0 ? this.offsets.has(site.at) : depth <= MAX_WRAPPERS && this.passesOn(given)
    if (isFollowed) this.#entered.add(site)
    return isFollowed
  }

  /** Whether a function's text holds one of the offsets. */
  leadsFrom({ end = Infinity, start }: FunctionAst): boolean {
    for (const at of this.offsets) if (start <= at && at < end) return true
    return false
  }

  /** Follows a loop that is written as a call, such as `names.map(…)`. */
  followsLoop(site: Site, name: string, { given }: Arguments): boolean {
    const isLoop =
      /^(?:map|forEach|for_each)$/.test(name) && given[0]?.kind === "function" && this.placeOf(site) !== undefined
    if (isLoop) this.#entered.add(site)
    return isLoop
  }

  /** None for code that ran only because its result was wanted, and for other files' own code. */
  placeOf(site: Site): Pick<Finding, "at" | "through"> | undefined {
    const through: Array<Position> = []
    let outermost = site
    for (; outermost.caller !== undefined; outermost = outermost.caller) {
      if (!this.#entered.has(outermost.caller)) return undefined
      through.unshift({ file: outermost.file, at: outermost.at })
    }
    return outermost.file === this.file ? { at: outermost.at, through } : undefined
  }
}

export interface Surveyed<Found> {
  readonly findings: ReadonlyArray<Found>
  /** The classes whose subclasses must be evaluated too. */
  readonly bases?: ReadonlyArray<Definition>
}

const keyOf = ({ at, file }: Position): string => `${at} ${file.path}`

export class Survey<Found extends Finding, Extra = unknown> {
  readonly #evaluate
  readonly #usesOf

  /** `evaluate` is given the offsets of a file's calls of wrappers. It runs again only if what it read has changed. */
  constructor(
    { resolver }: Programs,
    /** What stands for a file whose evaluation fails. */
    failure: Found,
    evaluate: (file: SourceFile, wrapperCalls: ReadonlyArray<number>) => Surveyed<Found> & Partial<Extra>
  ) {
    const { memo } = resolver.workspace
    this.#evaluate = memo.keyed((key: string, file: SourceFile) => {
      try {
        return evaluate(file, JSON.parse(key)[1])
      } catch {
        return { ...({} as Partial<Extra>), findings: [failure] }
      }
    })
    this.#usesOf = memo.keyed((key: string, file: SourceFile) => {
      const { calls, definitions, imports } = file.facts
      const names = new Set<string>(JSON.parse(key)[1])
      for (const { item = "default", name } of imports) if (item === "default" || names.has(item)) names.add(name)
      const isNamed = ({ bases, signature = "" }: Definition) =>
        bases && signature.match(/\w+/g)?.some((word) => names.has(word))
      return [
        ...calls.flatMap((call) =>
          names.has(call.name) && call.at !== undefined ? { at: call.at, targets: resolver.targets(file, call) } : []
        ),
        ...definitions.filter(isNamed).map((definition) => ({
          at: definition.start,
          targets: resolver.bases({ file, definition }).filter((base) => base.kind === "instance")
        }))
      ]
    })
  }

  /** It pauses after each file that it evaluates. */
  *run(
    files: ReadonlyArray<SourceFile>,
    hinted: ReadonlyArray<SourceFile>,
    callersOf: (functions: ReadonlyArray<Declared>) => ReadonlySet<SourceFile>
  ) {
    const results = new Map<SourceFile, Surveyed<Found> & Partial<Extra>>()
    const [wrappers, calls] = [new Set<Definition>(), new Map<SourceFile, Array<number>>()]
    for (let [pending, round] = [hinted, 0]; pending.length > 0; round++) {
      for (const file of pending) {
        results.set(file, this.#evaluate(JSON.stringify([file.path, calls.get(file) ?? []]), file)!)
        yield
      }
      const fresh = pending
        .flatMap((file) => wrappersIn(file, results.get(file)!))
        .filter(({ definition }) => wrappers.size < wrappers.add(definition).size)
      if (round === MAX_WRAPPERS || fresh.length === 0) break
      const names = [...new Set(fresh.flatMap(namesOf))].sort()
      const callers = callersOf(fresh)
      const bases = fresh.flatMap(({ definition: { kind, name } }) => (kind === "class" ? name : []))
      const mayExtend = ({ kind, signature }: Definition) =>
        kind === "class" && bases.some((name) => signature?.includes(name))
      pending = files.filter((file) => {
        if (!callers.has(file) && !(bases.length > 0 && file.facts.definitions.some(mayExtend))) return false
        const known = calls.get(file) ?? []
        const found = (this.#usesOf(JSON.stringify([file.path, names]), file) ?? []).filter(
          ({ at, targets }) => !known.includes(at) && targets.some(({ definition }) => wrappers.has(definition))
        )
        calls.set(file, [...known, ...found.map(({ at }) => at)])
        return found.length > 0
      })
    }
    return { results, findings: attributed<Found>(results) }
  }
}

/** A method has its object too. */
const hasInput = ({ parameters = [], parent }: Definition): boolean => parameters.length > 0 || parent !== undefined

const wrappersIn = (file: SourceFile, { bases = [], findings }: Surveyed<Finding>): ReadonlyArray<Declared> =>
  [
    ...bases,
    ...findings.flatMap(({ at, isOpen }) => (isOpen && functionAround(file, at).definition) || []).filter(hasInput)
  ].map((definition) => ({ file, definition }))

/** A constructor is called by its class's name. */
const namesOf = ({ definition: { name, parent }, file }: Declared): ReadonlyArray<string> =>
  /^(?:__init__|constructor)$/.test(name) ? [file.facts.definitions[parent ?? -1]?.name ?? name] : [name]

/** Each thing is told once: at the innermost place that says what it is, or else at the outermost that is known. */
const attributed = <Found extends Finding>(results: ReadonlyMap<SourceFile, Surveyed<Found>>) => {
  const all = [...results].flatMap(([file, { findings }]) => findings.map((found) => ({ file, found })))
  const keysWhere = (isOpen: boolean) =>
    new Set(all.flatMap(({ file, found }) => (found.isOpen === isOpen ? keyOf({ file, at: found.at }) : [])))
  const [open, closed] = [keysWhere(true), keysWhere(false)]
  const isSettled = (position: Position) => closed.has(keyOf(position)) && !open.has(keyOf(position))
  const kept = all.filter(({ found }) => !found.through.some(isSettled))
  const passed = new Set(kept.flatMap(({ found }) => found.through.map(keyOf)))
  const byFile = new Map<SourceFile, Array<Found>>()
  for (const { file, found } of kept) {
    if (found.isOpen && passed.has(keyOf({ file, at: found.at }))) continue
    if (byFile.get(file)?.push(found) === undefined) byFile.set(file, [found])
  }
  return byFile
}
