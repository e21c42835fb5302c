import type { Expression, Space } from "./expression.js"

export type DefinitionKind =
  "function" | "class" | "trait" | "enum" | "typeAlias" | "constant" | "macro" | "module" | "field" | "variant"
export type Visibility = "public" | "private" | "protected" | "crate" | "restricted"

/** Lines count from 1 and are inclusive. */
export interface Lines {
  startLine: number
  endLine: number
}

/** A node of the graph. */
export interface Definition extends Lines {
  kind: DefinitionKind
  name: string
  /** The offsets of its whole text, decorators included. */
  start: number
  end: number
  /** The definition that it is written in, which comes before it; none at the top of the file. */
  parent?: number
  /** The block that attaches it to a type defined elsewhere. */
  extension?: number
  /** What tells it from namesakes with the same owner: `get`, `static`, the trait of an impl. */
  variant?: string
  /** What a build must have for it to exist, in the language's own terms, as with `#[cfg]`. */
  condition?: string

  signature?: string
  docstring?: string
  visibility?: Visibility
  decorators?: Array<string>
  isAsync?: boolean
  isTest?: boolean
  parameters?: Array<string>
  returnType?: string
  fields?: Array<string>
  variants?: Array<string>
  /** The names of the traits that it says it implements. */
  implements?: Array<string>

  /** The scope that holds the members of a type, or what a module exports. */
  members?: number
  typeVariables?: Array<number>
  /** Base classes and supertraits, as `type` expressions. */
  bases?: Array<Expression>
  /** Traits that it implements and inherits nothing from, as `type` expressions. */
  interfaces?: Array<Expression>
  /** A function's signatures: one, or its overloads. */
  callables?: Array<number>
  /** What a constant holds, the type that an alias stands for, a metaclass, or the annotation that a function is assigned to. */
  value?: Expression
  /** What its decorators make of it. */
  decorated?: Expression
}

/** One imported item. */
export interface Import extends Lines {
  /** The name that it goes by in this file; `*` for a glob. */
  name: string
  /** As `code:importPath` shows it. */
  path: string
  /** The module that it comes from, as written. */
  from: string
  /** Its name in that module; none when the module itself is imported. */
  item?: string
  scope: number
  /** The inline module that it is written in. */
  module?: number
  /** It is gone at run time. */
  isTypeOnly?: boolean
  /** As a definition's. */
  condition?: string
  /** A macro wrote it for its own body, so it binds a name and makes no node. */
  isImplicit?: boolean
  /** How it is asked for, if not by a declaration. A package may offer another file for each way. */
  form?: "require" | "dynamic"
}

export interface Binding {
  name: string
  /** A binding whose value is unknown still hides those further out. */
  value: Expression
  /** The field, variant or accessor that it declares, where `value` is only the type of that. */
  definition?: number
  /** Its value is a module in another file, or a path to what a module holds, which makes it no variable. */
  isModule?: boolean
  /** None: every space. */
  space?: Space
  /** The offsets between which it holds. Of those that hold, the last wins; one with no `from` holds everywhere. */
  from?: number
  until?: number
  /** It restates the type of an earlier binding, as a test of the value does, and says nothing past `until`. */
  narrows?: boolean
  /** Its type is annotated, which outranks what other bindings of the name suggest. */
  isDeclared?: boolean
  /** A glob brings it only to the module's own descendants. */
  isPrivate?: boolean
  /** The position among its scope's globs of the first that comes after it and may replace it, as a spread does. */
  replacedFrom?: number
  /** A member that only the type itself has, or only its instances. None: both. */
  side?: "static" | "instance"
}

export interface Scope {
  parent?: number
  bindings: Array<Binding>
  /** Modules or records whose members are visible here, behind the bindings. */
  globs?: Array<Expression>
  /** Its code runs later, so it sees the scopes around it as they are at their end. */
  isDeferred?: boolean
}

export interface TypeVariable {
  name: string
  bounds?: Array<Expression>
  fallback?: Expression
  /** `Self` or `this`: it stands for whatever the member was reached through. */
  isSelf?: boolean
}

export interface Callable {
  /** The declared type of each parameter that a call's arguments fill, so without a bound receiver. */
  parameters: Array<Expression>
  /** How many arguments a call needs, and whether the last parameter takes all that are left. */
  required?: number
  hasRest?: boolean
  /** The positions, counting a receiver, of Python's `*args` and `**kwargs`. */
  rest?: number
  restKeywords?: number
  /** The type that its first argument has when it returns true. */
  proves?: Expression
  /** What a call gives, declared or inferred. */
  returns: Expression
  /** For an anonymous function, the function type that is expected where it is written. */
  context?: Expression
  typeVariables?: Array<number>
}

/** What the offset of a call or a use does not tell, where a macro wrote it. */
export interface Generated {
  /** The innermost definition around it; none at the top of the file. */
  user?: number
  /** Its name is in a macro of another file, so its line is the invocation's. */
  isIndirect?: boolean
}

