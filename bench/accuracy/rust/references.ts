// Makes rustc tell the uses: every definition of a copy is marked `#[deprecated]`, with its number as the note.
import { shippedGrammar } from "../../../layers/code/parsing/grammar.js"
import { SourceLines } from "../../../layers/code/parsing/SourceLines.js"
import type { SyntaxNode } from "../../../layers/code/parsing/SyntaxNode.js"
import { parserFor } from "../../../layers/code/parsing/treeSitter.js"
import type { Line, Location, References } from "../Oracle.js"
import { compile, expanded, EXPECT_ERRORS, type Sources } from "./compiler.js"

const parse = await parserFor(shippedGrammar("rust"))

const DEFINITION =
  /^((function|function_signature|struct|union|enum|trait|type|const|static)_item|associated_type|enum_variant|field_declaration|macro_definition)$/

/** A piece of source that `#[cfg]` may turn off. Its number shows in the expanded crate only if it is on. */
interface Marked {
  readonly path: string
  readonly node: SyntaxNode
  readonly definition?: Location | undefined
}

interface Span {
  readonly file_name: string
  readonly line_start: number
  readonly column_start: number
  readonly line_end: number
  readonly expansion: { readonly span: Span } | null
  readonly is_primary: boolean
}

/** The crate's macros that take items, and so attributes. */
const itemMacros = (sources: Sources): ReadonlySet<string> =>
  new Set(
    [...sources.values()].flatMap((text) =>
      Array.from(
        text.matchAll(/macro_rules! *(\w+)\s*\{\s*\((#!\[[^\]]*\] *)?\s*\$\( *\$\w+:item/g),
        ([, name]) => name!
      )
    )
  )

const mark = (path: string, text: string, takesItems: ReadonlySet<string>, marked: Array<Marked>): string => {
  const source = new SourceLines(text)
  const edits: Array<readonly [start: number, end: number, text: string]> = []
  const probe = (node: SyntaxNode, at = node.start) =>
    edits.push([at, at, `#[allow(clippy::mark_${marked.push({ path, node }) - 1}_)] `])
  const deprecate = (node: SyntaxNode, name: string, line: number, at = node.start) =>
    edits.push([
      at,
      at,
      `#[deprecated(note = "mark_${marked.push({ path, node, definition: { path, line, name } }) - 1}_")] `
    ])

  /** The compiler names the trait's member for a use of an impl's, and refuses the attribute there. */
  const visit = (parent: SyntaxNode, isInTraitImpl: boolean): void => {
    let [position, isConditional] = [0, false]
    parent.children.forEach((node, index) => {
      if (!node.isNamed || node.type.endsWith("comment")) return
      if (node.type === "attribute_item") {
        if (/^#\[deprecated\b/.test(node.text)) edits.push([node.start, node.end, node.text.replace(/[^\n]/g, " ")])
        isConditional ||= /^#\[cfg\(/.test(node.text)
        return
      }
      const name = node.child("name")
      const before = parent.children[index - 1]
      const isMacroCall = node.type === "macro_invocation" || node.named[0]?.type === "macro_invocation"
      if (parent.type === "ordered_field_declaration_list" && node.field === "type") {
        deprecate(
          node,
          String(position++),
          node.startLine,
          (before?.type === "visibility_modifier" ? before : node).start
        )
      } else if (DEFINITION.test(node.type) && name !== undefined && name.text !== "_" && !isInTraitImpl) {
        deprecate(node, name.text.replace(/^r#/, ""), name.startLine)
      } else if (/^(impl_item|mod_item|use_declaration)$/.test(node.type) || (isConditional && !isMacroCall))
        probe(node)
      isConditional = false
      if (node.type === "macro_invocation" && takesItems.has(node.child("macro")!.text)) {
        const tokens = node.find("token_tree")!
        visit(parse(source, tokens.text.slice(1, -1), tokens.start + 1), isInTraitImpl)
      } else if (node.type !== "macro_definition" && node.type !== "token_tree") {
        visit(
          node,
          node.type === "impl_item" ? node.child("trait") !== undefined : isInTraitImpl && node.type !== "block"
        )
      }
    })
  }
  visit(parse(source, text, 0), false)
  edits.sort(([a], [b]) => a - b)
  const pieces = edits.map(([start, , added], index) => text.slice(edits[index - 1]?.[1] ?? 0, start) + added)
  return pieces.join("") + text.slice(edits.at(-1)?.[1] ?? 0)
}

const diagnosticsOf = (root: string, copy: Sources, code: string, flag: string) =>
  compile(root, copy, ["--message-format=json"], [flag])
    .split("\n")
    .filter((line) => line.includes(`"code":"${code}"`))
    .map((line): { message: string; rendered: string; spans: ReadonlyArray<Span> } => JSON.parse(line).message)
    .map((each) => ({ ...each, span: each.spans.find((span) => span.is_primary)! }))

/** The line that spells a name. A span may be a whole expression, or lie in a macro that was given the name. */
const lineOf = (span: Span, name: string, lines: ReadonlyMap<string, ReadonlyArray<string>>): Line | undefined => {
  const word = new RegExp(`\\b${name}\\b`)
  const text = lines.get(span.file_name)?.slice(span.line_start - 1, span.line_end) ?? []
  const startsWithIt = new RegExp(`^${name} *:(?!:)`).test(text[0]?.slice(span.column_start - 1) ?? "")
  const at = startsWithIt ? 0 : text.findLastIndex((line) => word.test(line))
  const given = at === -1 && span.expansion && /^\D/.test(name) ? lineOf(span.expansion.span, name, lines) : undefined
  if (given && word.test(lines.get(given.path)![given.line - 1]!)) return given
  return text.length === 0 ? undefined : { path: span.file_name, line: span.line_start + Math.max(0, at) }
}

const isVariantField = ({ node }: Marked): boolean =>
  node.type === "field_declaration" && node.parent?.parent?.type === "enum_variant"

/** There is no warning for the fields in a variant's literal, so those are renamed, and the errors tell. */
const variantLiterals = (root: string, copy: Sources, marked: ReadonlyArray<Marked>) => {
  const field = /(note = "mark_(\d+)_"\)\] (?:r#)?\w+)/g
  const renamed = (text: string) =>
    text.replace(field, (whole, _, number) => (isVariantField(marked[number]!) ? `${whole}_mark_${number}_` : whole))
  return diagnosticsOf(
    root,
    new Map(Array.from(copy, ([path, text]) => [path, renamed(text)])),
    "E0559",
    EXPECT_ERRORS
  ).flatMap(({ message, rendered, span }) => {
    const [name, sibling] = [/`(?:r#)?(\w+)`$/.exec(message)?.[1], marked[Number(/_mark_(\d+)_/.exec(rendered)?.[1])]]
    const target = marked.find(
      ({ definition, node }) => node.parent === sibling?.node.parent && definition?.name === name
    )
    return target === undefined ? [] : { target, span }
  })
}

export const references = (root: string, sources: Sources): References => {
  const marked: Array<Marked> = []
  const takesItems = itemMacros(sources)
  const copy = new Map(Array.from(sources, ([path, text]) => [path, mark(path, text, takesItems, marked)]))
  const lines = new Map(Array.from(copy, ([path, text]) => [path, text.split("\n")]))
  const compiled = new Set(
    Array.from(expanded(root, copy).matchAll(/mark_(\d+)_/g), ([, number]) => marked[Number(number)]!)
  )
  const uses = new Map([...compiled].filter(({ definition }) => definition).map((each) => [each, [] as Array<Line>]))
  const byNode = new Map(marked.map((each) => [each.node, each]))
  const warnings = diagnosticsOf(root, copy, "deprecated", "--force-warn=deprecated").flatMap(({ message, span }) => {
    const target = marked[Number(/mark_(\d+)_$/.exec(message)?.[1])]
    return target === undefined ? [] : { target, span }
  })

  for (const { span, target } of [...warnings, ...variantLiterals(root, copy, marked)]) {
    const { name } = target.definition!
    const site = lineOf(span, name, lines)
    if (site === undefined) continue
    uses.get(target)?.push(site)
    // The compiler warns of a path's last step alone, so it passes over the enum in `Enum::Variant`.
    const owner = byNode.get(target.node.parent?.parent ?? target.node)
    if (owner === undefined || !/^(enum|trait)_item$/.test(owner.node.type)) continue
    const qualified = new RegExp(`(?<!\\b[A-Z]\\w*::)\\b${owner.definition!.name}(::<.*>)?>?::${name}\\b`)
    if (qualified.test(lines.get(site.path)![site.line - 1]!)) uses.get(owner)?.push(site)
  }

  const files = new Set([...compiled].map(({ path }) => path))
  const off = marked.filter((each) => !compiled.has(each) && files.has(each.path))
  const holds = ({ node, path }: Marked, line: Line) =>
    path === line.path && node.startLine <= line.line && line.line <= node.endLine
  const declarations = new Map(marked.map((each) => [each.definition, each]))
  // It does not warn of an item's uses inside that item itself, nor of any in a macro that the crate never invokes.
  const isSilent = (line: Line, own: Marked) =>
    holds(own, line) &&
    own.node.type !== "trait_item" &&
    !uses.get(own)!.some((use) => use.path === line.path && use.line === line.line)
  for (const [each, found] of uses)
    if (each.node.type === "macro_definition" && found.every((line) => holds(each, line))) off.push(each)
  return {
    uses: Array.from(uses, ([{ definition }, found]) => [definition!, found]),
    sees: (line, target) =>
      files.has(line.path) && !off.some((each) => holds(each, line)) && !isSilent(line, declarations.get(target)!),
    namesTraitMethods: true
  }
}
