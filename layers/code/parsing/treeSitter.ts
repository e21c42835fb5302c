import { readFileSync } from "node:fs"
import { Language, Parser } from "web-tree-sitter"
import { packageFile } from "../../files/packageFile.js"
import type { SourceLines } from "./SourceLines.js"
import type { SyntaxNode } from "./SyntaxNode.js"
import { treeReader } from "./treeMemory.js"

export type Parse = (source: SourceLines, text: string, offset: number) => SyntaxNode

declare const WebAssembly: {
  Memory: new (pages: { initial: number; maximum: number }) => { readonly buffer: ArrayBuffer }
}

/** Recovering from errors can take far more than linear time, as in a file of some other language. */
const MAX_PARSE_SECONDS = 20

const memory = new WebAssembly.Memory({ initial: 512, maximum: 32_768 })
const addressOf = (handle: object): number => (handle as { 0: number })[0]

/** The runtime takes about this much at a time, and by itself would cut a character outside the BMP in two. */
const CHUNK = 5000

const inChunks = (text: string) => (start: number) => {
  const isSplit = (text.charCodeAt(start + CHUNK) & 0xfc00) === 0xdc00
  return text.slice(start, start + CHUNK + Number(isSplit))
}

let runtime: Promise<void> | undefined
const grammars = new Map<string, Promise<Parse>>()

const load = async (grammar: string): Promise<Parse> => {
  await (runtime ??= Parser.init({
    wasmMemory: memory,
    wasmBinary: readFileSync(packageFile("dist/grammars/web-tree-sitter.wasm"))
  } as object))
  const language = await Language.load(readFileSync(grammar))
  const parser = new Parser().setLanguage(language)
  const read = treeReader(memory, addressOf(language))
  return (source, text, offset) => {
    const deadline = performance.now() + MAX_PARSE_SECONDS * 1000
    const tree = parser.parse(inChunks(text), null, {
      progressCallback: ({ hasError }) => hasError && performance.now() > deadline
    })
    if (tree === null) {
      parser.reset()
      throw new Error(`it has so many syntax errors that parsing passed the limit of ${MAX_PARSE_SECONDS} seconds`)
    }
    try {
      return read(addressOf(tree), source, offset)
    } finally {
      tree.delete()
    }
  }
}

/** A parser for the grammar in a WASM file, which is loaded once. */
export const parserFor = (grammar: string): Promise<Parse> => {
  if (!grammars.has(grammar)) grammars.set(grammar, load(grammar))
  return grammars.get(grammar)!
}
