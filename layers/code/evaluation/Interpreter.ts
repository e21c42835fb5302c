// Works out what a program would hand to code that is not loaded, without running any of it. Every branch that may be
// taken is taken, a loop over a known list is unrolled, and a call is entered only if its result or its effect is wanted.
import type { SourceFile } from "../resolution/Workspace.js"
import { Assignments, type Write } from "./Assignments.js"
import { type Ast, type CallAst, type Case, type ClassAst, type Entry, type FunctionAst, INITIALISER } from "./ast.js"
import { ASSIGN, BUILTIN_FUNCTIONS, builtinMethod, copyFields, HAS_EFFECT, spread } from "./builtins.js"
import { decided, equality, negation } from "./conditions.js"
import { Modules } from "./Modules.js"
import { Objects } from "./Objects.js"
import { bindParameters, bindPattern, ofType } from "./patterns.js"
import type { Programs } from "./Programs.js"
import { Frame, Scope } from "./Scope.js"
import * as S from "./symbolic.js"

/** What an evaluation is for. */
export interface Observer {
  /** A call of something outside. A decorator counts as called, on what it decorates. It may give the call's result. */
  readonly onCall?: (call: S.Outside & { readonly arguments: S.Arguments }, site: S.Site) => S.Deferred | void
  /** A call of something that evaluation cannot tell. */
  readonly onUnknownCall?: (given: S.Arguments, site: S.Site, name: string | undefined) => void
  /** A member of something outside, by a dot, a known key or a pattern. */
  readonly onRead?: (member: S.Outside, site: S.Site) => void
  /** An item of something outside, by a key that is not known. It may give the item. */
  readonly onIndex?: (object: S.Outside, key: S.Symbolic, site: S.Site) => S.Deferred | void
  /** An assignment to a member of something outside. */
  readonly onWrite?: (object: S.Outside, key: string, value: S.Deferred) => void
  /** Whether to find out at once what a call runs, given the callee's last name and its object. By default, always. */
  readonly watches?: (name: string, given: S.Arguments, site: S.Site, receiver: S.Deferred | undefined) => boolean
  /** Whether to run a loaded function or constructor for its effects. Otherwise it runs only if its result is used. */
  readonly enters?: (callee: S.Closure | S.Class, given: S.Arguments, site: S.Site) => boolean
  /** Whether a name that a glob over an outside module may bring is of interest. */
  readonly knows?: (name: string) => boolean
  /** The value of a parameter that no call gives, before its declared type is tried. */
  readonly parameter?: (closure: S.Closure, name: string) => S.Deferred | undefined
  /** Whether an empty text that state starts with is a `PLACEHOLDER`, as it is for code that runs long after the start. */
  readonly hasPlaceholders?: boolean
  /** The assignments to a name in all files. By default, only those that a file makes to its own variables count. */
  readonly writesTo?: (name: string) => ReadonlyArray<Write>
  /** A call was not entered, because the evaluation had gone too deep or too far. */
  readonly onLimit?: (site: S.Site) => void
}

const MAX_DEPTH = 24
/** For the top of one file, or one function that runs by itself, with all that it calls. */
const MAX_STEPS = 200_000

export class Interpreter {
  readonly modules = new Modules(this)
  readonly objects = new Objects(this)
  readonly assignments = new Assignments(this)
  /** The functions and classes that some call has run. */
  readonly called = new Set<FunctionAst | ClassAst>()
  /** The classes that have been defined, in any file. */
  readonly classes = new Map<ClassAst, S.Class>()
  readonly #closures = new Map<SourceFile, Map<FunctionAst, S.Closure>>()
  /** Those of them that no call defined, so that they hold no caller's arguments. */
  readonly #ownClosures = new Map<SourceFile, Map<FunctionAst, S.Closure>>()
  readonly #running: Array<FunctionAst> = []
  #steps = 0

  constructor(
    readonly programs: Programs,
    readonly observer: Observer = {}
  ) {}

  /** Runs the top of a file, once. */
  runTop(file: SourceFile): void {
    for (const { value } of this.modules.of(file).defined) S.force(value)
  }

