import { createRequire } from "node:module"
import type * as Detector from "jschardet"

// Its models are large and few files need them.
const detector = (): typeof Detector => createRequire(import.meta.url)("jschardet")

const WESTERN = "Windows-1252"
const LATIN = [WESTERN, "Windows-1250", "Windows-1254", "Windows-1257", "ISO-8859-2"]
const EAST_ASIAN = ["CP932", "EUC-JP", "GB18030", "Big5", "CP949"]
const OTHER_ALPHABETS = ["Windows-1251", "KOI8-R", "IBM866", "Windows-1253", "Windows-1255", "Windows-1256", "CP874"]

/** In those alphabets, a word is a run of bytes beyond ASCII. A short run that touches a Latin letter is accents, as in "créé". */
const WORD_IN_OTHER_ALPHABET = /[\x80-\xff]{4}|(?<![a-z\x80-\xff])[\x80-\xff]{2,3}(?![a-z\x80-\xff])/i

/** A lone accent fits many code pages about equally, and the Western one is by far the most common. */
const WESTERN_HEAD_START = 0.01

const SAMPLE_BYTES = 16_384
const LEADING_CONTEXT = 80

/** The lines that go beyond ASCII, as Latin-1. The rest of a file is mostly English, which misleads the detector. */
const sampleOf = (bytes: Buffer): string => {
  const text = bytes.toString("latin1")
  let sample = ""
  for (const { 0: rest, index } of text.matchAll(/[\x80-\xff].*/g)) {
    const before = text.slice(Math.max(0, index - LEADING_CONTEXT), index)
    sample += `${before.split(/[\r\n]/).at(-1)}${rest}\n`
    if (sample.length > SAMPLE_BYTES) break
  }
  // A space is never part of a longer character, so a cut there leaves the sample valid.
  return sample.length > SAMPLE_BYTES
    ? sample.slice(0, Math.max(sample.lastIndexOf(" ", SAMPLE_BYTES), 0) || SAMPLE_BYTES)
    : sample
}

/** The likeliest code page of text that is not Unicode. */
export const guessCodePage = (bytes: Buffer): string => {
  const sample = sampleOf(bytes)
  const detectEncodings = [...LATIN, ...EAST_ASIAN, ...(WORD_IN_OTHER_ALPHABET.test(sample) ? OTHER_ALPHABETS : [])]
  const ranked = detector().detectAll(Buffer.from(sample, "latin1"), { detectEncodings, minimumThreshold: 0 })
  const western = ranked.find(({ encoding }) => encoding === WESTERN)?.confidence
  const [best] = ranked
  return best?.encoding && best.confidence > (western ?? 0) + WESTERN_HEAD_START ? best.encoding : WESTERN
}
