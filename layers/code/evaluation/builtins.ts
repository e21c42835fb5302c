// The parts of the standard libraries that paths and tables are commonly built with.
import {
  type Arguments,
  argumentOf,
  concatenation,
  type Deferred,
  either,
  fieldOf,
  flag,
  force,
  Lazy,
  list,
  type List,
  NONE,
  partsOf,
  positional,
  type Struct,
  type Symbolic,
  text,
  textOf,
  truthOf,
  UNKNOWN
} from "./symbolic.js"

type Apply = (callee: Deferred, given: Arguments) => Deferred
type Method<Self> = (self: Self, given: Arguments, apply: Apply) => Deferred | undefined

const table = <Item>(items: Readonly<Record<string, Item>>): ReadonlyMap<string, Item> =>
  new Map(Object.entries(items).flatMap(([names, item]) => names.split(" ").map((name) => [name, item] as const)))

/** Fills `{}`, `{0}` and `{name}`. */
const withBraces = (format: string, given: Arguments): Symbolic => {
  let next = 0
  return concatenation(
    format.split(/(\{\{|\}\}|\{[^{}]*\})/).map((piece, index) => {
      if (index % 2 === 0 || piece === "{{" || piece === "}}") return index % 2 === 0 ? piece : piece[0]!
      const [name = "", style] = piece.slice(1, -1).split(/[:!]/)
      const value = argumentOf(given, name === "" ? next++ : /^\d+$/.test(name) ? Number(name) : undefined, name)
      return (style === undefined && value) || UNKNOWN
    })
  )
}

