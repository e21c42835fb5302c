import { packageFile } from "../../files/packageFile.js"

/** The path of one of the grammars that this package ships: those of each `tree-sitter-*` among its devDependencies. */
export const shippedGrammar = (name: string): string => packageFile(`dist/grammars/tree-sitter-${name}.wasm`)
