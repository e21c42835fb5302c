import type { Expression, Operation } from "../../../schemas/expression.js"
import type { Binding, Call, Definition } from "../../../schemas/facts.js"
import type { Declared, Value } from "../resolution/Value.js"
import type { SourceFile } from "../resolution/Workspace.js"
import type { Protocol } from "./Term.js"
import type { Flow } from "./terms.js"
import type { Receiver, Token } from "./tokens.js"

/** Turns the expressions of one file into terms. */
export interface Translator {
  readonly file: SourceFile
  readonly flowOf: (expression: Expression | undefined) => Flow
  /** What a static type or a definition stands for. */
  readonly flowOfValue: (value: Value | undefined) => Flow
  /** A class's token, for one that is loaded. */
  readonly tokenOf: (type: Value | undefined, kind: "class" | "instance" | "super") => Token | undefined
  /** The expressions that a local variable may hold; any other expression by itself. */
  readonly originsOf: (expression: Expression | undefined) => ReadonlyArray<Expression>
  /** The term that the rules' `onwardCall` gave for a call. */
  readonly onwardCallOf: (call: Call) => Flow
  /** Has a term evaluated for its effects. */
  readonly run: (effect: Flow) => void
}

/** Something that is put into a container: the container's expression, and the boxed values. */
export type Addition = readonly [container: Expression, values: () => Flow]

/** What the flow of values needs to know of a language. */
export interface FlowRules {
  readonly protocol: Protocol
  /** Whether values are followed in a file. */
  readonly covers: (file: SourceFile) => boolean
  /** The file's own bindings that a name refers to, where they are not simply those of the nearest scope. */
  readonly bindings?: (file: SourceFile, name: string, scope: number, at: number) => ReadonlyArray<Binding> | undefined
  readonly receiverOf?: (definition: Definition | undefined) => Receiver
  /** Types beyond its lineage whose attributes a class has. */
  readonly extraAncestors?: (type: Declared) => ReadonlyArray<Value>
  /** The members that lead from an instance to its class, or back. */
  readonly conversions: ReadonlyMap<string, "class" | "instance">
  readonly operation: (operation: Operation, translator: Translator) => Flow
  /** The call that syntax makes for a use of the kind `operator`. */
  readonly operator?: (operand: Flow, name: string) => Flow
  /** What a call gives if it is one of the standard library's that hand values on. `isOutside`: its callee is not loaded. */
  readonly standardCall: (call: Call, isOutside: boolean, translator: Translator) => Flow
  /** The call that a standard function makes of a function that it is given, as `map` does. */
  readonly onwardCall: (call: Call, translator: Translator) => Flow
  /** What a call adds to a container, as `list.append` does. */
  readonly addition: (call: Call, translator: Translator) => Addition | undefined
  /** The container that an expression is an item of, and what assigning `values` to that item adds to it. */
  readonly container: (item: Expression, values: () => Flow, translator: Translator) => Addition | undefined
  /** Whether a function from outside only looks at a function that it is given, and never calls it. */
  readonly onlyInspects: (name: string) => boolean
}
