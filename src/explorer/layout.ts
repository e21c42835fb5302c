// The project's files and packages, as the server gives them.
export interface SourceFile {
  readonly module: string
  readonly file: string
  readonly relativePath: string
  readonly lines: number
  readonly isTest: boolean
}

export interface Package {
  readonly path: string
  readonly name?: string
  readonly files: ReadonlyArray<SourceFile>
  readonly isAuxiliary: boolean
  readonly imports: ReadonlyArray<{ readonly path: string; readonly files: number }>
}

export interface Layout {
  readonly files: ReadonlyArray<SourceFile & { readonly commits: number }>
  readonly packages: ReadonlyArray<Package>
  readonly commits?: number
}

export const linesIn = (files: ReadonlyArray<SourceFile>): number => files.reduce((sum, { lines }) => sum + lines, 0)

export const rootOf = ({ file, relativePath }: SourceFile): string =>
  file.slice(0, -relativePath.length - 1).replaceAll("\\", "/")

/** Makes a function that names a folder by its path below its root. The root's name comes first where there are several. */
export const folderNames = (files: ReadonlyArray<SourceFile>) => {
  const roots = [...new Set(files.map(rootOf))]
  return (path: string): string => {
    const root = roots.find((each) => `${path}/`.startsWith(`${each}/`)) ?? ""
    return path.slice(roots.length > 1 || path === root ? root.lastIndexOf("/") + 1 : root.length + 1)
  }
}
