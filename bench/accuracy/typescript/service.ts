import { relative } from "node:path"
import ts from "typescript-5"
import type { References } from "../Oracle.js"
import { realName } from "./components.js"
import { isDefinition, locate } from "./definitions.js"
import { compile, lineAt, walk } from "./program.js"

const { FindAllReferences } = ts as never

const SAMPLE = 150
const NEVER_CANCELLED = { isCancellationRequested: () => false, throwIfCancellationRequested: () => {} }

/** What an editor's "find all references" lists, for evenly spaced members of interfaces and named object types. */
export const editorReferences = (root: string, paths: ReadonlyArray<string>): References => {
  const { checker, files, program } = compile(root, paths)
  const members: Array<ts.TypeElement> = []
  for (const file of files)
    walk(file, (node) => {
      if ((ts.isPropertySignature(node) || ts.isMethodSignature(node)) && isDefinition(node, checker))
        if (ts.isIdentifier(node.name)) members.push(node)
    })
  const step = Math.ceil(members.length / SAMPLE)
  return {
    uses: members
      .filter((_, at) => at % step === 0)
      .map((member) => {
        const [file, at] = [member.getSourceFile(), member.name!.getStart()]
        const found: ReadonlyArray<ts.ReferencedSymbol> =
          FindAllReferences.findReferencedSymbols(program, NEVER_CANCELLED, files, file, at) ?? []
        const lines = found
          .flatMap(({ references }) => references)
          .map(({ fileName, textSpan }) => ({
            path: relative(root, realName(fileName)),
            line: lineAt(program.getSourceFile(fileName)!, textSpan.start)
          }))
        return [locate(root, member), lines] as const
      })
  }
}
