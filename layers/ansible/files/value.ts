// The values that YAML, JSON and INI files are parsed into.
/** A number as JSON spells it, so that `1.0` stays a float and a long integer keeps its digits. */
export class Numeral {
  constructor(readonly text: string) {}

  static float(value: number): Numeral {
    const text = String(value)
    return new Numeral(/^-?\d+$/.test(text) ? `${text}.0` : text)
  }
}

/** Stands for an encrypted value, whose ciphertext is dropped as it is read. */
export const vaulted = Symbol("vaulted")

/** A mapping that remembers where it, and each of its keys, was written. */
export class YamlMapping extends Map<string, YamlValue> {
  readonly lines = new Map<string, number>()

  constructor(readonly line?: number) {
    super()
  }
}

export type YamlValue = null | boolean | string | Numeral | typeof vaulted | Array<YamlValue> | YamlMapping

/** Compact JSON. */
export const toJson = (value: YamlValue): string => {
  if (value === vaulted) return '"<vaulted>"'
  if (value instanceof Numeral) return value.text
  if (Array.isArray(value)) return `[${value.map(toJson).join(",")}]`
  if (!(value instanceof YamlMapping)) return JSON.stringify(value)
  return `{${Array.from(value, ([key, item]) => `${JSON.stringify(key)}:${toJson(item)}`).join(",")}}`
}

/** A string as it is, and anything else as JSON. */
export const toText = (value: YamlValue): string => (typeof value === "string" ? value : toJson(value))

export const optionalText = (value: YamlValue | undefined): string | undefined =>
  value === undefined || value === null || value === vaulted ? undefined : toText(value)

/** Every scalar in a value, at any depth. */
export const leaves = (value: YamlValue): Array<YamlValue> =>
  Array.isArray(value)
    ? value.flatMap(leaves)
    : value instanceof YamlMapping
      ? [...value.values()].flatMap(leaves)
      : [value]

/** Ansible takes one item wherever it takes a list. */
export const listOf = (value: YamlValue | undefined): ReadonlyArray<YamlValue> =>
  value === undefined || value === null ? [] : Array.isArray(value) ? value : [value]

export const textsOf = (value: YamlValue | undefined): Array<string> =>
  listOf(value).flatMap((item) => (Array.isArray(item) ? textsOf(item) : (optionalText(item) ?? [])))

export const isMapping = (value: YamlValue | undefined): value is YamlMapping => value instanceof YamlMapping

export const hasJinja = (text: string): boolean => text.includes("{{") || text.includes("{%")

export const isEncrypted = (text: string): boolean => text.startsWith("$ANSIBLE_VAULT;")
