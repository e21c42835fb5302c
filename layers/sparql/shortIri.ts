import { prefixes } from "../../schemas/ontology/vocabulary.js"
import { shorten } from "./names.js"

const PREDECLARED = new Map(Object.entries(prefixes))

/** An IRI as a query may write it, given the predeclared prefixes. */
export const shortIri = (iri: string): string => shorten(iri, PREDECLARED)
