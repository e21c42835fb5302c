import { LimitExceeded } from "../../schemas/errors.js"

const MIB = 2 ** 20

/** Of a file, and of what a gzipped one unpacks to. */
export const MAX_DOCUMENT_BYTES = 1024 * MIB
export const MAX_DOWNLOAD_BYTES = 256 * MIB
export const MAX_REDIRECTS = 5
/** Of XML elements, JSON values and triple terms, which the engine reads by recursion. */
export const MAX_NESTING = 256

/** Gzip and XML entities may make this much of any document; beyond it, only so many times its size. */
export const FREE_EXPANSION_BYTES = 16 * MIB
export const MAX_GZIP_RATIO = 250
export const MAX_ENTITY_RATIO = 10

export const tooLarge = (subject: string, bytes: number): LimitExceeded =>
  new LimitExceeded({ subject, limit: `${bytes / MIB} MiB`, advice: "Split it into smaller files." })

export const tooDeep = (name: string): LimitExceeded =>
  new LimitExceeded({
    subject: `The nesting of ${name}`,
    limit: `${MAX_NESTING} levels`,
    advice: "Flatten it, by referring to inner nodes by name."
  })