/** Fills `%s` and `%(name)s`. */
const withPercents = (format: Deferred | undefined, values: ReadonlyArray<Deferred>): Symbolic => {
  let next = 0
  const pieces = textOf(format)?.split(/(%(?:\(\w+\))?[-+ #\d.]*[a-zA-Z%])/)
  if (pieces === undefined) return UNKNOWN
  return concatenation(
    pieces.map((piece, index) => {
      if (index % 2 === 0 || piece === "%%") return index % 2 === 0 ? piece : "%"
      const name = /\((\w+)\)/.exec(piece)?.[1]
      const value = name === undefined ? values[next++] : fieldOf(values[0], name)
      return (/[%)][sdv]$/.test(piece) && value) || UNKNOWN
    })
  )
}

const joined = (items: Deferred | undefined, separator: Deferred | string): Symbolic => {
  const known = force(items)
  return known.kind === "list"
    ? concatenation(known.items.flatMap((item, index) => (index === 0 ? [item] : [separator, item])))
    : UNKNOWN
}

const joinedPath = ({ given }: Arguments): Symbolic =>
  concatenation(
    partsOf(joined(list([...given]), "/")).map((part) => (typeof part === "string" ? part.replace(/\/+/g, "/") : part))
  )

/** Strips characters from the known ends. What a hole holds is taken to need none of it. */
const stripping =
  (start: boolean, end: boolean): Method<Symbolic> =>
  (self, { given }) => {
    const characters = given.length === 0 ? " \t\n" : textOf(given[0])
    if (characters === undefined) return UNKNOWN
    const parts = partsOf(self).map((part, index, all) => {
      if (typeof part !== "string") return part
      let [from, to] = [0, part.length]
      if (start && index === 0) while (from < to && characters.includes(part[from]!)) from++
      if (end && index === all.length - 1) while (from < to && characters.includes(part[to - 1]!)) to--
      return part.slice(from, to)
    })
    return concatenation(parts)
  }

const onWhole =
  (change: (whole: string) => string): Method<Symbolic> =>
  (self) => {
    const whole = textOf(self)
    return whole === undefined ? UNKNOWN : text(change(whole))
  }

const hasEnd = (end: "startsWith" | "endsWith", whole: Deferred | undefined, part: Deferred | undefined): Symbolic =>
  flag(textOf(part) === undefined ? undefined : textOf(whole)?.[end](textOf(part)!))

const TEXT_METHODS = table<Method<Symbolic>>({
  "toString to_string to_owned as_str as_ref into clone": (self) => self,
  concat: (self, { given }) => concatenation([self, ...given]),
  format: (self, given) => (textOf(self) === undefined ? UNKNOWN : withBraces(textOf(self)!, given)),
  formatted: (self, { given }) => withPercents(self, given),
  __mod__: (self, { given }) => {
    const values = force(given[0])
    return withPercents(self, values.kind === "list" ? values.items : [values])
  },
  join: (self, { given }) => joined(given[0], self),
  "replace replaceAll": (self, { given: [sought, replacement = UNKNOWN] }) => {
    // Languages differ on whether the first or each is replaced, so there must be no second.
    const text = textOf(sought)
    const split = partsOf(self).map((part) => (typeof part === "string" && text ? part.split(text) : [part]))
    if (!text || split.flat().length > split.length + 1) return UNKNOWN
    return concatenation(
      split.flatMap(([first, second]) => (second === undefined ? first! : [first!, replacement, second]))
    )
  },
  "startsWith startswith starts_with": (self, { given }) => hasEnd("startsWith", self, given[0]),
  "endsWith endswith ends_with": (self, { given }) => hasEnd("endsWith", self, given[0]),
  "strip trim trim_matches": stripping(true, true),
  "lstrip trimStart trim_start_matches": stripping(true, false),
  "rstrip trimEnd trim_end_matches": stripping(false, true),
  "lower toLowerCase to_lowercase": onWhole((whole) => whole.toLowerCase()),
  "upper toUpperCase to_uppercase": onWhole((whole) => whole.toUpperCase())
})

const MAX_ITEMS = 10_000

/** The items that spreading a value gives. */
export const spread = (value: Deferred | undefined): ReadonlyArray<Deferred> => {
  const known = force(value)
  if (known.kind === "list") return known.items.length > MAX_ITEMS ? [UNKNOWN] : known.items
  if (known.kind === "either" && known.alternatives.every(({ kind }) => kind === "list"))
    return known.alternatives.flatMap(spread)
  // What an outside list holds is unknown, but where it came from may still tell.
  return known.kind === "struct" ? keysOf(known) : [known.kind === "outside" ? known : UNKNOWN]
}

const entriesOf = (value: Deferred | undefined, entry: (key: Symbolic, value: Deferred) => Deferred): List => {
  const known = force(value)
  if (known.kind !== "struct") return list([UNKNOWN])
  const entries = Array.from(known.fields, ([key, field]) => entry(text(key), field))
  return list(known.isOpen ? [...entries, UNKNOWN] : entries)
}
const keysOf = (value: Deferred | undefined) => entriesOf(value, (key) => key).items
const pairsOf = (value: Deferred | undefined) => entriesOf(value, (key, field) => list([key, field]))
const valuesOf = (value: Deferred | undefined) => entriesOf(value, (_, field) => field)

const asItem = (item: Deferred): Arguments => ({ ...positional(item, UNKNOWN), isItem: true })

/** Settings that come from outside may replace any default before them. */
export const copyFields = (target: Struct, source: Symbolic): void => {
  if (source.kind === "struct") for (const field of source.fields) target.fields.set(...field)
  else if (source.kind === "outside")
    for (const [name, held] of target.fields) target.fields.set(name, either([held, UNKNOWN]))
}

const assigned = (target: Symbolic, { given, keywords }: Arguments): Symbolic => {
  if (target.kind !== "struct") return target
  for (const source of given.map(force)) {
    copyFields(target, source)
    target.isOpen ||= source.kind === "struct" ? source.isOpen : source.kind !== "literal"
  }
  for (const field of keywords) target.fields.set(...field)
  return target
}

const LIST_METHODS = table<Method<List>>({
  "push append add unshift": (self, { given }) => (self.items.push(...given), NONE),
  insert: (self, { given }) => (self.items.push(...given.slice(1)), NONE),
  extend: (self, { given }) => (self.items.push(...spread(given[0])), NONE),
  concat: (self, { given }) => list([self, ...given].flatMap((each) => spread(each))),
  "forEach for_each map": (self, { given: [step = UNKNOWN] }, apply) =>
    list([...self.items].map((item) => apply(step, asItem(item)))),
  fold: (self, { given: [first = UNKNOWN, step = UNKNOWN] }, apply) =>
    [...self.items].reduce((sum, item) => apply(step, { ...positional(sum, item), isItem: true }), first),
  filter: (self, { given: [test = UNKNOWN] }, apply) =>
    list([...self.items].filter((item) => truthOf(apply(test, asItem(item))) !== false)),
  "iter into_iter clone copy collect to_vec": (self) => self,
  join: (self, { given }) => joined(self, given[0] ?? ",")
})

const STRUCT_METHODS = table<Method<Struct>>({
  items: pairsOf,
  values: valuesOf,
  keys: (self) => list(keysOf(self)),
  get: (self, { given }) => {
    const key = textOf(given[0])
    return key === undefined ? UNKNOWN : (fieldOf(self, key) ?? given[1] ?? NONE)
  },
  update: assigned,
  "clone copy": (self) => self
})

/** The result of a method of text, a list or a dictionary; `undefined` for any other. */
export const builtinMethod = (self: Symbolic, name: string, given: Arguments, apply: Apply): Deferred | undefined => {
  if (self.kind === "list") return LIST_METHODS.get(name)?.(self, given, apply)
  if (self.kind === "struct")
    return self.type || self.fields.has(name) ? undefined : STRUCT_METHODS.get(name)?.(self, given, apply)
  const isText = self.kind === "template" || textOf(self) !== undefined
  return isText ? TEXT_METHODS.get(name)?.(self, given, apply) : undefined
}

/** The methods that change a list or an object, or run a callback, and so cannot be put off. */
export const HAS_EFFECT = /^(push|append|add|unshift|insert|extend|update|forEach|for_each|map)$/

/** Gives a value whose text, or the text in whose fields, settings may have replaced. */
export const FILLED = "<filled>"

const MAX_FILLED_DEPTH = 4

const filled = (value: Deferred | undefined, depth = 0): Deferred => {
  const known = force(value)
  if (textOf(known) !== undefined) return either([known, { kind: "outside", name: FILLED }])
  if (known.kind !== "struct" || depth === MAX_FILLED_DEPTH) return known
  const fields = Array.from(known.fields, ([name, field]) => [name, new Lazy(() => filled(field, depth + 1))] as const)
  return { ...known, fields: new Map(fields) }
}

/** The one function that cannot be put off either. */
export const ASSIGN = "Object.assign"

export const BUILTIN_FUNCTIONS: ReadonlyMap<string, (given: Arguments) => Deferred> = table<
  (given: Arguments) => Deferred
>({
  "str String String.from Object.freeze Some Ok Box.new std.sync.Arc.new": ({ given }) => given[0] ?? UNKNOWN,
  "list tuple set sorted Array.from": ({ given }) => list(given[0] ? [...spread(given[0])] : []),
  "java.util.List.of java.util.Arrays.asList": ({ given }) => list([...given]),
  append: ({ given: [first, ...rest] }) => list([...spread(first), ...rest]),
  dict: ({ given, isOpen, keywords }) => ({
    kind: "struct",
    fields: new Map(keywords),
    isOpen: isOpen === true || given.length > 0
  }),
  enumerate: ({ given }) =>
    list(spread(given[0]).map((item) => (item.kind === "unknown" ? item : list([UNKNOWN, item])))),
  "<range>": ({ given }) =>
    force(given[0]).kind === "struct" ? pairsOf(given[0]) : BUILTIN_FUNCTIONS.get("enumerate")!(positional(...given)),
  [ASSIGN]: ({ given: [target, ...sources] }) => assigned(force(target), positional(...sources)),
  [FILLED]: ({ given }) => filled(given[0]),
  "strings.HasPrefix": ({ given }) => hasEnd("startsWith", given[0], given[1]),
  "strings.HasSuffix": ({ given }) => hasEnd("endsWith", given[0], given[1]),
  "Object.entries": ({ given }) => pairsOf(given[0]),
  "Object.values": ({ given }) => valuesOf(given[0]),
  "Object.keys": ({ given }) => list(keysOf(given[0])),
  "fmt.Sprintf String.format": ({ given: [format, ...values] }) => withPercents(format, values),
  "strings.Join": ({ given }) => joined(given[0], given[1] ?? UNKNOWN),
  "path.join path.posix.join path.Join posixpath.join": joinedPath
})
