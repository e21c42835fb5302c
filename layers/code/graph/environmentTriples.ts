import type { Iri } from "../../../schemas/terms.js"
import type { Triples } from "../../../schemas/Triples.js"
import { environmentIri } from "./identifiers.js"

/** States a variable's node, as every source that reads or sets it does. So `shared` must not be an exclusive part. */
export const writeVariable = (shared: Triples, name: string): Iri => {
  const node = environmentIri(name)
  shared.type(node, "code:EnvironmentVariable").text(node, "code:name", name)
  return node
}
