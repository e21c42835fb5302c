import {
  type ClassName,
  classes,
  type LinkName,
  properties,
  type PropertyName,
  type PropertyTo
} from "./ontology/index.js"
import { expand, type PrefixedName, prefixes } from "./ontology/vocabulary.js"
import { type Iri, literal } from "./terms.js"

const spelled = <Name extends PrefixedName>(terms: Record<Name, unknown>, spell: (iri: string) => string) =>
  Object.fromEntries(Object.keys(terms).map((name) => [name, spell(expand(name as Name))])) as Record<Name, string>

const predicate = spelled<PropertyName>(properties, (iri) => `> <${iri}> `)
const isA = spelled<ClassName>(classes, (iri) => `> <${prefixes.rdf}type> <${iri}> .\n`)

/** Writes N-Triples that the ontology allows. An `undefined` value writes nothing. */
export class Triples {
  #text = ""
  count = 0

  type(subject: Iri, name: ClassName): this {
    return this.#line(`<${subject}${isA[name]}`)
  }

  link(subject: Iri, property: LinkName, object: Iri | undefined): this {
    return object === undefined ? this : this.#line(`<${subject}${predicate[property]}<${object}> .\n`)
  }

  text(subject: Iri, property: PropertyTo<"string">, value: string | undefined): this {
    return value === undefined ? this : this.#line(`<${subject}${predicate[property]}${literal(value)} .\n`)
  }

  /** Each distinct value, once. */
  texts(subject: Iri, property: PropertyTo<"string">, values: Iterable<string> | undefined): this {
    if (values !== undefined) for (const value of new Set(values)) this.text(subject, property, value)
    return this
  }

  integer(subject: Iri, property: PropertyTo<"integer">, value: number | undefined): this {
    return value === undefined ? this : this.#typed(subject, property, String(value), "integer")
  }

  /** Flags are stated only where true. */
  flag(subject: Iri, property: PropertyTo<"boolean">, value: boolean | undefined): this {
    return value === true ? this.#typed(subject, property, "true", "boolean") : this
  }

  /** `value` is in the lexical form of `xsd:dateTime`. */
  dateTime(subject: Iri, property: PropertyTo<"dateTime">, value: string | undefined): this {
    return value === undefined ? this : this.#typed(subject, property, value, "dateTime")
  }

  toString(): string {
    return this.#text
  }

  #typed(subject: Iri, property: PropertyName, value: string, datatype: string): this {
    return this.#line(`<${subject}${predicate[property]}"${value}"^^<${prefixes.xsd}${datatype}> .\n`)
  }

  #line(line: string): this {
    this.#text += line
    this.count++
    return this
  }
}
