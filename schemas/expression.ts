/** Types, values and macros may share a name without clashing, and so may methods where they are no values. */
export type Space = "type" | "value" | "macro" | "method"

/**
 * What is left of an expression or a type annotation once everything that cannot lead to a call's target is dropped.
 * Evaluating one gives its static type. Numbers index the tables of the same file's facts, and `null` is "unknown".
 */
export type Expression =
  | null
  /** A name, as seen from a scope at an offset. */
  | readonly ["name", name: string, scope: number, at: number]
  | readonly ["member", object: Expression, name: string]
  /** A value of the type that a path names, with type arguments. The path's last step is looked up among types. */
  | readonly ["type", Expression, ...Expression[]]
  | readonly ["variable", typeVariable: number]
  | readonly ["definition", definition: number]
  | readonly ["import", item: number]
  /** An anonymous function, or a function type. */
  | readonly ["function", callable: number]
  /** An object literal or a structural type, whose members are the scope's bindings. */
  | readonly ["record", scope: number]
  | readonly ["result", call: number]
  /** The type that the callee declares for one of a call's arguments. */
  | readonly ["expected", call: number, position: number]
  /** A parameter with no annotation, typed by the callable's `context`. */
  | readonly ["parameter", callable: number, position: number]
  | readonly ["tuple", ...Expression[]]
  | readonly ["union", ...Expression[]]
  | readonly ["intersection", ...Expression[]]
  /** An operation that only the language's own resolver knows, such as `await`, `?` or iteration. */
  | Operation

/** Its name, a detail that is not an expression, and its operands. */
export type Operation = readonly ["operation", string, string | number, ...Expression[]]

export type Member = Extract<Expression, readonly ["member", ...unknown[]]>
