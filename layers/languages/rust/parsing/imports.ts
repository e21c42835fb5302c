import type { SyntaxNode } from "../../../code/parsing/SyntaxNode.js"
import { visibilityOf } from "./attributes.js"
import { nameOf, type Place } from "./Place.js"

const stepsOf = (path: SyntaxNode | undefined): ReadonlyArray<string> => {
  if (path?.type !== "scoped_identifier") return path === undefined ? [] : [nameOf(path)]
  return [...(path.child("path") ? stepsOf(path.child("path")) : [""]), nameOf(path.child("name"))]
}

/** Flattens a `use` tree, or an `extern crate`, into one import for each item. */
export const imports = (declaration: SyntaxNode, place: Place): void => {
  const { builder } = place.file
  const isPrivate = visibilityOf(declaration) === "private" || undefined

  const add = (node: SyntaxNode, steps: ReadonlyArray<string>, alias?: string, path = steps.join("::")): void => {
    const name = alias ?? steps.at(-1) ?? ""
    const { startLine, endLine } = node
    const index = builder.import({
      name,
      path,
      from: steps.join("::"),
      scope: place.scope,
      module: place.module,
      startLine,
      endLine
    })
    if (name === "*") builder.glob(place.scope, ["import", index])
    else builder.bind(place.scope, { name, value: ["import", index], isPrivate })
  }

  const visit = (node: SyntaxNode | undefined, prefix: ReadonlyArray<string>): void => {
    const within = (path: SyntaxNode | undefined) =>
      path?.type === "self" && prefix.length > 0 ? prefix : [...prefix, ...stepsOf(path)]
    switch (node?.type) {
      case undefined:
        return
      case "use_list":
        return node.named.forEach((each) => visit(each, prefix))
      case "scoped_use_list":
        return visit(node.child("list"), within(node.child("path")))
      case "use_as_clause":
        return add(node, within(node.child("path")), nameOf(node.child("alias")))
      case "use_wildcard":
        return add(node, within(node.named[0]), "*", [...within(node.named[0]), "*"].join("::"))
      default:
        return add(node!, within(node))
    }
  }

  const crate = nameOf(declaration.child("name"))
  if (crate === "") visit(declaration.child("argument"), [])
  else add(declaration, crate === "self" ? ["crate"] : ["", crate], nameOf(declaration.child("alias")) || crate, crate)
}