  /** Runs the top of a file, then each of its functions that `isWanted` chooses, with unknown arguments. */
  runFile(file: SourceFile, isWanted: (closure: S.Closure) => boolean = () => true): void {
    this.runTop(file)
    // The functions that these define join the table while it is walked.
    for (const closure of this.#closures.get(file)?.values() ?? []) {
      if (isWanted(closure)) this.apart(() => this.#run(closure, S.UNKNOWN_ARGUMENTS))
    }
  }

  /** Runs all the code of a file: as `runFile`, and also the initialisers of fields and the defaults of parameters. */
  runAll(file: SourceFile, isWanted: (closure: S.Closure) => boolean): void {
    this.runTop(file)
    for (const type of this.classes.values()) {
      const { ast, scope } = type
      if (scope.frame.file === file && ast.fields !== undefined)
        this.#register({
          kind: "function",
          ast: ast.fields,
          scope: ast.isScope ? scope : scope.parent!,
          decorators: [],
          owner: type
        })
    }
    for (const closure of this.#ownClosures.get(file)?.values() ?? []) {
      this.apart(() => {
        if (!isWanted(closure)) return
        for (const { fallback } of closure.ast.parameters) this.evaluate(fallback, closure.scope)

        this.#run(closure, S.UNKNOWN_ARGUMENTS)
      })
    }
  }

  /** Does work that does not belong to whatever led to it. */
  apart(work: () => void): void {
    const [steps, running] = [this.#steps, this.#running.splice(0)]
    this.#steps = 0
    try {
      work()
    } finally {
      this.#steps = steps
      this.#running.splice(0, Infinity, ...running)
    }
  }

  evaluate(ast: Ast | undefined, scope: Scope): S.Deferred {
    if (ast === null || ast === undefined) return S.UNKNOWN
    this.#steps++
    const { frame } = scope
    switch (ast[0]) {
      case "literal":
        if (ast[1] === "" && this.observer.hasPlaceholders && isSettingUp(frame)) return S.PLACEHOLDER
        return { kind: "literal", value: ast[1] }
      case "template": {
        const parts = (ast.slice(1) as Array<Ast>).map((part) => this.evaluate(part, scope))
        return new S.Lazy(() => S.concatenation(parts))
      }
      case "add":
        return sum(this.evaluate(ast[1], scope), this.evaluate(ast[2], scope))
      case "name":
        return scope.find(ast[1]) ?? this.modules.free(frame.file, ast[1], ast[2])
      case "member":
        return this.objects.member(this.evaluate(ast[1], scope), ast[2], frame.siteAt(ast[3]))
      case "index":
        return this.#index(this.evaluate(ast[1], scope), this.evaluate(ast[2], scope), frame.siteAt(ast[3]))
      case "super": {
        const { owner, self } = methodAround(scope)
        return owner ? this.objects.inherited(owner, self, ast[1], frame.siteAt(ast[2])) : S.UNKNOWN
      }
      case "call":
        return this.#call(ast, scope)
      case "declared":
        return new S.Lazy(() => ofType(this, ast[1], "", scope, frame.siteAt(ast[2])))
      case "list":
      case "results":
        return S.list(this.#items(ast.slice(1) as Array<Ast>, scope))
      case "spread":
        return (this.evaluate(ast[1], scope), S.UNKNOWN)
      case "record":
        return this.#record(ast.slice(1) as Array<Entry>, scope)
      case "function":
        return this.#closure(ast[1], scope)
      case "class":
        return this.#class(ast[1], scope)
      case "import":
        return this.modules.imported(frame.file, ast[1], ast[2], ast[3])
      case "glob":
        return (this.modules.of(frame.file).globs.push(this.evaluate(ast[1], scope)), S.NONE)
      case "define": {
        const value = new S.Lazy(() => this.assignments.variable(frame.file, ast[1], this.evaluate(ast[3], scope)))
        return (this.modules.of(frame.file).defined.push({ name: ast[1], at: ast[2], value }), value)
      }
      case "let":
      case "set": {
        const value = this.evaluate(ast[2], scope)
        const name = scope.parent === undefined && ast[1]?.[0] === "name" && ast[1][1]
        bindPattern(this, ast[0], ast[1], name ? this.assignments.variable(frame.file, name, value) : value, scope)
        return value
      }
      case "or":
        return orElse(this.evaluate(ast[1], scope), this.evaluate(ast[2], scope), ast[3])
      case "not":
        return negation(this.evaluate(ast[1], scope))
      case "equals":
        return equality(this.evaluate(ast[1], scope), this.evaluate(ast[2], scope))
      case "if": {
        const [, test, ...branches] = ast
        const truth = decided(test, this.evaluate(test, scope), scope)
        if (truth !== undefined) return this.evaluate(branches[truth ? 0 : 1], scope)
        return frame.branch(branches.map((branch) => () => this.evaluate(branch, scope)))
      }
      case "switch":
        return this.#switch(ast[1], ast.slice(2) as Array<Case>, scope)
      case "continue":
        return (frame.continue(), S.NONE)
      case "loop":
        return this.#loop(ast[1], this.evaluate(ast[2], scope), ast[3], scope)
      case "return":
        frame.results.push(this.evaluate(ast[1], scope))
        frame.hasReturned = true
        return S.NONE
      default: {
        const inner = ast[0] === "block" ? new Scope(frame, scope) : scope
        let value: S.Deferred = S.NONE
        for (let index = 1; index < ast.length && !frame.hasReturned && !frame.hasContinued; index++)
          value = this.evaluate(ast[index] as Ast, inner)
        return value
      }
    }
  }

  /** Calls a value. With `isNow`, a loaded function runs even if the observer does not ask for that. */
  apply(callee: S.Deferred, given: S.Arguments, site: S.Site, isNow = false): S.Deferred {
    return S.across(callee, (each) => {
      if (each.kind === "outside") {
        const builtin = BUILTIN_FUNCTIONS.get(each.name)
        if (builtin !== undefined && each.name === ASSIGN)
          return builtin(S.positional(this.modules.objectOf(S.force(given.given[0])), ...given.given.slice(1)))
        if (builtin !== undefined) return new S.Lazy(() => builtin(given))
        const call = outsideCall(each, given, site)
        return this.observer.onCall?.(call, site) ?? call
      }
      if (each.kind === "unknown") this.observer.onUnknownCall?.(given, site, each.name)
      if (each.kind !== "function" && each.kind !== "class") return S.UNKNOWN
      const run = () =>
        each.kind === "class" ? this.objects.construct(each, given, site) : this.invoke(each, given, site)
      return isNow || this.observer.enters?.(each, given, site) ? run() : new S.Lazy(run)
    })
  }

  callOutside(callee: S.Outside, given: S.Arguments, site: S.Site): S.Outside {
    const call = outsideCall(callee, given, site)
    return S.outsidesOf(this.observer.onCall?.(call, site) ?? call)[0] ?? call
  }

  /** Runs a loaded function now. One that is already running gives an unknown result. */
  invoke(closure: S.Closure, given: S.Arguments, site?: S.Site): S.Deferred {
    if (this.#running.includes(closure.ast) || (site && isRecursive(site))) return S.UNKNOWN
    if (this.#running.length >= MAX_DEPTH || this.#steps > MAX_STEPS)
      return (site && this.observer.onLimit?.(site), S.UNKNOWN)
    this.called.add(closure.ast)
    return this.#run(closure, given, site)
  }

  #run(closure: S.Closure, given: S.Arguments, site?: S.Site): S.Deferred {
    const frame = new Frame(closure.scope.frame.file, closure, site, given)
    const scope = new Scope(frame, closure.scope)
    this.#running.push(closure.ast)
    bindParameters(this, closure, given, scope)
    this.evaluate(closure.ast.body(), scope)
    this.#running.pop()
    return frame.results.length === 0 ? S.UNKNOWN : S.either(frame.results)
  }

  #call([, target, written, at, named = []]: CallAst, scope: Scope): S.Deferred {
    const site = scope.frame.siteAt(at)
    const isMethod = target?.[0] === "member"
    const isSuper = target?.[0] === "super" && target[1] === INITIALISER
    const head = isSuper ? S.NONE : this.evaluate(isMethod ? target[1] : target, scope)
    const keywords = named.length === 0 ? undefined : this.#record(named, scope)
    const given: S.Arguments = {
      given: this.#items(written, scope),
      keywords: keywords?.fields ?? S.NO_ARGUMENTS.keywords,
      isOpen: keywords?.isOpen
    }
    if (isSuper) {
      const { owner, self } = methodAround(scope)
      if (owner && self.kind === "struct") this.objects.initialise(owner, self, given, site, 1)
      return S.NONE
    }
    const name = isMethod ? target[2] : target?.[0] === "name" ? target[1] : ""
    const onObject = (object: S.Symbolic) =>
      builtinMethod(object, name, given, (step, each) => this.apply(step, each, site, true)) ??
      this.apply(this.objects.member(object, name, site), given, site)
    const run = () => (isMethod ? S.across(head, onObject) : this.apply(head, given, site))
    const isWatched = () => this.observer.watches?.(name, given, site, isMethod ? head : undefined) ?? true
    const isNow = head.kind === "outside" || isWatched() || HAS_EFFECT.test(name)
    return isNow ? run() : new S.Lazy(run)
  }

  #items(items: ReadonlyArray<Ast>, scope: Scope): Array<S.Deferred> {
    return items.flatMap((item) =>
      item?.[0] === "spread" ? spread(this.evaluate(item[1], scope)) : this.evaluate(item, scope)
    )
  }

  #record(entries: ReadonlyArray<Entry>, scope: Scope): S.Struct {
    const record: S.Struct = { kind: "struct", fields: new Map(), isOpen: false }
    for (const [key, written] of entries) {
      const [name, value] = [key && S.textOf(this.evaluate(key, scope)), this.evaluate(written, scope)]
      const source = key === undefined ? S.force(value) : undefined
      if (source !== undefined) copyFields(record, source)
      if (typeof name === "string") record.fields.set(name, value)
      else record.isOpen ||= source?.kind === "struct" ? source.isOpen : !source || !S.isNone(source)
    }
    return record
  }

  #index(object: S.Deferred, key: S.Deferred, site: S.Site): S.Deferred {
    const read = () => {
      const [known, index] = [S.force(object), S.force(key)]
      const item = (each: S.Symbolic) => {
        if (each.kind !== "literal")
          return (known.kind === "outside" && this.observer.onIndex?.(known, each, site)) || S.UNKNOWN
        if (typeof each.value === "string" || known.kind === "outside")
          return this.objects.member(known, String(each.value), site)
        return (known.kind === "list" && typeof each.value === "number" && known.items.at(each.value)) || S.UNKNOWN
      }
      // As in `api[isNew ? "post" : "put"]`.
      const isChoice = known.kind === "outside" && S.alternativesOf(index).every((each) => S.textOf(each))
      return isChoice ? S.across(index, item) : item(index)
    }
    return object.kind === "outside" ? read() : new S.Lazy(read)
  }

  #switch(subject: Ast, cases: ReadonlyArray<Case>, scope: Scope): S.Deferred {
    const [value, bodies] = [this.evaluate(subject, scope), [] as Array<Ast>]
    const isMatched = cases.some(([tests, body]) => {
      const truths = tests.map((test) =>
        decided(["list", subject, test], equality(value, this.evaluate(test, scope)), scope)
      )
      if (truths.some((truth) => truth !== false)) bodies.push(body)
      return truths.includes(true)
    })
    if (!isMatched) bodies.push(cases.find(([tests]) => tests.length === 0)?.[1] ?? null)
    if (bodies.length === 1) return this.evaluate(bodies[0], scope)
    return scope.frame.branch(bodies.map((body) => () => this.evaluate(body, scope)))
  }

  #loop(pattern: Ast, source: S.Deferred, body: Ast, scope: Scope): S.Deferred {
    // Past the limit, the body still runs once, so that what it does is seen, though not for which items.
    let isCut = false
    const values = [...spread(source)].map((known) => {
      if (isCut || scope.frame.hasReturned) return S.UNKNOWN
      isCut = this.#steps > MAX_STEPS
      const item = isCut ? S.UNKNOWN : known
      const run = () => (bindPattern(this, "let", pattern, item, scope), this.evaluate(body, scope))
      if (item.kind !== "unknown" && item.kind !== "outside") return scope.frame.atItem(run)
      let value: S.Deferred = S.UNKNOWN
      scope.frame.branch([() => (value = run()), () => S.NONE])
      return value
    })
    return S.list(values)
  }

  #closure(ast: FunctionAst, scope: Scope): S.Closure {
    const { frame, owner } = scope
    const decorators = ast.decorators?.map((decorator) => this.evaluate(decorator, scope)) ?? []
    const around = owner && !owner.ast.isScope ? scope.parent! : scope
    const closure: S.Closure = { kind: "function", ast, scope: around, decorators, owner }
    this.#register(closure)
    return this.#decorated(closure, frame)
  }

  #register(closure: S.Closure): void {
    const { ast, scope } = closure
    for (const table of scope.frame.caller === undefined ? [this.#closures, this.#ownClosures] : [this.#closures]) {
      const closures = table.get(scope.frame.file) ?? new Map<FunctionAst, S.Closure>()
      table.set(scope.frame.file, closures.has(ast) ? closures : closures.set(ast, closure))
    }
  }

  #class(ast: ClassAst, outer: Scope): S.Class {
    const all = (items: ReadonlyArray<Ast>) => items.map((item) => this.evaluate(item, outer))
    const scope = new Scope(new Frame(outer.frame.file, outer.frame.closure, outer.frame.caller), outer)
    const type: S.Class = { kind: "class", ast, scope, bases: all(ast.bases), decorators: all(ast.decorators) }
    scope.owner = type
    if (!this.classes.has(ast)) this.classes.set(ast, type)
    this.evaluate(ast.body, scope)
    return this.#decorated(type, outer.frame)
  }

  /** A decorated thing stays itself, whatever its decorators return. */
  #decorated<Subject extends S.Closure | S.Class>(subject: Subject, frame: Frame): Subject {
    for (const decorator of subject.decorators)
      this.apply(decorator, S.positional(subject), frame.siteAt(subject.ast.start))
    return subject
  }
}

