// The checker sees a `.vue` or `.svelte` file as its scripts alone, on their own lines. Templates have no oracle here.
import { readFileSync } from "node:fs"
import { join } from "node:path"
import ts from "typescript-5"
import { isComponentFile } from "../../../layers/languages/typescript/components/names.js"
import type { Line } from "../Oracle.js"

const SCRIPT = /^(<script\b(?:"[^"]*"|[^>"])*>)([^]*?)<\/script>/gm

const scriptsIn = (path: string) => {
  const text = readFileSync(path, "utf8")
  const lineAt = (offset: number) => text.slice(0, offset).split("\n").length
  return Array.from(text.matchAll(SCRIPT), ({ 1: tag, 2: code, index }) => ({
    code,
    first: lineAt(index + tag.length),
    last: lineAt(index + tag.length + code.length),
    isTypeScript: /lang=["']ts/.test(tag),
    isInstance: path.endsWith(".vue") ? /\ssetup\b/.test(tag) : !/\bmodule\b/.test(tag)
  }))
}

const known = new Map<string, ReturnType<typeof scriptsIn>>()
const scriptsOf = (path: string) => known.get(path) ?? known.set(path, scriptsIn(path)).get(path)!

/** The name under which the compiler finds a file: `A.vue.ts` for `A.vue`. */
export const compiledName = (path: string): string =>
  isComponentFile(path) ? `${path}.${scriptsOf(path).some((each) => each.isTypeScript) ? "ts" : "js"}` : path

export const realName = (path: string): string =>
  path.replace(/(?<=\.(?:vue|svelte))\.[jt]s$/, (end) => (ts.sys.fileExists(path) ? end : ""))

export const hostFor = (options: ts.CompilerOptions, fileExists: (path: string) => boolean): ts.CompilerHost => {
  const host = ts.createCompilerHost(options)
  const scriptText = (path: string) =>
    scriptsOf(path).reduce(
      (text, { code, first }) => `${text}${"\n".repeat(first - text.split("\n").length)}${code};`,
      ""
    )
  host.fileExists = fileExists
  host.readFile = (path) => (realName(path) === path ? ts.sys.readFile(path) : `${scriptText(realName(path))}export {}`)
  return host
}

export const isInScript = (root: string, { line, path }: Line): boolean =>
  !isComponentFile(path) || scriptsOf(join(root, path)).some(({ first, last }) => first <= line && line <= last)

/** Whether a line runs for each instance, so that the component itself is the caller. */
export const isInInstance = (root: string, { line, path }: Line): boolean =>
  isComponentFile(path) &&
  scriptsOf(join(root, path)).some(({ first, isInstance, last }) => isInstance && first <= line && line <= last)
