// Text that other code may replace. Evaluation follows one order of events, and cannot tell when a function or another file runs.
import type { Expression } from "../../../schemas/expression.js"
import type { Use } from "../../../schemas/facts.js"
import { grouped } from "../../../schemas/grouped.js"
import type { SourceFile } from "../resolution/Workspace.js"
import type { Ast, ClassAst, FunctionAst } from "./ast.js"
import type { Interpreter } from "./Interpreter.js"
import * as S from "./symbolic.js"

/** An assignment to a file's variable, or to a member of what one holds. */
export interface Write {
  readonly file: SourceFile
  readonly use: Use
  /** Of the variable or the member. */
  readonly name: string
  /** What it is a member of. */
  readonly object: Ast | undefined
  /** That object comes from another file. */
  readonly isImported: boolean
}

/** A name, and the members after it. */
const chainOf = (
  target: Expression | undefined
): { root: Extract<Expression, { 0: "name" }>; ast: Ast } | undefined => {
  if (target?.[0] === "name") return { root: target, ast: ["name", target[1], target[3]] }
  if (target?.[0] === "operation" && target[1] === "keys") return chainOf(target[3])
  const object = target?.[0] === "member" ? chainOf(target[1]) : undefined
  return object && { ...object, ast: ["member", object.ast, target![2] as string, -1] }
}

const writeOf = (file: SourceFile, use: Use): Write | [] => {
  const chain = use[0] === "write" ? chainOf(use[1]) : undefined
  if (chain === undefined) return []
  const [{ ast, root }, { imports, scopes }] = [chain, file.facts]
  // Which variable a plain name is, the resolver tells later.
  if (ast?.[0] !== "member") return { file, use, name: root[1], object: undefined, isImported: false }
  const isImported = imports.some(({ name }) => name === root[1])
  for (let scope = scopes[root[2]]!; !isImported && scope.parent !== undefined; scope = scopes[scope.parent]!)
    if (scope.bindings.some(({ name }) => name === root[1])) return []
  return { file, use, name: ast[2], object: ast[1], isImported }
}

/** The outermost functions in some code, anonymous ones too, which facts do not delimit. */
const functionsIn = (ast: unknown): ReadonlyArray<FunctionAst> => {
  if (!Array.isArray(ast)) return []
  if (ast[0] === "class") return functionsIn((ast[1] as ClassAst).body)
  return ast[0] === "function" ? [ast[1] as FunctionAst] : ast.flatMap(functionsIn)
}

const writes = new WeakMap<SourceFile, ReadonlyMap<string, ReadonlyArray<Write>>>()

/** By name. */
export const writesIn = (file: SourceFile): ReadonlyMap<string, ReadonlyArray<Write>> => {
  const all = () => (file.facts.uses ?? []).flatMap((use) => writeOf(file, use))
  const found = writes.get(file) ?? grouped(all(), ({ name }) => name)
  writes.set(file, found)
  return found
}

const isText = (value: S.Symbolic): boolean =>
  value.kind === "template" || (value !== S.PLACEHOLDER && S.textOf(value) !== undefined)

/** The value, or else something unknown if it is text or nothing and `isReplaced`. That is asked only then. */
const doubted = (value: S.Deferred, isReplaced: () => boolean): S.Deferred => {
  if (value.kind === "lazy") return new S.Lazy(() => doubted(value.value, isReplaced))
  if (S.isNone(value)) return isReplaced() ? S.UNSET : value
  return S.alternativesOf(value).some(isText) && isReplaced() ? S.either([value, S.UNKNOWN]) : value
}

export class Assignments {
  readonly #functions = new Map<SourceFile, ReadonlyArray<FunctionAst>>()
  /** The members whose writes are being looked at, since `list.next.next = …` reads the member that it writes. */
  readonly #checking = new Set<string>()

  constructor(private readonly interpreter: Interpreter) {}

  /** What a file's variable holds, given the value that it starts with. */
  variable(file: SourceFile, name: string, value: S.Deferred): S.Deferred {
    const { observer, programs } = this.interpreter
    const candidates = (observer.writesTo ? observer.writesTo(name) : writesIn(file).get(name)) ?? []
    const isToIt = (write: Write) =>
      (programs.resolver.used(write.file, write.use) ?? []).some(
        (each) => each.file === file && each.definition?.kind === "constant" && each.definition.parent === undefined
      ) &&
      (write.file !== file || this.#functionAround(file, write.use[3]) !== undefined)
    return candidates.length === 0 ? value : doubted(value, () => candidates.some(isToIt))
  }

  /** What a member of any of `holders` is when it is read, given the value that evaluation has for it. */
  member(holders: () => ReadonlyArray<S.Symbolic>, name: string, value: S.Deferred, site?: S.Site): S.Deferred {
    const candidates = value.kind === "function" ? [] : (this.interpreter.observer.writesTo?.(name) ?? [])
    if (candidates.length === 0 || this.#checking.has(name)) return value
    const isToIt = (write: Write) =>
      write.object !== undefined &&
      !this.#isFollowed(write, site) &&
      this.#objectsOf(write).some((each) => holders().includes(each))
    return doubted(value, () => {
      this.#checking.add(name)
      try {
        return candidates.some(isToIt)
      } finally {
        this.#checking.delete(name)
      }
    })
  }

  /** Evaluation knows when a file sets up its own objects, and the order of a write and a read in one function. */
  #isFollowed({ file, isImported, use }: Write, read: S.Site | undefined): boolean {
    const around = this.#functionAround(file, use[3])
    if (around === undefined) return !isImported || read?.file === file
    return read?.file === file && around === this.#functionAround(file, read.at)
  }

  #functionAround(file: SourceFile, at: number): FunctionAst | undefined {
    const all = this.#functions.get(file) ?? functionsIn(this.interpreter.programs.of(file).ast)
    this.#functions.set(file, all)
    return all.find(({ end = -1, start }) => start <= at && at < end)
  }

  #objectsOf({ file, object }: Write): ReadonlyArray<S.Symbolic> {
    const { modules } = this.interpreter
    return S.alternativesOf(this.interpreter.evaluate(object, modules.of(file).scope)).map((each) =>
      modules.objectOf(each)
    )
  }
}
