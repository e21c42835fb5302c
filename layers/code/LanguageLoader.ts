import type { FileFacts, Problem, Project } from "../../schemas/facts.js"
import type { Lowering } from "./evaluation/Programs.js"
import type { BoundaryRules } from "./graph/Boundaries.js"
import type { SourceLines } from "./parsing/SourceLines.js"
import type { SyntaxNode } from "./parsing/SyntaxNode.js"
import type { Resolver } from "./resolution/Resolver.js"
import type { Framework } from "./routes/Framework.js"
import type { Workspace } from "./resolution/Workspace.js"

export interface SourceText {
  /** Relative to the loaded root. Facts may depend on the names of the file and its folder, never on those above. */
  readonly path: string
  /** Decoded, with `\n` line endings. */
  readonly text: string
  /** What the loader's `preprocessor` gave this file. None where a file is read by itself, as from history. */
  readonly context?: string | undefined
  /**
   * Parses with the extractor's grammar. `text` may be a rewrite of the file, or of the piece that starts at `offset`,
   * that keeps its length: the nodes' positions and texts are the file's own, or those of `source` if one is given.
   */
  readonly parse: (text?: string, offset?: number, source?: SourceLines) => SyntaxNode
}

/** Reads one file alone. */
export interface Extractor {
  /** The path of the tree-sitter grammar, a WASM file, behind `parse`. */
  readonly grammar?: (path: string) => string
  /** The encoding that a file declares about itself. */
  readonly encoding?: (bytes: Uint8Array) => string | undefined
  /** Why a file is not worth reading, such as "minified". */
  readonly skips?: (path: string, text: string) => string | undefined
  /** Another extractor for this one file, as for a component that holds its code in markup. It is loaded on demand. */
  readonly delegate?: (path: string, text: string) => Promise<Extractor> | undefined
  /** Matches the text of any file that reads an environment variable by itself. Only those are evaluated for that. */
  readonly environment?: RegExp
  readonly facts: (source: SourceText) => FileFacts
}

/** For a language in which a file's meaning needs text from other files, as with macros. It runs before parsing. */
export interface Preprocessor<Outline = unknown> {
  /** What a file offers to others and needs from them, as plain JSON. It runs in the calling thread, so it must be quick. */
  outline(text: string): Outline
  /** Gives each file's `context`. A file is parsed again when that changes, as when its own text does. */
  contexts(
    outlines: ReadonlyMap<string, Outline>,
    projects: ReadonlyArray<Project>
  ): (path: string) => string | undefined
}

export interface Manifests {
  readonly projects: ReadonlyArray<Project>
  readonly problems: ReadonlyArray<Problem & { readonly path: string }>
}

/** All that there is to know of a language. */
export interface LanguageLoader {
  readonly id: string
  /** Change it when the extractor's output changes, and files are parsed again. */
  readonly version?: string
  /** Lower-case extensions with their dot, each with the value of `code:language` for such files. */
  readonly extensions: Readonly<Record<string, string>>
  /** Whether a file, given by its relative path, marks or configures a project. */
  readonly isManifest?: (path: string) => boolean
  /** Whether to pass over a folder, given its name, its entries' names and its siblings' names. */
  readonly ignores?: (name: string, entries: ReadonlySet<string>, siblings: ReadonlySet<string>) => boolean
  readonly preprocessor?: Preprocessor
  /**
   * A built-in language gives the name of its folder, whose `parsing/extractor.ts` then runs in worker threads. An added
   * one gives the extractor itself, which runs in the calling thread.
   */
  readonly extractor: string | Extractor
  /** Source files, by path, that describe the standard library. They type expressions, and make no nodes. */
  readonly prelude?: Readonly<Record<string, string>>
  readonly manifests?: (workspace: Workspace) => Manifests
  /** Without one, names resolve by scope within each file. */
  readonly resolver?: (workspace: Workspace) => Resolver
  /** The three above, loaded on demand, so that projects in other languages do not wait for their code. */
  readonly resolution?: () => Promise<Resolution>
  /** Without one, it has no routes, requests or environment variables. It is loaded on demand. */
  readonly lowering?: () => Promise<Lowering>
  /** The web frameworks whose routes are found. */
  readonly frameworks?: ReadonlyArray<Framework>
  /** Its HTTP clients, and its ways to read the environment. They are loaded on demand. */
  readonly boundaries?: () => Promise<BoundaryRules>
}

export type Resolution = Pick<LanguageLoader, "prelude" | "manifests" | "resolver">
