// Types in JSDoc tags. They are rewritten as TypeScript with every offset kept, and read as annotations are.
import type { Expression } from "../../../../schemas/expression.js"
import { standard } from "../../../code/parsing/expressions.js"
import { blank } from "../../../code/parsing/prose.js"
import { SyntaxNode } from "../../../code/parsing/SyntaxNode.js"
import { type Tag, tagNamed, tagsOf } from "./docComments.js"
import type { Place } from "./Place.js"

const PREFIX = "type _="
const PRIMITIVE = /^(?:string|number|boolean|bigint|symbol|void|null|undefined|any|unknown|never|object)$/

const asTypeScript = (type: string): string =>
  type
    .replace(/\bimport\(\s*["'][^"'\n]*["']\s*\)/g, (found) => "_".repeat(found.length))
    .replace(/^\s*\.\.\.|=\s*$/g, blank)
    .replace(/\.</g, " <")
    .replace(/[?!](?<=(?:^|[<(,|:[])\s*.)(?=[\w$({[])/g, " ")
    .replace(/[?*](?<=(?:^|[<(,|:[])\s*.)/g, "0")
    // Closure's `function(A, B): R` becomes `function<A, B>& R`, which `types.ts` knows by its name.
    .replace(/\bfunction(\s*)\(([^()]+)\)(\s*:)?/g, (_, gap: string, list: string, colon = "") => {
      const types = list.replace(/\b(?:this|new)\s*:[^,]*,|\.\.\.|=(?!>)/g, blank)
      return `_unction${gap}<${types}>${colon.replace(":", "&")}`
    })
    .replace(/\bfunction\(\)\s*:/g, (found) => "()=>".padEnd(found.length))

/** The syntax of a type that is written at an offset in a comment. */
const parseDocType = (type: string, start: number, comment: SyntaxNode, place: Place): SyntaxNode | undefined => {
  // Most types are one word, which is not worth a parse.
  if (/^[\w$]+$/.test(type)) {
    const kind = PRIMITIVE.test(type) ? "predefined_type" : type === "this" ? "this_type" : "type_identifier"
    return new SyntaxNode(kind, true, undefined, start, start + type.length, undefined, comment.source)
  }
  return place.file.source.parse(PREFIX + asTypeScript(type), start - PREFIX.length).named[0]?.child("value")
}

/** Runs `read`, and counts the uses that it records as `node`'s, though the comment lies before that. */
const usedBy = (node: SyntaxNode, place: Place, read: () => Expression): Expression => {
  const uses = place.file.builder.facts.uses ?? []
  const first = uses.length
  const type = read()
  for (let at = first; at < uses.length; at++) {
    uses[at] = uses[at]!.with(3, node.start) as never
  }
  return type
}

/** The type in a tag that describes `node`, from the character `skip` on. */
export const tagType = (tag: Tag | undefined, node: SyntaxNode | undefined, place: Place, skip = 0): Expression => {
  if (tag?.type === undefined) return null
  const syntax = parseDocType(tag.type.slice(skip), tag.typeStart + skip, tag.comment, place)
  const read = () => place.file.read.type(syntax, place, node === undefined)
  return node === undefined ? read() : usedBy(node, place, read)
}

/** The type that a tag such as `@type` gives a node; `undefined` if it has no such tag. */
export const documentedType = (node: SyntaxNode, place: Place, name = "type"): Expression | undefined => {
  const tag = tagNamed(tagsOf(node, place.file.docs), name)
  return tag?.type === undefined ? undefined : tagType(tag, node, place)
}

/** The type of a `@param`, whose members later tags may list as `options.name`. */
export const parameterType = (
  tag: Tag,
  tags: ReadonlyArray<Tag>,
  node: SyntaxNode | undefined,
  place: Place
): Expression => {
  const { builder } = place.file
  const prefix = tag.type?.endsWith("[]") ? `${tag.name}[].` : `${tag.name}.`
  const isPart = ({ name }: Tag) => name.startsWith(prefix) && !name.includes(".", prefix.length)
  const parts = /^\??[oO]bject(?:\[\]|=)?$/.test(tag.type ?? "") ? tags.filter(isPart) : []
  if (parts.length === 0) {
    const type = tagType(tag, node, place)
    return tag.type?.startsWith("...") ? standard("Array", type) : type
  }
  const scope = builder.scope()
  for (const part of parts)
    builder.bind(scope, { name: part.name.slice(prefix.length), value: parameterType(part, tags, node, place) })
  return prefix.endsWith("[].") ? standard("Array", ["record", scope]) : ["record", scope]
}

/** The tags of a function's own parameters, in order. */
export const parameterTags = (tags: ReadonlyArray<Tag>): ReadonlyArray<Tag> =>
  tags.filter(({ name, tag }) => tag === "param" && !name.includes("."))

/** Binds what `@template {Bound} A, [B=Default]` declares in the scope of `place`. */
export const templates = (tags: ReadonlyArray<Tag>, node: SyntaxNode | undefined, place: Place): Array<number> => {
  const { builder, read } = place.file
  return tags.flatMap((tag) => {
    if (tag.tag !== "template") return []
    const bound = tagType(tag, node, place)
    const written = tag.isOptional ? /^([^=]*=\s*)(.*)\]/.exec(tag.rest) : null
    const start = tag.typeStart + (tag.type === undefined ? -1 : tag.type.length + 1) + (written?.[1]?.length ?? 0)
    const fallback = written && read.type(parseDocType(written[2]!, start, tag.comment, place), place)
    const names = /^\s*(?:const\s+)?([\w$]+(?:\s*,\s*[\w$]+)*)/.exec(tag.rest)?.[1]?.split(/\s*,\s*/) ?? [tag.name]
    return names.map((name, at) => {
      const bounds = bound && at === 0 ? [bound] : undefined
      const variable = builder.typeVariable({ name, bounds, fallback: fallback ?? undefined })
      builder.bind(place.scope, { name, value: ["variable", variable], space: "type" })
      return variable
    })
  })
}
