import type { Expression } from "../../../schemas/expression.js"
import type {
  Binding,
  Call,
  Callable,
  Definition,
  Extension,
  FileFacts,
  Import,
  TypeVariable,
  Use,
  UseKind
} from "../../../schemas/facts.js"
import { SourceLines } from "./SourceLines.js"

const MAX_STEPS = 100

/** Each step of `a.b.c` is a use that holds all before it. Past a limit it holds none, or a path would cost its square. */
const withinMaxSteps = (path: NonNullable<Expression>): NonNullable<Expression> => {
  let steps = 0
  for (let each: Expression = path; each?.[0] === "member" && steps < MAX_STEPS; each = each[1]) steps++
  return steps === MAX_STEPS && path[0] === "member" ? ["member", null, path[2]] : path
}

/** Fills a file's tables. Each addition gives its index, and an entry may still be changed through `facts`. */
export class FactsBuilder {
  readonly facts: FileFacts
  readonly #lines: SourceLines

  constructor(text: string) {
    this.#lines = new SourceLines(text)
    this.facts = {
      lineCount: this.#lines.lineAt(Math.max(0, text.length - 1)),
      definitions: [],
      imports: [],
      scopes: [{ bindings: [] }],
      typeVariables: [],
      callables: [],
      calls: [],
      uses: [],
      extensions: [],
      problems: []
    }
  }

  define(definition: Definition): number {
    return this.facts.definitions.push(definition) - 1
  }

  import(item: Import): number {
    return this.facts.imports.push(item) - 1
  }

  /** A scope with no `parent` sees nothing outside itself. */
  scope(parent?: number): number {
    return this.facts.scopes.push({ parent, bindings: [] }) - 1
  }

  bind(scope: number, binding: Binding): void {
    this.facts.scopes[scope]!.bindings.push(binding)
  }

  glob(scope: number, namespace: Expression): void {
    const target = this.facts.scopes[scope]!
    target.globs ??= []
    target.globs.push(namespace)
  }

  /** A glob that may replace what the scope has bound so far. */
  spread(scope: number, source: Expression): void {
    const { bindings, globs = [] } = this.facts.scopes[scope]!
    for (let at = bindings.length - 1; at >= 0 && bindings[at]!.replacedFrom === undefined; at--)
      bindings[at]!.replacedFrom = globs.length
    this.glob(scope, source)
  }

  typeVariable(variable: TypeVariable): number {
    return this.facts.typeVariables.push(variable) - 1
  }

  callable(callable: Callable): number {
    return this.facts.callables.push(callable) - 1
  }

  call(call: Call): number {
    if (call.at !== undefined) call.line ??= this.#lines.lineAt(call.at)
    return this.facts.calls.push(call) - 1
  }

  /** Records a use whose name is at the offset `at`. Uses of local variables are dropped later, so record them all. */
  use(kind: UseKind, written: Expression, at: number, detail?: Use[4]): void {
    if (written === null) return
    const [target, line] = [withinMaxSteps(written), this.#lines.lineAt(at)]
    this.facts.uses?.push(detail ? [kind, target, line, at, detail] : [kind, target, line, at])
  }

  store(target: Expression, value: Expression): void {
    if (target === null || value === null) return
    ;(this.facts.stores ??= []).push([target, value])
  }

  /** Completes a call with its arguments, and gives its result. A call is added first, since they may refer to it. */
  result(call: number, values: Array<Expression>): Expression {
    const added = this.facts.calls[call]!
    if (added.callee === null) return null
    if (values.length > 0) added.arguments = values
    return ["result", call]
  }

  extension(extension: Extension): number {
    return this.facts.extensions.push(extension) - 1
  }
}
