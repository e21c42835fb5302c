/** A definition, by where its name is. */
export interface Location {
  readonly path: string
  readonly line: number
  readonly name: string
  /** For one that a macro writes, which has no line of its own: whether a node of that name is it. */
  readonly isNode?: (iri: string, qualifiedName: string, decorators: ReadonlyArray<string>) => boolean
}

export interface Calls {
  /** The functions that the oracle compiled, where it does not see all. Only edges from those are scored. */
  readonly seen?: ReadonlyArray<Location>
  /** Functions whose callers the oracle cannot all tell. An edge to one is scored only if the oracle has it. */
  readonly unseenCallees?: ReadonlyArray<Location>
  /** Whether the oracle saw a line, where it does not see all. An edge of ours is scored if it is made on one. */
  readonly sees?: (line: Line) => boolean
  /** Each with the line of the call. */
  readonly edges: ReadonlyArray<readonly [caller: Location, callee: Location, line: number]>
}

export interface Line {
  readonly path: string
  readonly line: number
}

export interface References {
  /** Each definition that is scored, with the lines that use it, imports included and its declaration left out. */
  readonly uses: ReadonlyArray<readonly [target: Location, lines: ReadonlyArray<Line>]>
  /** Whether the oracle could see a use on a line, where it does not see all. Our lines elsewhere are counted apart. */
  readonly sees?: (line: Line, target: Location) => boolean
  /** It names a trait's method where we name the implementation that runs. */
  readonly namesTraitMethods?: boolean
}

export interface Implementations {
  /** Each type with an interface that it satisfies, and each method with the interface's. */
  readonly pairs: ReadonlyArray<readonly [Location, Location]>
  /** Types and methods that the oracle cannot judge. An edge of ours at one is counted apart, unless the oracle has it. */
  readonly unjudged: ReadonlyArray<Location>
}

/** An independent reader of one language. `paths` are the loaded files, from `root`. */
export interface Oracle {
  readonly definitions: (root: string, paths: ReadonlyArray<string>) => ReadonlyArray<Location>
  readonly calls: (root: string, paths: ReadonlyArray<string>) => Calls
  readonly references?: (root: string, paths: ReadonlyArray<string>) => References
  /** What an editor's own search lists, where that is more than the compiler binds. */
  readonly editorReferences?: (root: string, paths: ReadonlyArray<string>) => References
  readonly implementations?: (root: string, paths: ReadonlyArray<string>) => Implementations
}
