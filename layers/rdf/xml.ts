import { LimitExceeded, ParseError } from "../../schemas/errors.js"
import type { Chunks } from "./encoding.js"
import { FREE_EXPANSION_BYTES, MAX_ENTITY_RATIO, MAX_NESTING, tooDeep } from "./limits.js"

// The engine's XML parser expands entities without bound, takes a file that stops halfway for a whole one, and keeps
// carriage returns, which XML says to drop. The text is handled as Latin-1 here, so that its bytes pass unchanged.

const ENTITY = /^<!ENTITY\s*(?:%\s*)?([^\s"']+)\s*(?:"([^"]*)"|'([^']*)')?/
const REFERENCE = /&([^\s&;]+);/g
const TAG_NAME = /^<\/?([^\s/>]*)/

/** Whether the start tag that `piece` begins with ends in `/>`. */
const isEmptyElement = (piece: string): boolean => {
  let quote = ""
  for (let at = 0; at < piece.length; at++) {
    const character = piece[at]
    if (character === quote) quote = ""
    else if (quote === "" && (character === '"' || character === "'")) quote = character
    else if (quote === "" && character === ">") return piece[at - 1] === "/"
  }
  return false
}

/** Checks a document in pieces, each from one `<` up to the next. */
const checker = (name: string) => {
  const sizes = new Map<string, number>()
  const open: Array<string> = []
  let closer: string | undefined
  let read = 0
  let expanded = 0
  let line = 1
  let lastLine = 1

  const expand = (text: string): number => {
    let size = 0
    for (const [, entity] of text.matchAll(REFERENCE)) size += sizes.get(entity!) ?? 0
    if ((expanded += size) <= FREE_EXPANSION_BYTES + MAX_ENTITY_RATIO * read) return size
    throw new LimitExceeded({
      subject: `The expansion of XML entities in ${name}`,
      limit: `${MAX_ENTITY_RATIO} times its size`,
      advice: "Write the entities out, or convert it to another format."
    })
  }

  const follow = (piece: string): void => {
    if (piece.startsWith("<!--")) closer ??= "-->"
    else if (piece.startsWith("<![CDATA[")) closer ??= "]]>"
    else if (piece.startsWith("<?")) closer ??= "?>"
    if (closer !== undefined) {
      if (piece.includes(closer)) closer = undefined
    } else if (piece.startsWith("</")) open.pop()
    else if (/^<[^!]/.test(piece) && !isEmptyElement(piece) && open.push(TAG_NAME.exec(piece)![1]!) > MAX_NESTING) {
      throw tooDeep(name)
    }
  }

  return {
    take: (piece: string): void => {
      read += piece.length
      // The engine reads a declaration even inside a comment.
      const entity = ENTITY.exec(piece)
      const size = sizes.size > 0 ? expand(piece) : 0
      if (entity)
        sizes.set(entity[1]!, Math.max(sizes.get(entity[1]!) ?? 0, size + (entity[2] ?? entity[3] ?? "").length))
      follow(piece)
      lastLine = line
      for (let at = piece.indexOf("\n"); at >= 0; at = piece.indexOf("\n", at + 1)) line++
    },
    end: (): void => {
      if (open.length === 0) return
      const element = Buffer.from(open.at(-1)!.slice(0, 100), "latin1").toString()
      throw new ParseError({ file: name, line: lastLine, reason: `the document ends before <${element}> is closed` })
    }
  }
}

/** The engine knows only double quotes around an entity's value. */
const withDoubleQuotes = (text: string): string => text.replace(/(<!ENTITY\s+[^\s<]+\s+)'([^'"<]*)'/g, '$1"$2"')

/** Passes RDF/XML on once each part of it is known to be safe, with its line ends as XML defines them. */
export async function* checkedXml(chunks: Chunks, name: string): Chunks {
  const { take, end } = checker(name)
  const release = (raw: string): Buffer => {
    const text = withDoubleQuotes(raw.replace(/\r\n?/g, "\n"))
    for (const piece of text.split(/(?=<)/)) take(piece)
    return Buffer.from(text, "latin1")
  }
  let held = ""
  for await (const chunk of chunks) {
    const text = chunk.toString("latin1")
    const last = text.lastIndexOf("<")
    if (last >= 0 && held.length + last > 0) yield release(held + text.slice(0, last))
    held = last < 0 ? held + text : text.slice(last)
  }
  if (held !== "") yield release(held)
  end()
}
