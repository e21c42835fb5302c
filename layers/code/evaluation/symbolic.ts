// What evaluation knows of a value. Code that is not loaded is never run: what it gives is the record of how it was reached.
import type { Value } from "../resolution/Value.js"
import type { SourceFile } from "../resolution/Workspace.js"
import type { ClassAst, FunctionAst } from "./ast.js"
import type { Scope } from "./Scope.js"

/** Where a call or a read is written, and the calls of loaded functions that led there. */
export interface Site {
  readonly file: SourceFile
  readonly at: number
  readonly caller?: Site | undefined
  /** What those calls started from, if that is not the top of a file: a function or class that ran with unknown arguments. */
  readonly entry?: FunctionAst | ClassAst | undefined
}

export interface Arguments {
  readonly given: ReadonlyArray<Deferred>
  readonly keywords: ReadonlyMap<string, Deferred>
  /** There may be more of them than are listed. */
  readonly isOpen?: boolean | undefined
  /** They are one item of a known list, as `forEach` gives. */
  readonly isItem?: boolean | undefined
}

/** Something that is not loaded: an import or a global, a member of one, or the result of calling one. */
export interface Outside {
  readonly kind: "outside"
  /** The way to it, with `.` for a member in every language and `()` for a call: `axios.create().get`. */
  readonly name: string
  /** The object of a member, or the callee of a call. */
  readonly of?: Outside | undefined
  /** A member's name. */
  readonly key?: string | undefined
  readonly arguments?: Arguments | undefined
  readonly site?: Site | undefined
  /** The loaded class that inherits this member or constructor, and that it was reached through. */
  readonly subclass?: Class | undefined
  /** No call made it: it is a parameter that is declared with this type. */
  readonly isDeclared?: boolean | undefined
}

/** Text with at least one hole, which is any value that is not known text. */
export interface Template {
  readonly kind: "template"
  readonly parts: ReadonlyArray<string | Symbolic>
}

export interface List {
  readonly kind: "list"
  /** An unknown item may stand for any number of them. */
  readonly items: Array<Deferred>
}

/** An object, a dictionary, a struct, or an instance of a loaded class. */
export interface Struct {
  readonly kind: "struct"
  readonly fields: Map<string, Deferred>
  /** It may have other fields. */
  isOpen: boolean
  readonly type?: Class | undefined
  /** What the constructor of a base that is not loaded gave. */
  base?: Outside | undefined
}

export interface Closure {
  readonly kind: "function"
  readonly ast: FunctionAst
  readonly scope: Scope
  readonly decorators: ReadonlyArray<Deferred>
  readonly owner?: Class | undefined
  readonly self?: Symbolic | undefined
  /** What has been assigned to its members. */
  fields?: Map<string, Deferred>
}

export interface Class {
  readonly kind: "class"
  readonly ast: ClassAst
  /** Its variables are the members. */
  readonly scope: Scope
  readonly bases: ReadonlyArray<Deferred>
  readonly decorators: ReadonlyArray<Deferred>
}

export type Symbolic =
  | { readonly kind: "unknown"; readonly name?: string | undefined }
  | { readonly kind: "literal"; readonly value: string | number | boolean | null }
  | { readonly kind: "either"; readonly alternatives: ReadonlyArray<Symbolic> }
  /** A module, a package or a type whose members the resolver finds. */
  | { readonly kind: "namespace"; readonly value: Value }
  | Template
  | List
  | Struct
  | Closure
  | Class
  | Outside

/** Work that is put off, since most values are never asked for. */
export class Lazy {
  readonly kind = "lazy"
  #work: (() => Deferred) | undefined
  #value: Symbolic = UNKNOWN

  constructor(work: () => Deferred) {
    this.#work = work
  }

  /** Its value so far, which asks for no work. */
  get current(): Symbolic {
    return this.#value
  }

  /** Unknown while it is being worked out. */
  get value(): Symbolic {
    const work = this.#work
    this.#work = undefined
    return work === undefined ? this.#value : (this.#value = force(work()))
  }
}

export type Deferred = Symbolic | Lazy

export const UNKNOWN: Symbolic = { kind: "unknown" }
export const NONE: Symbolic = { kind: "literal", value: null }
/** The empty text that a field or a file's variable starts with. After a slash, it stands for what is stored there later. */
export const PLACEHOLDER: Symbolic = { kind: "literal", value: "" }
/** What is nothing at first, and may have been given a value since. */
export const UNSET: Symbolic = { kind: "either", alternatives: [NONE, UNKNOWN] }
export const NO_ARGUMENTS: Arguments = { given: [], keywords: new Map() }
export const UNKNOWN_ARGUMENTS: Arguments = { ...NO_ARGUMENTS, isOpen: true }

const MAX_ALTERNATIVES = 16
const MAX_PARTS = 64
const MAX_TEXT = 4096

export const force = (value: Deferred | undefined): Symbolic =>
  value === undefined ? NONE : value.kind === "lazy" ? value.value : value

export const text = (value: string): Symbolic => ({ kind: "literal", value })
export const flag = (value: boolean | undefined): Symbolic =>
  value === undefined ? UNKNOWN : { kind: "literal", value }
