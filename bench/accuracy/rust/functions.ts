// Lists the functions in a crate's expanded text, where those that macros write look like any other.

export interface ImplHeader {
  readonly type: string
  readonly trait: string | undefined
  readonly variables: ReadonlyArray<string>
}

export interface ExpandedFunction {
  readonly name: string
  /** The modules, functions and trait around it. */
  readonly owners: ReadonlyArray<string>
  readonly impl: ImplHeader | undefined
  readonly isInTrait: boolean
  readonly hasBody: boolean
  readonly isDerived: boolean
}

const COMMENT_OR_LITERAL = /\/\/.*|\/\*[^]*?\*\/|\bb?r(#*)"[^]*?"\1|"(?:[^"\\]|\\[^])*"|'(?:[^'\\]|\\.[^']*)'/gu

/** With spaces for its comments and literals. */
export const codeOf = (text: string): string => text.replace(COMMENT_OR_LITERAL, (each) => each.replace(/[^\n]/g, " "))

/** The offset past the bracket that closes the one at `start`. */
export const closing = (text: string, start: number, open: string, close: string): number => {
  let at = start
  for (let depth = 0; at < text.length; at++) {
    if (text[at] === open) depth++
    else if (text[at] === close && text[at - 1] + close !== "->" && --depth === 0) break
  }
  return at + 1
}

const implOf = (header: string): ImplHeader | undefined => {
  const rest = /^(?:unsafe )?impl\b ?(.*?)(?: where .*)?$/.exec(header)?.[1]
  if (rest === undefined) return undefined
  const generics = rest.startsWith("<") ? rest.slice(0, closing(rest, 0, "<", ">")) : ""
  const [, trait, type] = /^(?:(.+?) for )?(.+)$/.exec(rest.slice(generics.length).trim())!
  const variables = Array.from(generics.matchAll(/(?:^<|, )(?:const )?(\w+)(?=[:,>]| :)/g), ([, name]) => name!)
  return { type: type!, trait, variables }
}

/** In the order that they are written. */
export const functionsIn = (expanded: string): Array<ExpandedFunction> => {
  const code = codeOf(expanded)
  const found: Array<ExpandedFunction> = []
  const blocks: Array<{ name?: string; impl?: ImplHeader; isTrait?: boolean; isDerived?: boolean }> = []
  const delimiter = /[{};]|\[[^[\]{}]*;[^[\]{}]*\]/g
  let start = 0
  for (let match = delimiter.exec(code); match !== null; match = delimiter.exec(code)) {
    if (match[0].length > 1) continue
    const written = code.slice(start, match.index)
    const header = written
      .replace(/#!?\[[^\]]*\]/g, "")
      .replace(/\s+/g, " ")
      .trim()
    start = delimiter.lastIndex
    if (match[0] === "}") blocks.pop()
    else if (match[0] === "{" && header.startsWith("macro_rules!")) {
      start = delimiter.lastIndex = closing(code, match.index, "{", "}")
    } else {
      const [, keyword, name] = /\b(fn|mod|trait) (?:r#)?(\w+)/.exec(header) ?? []
      const { impl, isDerived = false, isTrait = false } = blocks.at(-1) ?? {}
      const owners = blocks.flatMap((block) => block.name ?? [])
      if (keyword === "fn")
        found.push({ name: name!, owners, impl, isInTrait: isTrait, hasBody: match[0] === "{", isDerived })
      if (match[0] === "{")
        blocks.push({
          name,
          impl: implOf(header),
          isTrait: keyword === "trait",
          isDerived: written.includes("automatically_derived")
        })
    }
  }
  return found
}
