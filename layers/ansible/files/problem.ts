/** Why a file, or a piece of one, is missing from the graph. */
export interface FileProblem {
  readonly file: string
  readonly line?: number | undefined
  readonly column?: number | undefined
  readonly reason: string
  /** Nothing is wrong with the file: it is of a kind that is left alone. */
  readonly isSkipped?: boolean
}

/** Thrown from the depths of a parser, and caught by `attempt` where the file is known. */
export class Malformed extends Error {
  constructor(
    reason: string,
    readonly line?: number,
    readonly column?: number
  ) {
    super(reason)
  }
}

export const attempt = <A>(parse: () => A): A | Malformed => {
  try {
    return parse()
  } catch (thrown) {
    if (thrown instanceof Malformed) return thrown
    throw thrown
  }
}

export const problemIn = (file: string, { line, column, message }: Malformed): FileProblem => ({
  file,
  line,
  column,
  reason: message
})

/** A user's text, short enough for a message. */
export const quoted = (text: string): string => JSON.stringify(text.length > 60 ? `${text.slice(0, 60)}…` : text)

/** The name that a text starts with. In a malformed file what follows may be a secret, so no message shows it. */
export const leadingName = (text: string): string => {
  const name = /^[\p{L}\p{N}_.-]{0,60}/u.exec(text)![0]
  return name === text ? name : `${name}…`
}

export const quotedName = (text: string): string => JSON.stringify(leadingName(text))
