import type { Import } from "../../../schemas/facts.js"
import { decodeFile } from "../../files/text.js"
import type { SourceText } from "../LanguageLoader.js"
import { SourceLines } from "../parsing/SourceLines.js"
import type { Parse } from "../parsing/treeSitter.js"
import type { Resolver } from "../resolution/Resolver.js"
import type { SourceFile } from "../resolution/Workspace.js"
import type { Ast } from "./ast.js"

/** How a language's code is put in the form that `Interpreter` runs. */
export interface Lowering {
  /** As an extractor's. */
  readonly grammar: (path: string) => string
  readonly encoding?: (bytes: Uint8Array) => string | undefined
  readonly program: (source: SourceText) => Ast
  /** What a file that has run offers to others. By default, its variables. */
  readonly exports?: Ast
  /** The outside name of what an import brings, where the program leaves imports to the resolver. */
  readonly importName?: (item: Import) => string
}

export interface Program {
  readonly ast: Ast
  readonly lines: SourceLines
}

/** One language's files as programs. A file is parsed for that only when an evaluation reaches it. */
export class Programs {
  /** A program holds its whole syntax tree, so it is kept only until memory is next collected, and at least for one evaluation. */
  readonly #programs = new WeakMap<SourceFile, WeakRef<Program>>()
  readonly #parsers = new Map<string, Parse>()

  constructor(
    readonly resolver: Resolver,
    readonly lowering: Lowering,
    private readonly bytesOf: (path: string) => Uint8Array | undefined
  ) {}

  /** Loads the grammars. It must come before `of`, and a project with nothing to evaluate should be spared it. */
  async prepare(): Promise<void> {
    const { parserFor } = await import("../parsing/treeSitter.js")
    for (const grammar of new Set(this.resolver.workspace.paths().map(this.lowering.grammar)))
      this.#parsers.set(grammar, await parserFor(grammar))
  }

  /** It makes the running computation depend on the file. */
  of(file: SourceFile): Program {
    this.resolver.workspace.file(file.path)
    const program = this.#programs.get(file)?.deref() ?? this.#lower(file.path)
    this.#programs.set(file, new WeakRef(program))
    return program
  }

  #lower(path: string): Program {
    const { encoding, grammar, program } = this.lowering
    const bytes = this.bytesOf(path) ?? new Uint8Array()
    const { text } = decodeFile(bytes, encoding?.(bytes))
    const [lines, parse] = [new SourceLines(text), this.#parsers.get(grammar(path))!]
    const ast = program({ path, text, parse: (piece = text, offset = 0, of = lines) => parse(of, piece, offset) })
    return { ast, lines }
  }
}
