// Divides a file's text among its definitions, its imports and its module-level code.

import type { Definition, Import } from "../../../schemas/facts.js"
import type { Iri } from "../../../schemas/terms.js"
import type { ParsedVersion } from "./parsedChanges.js"

export interface Outlined extends Pick<Definition, "kind" | "name" | "variant" | "startLine" | "endLine"> {
  readonly iri: Iri
  /** The names of what it is a member of, outermost first, joined by dots. */
  readonly owner: string | undefined
  /** The type that it is attached to from outside, as by a Rust `impl`. */
  readonly extended: string | undefined
  readonly text: string
  /** Its text without its members'. A function's is its whole text. */
  readonly ownText: string
  readonly members: Array<Outlined>
}

export interface Outline {
  /** Those at the top of the file. */
  readonly definitions: ReadonlyArray<Outlined>
  readonly imports: string
  /** What is neither a definition nor an import. */
  readonly moduleCode: string
}

interface Span {
  readonly start: number
  readonly end: number
}

/** A comment that begins a line. `#[` and `#name` are code in Rust and JavaScript. */
const COMMENT = /^[ \t]*(\/\/.*|#([ \t#:].*)?$|\/\*[^]*?(\*\/|(?![^])))/gm

/** Go's package clause, and the brackets around a group of declarations. */
const FRAME = /^(package \w+|(import|const|var|type) \(|\))$/

/** The code of `whole` outside `parts`. Comments, separators and blank lines come and go with the parts, and are left out. */
const codeAround = (text: string, whole: Span, parts: ReadonlyArray<Span>): string => {
  const gaps: Array<string> = []
  let at = whole.start
  for (const { end, start } of [...parts.toSorted((a, b) => a.start - b.start), { start: whole.end, end: whole.end }]) {
    if (start > at) gaps.push(text.slice(at, start).replace(/^\s*[,;]/, ""))
    at = Math.max(at, end)
  }
  return gaps
    .flatMap((gap) => gap.replace(COMMENT, "").split("\n"))
    .map((line) => line.trimEnd())
    .filter((line) => line !== "" && !FRAME.test(line))
    .join("\n")
}

/** For each span, those directly inside it. Spans that are the same, as in `a = b = 1`, are not inside each other. */
const nesting = (spans: ReadonlyArray<Span>): ReadonlyMap<Span, ReadonlyArray<Span>> => {
  const inside = new Map<Span, Array<Span>>()
  const open: Array<Span> = []
  for (const span of spans.toSorted((a, b) => a.start - b.start || b.end - a.end)) {
    while (open.length > 0 && open.at(-1)!.end < span.end) open.pop()
    const outer = open.at(-1)
    const isTwin = outer?.start === span.start && outer.end === span.end
    inside.set(span, isTwin ? inside.get(outer)! : [])
    if (isTwin) continue
    if (outer !== undefined) inside.get(outer)!.push(span)
    open.push(span)
  }
  return inside
}

const IMPORT_KEYWORD = /\b(import|export|use|require)\b/

/** An import's lines are those of one item. Where a list has an item on each line, its brackets' lines are added. */
const linesOfImports = (text: string, imports: ReadonlyArray<Import>): ReadonlyArray<Span> => {
  const lines = text.split("\n")
  const numbers = new Set<number>()
  for (const { endLine, startLine } of imports) {
    let [first, last] = [startLine - 1, endLine - 1]
    if (numbers.has(first) && numbers.has(last)) continue
    if (!IMPORT_KEYWORD.test(lines[first] ?? "")) {
      while (!IMPORT_KEYWORD.test(lines[first] ?? "") && /[({]\s*$/.test(lines[first - 1] ?? "")) first--
      while (/^\s*[)}]/.test(lines[last + 1] ?? "") && !/[);"']\s*$/.test(lines[last]!)) last++
    }
    for (let line = first; line <= last; line++) numbers.add(line)
  }
  let end = 0
  return lines.flatMap((line, number) => {
    const start = end
    end += line.length + 1
    return numbers.has(number) ? { start, end } : []
  })
}

export const outlineOf = ({ facts: { definitions, extensions, imports }, iris, text }: ParsedVersion): Outline => {
  const inside = nesting(definitions)
  const top: Array<Outlined> = []
  const all: Array<Outlined> = []
  for (const [index, definition] of definitions.entries()) {
    const { end, endLine, extension, kind, name, start, startLine, variant } = definition
    const parent = all[definition.parent ?? -1]
    const extended = extensions[extension ?? -1]?.name
    const [whole, parts] = [text.slice(start, end), inside.get(definition)!]
    const outlined: Outlined = {
      ...{ kind, name, variant, startLine, endLine, extended },
      iri: iris[index]!,
      owner: [parent?.owner, parent?.name, extended].filter(Boolean).join(".") || undefined,
      text: whole,
      ownText: kind === "function" || parts.length === 0 ? whole : codeAround(text, definition, parts),
      members: []
    }
    all.push(outlined)
    ;(parent?.members ?? top).push(outlined)
  }
  const importLines = linesOfImports(text, imports)
  return {
    definitions: top,
    imports: importLines.map(({ end, start }) => text.slice(start, end).trim()).join("\n"),
    moduleCode: codeAround(text, { start: 0, end: text.length }, [...definitions, ...importLines])
  }
}
