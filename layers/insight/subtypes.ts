import * as Effect from "effect/Effect"
import { type CodeNode, describeNodes, inSourceOrder } from "./nodes.js"
import { isJava } from "./overloads.js"
import { selectForNodes } from "./queries.js"
import { isScript } from "./reach.js"

/** The types that extend or implement one, at any remove, nearest first. */
export const subtypesOf = ({ iri, kind }: CodeNode) =>
  Effect.gen(function* () {
    const found = new Map<string, CodeNode>()
    for (let frontier = /Class|Trait|Enum|TypeAlias/.test(kind) ? [iri] : []; frontier.length > 0;) {
      const rows = yield* selectForNodes<"type">(
        frontier,
        (rows) =>
          `SELECT ?type { VALUES ?base ${rows} VALUES ?link { code:extends code:implementsTrait } ?type ?link ?base }`
      )
      const fresh = yield* describeNodes(rows.flatMap(({ type }) => (type === iri || found.has(type) ? [] : type)))
      for (const node of [...fresh.values()].sort(inSourceOrder)) found.set(node.iri, node)
      frontier = [...fresh.keys()]
    }
    return [...found.values()]
  })

const isProtocol = (header: string): boolean => /[(,]\s*((typing(_extensions)?|t|tp)\.)?Protocol\s*[[,)]/.test(header)

/** An annotation or a sealed interface takes no lambda. */
const isOpenInterface = (header: string): boolean => /(^|\s)interface\s/.test(header) && !/(^|\s)sealed\s/.test(header)

const isAbstract = (signature: string): boolean => !/\b(default|static|private)\b/.test(signature)

/** A Java lambda, and what only fits a TypeScript interface or a Python protocol, has no edge to it. */
export const unlistedImplementersOf = ({ file, iri, kind, signature = "" }: CodeNode) =>
  Effect.gen(function* () {
    const owner = kind === "Function" ? "?type code:hasFunction ?node ." : "BIND(?node AS ?type)"
    const rows = yield* selectForNodes<"header", "method">(
      /Function|Trait|Class/.test(kind) ? [iri] : [],
      (rows) => `SELECT ?header ?method { VALUES ?node ${rows} ${owner} ?type code:signature ?header
        FILTER(CONTAINS(?header, "interface ") || CONTAINS(?header, "Protocol"))
        OPTIONAL { ?type code:hasFunction/code:signature ?method } }`
    )
    const header = rows[0]?.header ?? ""
    if (/\.pyi?$/i.test(file)) return isProtocol(header) ? "classes that fit the protocol without naming it" : undefined
    if (!isOpenInterface(header)) return undefined
    if (isScript(file)) return "objects and classes that fit it without `implements`"
    const own = rows.filter(({ method }) => method !== undefined && isAbstract(method)).length
    const isFunctional = own === 1 || (own === 0 && /\bextends\b/.test(header))
    return isJava(file) && isFunctional && (kind !== "Function" || isAbstract(signature))
      ? "lambdas and method references"
      : undefined
  })
