import type { SyntaxNode } from "../../../code/parsing/SyntaxNode.js"
import { visibilityOf } from "./attributes.js"
import { crateOf, stepsOf } from "./invocations.js"
import { nameOf, originOf, type Place, use } from "./Place.js"

/** The steps of a path that name a module or a type by its own name. */
const namedSteps = (path: SyntaxNode | undefined): ReadonlyArray<SyntaxNode> =>
  path?.type === "scoped_identifier"
    ? [...namedSteps(path.child("path")), ...namedSteps(path.child("name"))]
    : path?.type === "identifier"
      ? [path]
      : []

/** Flattens a `use` tree, or an `extern crate`, into one import for each item. */
export const imports = (declaration: SyntaxNode, place: Place): void => {
  const { builder } = place.file
  const isPrivate = visibilityOf(declaration) === "private" || undefined
  const isImplicit = (originOf(declaration) !== undefined && place.caller !== place.module) || undefined
  const argument = declaration.child("argument")
  const home = argument && crateOf(argument)
  /** The steps before the next item, which are uses too. */
  const qualifiers: Array<SyntaxNode> = []

  const add = (node: SyntaxNode, steps: ReadonlyArray<string>, alias?: string, path = steps.join("::")): void => {
    const name = alias ?? steps.at(-1) ?? ""
    const { startLine, endLine } = node
    const index = builder.import({
      name,
      path,
      from: (home === undefined ? steps : [`$${home}`, ...steps.slice(1)]).join("::"),
      scope: place.scope,
      module: place.module,
      startLine,
      endLine: Math.max(startLine, endLine),
      condition: place.condition,
      isImplicit
    })
    if (name === "*") builder.glob(place.scope, ["import", index])
    else builder.bind(place.scope, { name, value: ["import", index], isPrivate })
    for (const step of qualifiers.splice(0))
      if (!/^(std|core|alloc)$/.test(steps[0]!)) use("import", ["member", ["import", index], nameOf(step)], step, place)
  }

  const visit = (node: SyntaxNode | undefined, prefix: ReadonlyArray<string>): void => {
    const within = (path: SyntaxNode | undefined, isQualifier = false) => {
      qualifiers.push(...namedSteps(isQualifier ? path : path?.child("path")))
      return path?.type === "self" && prefix.length > 0 ? prefix : [...prefix, ...stepsOf(path)]
    }
    switch (node?.type) {
      case undefined:
        return
      case "use_list":
        return node.named.forEach((each) => visit(each, prefix))
      case "scoped_use_list":
        return visit(node.child("list"), within(node.child("path"), true))
      case "use_as_clause":
        return add(node, within(node.child("path")), nameOf(node.child("alias")))
      case "use_wildcard": {
        const steps = within(node.named[0])
        return add(node, steps, "*", [...steps, "*"].join("::"))
      }
      default:
        return add(node!, within(node))
    }
  }

  const crate = nameOf(declaration.child("name"))
  if (crate === "") visit(argument, [])
  else add(declaration, crate === "self" ? ["crate"] : ["", crate], nameOf(declaration.child("alias")) || crate, crate)
}
