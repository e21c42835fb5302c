// The grammar lags the language. A file that it cannot parse is parsed again after these rewrites, which keep every offset.

const blank = (text: string): string => text.replace(/[^\n]/g, " ")

/** Ends the line before with a semicolon, in place of the first character of this line's indent. */
const separated = (_: string, between: string): string => `${between};`

const REWRITES: ReadonlyArray<readonly [RegExp, (found: string, ...groups: Array<string>) => string]> = [
  // Variance: `<in out A>`
  [/(?<=[<,]\s*(?:\/\*\*[^]{0,200}?\*\/\s*)?)(?:in\s+out|in|out)(?=\s+[A-Za-z_$][\w$]*\s*(?:[,>=]|extends\b))/g, blank],
  // `export type * from`
  [/(?<=\bexport\s+)type(?=\s*\*)/g, blank],
  // A generic call signature on the line after a member with no semicolon
  [/(?<=[\w$)\]}>"'`])((?:[ \t]*(?:\/\/.*)?\n)+(?:[ \t]*(?:\/\*(?:(?!\*\/)[^])*\*\/|\/\/.*)[ \t]*\n)*)[ \t](?=[ \t]*<(?:\s|const\b|[A-Za-z_$][\w$]*\s*(?:[,>=]|extends\b)))/g, separated],
  // `accessor`, `import defer`, and `using` after `for (`
  [/(?<=^\s*(?:(?:public|private|protected|static|override|abstract)\s+)*)accessor(?=\s+[#\w$])|(?<=\bimport\s+)defer(?=\s*\*)/gm, blank],
  // `import("a").B<C>` as a type
  [/(?<!await\s+)\bimport\(\s*(?:"[^"\n]*"|'[^'\n]*')\s*\)(?=\.[A-Z][\w$.]*\s*(?:<|\[\]))/g, (found) => "_".repeat(found.length)],
  // Attributes on a re-export
  [/(?<=\bexport\b[^;\n]*\bfrom\s*["'][^"'\n]*["']\s*)(?:with|assert)\s*\{[^}]*\}/g, blank]
]

export const mended = (text: string): string => REWRITES.reduce((result, [pattern, rewrite]) => result.replace(pattern, rewrite), text)
