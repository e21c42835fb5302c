/** The encoding that a `coding:` comment on one of the first two lines names. */
export const declaredEncoding = (bytes: Uint8Array): string | undefined => {
  const start = Buffer.from(bytes.subarray(0, 512)).toString("latin1")
  return /^(?:[ \t\f]*(?:#.*)?\r?\n)?[ \t\f]*#.*?coding[:=][ \t]*([-\w.]+)/.exec(start)?.[1]
}
