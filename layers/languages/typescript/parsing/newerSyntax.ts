// Parses syntax that is newer than the grammar, by rewriting it first with every offset kept. Left to itself, the parser
// recovers from such errors slowly, and loses declarations.
import type { SourceText } from "../../../code/LanguageLoader.js"
import { blank } from "../../../code/parsing/prose.js"
import type { SyntaxNode } from "../../../code/parsing/SyntaxNode.js"
import { isDeclarationFile } from "./syntax.js"

/** The last character before `end` that is not space or in a comment on its own lines. */
const codeBefore = (text: string, end: number): string => {
  for (;;) {
    while (end > 0 && /\s/.test(text[end - 1]!)) end--
    const line = text.lastIndexOf("\n", end - 1) + 1
    const comment = text.endsWith("*/", end)
      ? text.lastIndexOf("/*", end - 3)
      : /^\s*\/\//.test(text.slice(line, end))
        ? line
        : -1
    if (comment === -1) return text.slice(Math.max(0, end - 8), end)
    end = comment
  }
}

type Rewrite = readonly [pattern: RegExp, rewrite: (found: string, at: number, text: string) => string]

const REWRITES: ReadonlyArray<Rewrite> = [
  // Variance: `<in out A>`
  [
    /\b(?:in\s+out|in|out)(?=\s+[A-Za-z_$][\w$]*\s*(?:[,>=]|extends\b))/g,
    (found, at, text) => (/[<,]$/.test(codeBefore(text, at)) ? blank(found) : found)
  ],
  // `export type * from`, `import defer *`
  [/\b(?:export\s+type|import\s+defer)(?=\s*\*)/g, (found) => found.slice(0, 6) + blank(found.slice(6))],
  // A generic call signature after a member with no semicolon, which takes the place of the indent's first character
  [
    /\n[ \t](?=[ \t]*<(?:\s|const\b|[A-Za-z_$][\w$]*\s*(?:[,>=]|extends\b)))/g,
    (found, at, text) =>
      /[\w$)\]}>"'`](?<!=>|\b(?:return|extends|as|default))$/.test(codeBefore(text, at)) ? "\n;" : found
  ],
  [/\baccessor(?= +[#\w$]+[?!]? *[:=;])/g, blank],
  // `import("a").B<C>` and `import("a").B["c"]` as types, and `f<typeof import("a")>(…)`
  [/\bimport\(["'][^"'\n]*["']\)(?=\.[A-Z][\w$.]*[<[]|[\w$.]*\s*>+\()/g, (found) => "_".repeat(found.length)],
  [/(?<=\btypeof )import\(["'][^"'\n]*["']\)/g, (found) => "_".repeat(found.length)],
  // A keyword as a plain name: a tuple's label, or a variable called `using`
  [/[,[] *(?:object|string|number|boolean|symbol|any|unknown|never)(?=\??:)/g, (found) => `${found.slice(0, -1)}_`],
  [/\busing\b(?! +[\w$]+ *(?:[=:]|of\b))/g, () => "usin_"],
  // A name that starts a line, and that the parser takes for the operator `in` or `instanceof`
  [/^[ \t]*in(?:stanceof)?(?=[_$\d]|\??:)/gm, (found) => found.replace("i", "_")],
  // An escaped backtick in a template type
  [/\\[\\`]/g, () => "__"],
  // What is no escape, as a tagged template may hold: String.raw`C:\users`
  [/\\(?:x(?![\da-fA-F]{2})|u(?![\da-fA-F]{4}|\{))/g, () => "__"],
  // Attributes on a re-export
  [/\bwith *\{ *type *: *["']\w+["'] *\}/g, blank]
]

/** A function with no body needs a name. Its node then starts at the file's `default`. */
const ANONYMOUS_SIGNATURE: Rewrite = [
  /\bdefault\s+function(?=\s*[(<])/g,
  (found) => "function ".padEnd(found.length, "_")
]

export const isAnonymousSignature = (node: SyntaxNode): boolean =>
  node.type === "function_signature" && node.text.startsWith("default")

const rewritten = ({ path, text }: SourceText): string =>
  (isDeclarationFile(path) ? [...REWRITES, ANONYMOUS_SIGNATURE] : REWRITES).reduce(
    (result, [pattern, rewrite]) => result.replace(pattern, rewrite),
    text
  )

const errorSize = (node: SyntaxNode): number =>
  !node.hasError
    ? 0
    : node.type === "ERROR" || node.isMissing
      ? 1 + node.end - node.start
      : node.children.reduce((sum, child) => sum + errorSize(child), 0)

/** The text and the quoted attributes of JSX, in order. */
const proseIn = (node: SyntaxNode): ReadonlyArray<SyntaxNode> =>
  node.type === "jsx_text" || (node.type === "string" && node.parent?.type === "jsx_attribute")
    ? [node]
    : node.children.flatMap(proseIn)

/** The grammar takes an `&` in JSX for the start of an entity. `|` parses wherever `&` may stand, so it shows which those are. */
const withoutAmpersands = (source: SourceText, text: string): string => {
  if (!text.includes("&") || !/<\/|\/>/.test(text)) return text
  let [result, end] = ["", 0]
  for (const prose of proseIn(source.parse(text.replaceAll("&", "|")))) {
    result += text.slice(end, prose.start) + text.slice(prose.start, prose.end).replaceAll("&", "|")
    end = prose.end
  }
  return result + text.slice(end)
}

/** An error that swallows more than this may have taken other declarations with it. */
const MAX_LOCAL_ERROR = 300
const STATEMENT_START = /\n(?=\n(?:\/\*\*|export |function |class |interface |const |type ))/

/** Parses each top-level declaration alone, so that an error in one spares the rest. */
const inPieces = (source: SourceText, text: string, whole: SyntaxNode): SyntaxNode => {
  let offset = 0
  const root = source.parse("")
  root.children = text.split(STATEMENT_START).flatMap((piece) => {
    const tree = source.parse(piece, offset)
    offset += piece.length + 1
    return tree.type === "ERROR" ? tree : tree.children
  })
  root.hasError = root.children.some(({ hasError }) => hasError)
  return errorSize(root) < errorSize(whole) ? root : whole
}

/** The tree with the least lost to errors. In JSX a line may start with a tag, so there the file comes first as it is. */
export const treeOf = (source: SourceText): SyntaxNode => {
  const isJsx = !/\.[cm]?ts$/i.test(source.path)
  const text = isJsx ? source.text : rewritten(source)
  const first = source.parse(text)
  if (!first.hasError) return first
  const other = isJsx ? withoutAmpersands(source, rewritten(source)) : source.text
  const second = other === text || (!isJsx && errorSize(first) > MAX_LOCAL_ERROR) ? first : source.parse(other)
  const [best, bestText] = errorSize(second) < errorSize(first) ? [second, other] : [first, text]
  return errorSize(best) > MAX_LOCAL_ERROR ? inPieces(source, bestText, best) : best
}
