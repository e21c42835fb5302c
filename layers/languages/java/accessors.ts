const ACCESSOR = /^(?:(get|is)|set|with)(\p{Lu})(.*)/u

/** The field for which Lombok would write a method of this name, and whether that only reads it. */
export const accessedBy = (method: string): { readonly field: string; readonly isRead: boolean } | undefined => {
  const [, reads, first, rest] = ACCESSOR.exec(method) ?? []
  return first === undefined ? undefined : { field: first.toLowerCase() + rest, isRead: reads !== undefined }
}
