// The outline of a build script, which is the same in Groovy and Kotlin.

const STRING_OR_COMMENT = /"""[^]*?"""|'''[^]*?'''|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|\/\/.*|\/\*[^]*?(?:\*\/|$)/g

/** `${property("a")}` and `${extra["a"]}`, whose quotes would end the string around them. */
const LOOKUP = /\$\{(?:\w+\.){0,3}\w+[([]["']([\w.-]+)["'][)\]](?:\.get\(\))?\}/g

export const plainScript = (text = ""): string =>
  text.replace(LOOKUP, "${$1}").replace(STRING_OR_COMMENT, (each) => (each[0] === "/" ? "" : each))

export interface Block {
  /** What stands before its brace. */
  readonly head: string
  readonly body: string
}

/** The outermost blocks whose heads fit a global pattern that ends with the brace, and the script without them. */
export const cutBlocks = (script: string, opening: RegExp): { rest: string; blocks: ReadonlyArray<Block> } => {
  const blocks: Array<Block> = []
  let [rest, from] = ["", 0]
  for (const { 0: head, index } of script.matchAll(opening)) {
    if (index < from) continue
    let end = index + head.length
    for (let depth = 1; end < script.length && depth > 0; end++)
      depth += script[end] === "{" ? 1 : script[end] === "}" ? -1 : 0
    rest += script.slice(from, index)
    blocks.push({ head, body: script.slice(index + head.length, end - 1) })
    from = end
  }
  return { rest: rest + script.slice(from), blocks }
}

export const stringsIn = (text: string): ReadonlyArray<string> =>
  Array.from(text.matchAll(/(["'])([^"'\n]*)\1/g), (match) => match[2]!)

/** A project's path from the root, which may be written without its first colon. */
export const projectPath = (written: string): string => written.replace(/^:?/, ":")
