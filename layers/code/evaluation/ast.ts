/**
 * Code in one small form for all languages: what builds text, lists and objects, and passes them on. Unlike facts, it
 * is made only for the files that an evaluation reaches. `null` is anything else, and `at` is the offset of a name.
 */
export type Ast =
  | null
  /** `null` stands for `None`, `nil` and `undefined` too. */
  | readonly ["literal", string | number | boolean | null]
  | readonly ["template", ...Ast[]]
  /** `+`, on text or on lists. */
  | readonly ["add", Ast, Ast]
  | readonly ["name", name: string, at: number]
  | readonly ["member", object: Ast, name: string, at: number]
  | readonly ["index", object: Ast, key: Ast, at: number]
  /** A member of the bases of the class around it. */
  | readonly ["super", name: string, at: number]
  | CallAst
  | readonly ["list", ...Ast[]]
  /** As a pattern: a call's several results. What a call from outside gives is the first. */
  | readonly ["results", ...Ast[]]
  | readonly ["spread", Ast]
  /** A value of which only the type is known. */
  | readonly ["declared", type: Ast, at: number]
  | readonly ["record", ...Entry[]]
  | readonly ["function", FunctionAst]
  | readonly ["class", ClassAst]
  /** A module, or an item of one. */
  | readonly ["import", from: string, item?: string | undefined, form?: "require" | undefined]
  /** Makes a module's members this file's too. */
  | readonly ["glob", module: Ast]
  /** A definition that the resolver finds by name, and that is evaluated when it is first used. */
  | readonly ["define", name: string, at: number, value: Ast]
  /** Declares or assigns. A pattern is a name, a member, an index, or a list, record, spread or `or` of patterns. */
  | readonly ["let" | "set", pattern: Ast, value: Ast]
  /** The first if it is true, else the second; or with `absent`, the first if it has a value. */
  | readonly ["or", Ast, Ast, test?: "absent"]
  | readonly ["not", Ast]
  | readonly ["equals", Ast, Ast]
  /** With an unknown test, any one of the branches runs. */
  | readonly ["if", test: Ast, ...branches: Ast[]]
  /** Runs the first case with a test that equals the subject. */
  | readonly ["switch", subject: Ast, ...cases: Case[]]
  /** Its value is the list of the body's values. */
  | readonly ["loop", pattern: Ast, items: Ast, body: Ast]
  | readonly ["continue"]
  | readonly ["return", Ast]
  /** Runs each, and has the last one's value. A block has a scope of its own. */
  | readonly ["block" | "sequence", ...Ast[]]

/** An entry with no key spreads its value. */
export type Entry = readonly [key: Ast | undefined, value: Ast]

/** One with no tests is the default. */
export type Case = readonly [tests: ReadonlyArray<Ast>, body: Ast]

export type CallAst = readonly [
  "call",
  callee: Ast,
  given: ReadonlyArray<Ast>,
  at: number,
  keywords?: ReadonlyArray<Entry>
]

export interface ParameterAst {
  readonly pattern: Ast
  readonly fallback?: Ast | undefined
  /** The name of its declared type. */
  readonly type?: Ast | undefined
  /** It takes the remaining arguments, or the remaining keywords. */
  readonly rest?: "list" | "record" | undefined
}

export interface FunctionAst {
  readonly name?: string | undefined
  readonly start: number
  readonly end?: number
  /** What it calls the object that it is a method of. That is not among its parameters. */
  readonly receiver?: string | undefined
  readonly parameters: ReadonlyArray<ParameterAst>
  /** Made when the function first runs, since most never do. Only a `return` gives a result. */
  readonly body: () => Ast
  readonly decorators?: ReadonlyArray<Ast> | undefined
  readonly isGetter?: boolean | undefined
}

export interface ClassAst {
  readonly name: string
  readonly start: number
  readonly bases: ReadonlyArray<Ast>
  readonly decorators: ReadonlyArray<Ast>
  /** What it declares becomes the members. */
  readonly body: Ast
  /** Runs on each new instance, before the constructor. */
  readonly fields?: FunctionAst | undefined
  /** The fields that positional arguments fill, where it has no constructor. */
  readonly positions?: ReadonlyArray<string> | undefined
  /** Its methods see its members by their bare names. */
  readonly isScope?: boolean | undefined
}

/** The member that runs when a class is called. */
export const INITIALISER = "<init>"

export const literal = (value: string | number | boolean | null): Ast => ["literal", value]

/** Syntax whose own value is unknown, but whose parts may make calls. */
export const effectsOf = (parts: ReadonlyArray<Ast>): Ast => {
  const kept = parts.filter((part) => part !== null && part[0] !== "literal" && part[0] !== "name")
  return kept.length === 0 ? null : ["sequence", ...kept, null]
}

/** `==` and `!=` in any spelling. Of another operator, only the effects. */
export const comparison = (operator: string | undefined, left: Ast, right: Ast): Ast => {
  if (/^(===?|is)$/.test(operator ?? "")) return ["equals", left, right]
  return /^(!==?|is not)$/.test(operator ?? "") ? ["not", ["equals", left, right]] : effectsOf([left, right])
}

export const once = (make: () => Ast): (() => Ast) => {
  let made: Ast | undefined
  return () => (made === undefined ? (made = make()) : made)
}

const ESCAPES: Readonly<Record<string, string>> = { n: "\n", t: "\t", r: "\r", "\n": "" }

/** A string's content without the escapes that languages share. `kept` matches those that mean themselves. */
export const unescaped = (text: string, kept?: RegExp): string =>
  text.replace(/\\(?:x(\p{AHex}{2})|u(\p{AHex}{4})|([^]))/gu, (whole, byte?: string, unit?: string, other?: string) =>
    other === undefined
      ? String.fromCharCode(parseInt((byte ?? unit)!, 16))
      : (ESCAPES[other] ?? (kept?.test(other) ? whole : other))
  )
