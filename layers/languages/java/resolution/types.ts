// Java's types as values. A class's is an `instance`, and the class itself, as in a static call, a `definition`.
import type { Definition } from "../../../../schemas/facts.js"
import {
  type ExternalValue,
  type InstanceValue,
  isOpaque,
  opaque,
  type OpaqueValue,
  type Value
} from "../../../code/resolution/Value.js"
import { lastStep } from "../names.js"

/** The class that boxes each primitive type. */
export const BOXES: ReadonlyMap<string, string> = new Map(
  Object.entries({
    boolean: "Boolean",
    byte: "Byte",
    short: "Short",
    char: "Character",
    int: "Integer",
    long: "Long",
    float: "Float",
    double: "Double"
  })
)

export const PRIMITIVES: ReadonlyMap<string, OpaqueValue> = new Map(
  [...BOXES.keys(), "void", "null"].map((name) => [name, opaque(BOXES.has(name) ? "primitive" : name, name)])
)

const UNBOXED = new Map(Array.from(BOXES, ([primitive, box]) => [box, primitive]))

export const WILDCARD = opaque("wildcard")

export const arrayOf = (element: Value | undefined): Value => opaque("array", "", element)

export const elementOf = (array: Value | undefined): Value | undefined =>
  isOpaque(array, "array") ? array.items[0] : undefined

export const isPrimitive = (type: Value | undefined): boolean => isOpaque(type, "primitive")

export const isObject = (type: Value | undefined): boolean =>
  type?.kind === "instance" && type.file.isPrelude && type.definition.name === "Object"

/** The name of a primitive type, or of the one that a box holds. */
export const unboxed = (type: Value | undefined): string | undefined => {
  if (type?.kind === "instance") return type.file.isPrelude ? UNBOXED.get(type.definition.name) : undefined
  return isOpaque(type, "primitive") ? type.text : undefined
}

/** A value of a class that is neither loaded nor described. Without the mark, an `external` is a name, of any kind. */
export interface ExternalInstance extends ExternalValue {
  readonly isInstance: true
}

export const externalInstance = (path: string | undefined): ExternalInstance => ({
  kind: "external",
  path,
  isInstance: true
})

export const isExternalInstance = (value: Value | undefined): boolean =>
  value?.kind === "external" && "isInstance" in value

/** A name that one of several wildcards imports has no package. */
export const isSameExternal = ({ path: one }: ExternalValue, { path: other }: ExternalValue): boolean =>
  one !== undefined && other !== undefined && (one === other || one === lastStep(other) || other === lastStep(one))

/** Whether a keyword is among those that begin a declaration. */
export const isDeclared = ({ signature = "" }: Definition, keyword: RegExp): boolean =>
  keyword.test(signature.split(/[(=]/, 1)[0]!)

export const rawInstance = ({ definition, file }: Pick<InstanceValue, "file" | "definition">): InstanceValue => ({
  kind: "instance",
  file,
  definition,
  arguments: []
})

/** Whether something holds: `maybe` where a type that it depends on is not known. They are ordered. */
export const Fit = { no: 0, maybe: 1, yes: 2 } as const
export type Fit = (typeof Fit)[keyof typeof Fit]

export const fitIf = (holds: boolean): Fit => (holds ? Fit.yes : Fit.no)
export const both = (one: Fit, other: Fit): Fit => (one < other ? one : other)
export const anyOf = (fits: ReadonlyArray<Fit>): Fit => Math.max(Fit.no, ...fits) as Fit
