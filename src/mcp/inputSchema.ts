import type { Tool } from "@modelcontextprotocol/server"
import * as JSONSchema from "effect/JSONSchema"
import * as Record from "effect/Record"
import type * as SchemaAST from "effect/SchemaAST"

/** Gemini's API takes a subset of OpenAPI 3.0 and refuses any other keyword. What is left out is still checked on a call. */
const KEYWORDS = new Set(["type", "description", "enum", "default", "minimum", "maximum"])

type Property = { readonly [keyword: string]: string | number | boolean | Array<string> }

const portable = ({ exclusiveMaximum, exclusiveMinimum, ...property }: Property): Property => {
  const step = property.type === "integer" ? 1 : 0
  return {
    ...Record.filter(property, (_, keyword) => KEYWORDS.has(keyword)),
    ...(typeof exclusiveMinimum === "number" ? { minimum: exclusiveMinimum + step } : {}),
    ...(typeof exclusiveMaximum === "number" ? { maximum: exclusiveMaximum - step } : {})
  }
}

/** JSON Schema in the form that Claude's, OpenAI's and Gemini's APIs all take: a plain object, and no references. */
export const inputSchemaOf = (ast: SchemaAST.AST) => {
  const definitions: Record<string, JSONSchema.JsonSchema7> = {}
  const schema = JSONSchema.fromAST(ast, { definitions, target: "jsonSchema2020-12" })
  // Effect writes a struct with no fields as "an object or an array".
  const { properties = {}, required = [] } = "properties" in schema ? schema : {}
  const inlined = (property: JSONSchema.JsonSchema7): object =>
    "$ref" in property
      ? { ...definitions[property.$ref.slice(property.$ref.lastIndexOf("/") + 1)], ...property }
      : property
  return {
    type: "object",
    properties: Record.map(properties, (property) => portable(inlined(property) as Property)),
    ...(required.length === 0 ? {} : { required })
  } satisfies Tool["inputSchema"]
}
