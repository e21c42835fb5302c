import type { SyntaxNode } from "../../../code/parsing/SyntaxNode.js"
import { assumedName } from "../names.js"
import type { Place } from "./Place.js"

/** A package that is not renamed is bound by its conventional name. The resolver knows a loaded one's real name too. */
export const imports = (declaration: SyntaxNode, { file: { builder, packages } }: Place): void => {
  for (const spec of (declaration.find("import_spec_list") ?? declaration).children) {
    const path = spec.type === "import_spec" ? spec.child("path")?.text.slice(1, -1) : undefined
    if (!path) continue
    const alias = spec.child("name")?.text
    const name = alias === "." ? "*" : (alias ?? (assumedName(path) || path))
    const index = builder.import({ name, path, from: path, scope: 0, startLine: spec.startLine, endLine: spec.endLine })
    if (name === "*") builder.glob(0, ["import", index])
    else if (name !== "_") {
      builder.bind(0, { name, value: ["import", index] })
      packages.add(name)
    }
  }
}
