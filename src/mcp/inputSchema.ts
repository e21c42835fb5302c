import type { Tool } from "@modelcontextprotocol/sdk/types.js"
import * as JSONSchema from "effect/JSONSchema"
import type * as SchemaAST from "effect/SchemaAST"

/** JSON Schema 2020-12 in the form that every client takes: a plain object at the root, and no references. */
export const inputSchemaOf = (ast: SchemaAST.AST): Tool["inputSchema"] => {
  const definitions: Record<string, JSONSchema.JsonSchema7> = {}
  const schema = JSONSchema.fromAST(ast, { definitions, target: "jsonSchema2020-12" })
  // Effect writes a struct with no fields as "an object or an array".
  const { properties = {}, required = [] } = "properties" in schema ? schema : {}
  const inlined = (property: JSONSchema.JsonSchema7): object => {
    if (!("$ref" in property)) return property
    const { $ref, ...own } = property
    return { ...definitions[$ref.slice($ref.lastIndexOf("/") + 1)], ...own }
  }
  return {
    type: "object",
    properties: Object.fromEntries(Object.entries(properties).map(([name, property]) => [name, inlined(property)])),
    ...(required.length === 0 ? {} : { required }),
    additionalProperties: false
  }
}
