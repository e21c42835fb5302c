import * as Effect from "effect/Effect"
import { prefixes } from "../../schemas/ontology/vocabulary.js"
import { asIri } from "../../schemas/terms.js"
import type { GraphStore, QueryFailure } from "../store/GraphStore.js"
import { selectForNodes } from "./queries.js"

/** A definition or a module, with all that a reply says of it. */
export interface CodeNode {
  readonly iri: string
  /** Its class without the prefix, such as `Function`. */
  readonly kind: string
  readonly name: string
  readonly qualifiedName: string
  /** Its name with those of its owners, and without its module's. */
  readonly label: string
  readonly file: string
  readonly relativePath: string
  readonly startLine: number
  readonly endLine: number
  readonly signature: string | undefined
  readonly docstring: string | undefined
  /** It is a test, or is in a file of tests. */
  readonly isTest: boolean
}

const TEST_FOLDER = /(^|\/)(tests?|__tests__)\//

export const describeNodes = (
  iris: Iterable<string>
): Effect.Effect<ReadonlyMap<string, CodeNode>, QueryFailure, GraphStore> =>
  Effect.gen(function* () {
    const stated = yield* selectForNodes<"node" | "property" | "value">(
      iris,
      (rows) => `SELECT ?node ?property ?value { VALUES ?node ${rows}
      VALUES ?property { rdf:type code:name code:qualifiedName code:startLine code:endLine code:signature code:docstring code:isTest code:definedIn }
      ?node ?property ?value }`
    )
    const facts = new Map<string, Record<string, string>>()
    for (const { node, property, value } of stated) {
      const name = property.slice(property.indexOf("#") + 1)
      if (name !== "type" || value.startsWith(prefixes.code)) facts.set(node, { ...facts.get(node), [name]: value })
    }
    const files = yield* selectForNodes<"module" | "file" | "relativePath", "prefix" | "isTest">(
      [...facts].map(([node, { definedIn }]) => definedIn ?? node),
      (rows) => `SELECT * { VALUES ?module ${rows} ?module code:filePath ?file ; code:relativePath ?relativePath
        OPTIONAL { ?module code:qualifiedName ?prefix } OPTIONAL { ?module code:isTest ?isTest } }`
    )
    const byModule = new Map(files.map((row) => [row.module, row]))
    return new Map(
      [...facts].flatMap(
        ([iri, { definedIn, name = "", qualifiedName = name, ...rest }]): Array<[string, CodeNode]> => {
          const module = byModule.get(definedIn ?? iri)
          if (module === undefined) return []
          const { file, prefix = "", relativePath } = module
          const label =
            definedIn !== undefined && qualifiedName.startsWith(prefix)
              ? qualifiedName.slice(prefix.length).replace(/^(::|\.)/, "")
              : qualifiedName
          const isTest = (rest.isTest ?? module.isTest) !== undefined || TEST_FOLDER.test(relativePath)
          const [kind, startLine, endLine] = [
            rest.type?.slice(prefixes.code.length) ?? "",
            Number(rest.startLine),
            Number(rest.endLine)
          ]
          return [
            [
              iri,
              {
                iri,
                kind,
                name,
                qualifiedName,
                label,
                file,
                relativePath,
                startLine,
                endLine,
                signature: rest.signature,
                docstring: rest.docstring,
                isTest
              }
            ]
          ]
        }
      )
    )
  })

export const inSourceOrder = (a: CodeNode, b: CodeNode): number =>
  Number(a.isTest) - Number(b.isTest) || (a.file === b.file ? a.startLine - b.startLine : a.file < b.file ? -1 : 1)

/** Reads `<…>`, `code:…` or a whole IRI, as replies show them. */
export const iriIn = (text: string): string | undefined => {
  const bare = text.trim().replace(/^<(.*)>$/, "$1")
  const [, prefix, local] = /^(code|ans):([a-z]+\/.*)/.exec(bare) ?? []
  return local !== undefined
    ? asIri(prefixes[prefix as "code" | "ans"] + local)
    : /^(\w+:\/\/|urn:)/.test(bare)
      ? asIri(bare)
      : undefined
}
