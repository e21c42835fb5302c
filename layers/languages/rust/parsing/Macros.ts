import type { Expression } from "../../../../schemas/expression.js"
import type { SourceText } from "../../../code/LanguageLoader.js"
import { invocationKey, outlineOf } from "../macros/outline.js"
import { type Budget, type Rule, rulesOf } from "../macros/rules.js"
import { groupAt, spelling, type Token, type Tokens } from "../macros/tokens.js"
import { type MacroContext, preferred } from "../macros/visibility.js"

export interface Macro {
  readonly rules: ReadonlyArray<Rule>
  /** The file whose text its body is; none for this one. */
  readonly path: string | undefined
  readonly isLocal: boolean
  /** Its definition, for the resolver. */
  readonly target: Expression
  /** It only puts attributes on the items that it is given, so they are read where they stand. */
  readonly passesItems: boolean
  /** The attributes that it puts on them. */
  readonly attributes: ReadonlyArray<string>
}

/** Macros may invoke each other without end, so a file's expansions are held to these. */
export const MAX_EXPANSION_DEPTH = 128
const BASE_TOKENS = 500_000
const TOKENS_PER_CHARACTER = 20

const MAX_CACHED = 500
const foreignRules = new Map<string, ReadonlyArray<Rule>>()

const withoutAttributes = (tokens: Tokens): string =>
  tokens
    .map((token, at) => {
      const isAttribute = spelling(token) === "#" || (token.text === "[" && spelling(tokens[at - 1]) === "#")
      return isAttribute ? "" : token.children ? `${token.text}${withoutAttributes(token.children)})` : token.text
    })
    .join("")

const textOf = (tokens: Tokens): string =>
  tokens.map(({ children, text }) => (children ? `(${textOf(children)})` : text)).join("")

const attributesIn = (tokens: Tokens): Array<string> =>
  tokens.flatMap(({ children }, at) =>
    !children ? [] : spelling(tokens[at - 1]) === "#" ? textOf(children) : attributesIn(children)
  )

const passesItems = ([rule, other]: ReadonlyArray<Rule>): boolean => {
  const [part, more] = rule?.pattern ?? []
  const [item] = part?.is === "repetition" && part.parts.length === 1 ? part.parts : []
  if (other || more || item?.is !== "variable" || item.fragment !== "item") return false
  return withoutAttributes(rule!.template) === `$($${item.name.text})*`
}

/** `owner` is the path of the macro's file, empty for this one, or the index of the definition that it is in. */
const macroOf = (
  name: string,
  rules: ReadonlyArray<Rule>,
  owner: string | number,
  path?: string,
  isLocal = false
): Macro => ({
  rules,
  path,
  isLocal,
  target: ["member", ["operation", "macros", owner], name],
  passesItems: passesItems(rules),
  attributes: passesItems(rules) ? attributesIn(rules[0]!.template) : []
})

/** The `macro_rules!` that a file can invoke, at the point that the extractor has reached. */
export class Macros {
  readonly budget: Budget
  /** The lines of the invocations that passed a limit, by their offsets. */
  readonly cut = new Map<number, number>()
  #inText = new Map<
    string,
    { readonly macro: Macro; readonly parent: number; readonly size: number; readonly condition: string | undefined }
  >()
  readonly #byPath = new Map<string, Macro | undefined>()
  readonly #foreign
  readonly #features
  #outline: ReturnType<typeof outlineOf> | undefined

  constructor(private readonly source: SourceText) {
    this.budget = { tokens: BASE_TOKENS + TOKENS_PER_CHARACTER * source.text.length }
    const { features = [], macros }: MacroContext = JSON.parse(source.context ?? "{}")
    this.#foreign = new Map(macros)
    this.#features = features
  }

  /** A definition under `#[cfg]` is an alternative to the one before it, and any other replaces that. */
  define(
    name: string,
    rules: Token | undefined,
    parent: number,
    isLocal: boolean,
    condition: string | undefined
  ): Macro {
    const macro = macroOf(name, rulesOf(rules), parent, rules?.origin?.path, isLocal)
    const [earlier, added] = [
      this.#inText.get(name),
      { macro, parent, condition, size: rules ? rules.end - rules.start : 0 }
    ]
    const all =
      earlier?.parent === parent && earlier.condition !== condition && condition !== undefined
        ? [earlier, added]
        : [added]
    this.#inText.set(
      name,
      preferred(
        all,
        ({ size }) => size,
        () => this.#features
      )!
    )
    return macro
  }

  /** Runs `read`, and then forgets the macros that it defined. */
  within<Result>(read: () => Result): Result {
    const outer = this.#inText
    this.#inText = new Map(outer)
    const result = read()
    this.#inText = outer
    return result
  }

  /** `steps` may begin with the path of a file, for the `$crate` of a macro there. */
  find(steps: ReadonlyArray<string>): Macro | undefined {
    const key = invocationKey(steps)
    if (this.#inText.has(key)) return this.#inText.get(key)!.macro
    if (!this.#byPath.has(key)) this.#byPath.set(key, this.#fromOtherFile(key) ?? this.#fromThisFile(steps))
    return this.#byPath.get(key)
  }

  #fromOtherFile(key: string): Macro | undefined {
    const found = this.#foreign.get(key)
    if (found === undefined) return undefined
    if (foreignRules.size > MAX_CACHED) foreignRules.clear()
    if (!foreignRules.has(found.text)) foreignRules.set(found.text, rulesOf(groupAt(found.text, 0)))
    return macroOf(found.name, foreignRules.get(found.text)!, found.path, found.path)
  }

  /** A macro that is exported, or passed on by a `use`, is in scope before its definition too. */
  #fromThisFile(steps: ReadonlyArray<string>): Macro | undefined {
    const [{ text }, first, name] = [this.source, steps[0]!, steps.at(-1)!]
    if (!text.includes("macro_rules")) return undefined
    const { imports, macros } = (this.#outline ??= outlineOf(text))
    const isHere = steps.length === 1 || /^(crate|self|super)$/.test(first) || text.includes(`mod ${first} {`)
    const namesakes = macros.filter((macro) => macro.name === name && (macro.isExported || imports.includes(name)))
    const found = preferred(
      namesakes,
      (macro) => macro.text.length,
      () => this.#features
    )
    return isHere && found ? macroOf(name, rulesOf(groupAt(text, text.indexOf(found.text))), "") : undefined
  }
}
