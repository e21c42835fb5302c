// Build constraints: which files can be in one build. See `go help buildconstraint`.

const SYSTEMS = new Set(
  "aix android darwin dragonfly freebsd hurd illumos ios js linux nacl netbsd openbsd plan9 solaris wasip1 windows zos".split(
    " "
  )
)
const UNIX = new Set("aix android darwin dragonfly freebsd hurd illumos ios linux netbsd openbsd solaris".split(" "))
/** A build for one of these has the other's tag too. */
const PARENT_SYSTEMS: Readonly<Record<string, string>> = { android: "linux", illumos: "solaris", ios: "darwin" }
const ARCHITECTURES = new Set(
  `386 amd64 amd64p32 arm armbe arm64 arm64be loong64 mips mipsle mips64 mips64le mips64p32 mips64p32le ppc ppc64 ppc64le
  riscv riscv64 s390 s390x sparc sparc64 wasm`.split(/\s+/)
)

/** By convention, the tag of a file that is in no build of its package, such as a generator. */
export const IGNORE = "ignore"

/** Constraints with more tags than this, or longer, are taken to fit any other. */
const [MAX_TAGS, MAX_TOKENS] = [10, 200]

const fromName = (fileName: string): ReadonlyArray<string> => {
  if (/^[_.]/.test(fileName)) return [IGNORE]
  const steps = fileName
    .split(".")[0]!
    .replace(/_test$/, "")
    .split("_")
    .slice(1)
  const [before = "", last = ""] = [steps.at(-2), steps.at(-1)]
  if (SYSTEMS.has(before) && ARCHITECTURES.has(last)) return [before, last]
  return SYSTEMS.has(last) || ARCHITECTURES.has(last) ? [last] : []
}

const fromHeader = (header: string): ReadonlyArray<string> => {
  const current = /^\/\/go:build[ \t]+(.+)/m.exec(header)
  if (current !== null) return [current[1]!.trim()]
  return Array.from(header.matchAll(/^\/\/[ \t]*\+build[ \t]+(.+)/gm), ([, line]) =>
    line!.trim().replace(/\s+/g, " || ").replaceAll(",", " && ")
  )
}

/** What a file's name, and the text before its package clause, ask of a build, as one `//go:build` expression. */
export const conditionOf = (fileName: string, header: string): string | undefined => {
  const parts = [...fromName(fileName), ...fromHeader(header)]
  return parts.length > 1 ? parts.map((part) => `(${part})`).join(" && ") : parts[0]
}

const tokensOf = (condition: string): ReadonlyArray<string> => condition.match(/&&|\|\||[!()]|[\p{L}\p{N}_.]+/gu) ?? []

const holds = (tokens: ReadonlyArray<string>, has: (tag: string) => boolean): boolean => {
  let at = 0
  const chain = (operator: string, operand: () => boolean): Array<boolean> => {
    const values = [operand()]
    while (tokens[at] === operator && ++at) values.push(operand())
    return values
  }
  const any = (): boolean => chain("||", () => chain("&&", unary).every(Boolean)).some(Boolean)
  const unary = (): boolean => {
    const token = tokens[at++] ?? ""
    if (token === "!") return !unary()
    if (token !== "(") return has(token)
    const value = any()
    at++
    return value
  }
  return any()
}

const releaseOf = (tag: string): number => Number(/^go1\.(\d+)$/.exec(tag)?.[1])

/** Whether some build meets a condition. A build has one system, one architecture and one release, and never `ignore`. */
export const isSatisfiable = (condition: string): boolean => {
  const tokens = tokensOf(condition)
  const tags = [...new Set(tokens.filter((token) => !/^[&|!()]/.test(token)))]
  const free = tags.filter(
    (tag) => !(SYSTEMS.has(tag) || ARCHITECTURES.has(tag) || tag === "unix" || tag === IGNORE || releaseOf(tag))
  )
  if (free.length > MAX_TAGS || tokens.length > MAX_TOKENS) return true
  for (const system of tags.some((tag) => SYSTEMS.has(tag) || tag === "unix") ? SYSTEMS : [""])
    for (const architecture of ["", ...tags.filter((tag) => ARCHITECTURES.has(tag))])
      for (const release of [0, ...tags.map(releaseOf).filter(Boolean)])
        for (let chosen = 0; chosen < 1 << free.length; chosen++) {
          const has = (tag: string) =>
            tag === system ||
            tag === PARENT_SYSTEMS[system] ||
            tag === architecture ||
            (tag === "unix" && UNIX.has(system)) ||
            releaseOf(tag) <= release ||
            (free.includes(tag) && (chosen & (1 << free.indexOf(tag))) !== 0)
          if (holds(tokens, has)) return true
        }
  return false
}
