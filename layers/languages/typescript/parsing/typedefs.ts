// The types that JSDoc comments declare and import: `@typedef`, `@callback` and `@import`.
import type { Expression } from "../../../../schemas/expression.js"
import type { Definition } from "../../../../schemas/facts.js"
import { some } from "../../../code/parsing/expressions.js"
import { oneLine } from "../../../code/parsing/prose.js"
import { WHOLE_EXPORT } from "../names.js"
import { type Tag, tagNamed } from "./docComments.js"
import { parameterTags, parameterType, tagType, templates } from "./docTypes.js"
import { importOf, importStatement } from "./imports.js"
import type { Place } from "./Place.js"

const MAX_SIGNATURE = 200

const extentOf = ({ comment, start }: Tag, end: number) => ({
  start,
  end,
  startLine: comment.source.lineAt(start),
  endLine: comment.source.lineAt(end - 1)
})

const describedBy = (tag: Tag): Pick<Definition, "signature" | "docstring"> => {
  const type = oneLine(tag.type ?? "")
  return {
    signature: `@${tag.tag} ${type === "" || type.length > MAX_SIGNATURE ? "" : `{${type}} `}${tag.name}`,
    docstring: oneLine(tag.rest.replace(/^\s*(\[.*?\]|\S+)\s*-?/, "")) || undefined
  }
}

const properties = (tags: ReadonlyArray<Tag>, place: Place): Expression => {
  const { builder } = place.file
  const scope = builder.scope()
  for (const tag of tags.filter(({ name, tag }) => tag === "property" && /^[\w$]+$/.test(name))) {
    const { name } = tag
    const details = { ...extentOf(tag, tag.end), ...describedBy(tag), parent: place.parent }
    const definition = builder.define({ kind: "field", name, visibility: "public", ...details })
    builder.bind(scope, {
      name,
      definition,
      value: parameterType(tag, tags, undefined, { ...place, parent: definition })
    })
  }
  return ["record", scope]
}

const callback = (tags: ReadonlyArray<Tag>, place: Place): Expression => [
  "function",
  place.file.builder.callable({
    parameters: parameterTags(tags).map((tag) => parameterType(tag, tags, tag.comment, place)),
    returns: tagType(tagNamed(tags, "returns"), tags[0]!.comment, place)
  })
]

/** `own` are the tags from this `@typedef` or `@callback` up to the next, and `all` those of its comment. */
const typedef = (own: ReadonlyArray<Tag>, all: ReadonlyArray<Tag>, outer: Place): Expression => {
  const { builder } = outer.file
  const tag = own[0]!
  // `@typedef {import("./a").A} A` is how a type was imported before `@import`.
  const [, from, item] = /^\s*import\(["']([^"']+)["']\)(?:\.([\w$]+))?\s*$/.exec(tag.type ?? "") ?? []
  if (from !== undefined)
    return importOf(outer, extentOf(tag, tag.end), {
      from,
      name: tag.name,
      item: item ?? WHOLE_EXPORT,
      isTypeOnly: true
    })

  const details = { ...extentOf(tag, own.at(-1)!.end), ...describedBy(tag) }
  const index = builder.define({ kind: "typeAlias", name: tag.name, ...details })
  const place = { ...outer, scope: builder.scope(outer.scope), parent: index }
  const definition = builder.facts.definitions[index]!
  definition.typeVariables = some(templates(all, undefined, place))
  definition.value =
    tag.tag === "callback"
      ? callback(own, place)
      : tagNamed(own, "property")
        ? properties(own, place)
        : tagType(tag.type === undefined ? tagNamed(own, "type") : tag, undefined, place)
  return ["definition", index]
}

const importTag = ({ end, rest, start }: Tag, place: Place): void => {
  const clause = /^[^"']*["'][^"']*["']/.exec(rest)?.[0] ?? ""
  const padding = end - start - rest.trimEnd().length
  const statement = place.file.source.parse(" import".padEnd(padding) + clause, start).find("import_statement")
  if (statement !== undefined) importStatement(statement, place, true)
}

/** Declares them all at the top of the file, which also exports them. */
export const declareDocTypes = (place: Place): void => {
  const { builder, docs } = place.file
  for (const tags of docs?.standalone ?? []) {
    const starts = tags.flatMap(({ tag }, at) => (tag === "typedef" || tag === "callback" ? at : []))
    for (const tag of tags) if (tag.tag === "import") importTag(tag, place)
    starts.forEach((start, at) => {
      const { name } = tags[start]!
      if (name === "") return
      const value = typedef(tags.slice(start, starts[at + 1]), tags, place)
      for (const scope of [place.scope, builder.facts.members!]) builder.bind(scope, { name, value, space: "type" })
    })
  }
}
