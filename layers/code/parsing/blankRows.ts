// Rows that start with every field share one hidden class in V8, so the resolvers are compiled once and read them quickly.
import type {
  Binding,
  Call,
  Callable,
  Definition,
  FileFacts,
  Import,
  Scope,
  TypeVariable
} from "../../../schemas/facts.js"
import type { Blank } from "./packing.js"

type Empty<Row> = Record<keyof Row, undefined>

const _ = undefined

export const BLANK_FACTS: Empty<Omit<FileFacts, "calls" | "uses">> = {
  lineCount: _,
  mayReadEnvironment: _,
  showsHttp: _,
  mayRequestAt: _,
  condition: _,
  package: _,
  language: _,
  isEncodingGuessed: _,
  encodingWarning: _,
  docstring: _,
  decorators: _,
  isTest: _,
  exports: _,
  globals: _,
  members: _,
  definitions: _,
  imports: _,
  scopes: _,
  typeVariables: _,
  callables: _,
  stores: _,
  extensions: _,
  submodules: _,
  settings: _,
  problems: _
}

const TABLE = Symbol()

/** A call holds its table, which therefore lives as long as it does. */
export const blankCall = (table: object): Empty<Call> & { [TABLE]: object } => ({
  callee: _,
  name: _,
  caller: _,
  at: _,
  line: _,
  generated: _,
  scope: _,
  arguments: _,
  keywords: _,
  typeArguments: _,
  expected: _,
  form: _,
  [TABLE]: table
})

export const BLANKS = new Map<string, Blank>([
  [
    "definitions",
    (): Empty<Definition> => ({
      startLine: _,
      endLine: _,
      kind: _,
      name: _,
      start: _,
      end: _,
      parent: _,
      extension: _,
      variant: _,
      condition: _,
      signature: _,
      docstring: _,
      visibility: _,
      decorators: _,
      isAsync: _,
      isTest: _,
      parameters: _,
      returnType: _,
      fields: _,
      variants: _,
      implements: _,
      members: _,
      typeVariables: _,
      bases: _,
      interfaces: _,
      callables: _,
      value: _,
      decorated: _
    })
  ],
  [
    "imports",
    (): Empty<Import> => ({
      startLine: _,
      endLine: _,
      name: _,
      path: _,
      from: _,
      item: _,
      scope: _,
      module: _,
      isTypeOnly: _,
      condition: _,
      isImplicit: _,
      form: _
    })
  ],
  ["scopes", (): Empty<Scope> => ({ parent: _, bindings: _, globs: _, isDeferred: _ })],
  [
    "bindings",
    (): Empty<Binding> => ({
      name: _,
      value: _,
      definition: _,
      isModule: _,
      space: _,
      from: _,
      until: _,
      narrows: _,
      replacedFrom: _,
      isDeclared: _,
      isPrivate: _,
      side: _
    })
  ],
  ["typeVariables", (): Empty<TypeVariable> => ({ name: _, bounds: _, fallback: _, isSelf: _ })],
  [
    "callables",
    (): Empty<Callable> => ({
      parameters: _,
      required: _,
      hasRest: _,
      rest: _,
      restKeywords: _,
      proves: _,
      returns: _,
      context: _,
      typeVariables: _
    })
  ]
])
