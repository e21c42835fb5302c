// Imports, and the package that a file is in.
import type { FactsBuilder } from "../../../code/parsing/FactsBuilder.js"
import type { SyntaxNode } from "../../../code/parsing/SyntaxNode.js"
import { lastStep } from "../names.js"
import { dottedName } from "./syntax.js"

/** The dotted name in an import or a package declaration. */
export const pathIn = (node: SyntaxNode | undefined): string => {
  const name = node?.find("scoped_identifier") ?? node?.find("identifier")
  return name === undefined ? "" : dottedName(name)
}

/** An import is bound by its name, `*` too. A plain one gives only types, and a static one members of any kind. */
export const importDeclaration = (node: SyntaxNode, builder: FactsBuilder): void => {
  const written = pathIn(node)
  if (written === "") return
  const item = node.find("asterisk") === undefined ? lastStep(written) : undefined
  const from = item === undefined ? written : written.slice(0, Math.max(0, written.lastIndexOf(".")))
  const name = item ?? "*"
  const { endLine, startLine } = node
  const index = builder.import({
    name,
    path: item ? written : `${written}.*`,
    from,
    item,
    scope: 0,
    startLine,
    endLine
  })
  builder.bind(0, { name, value: ["import", index], space: node.find("static") ? undefined : "type" })

  // The classes on the way to the item are named here too.
  for (let step = node.find("scoped_identifier"); step !== undefined; step = step.child("scope")) {
    const last = step.child("name")
    if (item !== undefined && step.parent === node) continue
    if (last === undefined || !/^\p{Lu}/u.test(last.text)) break
    builder.use("import", ["member", ["operation", "path", dottedName(step.child("scope")!)], last.text], last.start)
  }
}