export const list = (items: Array<Deferred>): List => ({ kind: "list", items })
export const positional = (...given: ReadonlyArray<Deferred>): Arguments => ({ ...NO_ARGUMENTS, given })
export const isNone = (value: Deferred): boolean => value.kind === "literal" && value.value === null

export const alternativesOf = (value: Deferred | undefined): ReadonlyArray<Symbolic> => {
  const known = force(value)
  return known.kind === "either" ? known.alternatives : [known]
}

/** Whether `longer` is `shorter` with more added, as after `urls += more` or `app = app.route(…)`. */
const continues = (longer: Symbolic, shorter: Symbolic): boolean => {
  if (longer === shorter) return true
  if (longer.kind === "literal") return shorter.kind === "literal" && longer.value === shorter.value
  if (longer.kind === "list" && shorter.kind === "list") {
    // What was added may stand before it or after it.
    const from = longer.items.indexOf(shorter.items[0]!)
    return from !== -1 && shorter.items.every((item, at) => longer.items[from + at] === item)
  }
  return longer.kind === "outside" && longer.of !== undefined && continues(longer.of, shorter)
}

/** One of several values. */
export const either = (values: ReadonlyArray<Deferred>): Deferred => {
  if (values.length === 1) return values[0]!
  if (values.some(({ kind }) => kind === "lazy")) return new Lazy(() => either(values.map(force)))
  let alternatives: Array<Symbolic> = []
  for (const value of values.flatMap(alternativesOf)) {
    if (alternatives.some((known) => continues(known, value))) continue
    alternatives = [...alternatives.filter((known) => !continues(value, known)), value]
    if (alternatives.length > MAX_ALTERNATIVES) return UNKNOWN
  }
  return alternatives.length > 1 ? { kind: "either", alternatives } : (alternatives[0] ?? UNKNOWN)
}

/** Applies `step` to each thing that a value may be. */
export const across = (value: Deferred, step: (value: Symbolic) => Deferred): Deferred =>
  either(alternativesOf(value).map(step))

/** A value as text: its known pieces, and its holes between them. */
export const partsOf = (value: Deferred | undefined): Template["parts"] => {
  const known = force(value)
  if (known.kind === "template") return known.parts
  return known.kind === "literal" && known.value !== null ? [String(known.value)] : [known]
}

export const concatenation = (values: ReadonlyArray<Deferred | string>): Symbolic => {
  const parts: Array<string | Symbolic> = []
  const piecesOf = (value: Deferred) => (force(value) === PLACEHOLDER ? [PLACEHOLDER] : partsOf(value))
  for (const part of values.flatMap((value) => (typeof value === "string" ? value : piecesOf(value)))) {
    const last = parts.at(-1)
    if (part === PLACEHOLDER) parts.push(...(typeof last === "string" && last.endsWith("/") ? [UNKNOWN] : []))
    else if (typeof part === "string" && typeof last === "string") parts[parts.length - 1] = last + part
    else if (part !== "") parts.push(part)
  }
  if (parts.length > MAX_PARTS || parts.some((part) => typeof part === "string" && part.length > MAX_TEXT))
    return UNKNOWN
  const [first = ""] = parts
  return parts.length <= 1 && typeof first === "string" ? text(first) : { kind: "template", parts }
}

/** Text that is wholly known. */
export const textOf = (value: Deferred | undefined): string | undefined => {
  const known = force(value)
  return known.kind === "literal" && typeof known.value === "string" ? known.value : undefined
}

export const truthOf = (value: Deferred | undefined): boolean | undefined => {
  const known = force(value)
  if (known.kind === "literal") return Boolean(known.value)
  if (known.kind === "template") return known.parts.some((part) => typeof part === "string") || undefined
  return known.kind === "function" || known.kind === "class" || undefined
}

/** The items of a list. Any other value is one item, and none is no items. */
export const itemsOf = (value: Deferred | undefined): ReadonlyArray<Symbolic> =>
  alternativesOf(value).flatMap((each) => (each.kind === "list" ? each.items.map(force) : isNone(each) ? [] : [each]))

/** An object's own field: `undefined` if it surely has none. */
export const fieldOf = (value: Deferred | undefined, name: string): Symbolic | undefined => {
  const known = force(value)
  if (known.kind !== "struct") return known.kind === "literal" || known.kind === "function" ? undefined : UNKNOWN
  const field = known.fields.get(name)
  return field === undefined ? (known.isOpen ? UNKNOWN : undefined) : force(field)
}

/** An argument by its keyword or else its position: `undefined` if the call surely has none. */
export const argumentOf = (
  { given, isOpen, keywords }: Arguments,
  position: number | undefined,
  keyword = ""
): Symbolic | undefined => {
  const argument = keywords.get(keyword) ?? (position === undefined ? undefined : given.at(position))
  return argument === undefined ? (isOpen ? UNKNOWN : undefined) : force(argument)
}

/** The things from outside that a value may be. An instance of a loaded class counts as its outside base. */
export const outsidesOf = (value: Deferred | undefined): ReadonlyArray<Outside> =>
  alternativesOf(value).flatMap((each) =>
    each.kind === "outside" ? each : each.kind === "struct" ? (each.base ?? []) : []
  )
