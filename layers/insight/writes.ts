// Lines that give a field or a constant a value, or change the one that it has, and that are not proven writes.
import * as Effect from "effect/Effect"
import type { CodeNode, SourcePath } from "./nodes.js"
import { lineReader } from "./sourceText.js"

export interface TextLine extends SourcePath {
  readonly line: number
  readonly text: string
}

const MUTATORS = new Set(
  `add append clear compute dedup delete discard drain extend fill insert merge offer poll pop popitem popleft
  appendleft push put remove retain reverse set setdefault shift sort splice store swap take truncate unshift update`.split(
    /\s+/
  )
)

/** By a method's first word, so that `putAll` and `push_back` count, and `address` does not. */
const isMutator = (method: string): boolean =>
  method.startsWith("fetch_") || MUTATORS.has(/^[A-Z]?[a-z]*/.exec(method)![0].toLowerCase())

const MEMBERS = /^(?:!?\??\.[\w$]+|\[[^\]]*\]+)+/
const ASSIGNS = /^\s*(?:(?:[-+*/%|&^]|\?\?|\|\||&&|<<|>>)?=(?![=>])|\+\+|--)/
const HANDED_OVER = /(?:\bdel\s+|\bdelete[\s(]+|&mut\s+|[(,](?<![Ll]oad\w*\()\s*&|\.assign\()[\w$.#]*$/
/** How much of a line is read on each side of the name. */
const CONTEXT = 200

/** By the text alone: `a.size[k] = 1`, `a.size.push(1)`, `del a.size[k]` or `&mut a.size`. */
const mayMutate = (text: string, name: string): boolean => {
  for (let at = text.indexOf(name); at >= 0; at = text.indexOf(name, at + name.length)) {
    const before = text.slice(Math.max(0, at - CONTEXT), at)
    const after = text.slice(at + name.length, at + name.length + CONTEXT)
    if (/[\w$]/.test(before.slice(-1) + after.slice(0, 1))) continue
    if (HANDED_OVER.test(before)) return true
    const members = MEMBERS.exec(after)?.[0] ?? ""
    const next = after.slice(members.length)
    if (members !== "" && (ASSIGNS.test(next) || (next.startsWith("(") && isMutator(members.split(".").at(-1)!))))
      return true
  }
  return false
}

const holdsValue = ({ kind }: CodeNode): boolean => kind === "Field" || kind === "Constant"

/** A declaration is no use. It is still wanted with the writes, and where it reads like one: `self.size = 0`. */
export const initialisersAmong = (declarations: ReadonlyArray<CodeNode>, wantsWrites: boolean) =>
  Effect.gen(function* () {
    const textAt = yield* lineReader
    return declarations
      .filter(holdsValue)
      .flatMap(({ file, isTest, kind, name, relativePath, startLine: line }): ReadonlyArray<TextLine> => {
        const text = textAt(file, line)
        const isWanted = text && (wantsWrites || (kind === "Field" && text.includes(`.${name} =`)))
        return isWanted ? [{ file, isTest, relativePath, line, text }] : []
      })
  })

/** Those of a definition's reads, in order, that seem to change what it holds. */
export const mutationsAmong = (node: CodeNode, reads: ReadonlyArray<Omit<TextLine, "text">>) =>
  Effect.map(lineReader, (textAt) =>
    (holdsValue(node) ? reads : [])
      .map((place): TextLine => ({ ...place, text: textAt(place.file, place.line) ?? "" }))
      .filter(({ text }) => mayMutate(text, node.name))
  )
