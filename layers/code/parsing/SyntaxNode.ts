import type { SourceLines } from "./SourceLines.js"

const NO_CHILDREN: ReadonlyArray<SyntaxNode> = []

/** A tree-sitter node copied out of WASM, so that reading it costs nothing. */
export class SyntaxNode {
  /** Keywords, punctuation and comments too. */
  children = NO_CHILDREN
  /** Whether it is or holds an `ERROR` node or a missing token. */
  hasError = false
  /** A token that the parser made up to get past an error. */
  isMissing = false

  constructor(
    readonly type: string,
    readonly isNamed: boolean,
    /** Its role in its parent. */
    readonly field: string | undefined,
    readonly start: number,
    readonly end: number,
    readonly parent: SyntaxNode | undefined,
    readonly source: SourceLines
  ) {}

  get text(): string {
    return this.source.text.slice(this.start, this.end)
  }

  get startLine(): number {
    return this.source.lineAt(this.start)
  }

  get endLine(): number {
    return this.source.lineAt(Math.max(this.start, this.end - 1))
  }

  /** The named children, without comments. */
  get named(): Array<SyntaxNode> {
    return this.children.filter((child) => child.isNamed && !child.type.endsWith("comment"))
  }

  child(field: string): SyntaxNode | undefined {
    for (const child of this.children) if (child.field === field) return child
    return undefined
  }

  all(field: string): Array<SyntaxNode> {
    return this.children.filter((child) => child.field === field)
  }

  /** The first child of a type, which may be a keyword. */
  find(type: string): SyntaxNode | undefined {
    for (const child of this.children) if (child.type === type) return child
    return undefined
  }
}
