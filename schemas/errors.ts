import * as Data from "effect/Data"

/** The caller asked for something that makes no sense. `reason` says what to do instead. */
export class InvalidInput extends Data.TaggedError("InvalidInput")<{ readonly reason: string }> {
  override readonly message: string = explain(this)
}

/** The operating system refused a path. `reason` is its message. */
export class FileError extends Data.TaggedError("FileError")<{ readonly path: string; readonly reason: string }> {
  override readonly message: string = explain(this)
}

/** The configuration forbids the request. */
export class AccessDenied extends Data.TaggedError("AccessDenied")<{ readonly reason: string }> {
  override readonly message: string = explain(this)
}

export class LimitExceeded extends Data.TaggedError("LimitExceeded")<{
  readonly subject: string
  readonly limit: string
  readonly advice: string
}> {
  override readonly message: string = explain(this)
}

/** A document (RDF, source code, an inventory) cannot be read. Lines and columns count from 1. */
export class ParseError extends Data.TaggedError("ParseError")<{
  readonly file: string
  readonly line?: number | undefined
  readonly column?: number | undefined
  readonly reason: string
}> {
  override readonly message: string = explain(this)
}

/** `line` and `column` count from 1 and refer to `text`. */
export class SparqlSyntaxError extends Data.TaggedError("SparqlSyntaxError")<{
  readonly text: string
  readonly line: number
  readonly column: number
  readonly reason: string
}> {
  override readonly message: string = explain(this)
}

/** A well-formed query or update failed while it ran. */
export class SparqlError extends Data.TaggedError("SparqlError")<{ readonly reason: string }> {
  override readonly message: string = explain(this)
}

export class TimedOut extends Data.TaggedError("TimedOut")<{ readonly millis: number }> {
  override readonly message: string = explain(this)
}

/** The store cannot serve the request. `reason` holds the engine's own words. */
export class StoreError extends Data.TaggedError("StoreError")<{
  readonly reason: string
  readonly advice?: string | undefined
}> {
  override readonly message: string = explain(this)
}

export class FetchError extends Data.TaggedError("FetchError")<{ readonly url: string; readonly reason: string }> {
  override readonly message: string = explain(this)
}

export class GitError extends Data.TaggedError("GitError")<{ readonly path: string; readonly reason: string }> {
  override readonly message: string = explain(this)
}

export type Failure =
  | InvalidInput
  | FileError
  | AccessDenied
  | LimitExceeded
  | ParseError
  | SparqlSyntaxError
  | SparqlError
  | TimedOut
  | StoreError
  | FetchError
  | GitError

export const messageOf = (thrown: unknown): string => (thrown instanceof Error ? thrown.message : String(thrown))

const EXCERPT_RADIUS = 80

const excerpt = ({ text, line, column }: SparqlSyntaxError): string => {
  const characters = [...(text.split(/\r\n|\r|\n/)[line - 1] ?? "").replaceAll("\t", " ")]
  const start = Math.max(0, column - 1 - EXCERPT_RADIUS)
  return `${characters.slice(start, column + EXCERPT_RADIUS).join("")}\n${" ".repeat(Math.max(0, column - 1 - start))}^`
}

/** The one place where a failure becomes text: its cause, then the next step. */
export const explain = (failure: Failure): string => {
  switch (failure._tag) {
    case "InvalidInput":
    case "AccessDenied":
      return failure.reason
    case "FileError":
      return `${failure.path}: ${failure.reason}. Check the path and its permissions; a relative path starts at the server's working directory.`
    case "LimitExceeded":
      return `${failure.subject} is over the limit of ${failure.limit}. ${failure.advice}`
    case "ParseError": {
      const line = failure.line === undefined ? "" : ` at line ${failure.line}`
      const column = failure.column === undefined ? "" : `, column ${failure.column}`
      return `Cannot parse ${failure.file}${line}${column}: ${failure.reason}\nNothing was changed. Correct it and try again.`
    }
    case "SparqlSyntaxError":
      return `SPARQL syntax error at line ${failure.line}, column ${failure.column}: ${failure.reason}\n${excerpt(failure)}`
    case "SparqlError":
      return `SPARQL error: ${failure.reason}`
    case "TimedOut":
      return `Timed out after ${failure.millis} ms, and the work was stopped. Narrow the patterns, add a LIMIT, or raise OXIGRAPH_QUERY_TIMEOUT_MS.`
    case "StoreError":
      return `Store error: ${failure.reason}${failure.advice === undefined ? "" : `\n${failure.advice}`}`
    case "FetchError":
      return `Cannot fetch ${failure.url}: ${failure.reason}`
    case "GitError":
      return `Cannot read the git history of ${failure.path}: ${failure.reason}`
  }
}
