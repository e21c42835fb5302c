// Lines that give a field or a constant a value, or change the one that it has, and that are not proven writes.
import * as Effect from "effect/Effect"
import type { CodeNode, SourcePath } from "./nodes.js"
import { lineReader } from "./sourceText.js"

export interface TextLine extends SourcePath {
  readonly line: number
  readonly text: string
}

const MUTATOR =
  /^(?:add|app|clear|del|drain|ext|ins|pop|push|put|rem|ret|set|shift|sort|splice|store|swap|take|unshift|update|fetch_)/i
const MEMBERS = /^(?:!?\??\.\w+|\[[^\]]*\]+)+/
const ASSIGNS = /^\s*(?:(?:[-+*/%|&^]|\?\?|\|\||&&|<<|>>)?=(?![=>])|\+\+|--)/
const HANDED_OVER = /(?:\bdel\s+|\bdelete[\s(]+|&mut\s+|(?<![Ll]oad\w*)[(,]\s*&|\.assign\()[\w.]*$/

/** By the text alone: `a.size[k] = 1`, `a.size.push(1)`, `del a.size[k]` or `&mut a.size`. */
const mayMutate = (text: string, name: string): boolean => {
  const [before = "", ...rest] = text.split(name)
  return (
    HANDED_OVER.test(before) ||
    rest.some((after) => {
      const members = MEMBERS.exec(after)?.[0] ?? ""
      const next = after.slice(members.length)
      return (
        members !== "" && (ASSIGNS.test(next) || (next.startsWith("(") && MUTATOR.test(members.split(".").at(-1)!)))
      )
    })
  )
}

const holdsValue = ({ kind }: CodeNode): boolean => kind === "Field" || kind === "Constant"

const withText = (places: ReadonlyArray<Omit<TextLine, "text">>) =>
  Effect.map(lineReader, (textAt) =>
    places.map((place): TextLine => ({ ...place, text: textAt(place.file, place.line) ?? "" }))
  )

/** A declaration is no use. It is still wanted with the writes, and where it reads like one: `self.size = 0`. */
export const initialisersAmong = (declarations: ReadonlyArray<CodeNode>, wantsWrites: boolean) =>
  Effect.forEach(declarations.filter(holdsValue), ({ file, isTest, kind, name, relativePath, startLine: line }) =>
    Effect.map(withText([{ file, isTest, relativePath, line }]), (lines) =>
      lines.filter(({ text }) => text !== "" && (wantsWrites || (kind === "Field" && text.includes(`.${name} =`))))
    )
  ).pipe(Effect.map((found) => found.flat()))

/** Those of a definition's reads, in order, that seem to change what it holds. */
export const mutationsAmong = (node: CodeNode, reads: ReadonlyArray<Omit<TextLine, "text">>) =>
  Effect.map(withText(holdsValue(node) ? reads : []), (lines) => lines.filter(({ text }) => mayMutate(text, node.name)))
