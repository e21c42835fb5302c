import { literal } from "../terms.js"
import { classes, properties } from "./index.js"
import { prefixes, type Property } from "./vocabulary.js"

const classOf = (names: ReadonlyArray<string>): string =>
  names.length === 1 ? names[0]! : `[ a owl:Class ; owl:unionOf ( ${names.join(" ")} ) ]`

const describe = (name: string, { about, from, to }: Property): string =>
  [
    `${name} a owl:${typeof to === "string" ? "Datatype" : "Object"}Property`,
    ...(from.length === 0 ? [] : [`rdfs:domain ${classOf(from)}`]),
    `rdfs:range ${typeof to === "string" ? `xsd:${to}` : classOf(to)}`,
    `rdfs:comment ${literal(about)} .\n`
  ].join(" ;\n  ")

/** The ontology as OWL. */
export const ontologyTurtle = (): string =>
  [
    ...Object.entries(prefixes).map(([prefix, namespace]) => `@prefix ${prefix}: <${namespace}> .`),
    "",
    ...Object.entries(classes).map(([name, about]) => `${name} a owl:Class ; rdfs:comment ${literal(about)} .`),
    "",
    ...Object.entries<Property>(properties).map(([name, property]) => describe(name, property))
  ].join("\n")
