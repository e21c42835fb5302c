import * as Effect from "effect/Effect"
import { InvalidInput } from "../../schemas/errors.js"
import { asIri } from "../../schemas/terms.js"

/** An argument that holds an absolute IRI, with or without angle brackets. An empty one counts as left out. */
export const iriArgument = (argument: string, value = ""): Effect.Effect<string | undefined, InvalidInput> => {
  const iri = value.trim().replace(/^<(.*)>$/, "$1")
  if (iri === "" || asIri(iri) !== undefined) return Effect.succeed(iri || undefined)
  return new InvalidInput({
    reason: `${argument} must be an absolute IRI such as https://example.org/notes, not ${JSON.stringify(value.slice(0, 200))}.`
  })
}

/** An argument that names a graph as `list_graphs` does. */
export const graphName = (argument: string, value?: string): Effect.Effect<string | undefined, InvalidInput> =>
  value?.toLowerCase() === "default" ? Effect.succeed("default") : iriArgument(argument, value)
