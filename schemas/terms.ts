import type * as Brand from "effect/Brand"
import { type Prefix, prefixes } from "./ontology/vocabulary.js"

/** An absolute IRI that is safe between angle brackets. */
export type Iri = string & Brand.Brand<"Iri">

const LONE_SURROGATE = /\p{Surrogate}/gu

const percent = (character: string): string => {
  const unit = character.charCodeAt(0)
  if (unit < 0x80) return `%${unit.toString(16).toUpperCase().padStart(2, "0")}`
  // A lone surrogate has no UTF-8 form. It takes the three bytes that it would have had, which no character uses.
  const bytes =
    character.length === 1 && unit >= 0xd800 && unit <= 0xdfff
      ? [0xed, 0x80 | ((unit >> 6) & 0x3f), 0x80 | (unit & 0x3f)]
      : new TextEncoder().encode(character)
  return Array.from(bytes, (byte) => `%${byte.toString(16).toUpperCase().padStart(2, "0")}`).join("")
}

/** One step of an IRI. Different texts give different steps, and none holds a separator: `/ : ( ) ~ @`. */
export const segment = (text: string): string => (/^[\w.-]*$/.test(text) ? text : text.replace(/[^\w.-]/gu, percent))

/** A relative path as steps, its slashes kept. */
export const pathSegments = (path: string): string => path.split("/").map(segment).join("/")

/** `local` must be made of `segment`s and separators. */
export const iri = (prefix: Prefix, local: string): Iri => (prefixes[prefix] + local) as Iri

/** Takes an IRI from outside, or gives `undefined` if it is relative or could break out of its brackets. */
export const asIri = (text: string): Iri | undefined =>
  // oxlint-disable-next-line no-control-regex
  /^[a-z][a-z0-9+.-]*:[^\0- <>"{}|^`\\]*$/i.test(text) ? (text as Iri) : undefined

/** A string literal, valid in N-Triples, Turtle and SPARQL. */
export const literal = (text: string): string => {
  const quoted = JSON.stringify(text)
  return quoted.includes("\\ud") ? JSON.stringify(text.replace(LONE_SURROGATE, "\uFFFD")) : quoted
}
