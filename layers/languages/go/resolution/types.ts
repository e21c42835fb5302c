// The types that Go builds in, as opaque values: their tag is their kind, and their element is their last item.
import { isOpaque, opaque, type Value } from "../../../code/resolution/Value.js"

/** A number, string or boolean; also `struct{}` and `interface{}`. */
export const basic = (name: string): Value => opaque("basic", name)

export const pointerTo = (type: Value | undefined): Value | undefined => type && opaque("pointer", "", type)

/** Selectors, indexes and literals see through a pointer. */
export const pointee = (value: Value | undefined): Value | undefined =>
  isOpaque(value, "pointer") ? value.items[0] : value

/** An outside type with type arguments. Its members are unknown, and may be of the loaded code's types. */
export const OUTSIDE_GENERIC = "generic"

export const isCollection = (value: Value | undefined): boolean =>
  value?.kind === "opaque" && (value.tag === "slice" || value.tag === "array" || value.tag === "map")

/** A record may be a struct too, which its context rules out. */
export const isInterface = (value: Value | undefined): boolean =>
  value?.kind === "record" || (value?.kind === "instance" && value.definition.kind === "trait")

/** A type itself, as its name refers to it, and not a value of it. */
export const isType = (value: Value | undefined): value is Value & { kind: "definition" } =>
  value?.kind === "definition" && value.definition.kind !== "constant"
