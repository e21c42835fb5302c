import type { Callable, Definition, Dependency, Project, TypeVariable } from "../../../schemas/facts.js"
import type { SourceFile } from "./Workspace.js"

/** A definition with its file. Two are the same when their `definition`s are. */
export interface Declared {
  readonly file: SourceFile
  readonly definition: Definition
}

/** What type variables stand for. `"self"` is the key of every variable that `isSelf`. */
export type Substitution = ReadonlyMap<TypeVariable | "self", Value | undefined>

/** A file, or with `definition` a module inside one. */
export interface ModuleValue {
  readonly kind: "module"
  readonly file: SourceFile
  readonly definition?: Definition | undefined
}

/** A type, alias, constant or macro itself, as a name refers to it. */
export interface DefinitionValue extends Declared {
  readonly kind: "definition"
}

/** A value of a class, trait or enum. */
export interface InstanceValue extends Declared {
  readonly kind: "instance"
  readonly arguments: ReadonlyArray<Value | undefined>
}

export interface FunctionValue {
  readonly kind: "function"
  readonly file: SourceFile
  /** None for an anonymous function or a function type, a call to which makes no edge. */
  readonly definition?: Definition | undefined
  readonly callables: ReadonlyArray<Callable>
  readonly substitution?: Substitution | undefined
}

export interface RecordValue {
  readonly kind: "record"
  readonly file: SourceFile
  readonly scope: number
  readonly substitution?: Substitution | undefined
}

export interface VariableValue {
  readonly kind: "variable"
  readonly file: SourceFile
  readonly variable: TypeVariable
}

export interface CompoundValue {
  readonly kind: "tuple" | "union" | "intersection"
  readonly items: ReadonlyArray<Value | undefined>
}

/** Something from outside the loaded code. */
export interface ExternalValue {
  readonly kind: "external"
  /** Its full name, where a language needs to tell one from another. */
  readonly path?: string | undefined
  readonly project?: Project | undefined
  readonly dependency?: Dependency | undefined
  /** How many attributes away from its module it is, where a language doubts what lies far from there. */
  readonly depth?: number | undefined
}

/** What only a language's own resolver understands, such as a literal type or a package with no file. */
export interface OpaqueValue {
  readonly kind: "opaque"
  readonly tag: string
  readonly text: string
  /** Type variables in these are substituted. */
  readonly items: ReadonlyArray<Value | undefined>
}

/** The static type of an expression. `undefined` stands for one that is not known. */
export type Value =
  | ModuleValue
  | DefinitionValue
  | InstanceValue
  | FunctionValue
  | RecordValue
  | VariableValue
  | CompoundValue
  | ExternalValue
  | OpaqueValue

const MAX_ALTERNATIVES = 64

const areSame = (left: ReadonlyArray<Value | undefined>, right: ReadonlyArray<Value | undefined>): boolean =>
  left.length === right.length && left.every((item, index) => isSame(item, right[index]))

export const isSame = (left: Value | undefined, right: Value | undefined): boolean => {
  if (left === right) return true
  if (left === undefined || right === undefined) return false
  switch (left.kind) {
    case "module":
    case "definition":
      return right.kind === left.kind && left.file === right.file && left.definition === right.definition
    case "instance":
      return (
        right.kind === left.kind && left.definition === right.definition && areSame(left.arguments, right.arguments)
      )
    case "function":
      return (
        right.kind === left.kind && left.definition === right.definition && left.callables[0] === right.callables[0]
      )
    case "record":
      return right.kind === left.kind && left.file === right.file && left.scope === right.scope
    case "variable":
      return right.kind === left.kind && left.variable === right.variable
    case "external":
      return (
        right.kind === left.kind &&
        left.dependency === right.dependency &&
        left.path === right.path &&
        left.depth === right.depth
      )
    case "opaque":
      return (
        right.kind === left.kind &&
        left.tag === right.tag &&
        left.text === right.text &&
        areSame(left.items, right.items)
      )
    default:
      return right.kind === left.kind && areSame(left.items, right.items)
  }
}

/** What a value may be: the members of a union, or itself. */
export const alternatives = (value: Value | undefined): ReadonlyArray<Value> =>
  value === undefined ? [] : value.kind === "union" ? value.items.filter((item) => item !== undefined) : [value]

/** The distinct known values as one. */
export const union = (values: ReadonlyArray<Value | undefined>): Value | undefined => {
  if (values.length === 1) return values[0]
  const items: Array<Value> = []
  for (const value of values) {
    for (const item of alternatives(value)) if (!items.some((known) => isSame(known, item))) items.push(item)
    if (items.length > MAX_ALTERNATIVES) return undefined
  }
  return items.length > 1 ? { kind: "union", items } : items[0]
}

/** Applies `step` to each alternative. */
export const across = (value: Value | undefined, step: (value: Value) => Value | undefined): Value | undefined =>
  value === undefined ? undefined : value.kind === "union" ? union(alternatives(value).map(step)) : step(value)

/** The first answer that `find` gives. */
export const firstOf = <Item, Found>(
  items: Iterable<Item> | undefined,
  find: (item: Item) => Found | undefined
): Found | undefined => {
  for (const item of items ?? []) {
    const found = find(item)
    if (found !== undefined) return found
  }
  return undefined
}

export const opaque = (tag: string, text = "", ...items: ReadonlyArray<Value | undefined>): OpaqueValue => ({
  kind: "opaque",
  tag,
  text,
  items
})

export const isOpaque = <Tag extends string>(value: Value | undefined, tag: Tag): value is OpaqueValue & { tag: Tag } =>
  value?.kind === "opaque" && value.tag === tag

/** Whether it is a value of one of these types of the standard library. */
export const isStandard = (
  value: Value | undefined,
  ...names: ReadonlyArray<string>
): value is InstanceValue & { readonly file: { readonly isPrelude: true } } =>
  value?.kind === "instance" && value.file.isPrelude && names.includes(value.definition.name)