export interface Call {
  callee: Expression
  /** For `code:callsUnresolved`; empty when the callee has no name. */
  name: string
  /** The nearest named function or inline module around it; none at the top of the file. */
  caller?: number
  /** The offset of the callee's name, and its line, which `FactsBuilder` fills in. */
  at?: number
  line?: number
  generated?: Generated
  /** Where it is written, for a language in which that decides what members a type has. */
  scope?: number
  arguments?: Array<Expression>
  /** Arguments given by name. The name is empty for a spread of them. */
  keywords?: Array<readonly [name: string, value: Expression]>
  typeArguments?: Array<Expression>
  /** The type that its context asks for, which may type its arguments in turn. */
  expected?: Expression
  /** `new`: the callee is a class. `method`: written as a method call, where a language tells the two apart. */
  form?: "new" | "method"
}

/**
 * `operator`: a function that syntax runs without naming it. `import`: a name that is only passed on, as in an export.
 * `call`: the invocation of a macro.
 */
export type UseKind = "type" | "read" | "write" | "construct" | "operator" | "import" | "call"

/**
 * A use of something other than as a callee. The target is a `name`, a `member` whose object may be unknown, or any
 * other expression where the code reaches a type without naming it, as with `Self`. A space is given where
 * the kind does not tell it, as for the value in a `typeof` type. A key of an object literal has that literal's scope.
 */
export type Use = readonly [
  kind: UseKind,
  target: NonNullable<Expression>,
  line: number,
  at: number,
  detail?: Space | Generated | number
]

/** An assignment to a member, an item or an outer variable. It proves no type, and only the flow of values reads it. */
export type Store = readonly [target: Expression, value: Expression]

/** Members added to a type from outside its definition, as by a Rust `impl`. */
export interface Extension {
  /** The type's bare name, which stands as the members' owner in their IRIs. */
  name: string
  /** As written. Two blocks with one header are alternatives, of which a build has one. */
  header?: string
  target: Expression
  /** The type as written, for `code:implementedFor`. */
  targetText?: string
  trait?: Expression
  traitName?: string
  /** As a definition's. */
  condition?: string
  members: number
  typeVariables?: Array<number>
}

/** A module that a file declares and another file holds, as `mod name;` does. */
export interface Submodule extends Pick<
  Definition,
  "name" | "parent" | "visibility" | "isTest" | "docstring" | "condition"
> {
  /** Where it is, if not where its name says. */
  path?: string
}

export interface Problem {
  line: number
  reason: string
}

/** All that is kept of a file, learnt from it alone. It is plain JSON, and its tables refer to each other by index. */
export interface FileFacts {
  lineCount: number
  /** Its `code:language`, where its extension does not tell. */
  language?: string
  /** The package that it says it is in. */
  package?: string
  /** What a build must have to include it, in the language's own terms. */
  condition?: string
  /** It is not Unicode and declares no encoding, so its letters beyond ASCII may be wrong. */
  isEncodingGuessed?: boolean
  /** Which encoding was guessed, or where stray bytes were replaced. */
  encodingWarning?: string
  docstring?: string
  decorators?: Array<string>
  isTest?: boolean
  exports?: Array<string>
  /** The names that it declares for all files, with no import. */
  globals?: Array<string>
  /** The scope that other files see; by default scope 0, the file's own. */
  members?: number
  definitions: Array<Definition>
  imports: Array<Import>
  scopes: Array<Scope>
  typeVariables: Array<TypeVariable>
  callables: Array<Callable>
  calls: Array<Call>
  uses?: Array<Use>
  stores?: Array<Store>
  extensions: Array<Extension>
  submodules?: Array<Submodule>
  /** For a tool's configuration that is written as code: each literal value that it gives a key. */
  settings?: Readonly<Record<string, ReadonlyArray<unknown>>>
  /** Hints that it is worth evaluating: the offsets of calls that may send requests, and a mention of the environment. */
  mayRequestAt?: Array<number>
  mayReadEnvironment?: boolean
  /** It imports an HTTP client, or has a call that plainly is a request. Where no file does, `client.get(key)` is none. */
  showsHttp?: boolean
  problems: Array<Problem>
}

export type DependencyKind = "normal" | "dev" | "build" | "peer" | "optional" | "indirect"

/** One mention in a manifest. Mentions of one name become one node. */
export interface Dependency {
  readonly name: string
  readonly version?: string | undefined
  readonly kind: DependencyKind
}

export interface Project {
  /** Relative to the loaded root; empty for the root itself. */
  readonly folder: string
  /** By default, the folder's. */
  readonly name?: string | undefined
  readonly version?: string | undefined
  readonly edition?: string | undefined
  readonly dependencies: ReadonlyArray<Dependency>
}

export const isSetter = ({ variant }: Definition): boolean => variant !== undefined && /\bset\b/.test(variant)
