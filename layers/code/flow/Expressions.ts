// Turns one file's expressions into terms. Names are resolved here, once, so that the solver never needs the resolver.
import type { Expression } from "../../../schemas/expression.js"
import type { Binding, Call } from "../../../schemas/facts.js"
import type { Resolver } from "../resolution/Resolver.js"
import { alternatives, type Declared, type ModuleValue, type Value } from "../resolution/Value.js"
import type { SourceFile } from "../resolution/Workspace.js"
import type { Entities } from "./Entities.js"
import type { FlowRules, Translator } from "./FlowRules.js"
import type { Type } from "./Hierarchy.js"
import type { WrittenArguments } from "./objects.js"
import { as, box, call, either, type Flow, known, member, read } from "./terms.js"
import { ITEM, type Routine, type Token } from "./tokens.js"

type Name = Extract<Expression, readonly ["name", ...unknown[]]>

/** Keeps the stack within Node's where one variable is defined by the next, many times over. */
const MAX_DEPTH = 200

const isNamespace = (value: Value): boolean =>
  value.kind === "module" || value.kind === "external" || (value.kind === "opaque" && value.items.length === 0)

export abstract class Expressions implements Translator {
  readonly #bindings = new Map<Binding, Flow>()
  readonly #results = new Map<number, Flow>()
  readonly #calls = new Map<number, Flow>()
  readonly #byOrigin = new Map<unknown, Flow>()
  /** What is later assigned to a local variable or put into it. */
  protected readonly additions = new Map<Binding, Array<() => Flow>>()
  /** The definition that each callable belongs to. */
  protected readonly owners = new Map<number, number>()
  #depth = 0

  constructor(
    readonly file: SourceFile,
    protected readonly resolver: Resolver,
    protected readonly rules: FlowRules,
    protected readonly entities: Entities
  ) {
    file.facts.definitions.forEach(({ callables }, index) => callables?.forEach((each) => this.owners.set(each, index)))
  }

