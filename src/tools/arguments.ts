// A tool's arguments as models and clients really send them.
import * as Effect from "effect/Effect"
import * as ParseResult from "effect/ParseResult"
import * as Predicate from "effect/Predicate"
import * as Schema from "effect/Schema"
import * as SchemaAST from "effect/SchemaAST"
import { InvalidInput } from "../../schemas/errors.js"

const typesOf = (input: SchemaAST.AST) =>
  new Map(SchemaAST.getPropertySignatures(input).map(({ name, type }) => [name, type]))

const membersOf = (type: SchemaAST.AST): ReadonlyArray<SchemaAST.AST> =>
  SchemaAST.isUnion(type) ? type.types.flatMap(membersOf) : SchemaAST.isUndefinedKeyword(type) ? [] : [type]

/** For choices and ranges. Effect's own message repeats itself for each choice, and gives a description in place of a range. */
const expectedOf = (type: SchemaAST.AST | undefined): string | undefined => {
  const members = type === undefined ? [] : membersOf(type)
  if (members.length === 0) return undefined
  if (members.every(SchemaAST.isLiteral)) return `one of ${members.map(({ literal }) => literal).join(", ")}`
  const { maximum, minimum }: { readonly minimum?: number; readonly maximum?: number } =
    members[0]!.annotations[SchemaAST.JSONSchemaAnnotationId] ?? {}
  return minimum === undefined || maximum === undefined ? undefined : `a whole number from ${minimum} to ${maximum}`
}

const invalidArguments = (tool: string, input: SchemaAST.AST, error: ParseResult.ParseError): InvalidInput => {
  const types = typesOf(input)
  const issues = ParseResult.ArrayFormatter.formatErrorSync(error)
    .filter(({ message }) => !message.startsWith("Expected undefined"))
    .map(({ path, message }) => {
      const expected = path.length === 1 ? expectedOf(types.get(path[0]!)) : undefined
      const plain =
        expected === undefined ? message : message.replace(/^Expected .*?, actual/s, `Expected ${expected}, actual`)
      return `${path.join(".") || "arguments"}: ${plain.slice(0, 300)}`
    })
  return new InvalidInput({ reason: `Invalid arguments for ${tool}. ${[...new Set(issues)].slice(0, 10).join("; ")}` })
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
  const types = typesOf(input)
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
    Effect.mapError((error) => invalidArguments(name, input.ast, error))
  )
