// A tool's arguments as models and clients really send them.
import * as Effect from "effect/Effect"
import * as ParseResult from "effect/ParseResult"
import * as Predicate from "effect/Predicate"
import * as Schema from "effect/Schema"
import * as SchemaAST from "effect/SchemaAST"
import { InvalidInput } from "../../schemas/errors.js"

const invalidArguments = (tool: string, error: ParseResult.ParseError): InvalidInput => {
  const issues = ParseResult.ArrayFormatter.formatErrorSync(error)
    .filter(({ message }) => !message.startsWith("Expected undefined"))
    .map(({ path, message }) => `${path.join(".") || "arguments"}: ${message.slice(0, 300)}`)
  return new InvalidInput({ reason: `Invalid arguments for ${tool}. ${issues.slice(0, 10).join("; ")}` })
}

/** What a text may stand for: nothing, a flag, a number, or a choice in another letter case. */
const meaningOf = (text: string): unknown => {
  const word = text.trim().toLowerCase()
  if (word === "" || word === "null") return undefined
  if (word === "true" || word === "false") return word === "true"
  return /^-?\d+(\.\d+)?$/.test(word) ? Number(word) : word
}

const hasNumbers = (type: SchemaAST.AST): boolean =>
  SchemaAST.isUnion(type) ? type.types.some(hasNumbers) : SchemaAST.isNumberKeyword(SchemaAST.encodedAST(type))

/** Text that its argument does not take is read for what it stands for. A number out of range is refused as a number. */
const coerced = (value: unknown, type: SchemaAST.AST | undefined): unknown => {
  if (typeof value !== "string" || type === undefined) return value
  const fits = Schema.is(Schema.make(type))
  if (fits(value)) return value
  const meaning = meaningOf(value)
  return fits(meaning) || (typeof meaning === "number" && hasNumbers(type)) ? meaning : value
}

/** Some clients send `null` for an argument that they mean to leave out, and some send every value as text. */
const normalized = (raw: unknown, input: SchemaAST.AST): unknown => {
  if (!Predicate.isRecord(raw)) return raw ?? {}
  const types = new Map(SchemaAST.getPropertySignatures(input).map(({ name, type }) => [name, type]))
  return Object.fromEntries(
    Object.entries(raw)
      .map(([name, value]) => [name, coerced(value, types.get(name))])
      .filter(([, value]) => Predicate.isNotNullable(value))
  )
}

export const decodeArguments = <Arguments, Encoded>(
  { input, name }: { readonly name: string; readonly input: Schema.Schema<Arguments, Encoded> },
  raw: unknown
): Effect.Effect<Arguments, InvalidInput> =>
  Schema.decodeUnknown(input, { errors: "all", onExcessProperty: "error" })(normalized(raw, input.ast)).pipe(
    Effect.mapError((error) => invalidArguments(name, error))
  )