  /** Some terms hold the translator, through a function of the language's rules, so it lets go of its tables. */
  protected release(): void {
    for (const table of [this.#bindings, this.#results, this.#calls, this.#byOrigin, this.additions, this.owners])
      table.clear()
  }

  abstract run(effect: Flow): void

  /** An object with the members of a module, for one that is passed around as a value. */
  protected abstract moduleObject(module: ModuleValue): Type | undefined

  flowOf(expression: Expression | undefined): Flow {
    if (expression === null || expression === undefined || this.#depth > MAX_DEPTH) return undefined
    this.#depth++
    const flow = this.#translate(expression)
    this.#depth--
    return flow
  }

  #translate(expression: NonNullable<Expression>): Flow {
    const { file, resolver } = this
    switch (expression[0]) {
      case "name": {
        const bindings = this.bindingsOf(expression)
        if (bindings === undefined) return this.flowOfValue(resolver.refer(file, expression, "value"))
        return bindings.length === 1 ? this.#bound(bindings[0]!) : either(bindings.map((each) => this.#bound(each)))
      }
      case "member": {
        const [, object, name] = expression
        if (this.isNamespace(object)) return this.flowOfValue(resolver.refer(file, expression, "value"))
        const kind = this.rules.conversions.get(name)
        return kind === undefined ? member(this.flowOf(object), name) : as(kind, this.flowOf(object))
      }
      case "definition": {
        const definition = file.facts.definitions[expression[1]]!
        // As an expression it is the function before its decorators, which is what they are given.
        return definition.decorated && definition.kind === "function"
          ? known(this.entities.routine({ file, definition }).plain)
          : this.flowOfDefinition({ file, definition })
      }
      case "function":
        return known(this.routineAt(expression[1]).plain)
      case "parameter": {
        const passed = known(this.routineAt(expression[1]).parameterToken(expression[2]))
        const isExpected = Boolean(file.facts.callables[expression[1]]!.context)
        return isExpected ? either([passed, this.flowOfValue(resolver.evaluate(file, expression))]) : passed
      }
      case "result":
        return this.resultAt(expression[1])
      case "operation":
        return this.rules.operation(expression, this)
      case "tuple":
        return either(expression.slice(1).map((item, index) => box(index, this.flowOf(item as Expression))))
      case "union":
      case "intersection":
        return either(expression.slice(1).map((each) => this.flowOf(each as Expression)))
      case "variable":
        return this.#once(file.facts.typeVariables[expression[1]], () =>
          this.flowOfValue(resolver.evaluate(file, expression))
        )
      case "expected":
        return undefined
      default:
        return this.flowOfValue(resolver.refer(file, expression, "value"))
    }
  }

  #once(origin: unknown, make: () => Flow): Flow {
    if (this.#byOrigin.has(origin)) return this.#byOrigin.get(origin)
    // What is met again on the way is taken for nothing.
    this.#byOrigin.set(origin, undefined)
    const flow = make()
    this.#byOrigin.set(origin, flow)
    return flow
  }

  protected bindingsOf([, name, scope, at]: Name): ReadonlyArray<Binding> | undefined {
    const { file, resolver, rules } = this
    if (rules.bindings !== undefined) return rules.bindings(file, name, scope, at)
    for (let index: number | undefined = scope; index !== undefined; index = file.facts.scopes[index]!.parent) {
      const bindings = resolver.reaching(resolver.bindings(file, index, name, "value"), at)
      if (bindings.length > 0) return bindings
    }
    return undefined
  }

  /** Whether an expression is a module, or is from outside. The resolver knows all that there is of its members. */
  protected isNamespace(expression: Expression): boolean {
    const isImported = (value: Expression) =>
      value?.[0] === "import" || (value?.[0] === "operation" && (value[1] === "module" || value[1] === "exports"))
    const isPath =
      expression?.[0] === "name"
        ? this.bindingsOf(expression)?.every(({ value }) => isImported(value)) !== false
        : expression?.[0] === "member"
          ? this.isNamespace(expression[1])
          : isImported(expression)
    return isPath && alternatives(this.resolver.refer(this.file, expression, "value")).every(isNamespace)
  }

  originsOf(expression: Expression | undefined): ReadonlyArray<Expression> {
    const bindings = expression?.[0] === "name" ? this.bindingsOf(expression) : undefined
    return bindings?.map(({ value }) => value) ?? [expression ?? null]
  }

  #bound(binding: Binding): Flow {
    if (this.#bindings.has(binding)) return this.#bindings.get(binding)
    // A variable that is met again on the way has what is known of it so far.
    this.#bindings.set(binding, undefined)
    this.#bindings.set(binding, this.flowOfBinding(binding))
    const added = this.additions.get(binding)?.map((values) => values())
    if (added !== undefined) this.#bindings.set(binding, either([this.#bindings.get(binding), ...added]))
    return this.#bindings.get(binding)
  }

  protected flowOfBinding({ value }: Binding): Flow {
    const { file } = this
    return value?.[0] === "definition"
      ? this.flowOfDefinition({ file, definition: file.facts.definitions[value[1]]! })
      : this.flowOf(value)
  }

  protected routineAt(callable: number): Routine {
    const { entities, file } = this
    const definition = file.facts.definitions[this.owners.get(callable) ?? -1]
    return definition === undefined ? entities.anonymous(file, callable) : entities.routine({ file, definition })
  }

  protected flowOfDefinition(declared: Declared): Flow {
    const { definition, file } = declared
    if (file.isPrelude) return undefined
    return this.#once(definition, () => {
      const { entities } = this
      if (definition.kind === "constant") return read(entities.cell(declared))
      const type = definition.members === undefined ? undefined : known(entities.type(declared).token("class", false))
      if (definition.kind !== "function") return type
      return either([
        known(entities.routine(declared).plain),
        type,
        (definition.decorated && read(entities.cell(declared))) || undefined
      ])
    })
  }

  tokenOf(type: Value | undefined, kind: "class" | "instance" | "super"): Token | undefined {
    return type?.kind === "instance" && !type.file.isPrelude ? this.entities.type(type).token(kind, true) : undefined
  }

  flowOfValue(value: Value | undefined): Flow {
    switch (value?.kind) {
      case "definition":
        return this.flowOfDefinition(value)
      case "function":
        return value.definition && this.flowOfDefinition({ file: value.file, definition: value.definition })
      case "instance": {
        const token = this.tokenOf(value, "instance")
        return token ? known(token) : box(ITEM, this.flowOfValue(value.arguments.at(-1)))
      }
      case "module": {
        const type = this.moduleObject(value)
        return type && known(type.token("instance", false))
      }
      case "record":
        return known(this.entities.record(value.file, value.scope).token("instance", false))
      case "variable":
        // A bound may mention its own variable, so only the bound's class is taken.
        return either(
          this.resolver
            .boundsOf(value)
            .map((bound) => this.tokenOf(bound, "instance"))
            .map((token) => token && known(token))
        )
      case "tuple":
        return either(value.items.map((item, index) => box(index, this.flowOfValue(item))))
      case "union":
      case "intersection":
        return either(value.items.map((item) => this.flowOfValue(item)))
      default:
        return undefined
    }
  }

  /** The term that makes a call. */
  protected callAt(index: number): Flow {
    if (this.#calls.has(index)) return this.#calls.get(index)
    this.#calls.set(index, undefined)
    const made = this.file.facts.calls[index]!
    const [target, method] = this.#calleeOf(made)
    const flow = call(
      target,
      target === undefined ? { positional: [] } : this.#argumentsOf(made),
      method,
      this.#callbacksOf(made)
    )
    this.#calls.set(index, flow)
    return flow
  }

  onwardCallOf(made: Call): Flow {
    return this.#once(made, () => this.rules.onwardCall(made, this))
  }

  protected resultAt(index: number): Flow {
    if (this.#results.has(index)) return this.#results.get(index)
    this.#results.set(index, undefined)
    const made = this.file.facts.calls[index]!
    const isOutside = this.#calleeOf(made)[0] === undefined
    const flow = either([isOutside ? undefined : this.callAt(index), this.rules.standardCall(made, isOutside, this)])
    this.#results.set(index, flow)
    return flow
  }

  /** A method call is one term, with the object and the method's name. */
  #calleeOf({ callee }: Call): readonly [target: Flow, method?: string] {
    const isMethod = callee?.[0] === "member" && !this.rules.conversions.has(callee[2]) && !this.isNamespace(callee[1])
    return isMethod ? [this.flowOf(callee[1]), callee[2]] : [this.flowOf(callee)]
  }

  #argumentsOf({ arguments: given = [], keywords }: Call): WrittenArguments {
    const spreadAt = given.findIndex((each) => each?.[0] === "operation" && each[1] === "spread")
    return {
      positional: (spreadAt === -1 ? given : given.slice(0, spreadAt)).map((each) => this.flowOf(each)),
      spread: this.flowOf(given[spreadAt]),
      keywords: keywords?.map(([name, value]) => [name, this.flowOf(value)])
    }
  }

  /** The functions that a call is given by name. */
  #callbacksOf({ arguments: given = [], keywords = [], name }: Call): Flow {
    if (given.length + keywords.length === 0 || this.rules.onlyInspects(name)) return undefined
    const named = [...given, ...keywords.map(([, value]) => value)].map((argument) => {
      const flow = argument?.[0] === "name" || argument?.[0] === "member" ? this.flowOf(argument) : undefined
      const isFunction =
        flow?.compute === undefined
          ? flow?.values[0]?.token.kind === "function"
          : argument?.[0] === "member" && this.flowOf(argument[1])?.compute === undefined
      return isFunction ? flow : undefined
    })
    return either(named)
  }
}
