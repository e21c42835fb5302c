// Follows values through one language's files, to find the calls that types do not prove.
//
// Each file is turned into terms (`FileFlow`), which pass tokens from cell to cell: arguments to parameters, results to
// callers, assignments to attributes, items into containers. `Solver` runs them until nothing changes, and each call
// then knows the functions that reach it.
import type { Iri } from "../../../schemas/terms.js"
import type { Resolver } from "../resolution/Resolver.js"
import type { Declared } from "../resolution/Value.js"
import type { SourceFile } from "../resolution/Workspace.js"
import { Entities } from "./Entities.js"
import { type FileFlow, FileFlowBuilder } from "./FileFlow.js"
import type { FlowRules } from "./FlowRules.js"
import { budgetFor, LIMITS } from "./limits.js"
import { append } from "../resolution/append.js"
import { Evaluator, NO_OPERANDS, type Term } from "./Term.js"
import { NOTHING } from "./values.js"

export class ValueFlow {
  readonly #evaluator: Evaluator
  readonly #entities: Entities
  readonly #terms = new Map<FileFlow, ReadonlyArray<Term>>()

  constructor(
    private readonly resolver: Resolver,
    private readonly rules: FlowRules,
    nodeOf: (declared: Declared) => Iri
  ) {
    this.#evaluator = new Evaluator(rules.protocol)
    this.#entities = new Entities(rules, nodeOf)
  }

  /** How many times a term has been computed. */
  get runs(): number {
    return this.#evaluator.solver.runs
  }

  /** It reads the resolver, so it belongs in a memoised computation. */
  translate(file: SourceFile, callerAt: (at: number) => number | undefined): FileFlow | undefined {
    if (!this.rules.covers(file)) return undefined
    return new FileFlowBuilder(file, this.resolver, this.rules, this.#entities).build(
      this.#evaluator.hierarchy,
      callerAt
    )
  }

  /** Makes the flow that of exactly these files. It yields often, and may be abandoned and called again. */
  *update(files: ReadonlySet<FileFlow>): Generator<void> {
    const { changed, hierarchy, solver } = this.#evaluator
    const added = [...files].filter((file) => !this.#terms.has(file))
    const removed = [...this.#terms.keys()].filter((file) => !files.has(file))
    const shapes = new Map(added.flatMap((file) => [...file.shapes]))
    solver.remove(removed.flatMap((file) => this.#terms.get(file)!))
    for (const file of removed) {
      for (const type of file.shapes.keys()) if (!shapes.has(type)) hierarchy.reshape(type)
      for (const term of this.#terms.get(file)!) this.#evaluator.size -= term.size
      this.#terms.delete(file)
      changed.delete(file)
    }
    for (const [type, shape] of shapes) hierarchy.reshape(type, shape)
    for (const file of added) this.#add(file)
    yield* this.#solve()
  }

  *#solve(): Generator<void> {
    const evaluator = this.#evaluator
    const { solver } = evaluator
    const tighter = LIMITS[LIMITS.indexOf(solver.limits) + 1]
    const budget = budgetFor([...this.#terms.values()].reduce((count, terms) => count + terms.length, 0))
    for (const _ of solver.solve()) {
      yield
      if (tighter === undefined || evaluator.size <= budget) continue
      const terms = [...this.#terms.values()].flat()
      for (const term of terms) [term.values, term.size] = [NOTHING, 0]
      evaluator.size = 0
      solver.restart(tighter, terms)
      return yield* this.#solve()
    }
  }

  /** Whether a file's sites may have changed since this was last asked. */
  hasChanged(file: FileFlow): boolean {
    return this.#evaluator.changed.delete(file)
  }

  #add(file: FileFlow): void {
    const terms: Array<Term> = []
    const add = (term: Term) => {
      if (term.owner !== undefined || term.compute === undefined) return
      term.owner = file
      term.members = undefined
      terms.push(term)
      this.#evaluator.solver.schedule(term)
      for (const operand of term.operands) {
        operand.readers = append(operand.readers, term)
        add(operand)
      }
      term.operands = NO_OPERANDS
    }
    file.roots.forEach(add)
    this.#terms.set(file, terms)
    this.#evaluator.changed.add(file)
  }
}
