import type { Definition } from "../../../schemas/facts.js"
import type { Iri } from "../../../schemas/terms.js"
import { definitionIris, importIris, moduleIri } from "./identifiers.js"
import type { Declaration } from "../resolution/DeclarationResolver.js"
import type { ExternalValue } from "../resolution/Value.js"
import type { SourceFile } from "../resolution/Workspace.js"

/** The nodes of what a resolver finds, in any file of the root. */
export interface Naming {
  /** None for what the prelude describes. */
  readonly node: (declaration: Declaration) => Iri | undefined
  readonly dependency: (external: ExternalValue) => Iri | undefined
  readonly project: (file: SourceFile) => Iri
}

/** The nodes that one file makes. */
export class FileNodes {
  readonly module: Iri
  readonly definitions: ReadonlyArray<Iri>
  readonly imports: ReadonlyArray<Iri>
  #byDefinition: Map<Definition, Iri> | undefined

  constructor(
    slug: string,
    readonly file: SourceFile
  ) {
    this.module = moduleIri(slug, file.path)
    this.definitions = definitionIris(this.module, file.facts)
    this.imports = importIris(this.module, file.facts)
  }

  /** The definition at an index, or with none the file. */
  at(index: number | undefined): Iri {
    return index === undefined ? this.module : this.definitions[index]!
  }

  of(definition: Definition | undefined): Iri | undefined {
    if (definition === undefined) return this.module
    this.#byDefinition ??= new Map(this.file.facts.definitions.map((each, index) => [each, this.definitions[index]!]))
    return this.#byDefinition.get(definition)
  }
}
