// A Python definition and its declaration in a `.pyi` file. An import may be resolved to either, so they share their uses.
import * as Effect from "effect/Effect"
import { basename, dirname } from "node:path"
import { isWithin } from "../files/paths.js"
import { type CodeNode, describeNodes } from "./nodes.js"
import { selectForStrings } from "./queries.js"

/** A stub speaks for the module of its name, and a package's for whatever the package passes on. */
export const isPythonStubOf = (stub: CodeNode, { file, label }: CodeNode): boolean =>
  stub.label === label &&
  /\.py$/.test(file) &&
  (stub.file === `${file}i` || (basename(stub.file) === "__init__.pyi" && isWithin(dirname(stub.file), file)))

/** A definition's stubs, or what a stub declares. */
export const stubPartnersOf = (node: CodeNode) =>
  Effect.gen(function* () {
    const namesakes = yield* selectForStrings<"iri">(
      /\.pyi?$/.test(node.file) ? [node.name] : [],
      (rows) => `SELECT ?iri { VALUES ?name ${rows} ?iri code:name ?name ; code:definedIn/code:filePath ?file
        FILTER(STRENDS(?file, "${node.file.endsWith("i") ? ".py" : ".pyi"}")) }`
    )
    const others = yield* describeNodes(namesakes.map(({ iri }) => iri))
    return [...others.values()].filter((other) => isPythonStubOf(other, node) || isPythonStubOf(node, other))
  })
