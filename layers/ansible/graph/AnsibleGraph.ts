import type { ClassName } from "../../../schemas/ontology/index.js"
import type { Part } from "../../../schemas/source.js"
import { type Iri, iri, segment } from "../../../schemas/terms.js"
import { Triples } from "../../../schemas/Triples.js"
import { counted } from "../../../schemas/wording.js"
import { relativeTo } from "../../files/paths.js"
import { part } from "../../sources/part.js"
import { leadingName, Malformed } from "../files/problem.js"
import { leaves, toText, vaulted } from "../files/value.js"
import type { VariableOwner, Variable } from "../files/variableFiles.js"
import { holdsPlainSecret } from "./secrets.js"

const MAX_TRIPLES = 5_000_000

export const hostIri = (name: string): Iri => iri("ans", `host/${segment(name)}`)

interface NodeOrigin {
  readonly name?: string | undefined
  readonly file?: string | undefined
  readonly line?: number | undefined
}

/** The triples of one source while they are written, in parts that change independently. */
export class AnsibleGraph {
  readonly #parts = new Map<string, Triples>()
  readonly #nodes = new Map<ClassName, Set<Iri>>()
  readonly #relative = new Map<string, string>()
  /** The names of the variables that look like secrets in plain text. */
  readonly plainSecrets = new Set<string>()
  #open = new Triples()
  #openedAt = 0
  #closedCount = 0

  constructor(private readonly root: string) {}

  get parts(): ReadonlyArray<Part> {
    return Array.from(this.#parts, ([key, triples]) => part(key, triples))
  }

  get tripleCount(): number {
    return this.#closedCount + this.#open.count - this.#openedAt
  }

  count(name: ClassName): number {
    return this.#nodes.get(name)?.size ?? 0
  }

  /** What is written from now on belongs to the part `key`. */
  open(key: string): Triples {
    this.#closedCount = this.tripleCount
    if (this.#closedCount > MAX_TRIPLES) throw new Malformed(counted(MAX_TRIPLES, "triple"))
    this.#open = this.#parts.get(key) ?? new Triples()
    this.#openedAt = this.#open.count
    this.#parts.set(key, this.#open)
    return this.#open
  }

  relative(file: string): string {
    const path = this.#relative.get(file) ?? (relativeTo(this.root, file) || ".")
    this.#relative.set(file, path)
    return path
  }

  /** States a node's class and where it comes from. */
  node(node: Iri, type: ClassName, { name, file, line }: NodeOrigin = {}): Triples {
    this.#nodes.set(type, (this.#nodes.get(type) ?? new Set()).add(node))
    return this.#open
      .type(node, type)
      .text(node, "ans:name", name)
      .text(node, "ans:sourceFile", file && this.relative(file))
      .integer(node, "ans:line", line)
  }

  variable(owner: Iri, node: Iri, { name, value, file, line }: Variable): Triples {
    if (holdsPlainSecret(name, value)) this.plainSecrets.add(leadingName(name))
    return this.node(node, "ans:Variable", { file, line })
      .link(owner, "ans:hasVariable", node)
      .text(node, "ans:variableName", name)
      .text(node, "ans:variableValue", value === vaulted ? undefined : toText(value))
      .flag(node, "ans:isVaulted", typeof value !== "string" && leaves(value).includes(vaulted))
  }

  vaultedFiles(node: Iri, { vaultedFiles }: VariableOwner): void {
    this.#open.texts(
      node,
      "ans:vaultedFile",
      vaultedFiles.map((file) => this.relative(file))
    )
  }
}
