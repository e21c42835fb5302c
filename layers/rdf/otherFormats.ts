// Recognises what people take for RDF but is in no format that we read. Some of it would load as nonsense.

const UNPACK = "Unpack it first: only gzip is read"
const CONVERT = "Convert it to Turtle or RDF/XML first"

/** Each by the bytes that its files begin with. */
const BINARY: ReadonlyArray<readonly [start: string, what: string, advice: string]> = [
  ["PK\x03\x04", "a ZIP archive", UNPACK],
  ["BZh91AY&SY", "a bzip2 archive", UNPACK],
  ["\xfd7zXZ\0", "an xz archive", UNPACK],
  ["\x28\xb5\x2f\xfd", "a Zstandard archive", UNPACK],
  ["7z\xbc\xaf\x27\x1c", "a 7-Zip archive", UNPACK],
  ["$HDT", "HDT", CONVERT],
  ["%PDF-", "a PDF", "Give an RDF document"]
]

const TAR_MARK_AT = 257

const TEXT: ReadonlyArray<readonly [pattern: RegExp, what: string, advice: string]> = [
  [/^<(!doctype\s+)?html[\s>]/i, "an HTML page, not RDF", "RDFa and scripts in a page are not read"],
  [
    /^<(\w+:)?Ontology\s(?![^>]*:about\s*=)[^>]*xmlns(:\w+)?=["']http:\/\/www\.w3\.org\/2002\/07\/owl#/,
    "OWL/XML",
    CONVERT
  ],
  [/^(Prefix|Ontology)\s*\(/, "OWL functional syntax", CONVERT],
  [/^(Prefix:\s+[\w.-]*:\s*<|Ontology:\s)/, "OWL Manchester syntax", CONVERT],
  [/^(format-version:\s|\[Term\]\s)/, "OBO", CONVERT],
  [/^<trix[\s>]/i, "TriX", "Convert it to TriG or N-Quads first"],
  [
    /^(<sparql[\s>]|\{\s*"head"\s*:\s*\{\s*("vars"|"link"|\}))/,
    "the result of a SELECT or an ASK",
    "Save a CONSTRUCT instead"
  ],
  [
    /^(?![^]*"@context")\{\s*"(\w+:|_:)[^"]*"\s*:\s*\{\s*"\w+:[^"]*"\s*:\s*\[\s*\{\s*"(type|value|lang|datatype)"/,
    "RDF/JSON",
    CONVERT
  ],
  [/^(---\s+|%YAML[^\n]*\s+---\s+)?["']@context["']:/, "YAML-LD", "Convert it to JSON-LD first"],
  [/^version https:\/\/git-lfs\./, "a Git LFS pointer", "Fetch the file with git lfs pull"]
]

/** Comments, and what may stand before an XML document's root. */
const PREAMBLE = /\s+|#.*|<\?[^]*?\?>|<!--[^]*?-->|<!DOCTYPE\s+(?!html)[^[>]*(?:\[[^\]]*\]\s*)?>/giy

const refusal = (found: readonly [unknown, string, string] | undefined): string | undefined =>
  found && `it is ${found[1]}. ${found[2]}`

/** Why a document that begins with these bytes cannot be read. */
export const binaryFormatRefusal = (head: Buffer): string | undefined => {
  const start = head.toString("latin1", 0, TAR_MARK_AT + 8).replace(/^BZh\d/, "BZh9")
  if (["ustar\0", "ustar  \0"].some((mark) => start.startsWith(mark, TAR_MARK_AT)))
    return `it is a tar archive. ${UNPACK}`
  return refusal(BINARY.find(([mark]) => start.startsWith(mark)))
}

/** Why a document that begins with this text cannot be read. */
export const textFormatRefusal = (head: string): string | undefined => {
  const start = head.replace(PREAMBLE, "")
  return refusal(TEXT.find(([pattern]) => pattern.test(start)))
}

/** For a document whose content shows no RDF. */
export const extensionRefusal = (name: string): string | undefined => {
  const extension = /\.(csv|tsv|ya?ml)(?:\.gz)?$/i.exec(name)?.[1]
  return extension && `it is ${extension.toUpperCase()}, not RDF. ${CONVERT}`
}
