import { packageFile } from "../../files/packageFile.js"

/** The path of one of the grammars that this package ships. */
export const shippedGrammar = (name: "rust" | "python" | "typescript" | "tsx"): string =>
  packageFile(`dist/grammars/tree-sitter-${name}.wasm`)
