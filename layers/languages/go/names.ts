export const isExported = (name: string): boolean => {
  const first = name.charCodeAt(0)
  return first < 128 ? first >= 65 && first <= 90 : /^\p{Lu}/u.test(name)
}

/** The name that a package has by convention: `chi` for `github.com/go-chi/chi/v5`, `yaml` for `gopkg.in/yaml.v3`. */
export const assumedName = (importPath: string): string =>
  /([^/]*)$/
    .exec(importPath.replace(/\/v\d+$/, ""))![1]!
    .replace(/^go-/, "")
    .replace(/[^\p{L}\p{N}_].*/u, "")

/** Only the standard library's paths begin with no domain. */
export const isStandardPath = (importPath: string): boolean => !/^[^/]*\./.test(importPath)

/** The predeclared types that have no methods, each with the type that it is. */
export const BASIC_TYPES: ReadonlyMap<string, string> = new Map([
  ..."bool string int int8 int16 int32 int64 uint uint8 uint16 uint32 uint64 uintptr float32 float64 complex64 complex128"
    .split(" ")
    .map((name) => [name, name] as const),
  ["byte", "uint8"],
  ["rune", "int32"]
])

/** `var _ I = (*T)(nil)` has the compiler check that `T` implements `I`. Each such pair is bound to this name. */
export const ASSERTION = "_"
