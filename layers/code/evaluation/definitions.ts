// From what evaluation finds to the definitions of the graph.
import { callerIn } from "../graph/enclosing.js"
import type { Declaration } from "../resolution/DeclarationResolver.js"
import type { SourceFile } from "../resolution/Workspace.js"
import type { Closure } from "./symbolic.js"

const callers = new WeakMap<SourceFile, ReturnType<typeof callerIn>>()

/** The innermost named function around an offset, or else the file. */
export const functionAround = (file: SourceFile, at: number): Declaration => {
  const find = callers.get(file) ?? callerIn(file.facts.definitions)
  callers.set(file, find)
  return { file, definition: file.facts.definitions[find(at) ?? -1] }
}

/** The Function that a closure is. An anonymous one is none: its calls belong to the function around it. */
export const definitionOf = ({ ast, scope: { frame } }: Closure): Declaration | undefined => {
  const around = functionAround(frame.file, ast.start)
  const outer = frame.closure && functionAround(frame.file, frame.closure.ast.start)
  return around.definition === undefined || around.definition === outer?.definition ? undefined : around
}
