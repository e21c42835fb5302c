// What git does to a file on its way from the work tree to the index: encodings, line endings, `$Id$` and Git LFS.

import type { Config } from "../../files/repository/config.js"
import { decode } from "../../files/text.js"
import type { Attributes } from "./attributes.js"

const LFS_HEADER = "version https://git-lfs.github.com/spec/v1\n"

/** What Git LFS stores in place of a file. */
export const lfsPointer = (sha256: string, size: number): Buffer =>
  Buffer.from(`${LFS_HEADER}oid sha256:${sha256}\nsize ${size}\n`)

/** The filter that git would run on a file. It is a command, which we never run. */
export const filterOf = (attributes: Attributes, config: Config): string | undefined => {
  const name = attributes.get("filter")
  if (typeof name !== "string") return undefined
  return config.get(`filter.${name}.clean`) || config.get(`filter.${name}.process`) ? name : undefined
}

/** Git's own guess: a NUL, a lone CR, or more than one control character to 128 others. */
const isBinary = (latin1: string): boolean => {
  if (/\0|\r(?!\n)/.test(latin1)) return true
  // oxlint-disable-next-line no-control-regex
  const controls = latin1.length - latin1.replace(/[\x01-\x07\x0b\x0e-\x19\x1c-\x1f\x7f]|\x1a(?!$)/g, "").length
  return (latin1.replace(/[\r\n]/g, "").length - controls) >> 7 < controls
}

const textMode = (attributes: Attributes, config: Config): "text" | "auto" | "binary" => {
  for (const state of [attributes.get("text"), attributes.get("crlf")]) {
    if (state === true || state === "input") return "text"
    if (state === false) return "binary"
    if (state === "auto") return "auto"
  }
  if (attributes.get("eol") === "lf" || attributes.get("eol") === "crlf") return "text"
  // Git for Windows sets it for the whole system, in a file that the allowed roots may hide.
  return (config.flag("core.autocrlf") ?? config.isPartial) ? "auto" : "binary"
}

/** A file's content as git would store it. `staged` reads what the index has for it, whose CRLF git would keep. */
export const toStored = (
  content: Buffer,
  attributes: Attributes,
  config: Config,
  staged: () => Buffer | undefined
): Buffer => {
  const encoding = attributes.get("working-tree-encoding")
  const isRecoded = typeof encoding === "string" && !/^(utf-?8)?$/i.test(encoding)
  const recoded = isRecoded ? Buffer.from(decode(content, encoding)) : content
  const mode = textMode(attributes, config)
  const hasIdent = attributes.get("ident") === true
  if (!hasIdent && (mode === "binary" || !recoded.includes("\r\n"))) return recoded

  const text = recoded.toString("latin1")
  const keepsCrlf = (old = "") => old.includes("\r\n") && !isBinary(old)
  const isConverted =
    mode === "text" || (mode === "auto" && !isBinary(text) && !keepsCrlf(staged()?.toString("latin1")))
  const lines = isConverted ? text.replaceAll("\r\n", "\n") : text
  return Buffer.from(hasIdent ? lines.replace(/\$Id:[^$\n]*\$/g, () => "$Id$") : lines, "latin1")
}
