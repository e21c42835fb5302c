import type { Location, Oracle } from "./Oracle.js"
import { calls } from "./typescript/calls.js"
import { isDefinition, locate } from "./typescript/definitions.js"
import { compile, walk } from "./typescript/program.js"
import { references } from "./typescript/references.js"
import { editorReferences } from "./typescript/service.js"

export const oracle: Oracle = {
  definitions: (root, paths) => {
    const { checker, files } = compile(root, paths)
    const found: Array<Location> = []
    for (const file of files) walk(file, (node) => isDefinition(node, checker) && found.push(locate(root, node)))
    return found
  },
  calls,
  references,
  editorReferences
}
