// The functions, types and variables that values flow through. They are kept by IRI, so that when a file is edited,
// what other files pass to it stays where it is.
import type { Callable, Definition } from "../../../schemas/facts.js"
import type { Iri } from "../../../schemas/terms.js"
import type { Declared } from "../resolution/Value.js"
import type { SourceFile } from "../resolution/Workspace.js"
import type { FlowRules } from "./FlowRules.js"
import { Type } from "./Hierarchy.js"
import { Cell } from "./Solver.js"
import { Routine } from "./tokens.js"

const kept = <Item>(table: Map<string, Item>, key: string, make: () => Item): Item => {
  let item = table.get(key)
  if (item === undefined) table.set(key, (item = make()))
  return item
}

export class Entities {
  readonly #routines = new Map<string, Routine>()
  readonly #types = new Map<string, Type>()
  readonly #cells = new Map<string, Cell>()
  readonly #known = new WeakMap<Definition, Routine>()

  constructor(
    private readonly rules: FlowRules,
    private readonly nodeOf: (declared: Declared) => Iri
  ) {}

  routine(declared: Declared): Routine {
    const { definition, file } = declared
    let routine = this.#known.get(definition)
    if (routine === undefined) {
      const node = this.nodeOf(declared)
      routine = this.#routine(node, node, file.facts.callables[definition.callables?.at(-1) ?? -1], definition)
      this.#known.set(definition, routine)
    }
    return routine
  }

  anonymous(file: SourceFile, callable: number): Routine {
    return this.#routine(`${file.path} ${callable}`, undefined, file.facts.callables[callable], undefined)
  }

  /** A function whose parameters change is a new one. */
  #routine(key: string, node: Iri | undefined, callable: Callable | undefined, definition: Definition | undefined) {
    const names = definition?.parameters ?? []
    const rest = callable?.rest ?? (callable?.hasRest ? callable.parameters.length - 1 : -1)
    const [keywords, receiver] = [callable?.restKeywords ?? -1, this.rules.receiverOf?.(definition) ?? "none"]
    return kept(
      this.#routines,
      `${key} ${names} ${rest} ${keywords} ${receiver}`,
      () => new Routine(node, names, rest, keywords, receiver)
    )
  }

  type(declared: Declared): Type {
    return kept(this.#types, this.nodeOf(declared), () => new Type(true))
  }

  /** An object that no class makes, by a key that its file gives it. */
  record(file: SourceFile, key: string | number): Type {
    return kept(this.#types, `${file.path} ${key}`, () => new Type(false))
  }

  /** What a constant holds, or what a function's decorators make of it. */
  cell(declared: Declared): Cell {
    return kept(this.#cells, this.nodeOf(declared), () => new Cell())
  }
}
