import ignore from "ignore"

/** Whether the last pattern that matches a path is a plain one (true) or a negated one (false), if any matches. */
export type Matcher = (path: string, isFolder: boolean) => boolean | undefined

/** The library would trim a CR from a pattern as if it were a space. */
const withVisibleReturns = (text: string): string => text.replaceAll("\r", "␍")

/**
 * Matches the patterns of `.gitignore` against one path. The library would also match the folders above it, which
 * another file's patterns may have let back in. So a last pattern lets every folder in, and a folder is tested as a file.
 */
export const matcherOf = (patterns: ReadonlyArray<string>, ignoreCase: boolean): Matcher => {
  const compile = (lines: ReadonlyArray<string>) =>
    ignore({ ignoreCase, allowRelativePaths: true }).add([...lines.map(withVisibleReturns), "!*/"])
  const forFiles = compile(patterns)
  const forFolders = compile(patterns.map((pattern) => pattern.replace(/(?<=[^/])\/ *$/, "")))
  return (path, isFolder) => {
    const { ignored, unignored } = (isFolder ? forFolders : forFiles).test(withVisibleReturns(path))
    return ignored || unignored ? ignored : undefined
  }
}
