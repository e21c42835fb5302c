import { hasJinja, isMapping, Numeral, type YamlValue } from "../files/value.js"

const SECRET_WORD =
  /_(?:pass|passwords?|passwd|passphrase|pwd?|psk|secrets?|tokens?|credentials?|apikey|(?:api|access|private|encryption|license|auth)_key)_/

/** A name that ends so says where a secret is, or how it is handled, and does not hold it. */
const ABOUT_A_SECRET =
  /_(?:files?|path|dir|url|name|user(?:name)?|id|type|length|ttl|age|days|policy|method|prompt|enabled?|auth(?:entication)?)_$/

const SECRET_VALUE = /-----BEGIN [A-Z ]*PRIVATE KEY|:\/\/[^/:@\s]*:[^/@\s]+@/

const namesSecret = (name: string): boolean => {
  const words = `_${name.replace(/(?<=[a-z])(?=[A-Z])|[^a-zA-Z]+/g, "_").toLowerCase()}_`
  return SECRET_WORD.test(words) && !ABOUT_A_SECRET.test(words)
}

/** Whether a variable, or a key inside it, looks like a secret that is written out, not encrypted or looked up. */
export const holdsPlainSecret = (name: string, value: YamlValue): boolean => {
  if (Array.isArray(value)) return value.some((item) => holdsPlainSecret(name, item))
  if (isMapping(value)) return [...value].some(([key, item]) => holdsPlainSecret(key, item))
  if (typeof value !== "string") return value instanceof Numeral && namesSecret(name)
  return value !== "" && !hasJinja(value) && (namesSecret(name) || SECRET_VALUE.test(value))
}
