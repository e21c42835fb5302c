// Records the uses in annotations, quoted ones and type comments included. `types.ts` gives their meaning.

import type { Expression } from "../../../../schemas/expression.js"
import type { SyntaxNode } from "../../../code/parsing/SyntaxNode.js"
import type { Place } from "./Place.js"
import { lastName } from "./syntax.js"
import { END, typeArgumentsOf, typeOf, typePath, unquoted } from "./types.js"

/** Records the uses in a type, as seen at the offset `at`. */
export const useTypes = (node: SyntaxNode | undefined, place: Place, at = END): void => {
  const { builder, expression } = place.file
  switch (node?.type) {
    case undefined:
      return
    case "identifier":
      return builder.use("type", typePath(node, place, at), node.start)
    case "attribute":
    case "member_type": {
      const [object] = node.named
      const path = typePath(node, place, at)
      if (path === null) expression(object, place)
      else useTypes(object, place, at)
      return builder.use("type", path ?? ["member", null, lastName(node)], node.named.at(-1)!.start)
    }
    case "subscript":
    case "generic_type": {
      const name = lastName(node)
      useTypes(node.named[0], place, at)
      return typeArgumentsOf(node).forEach((argument, position) =>
        name === "Literal" || (name === "Annotated" && position > 0)
          ? expression(argument, place)
          : useTypes(argument, place, at)
      )
    }
    case "string":
      return useTypes(unquoted(node, place), place)
    case "call":
      return void expression(node, place)
    default:
      for (const child of node!.named) useTypes(child, place, at)
  }
}

/** Records the uses in a type, and gives a value of it. */
export const annotation = (node: SyntaxNode | undefined, place: Place, at = END): Expression => {
  useTypes(node, place, at)
  return typeOf(node, place, at)
}

const AFTER_CODE = /([ \t]*,?[ \t]*#[ \t]*type:[ \t]*)(?!\s|ignore\b)([^#\n]+)/y
const AFTER_HEADER = /(\s*#[ \t]*type:[ \t]*)(\([^#\n]*->[^#\n]+)/y

const commentAt = (pattern: RegExp, offset: number, { file }: Place): SyntaxNode | undefined => {
  pattern.lastIndex = offset
  const [, marker, text] = (file.hasTypeComments && pattern.exec(file.source.text)) || []
  if (marker === undefined || text === undefined) return undefined
  // `(A, *B) -> C` is read as the tuple `([A,  B] ,  C)`, which has the same offsets.
  const types = pattern === AFTER_HEADER ? text.replace(/^\((.*)\)(\s*)->/, "[$1]$2, ").replaceAll("*", " ") : text
  const parsed = file.source.parse(`(${types})`, offset + marker.length - 1)
  return parsed.hasError ? undefined : parsed.named[0]?.named[0]
}

/** The type that a `# type:` comment gives the code that ends at `offset`. */
export const typeComment = (offset: number, place: Place): SyntaxNode | undefined =>
  commentAt(AFTER_CODE, offset, place)

/** The types that a `# type: (A, B) -> C` comment after the colon at `offset` gives a function. */
export const signatureComment = (offset: number, place: Place) => {
  const [parameters, returns] = commentAt(AFTER_HEADER, offset, place)?.named ?? []
  return { parameters: parameters?.named.filter(({ type }) => type !== "ellipsis") ?? [], returns }
}
