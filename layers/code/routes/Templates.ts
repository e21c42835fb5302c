// From the value that is given as a piece of a path to the templates that it may be.
import * as S from "../evaluation/symbolic.js"
import type { SourceFile } from "../resolution/Workspace.js"
import type { Framework } from "./Framework.js"
import { combinations, HOLE } from "./paths.js"
import type { Piece } from "./Router.js"
import type { RouteTable } from "./RouteTable.js"

/** A hole that comes from outside the code, such as a variable of the environment. */
const SETTING = "\u0002"
const READS_SETTING = /^(os\.getenv|os\.environ\.get)\(\)$/
const MAX_DEPTH = 8
const MAX_FORMS = 1000

/** The items of a list, and of the lists in it. */
const leavesOf = (list: S.List): ReadonlyArray<S.Symbolic> => {
  const found = new Set<S.Symbolic>([list])
  for (const each of found) if (each.kind === "list") for (const item of each.items) found.add(S.force(item))
  return [...found].filter(({ kind }) => kind !== "list")
}

export class Templates {
  /** The files for which a setting has been reported. */
  readonly #configurable = new Set<SourceFile>()
  readonly #known = new Map<S.Symbolic, ReadonlyArray<string>>()

  constructor(private readonly table: RouteTable) {}

  /** Each form of a piece, after each prefix. */
  below(framework: Framework, prefixes: ReadonlyArray<string>, piece: Piece): ReadonlyArray<string> {
    const { path = "", site, syntax = framework.syntax } = piece
    const value = typeof path === "string" ? S.text(path) : S.force(path)
    const paths = (value.kind === "list" ? leavesOf(value) : [value])
      .flatMap((each) => this.#settled(framework, each, site))
      .flatMap((text) => syntax(text.replaceAll(SETTING, HOLE)))
    if (prefixes.length * paths.length > MAX_FORMS) return [HOLE]
    const join = (prefix: string, own: string) =>
      prefix === "" || own === "" ? prefix + own : framework.join(prefix, own)
    return [...new Set(prefixes.flatMap((prefix) => paths.map((own) => join(prefix, own))))]
  }

  /** Where a setting may replace a known path, the known one stands, and the setting is reported. */
  #settled(framework: Framework, value: S.Symbolic, site: S.Site): ReadonlyArray<string> {
    const all = S.isNone(value) ? [""] : this.#texts(framework, value, 0)
    const [plain, holed] = [all.filter((text) => !text.includes(SETTING)), all.find((text) => text.includes(HOLE))]
    if (holed !== undefined || plain.length === 0) return [holed ?? all[0] ?? HOLE]
    if (plain.length < all.length && !this.#configurable.has(site.file)) {
      this.#configurable.add(site.file)
      this.table.report(
        framework,
        site,
        "a setting can give other paths than those listed, here and further on in the file"
      )
    }
    return plain
  }

  #texts(framework: Framework, value: S.Symbolic, depth: number): ReadonlyArray<string> {
    const inner = (held: S.Deferred) => {
      const each = S.force(held)
      if (!this.#known.has(each))
        this.#known.set(each, depth > MAX_DEPTH ? [HOLE] : this.#texts(framework, each, depth + 1))
      return this.#known.get(each)!
    }
    if (value.kind === "either") return value.alternatives.flatMap((each) => (S.isNone(each) ? [""] : inner(each)))
    if (value.kind === "template")
      return combinations(value.parts.map((part) => (typeof part === "string" ? [part] : inner(part))))
    if (value.kind === "literal") return [value.value === null ? HOLE : String(value.value)]
    if (value.kind !== "outside" || value.isDeclared) return [HOLE]
    const setting = framework.setting?.(value.name, this.table)
    const fallback = READS_SETTING.test(value.name) ? S.argumentOf(value.arguments!, 1, "default") : undefined
    return setting ? inner(setting) : [SETTING, ...(fallback ? inner(fallback) : [])]
  }
}
