// What the entries of the index and of trees have in common.

import { isUtf8 } from "node:buffer"
import { decode } from "../text.js"

export const Mode = { folder: 0o40000, file: 0o100644, executable: 0o100755, link: 0o120000, submodule: 0o160000 }

/** Git keeps a name as bytes, which are nearly always UTF-8. */
export const nameOf = (bytes: Buffer): string => (isUtf8(bytes) ? bytes.toString() : decode(bytes, "windows-1252"))
