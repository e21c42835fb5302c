// Methods that the compiler writes. They have no node, but they compete with overloads and carry types, and an
// accessor's binding names the field that a call of it uses.
import type { Expression } from "../../../../schemas/expression.js"
import type { Callable } from "../../../../schemas/facts.js"
import { CONSTRUCTOR } from "../names.js"
import { type ClassBody, type Field, signatureFor } from "./members.js"
import type { Place } from "./Place.js"
import { arrayOf, STRING } from "./types.js"

type Target = Pick<Place, "file" | "scope">

/** A method that is written out hides the generated one, since its binding comes first. */
export const generate = (
  { file, scope }: Target,
  name: string,
  callable: Callable,
  { definition, isStatic }: Partial<Field> = { isStatic: true }
): void => {
  const value: Expression = ["function", file.builder.callable(callable)]
  file.builder.bind(scope, { name, value, definition, space: "method", side: isStatic ? "static" : undefined })
}

export const selfOf = ({ owner }: Place): Expression => ["operation", "this", owner!]

export const addImplicitMembers = ({ components, definition, fields, place }: ClassBody): void => {
  if (definition.kind === "enum") {
    generate(place, "values", { parameters: [], returns: arrayOf(selfOf(place)) })
    generate(place, "valueOf", { parameters: [STRING], returns: selfOf(place) })
  }
  if (components === undefined) return
  generate(place, CONSTRUCTOR, signatureFor(components, null))
  for (const field of fields)
    if (!field.isStatic) generate(place, field.name, { parameters: [], returns: field.type }, field)
}