const outsideCall = (callee: S.Outside, given: S.Arguments, site: S.Site) =>
  ({ kind: "outside", name: `${callee.name}()`, of: callee, arguments: given, site }) as const

/** The top of a file, a class's body, or the making of an instance. */
const isSettingUp = ({ closure }: Frame): boolean => {
  const initialiser = closure?.owner?.scope.own(INITIALISER)
  if (closure === undefined || closure.ast === closure.owner?.ast.fields) return true
  return initialiser?.kind === "function" && initialiser.ast === closure.ast
}

const methodAround = (scope: Scope): { owner: S.Class | undefined; self: S.Symbolic } => {
  const { closure } = scope.frame
  if (closure?.owner === undefined)
    return closure === undefined ? { owner: undefined, self: S.UNKNOWN } : methodAround(closure.scope)
  return { owner: closure.owner, self: S.force(scope.find(closure.ast.receiver ?? "")) }
}

const sum = (left: S.Deferred, right: S.Deferred): S.Deferred => {
  const add = () => {
    const kinds = [left, right].flatMap(S.alternativesOf).map(({ kind }) => kind)
    if (kinds.includes("list")) return S.list([...spread(left), ...spread(right)])
    const isText = [left, right]
      .flatMap(S.alternativesOf)
      .some((side) => side.kind === "template" || S.textOf(side) !== undefined)
    return isText || kinds.includes("outside") ? S.concatenation([left, right]) : S.UNKNOWN
  }
  // A list may grow later, and that must not show in this sum.
  return left.kind === "list" || right.kind === "list" ? add() : new S.Lazy(add)
}

const orElse = (first: S.Deferred, second: S.Deferred, test?: "absent"): S.Deferred =>
  new S.Lazy(() =>
    S.across(first, (value) => {
      const isKept = value.kind === "literal" && test ? !S.isNone(value) : S.truthOf(value)
      const isThere = isKept ?? (value.kind === "list" || value.kind === "struct" || undefined)
      return isThere === undefined ? S.either([value, second]) : isThere ? value : second
    })
  )

/** A call that was put off runs after its caller has ended, so only its site tells that it is inside itself. */
const isRecursive = ({ at, caller, file }: S.Site): boolean => {
  for (let outer = caller; outer !== undefined; outer = outer.caller)
    if (at >= 0 && outer.at === at && outer.file === file) return true
  return false
}
