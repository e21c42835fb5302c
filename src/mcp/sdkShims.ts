// In the binary, this stands in for the SDK's `_shims`, whose Ajv would load before `initialize` is answered.
export { default as process } from "node:process"

/** Only elicitation, and tools declared with the SDK's own classes, validate JSON Schema. This server has neither. */
export class DefaultJsonSchemaValidator {
  getValidator(): never {
    throw new Error("This build has no JSON Schema validator.")
  }
}
