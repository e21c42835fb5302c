export const prefixes = {
  code: "https://ds-labs.org/code#",
  ans: "https://ds-labs.org/ansible#",
  host: "http://www.invincea.com/ontologies/icas/1.0/host#",
  rdf: "http://www.w3.org/1999/02/22-rdf-syntax-ns#",
  rdfs: "http://www.w3.org/2000/01/rdf-schema#",
  xsd: "http://www.w3.org/2001/XMLSchema#",
  owl: "http://www.w3.org/2002/07/owl#"
} as const

export type Prefix = keyof typeof prefixes
export type PrefixedName = `${Prefix}:${string}`

export const expand = (name: PrefixedName): string => {
  const colon = name.indexOf(":")
  return prefixes[name.slice(0, colon) as Prefix] + name.slice(colon + 1)
}

export type Datatype = "string" | "integer" | "boolean" | "dateTime"

export interface Property {
  /** The classes that have it; empty for any. */
  readonly from: ReadonlyArray<PrefixedName>
  /** A datatype, or the classes that it points at. */
  readonly to: Datatype | ReadonlyArray<PrefixedName>
  readonly about: string
}

/** One topic of the ontology. The emitters' types, `describe_schema`, the Turtle and the reference page come from it. */
export interface Vocabulary {
  readonly classes: Readonly<Record<PrefixedName, string>>
  readonly properties: Readonly<Record<PrefixedName, Property>>
}
