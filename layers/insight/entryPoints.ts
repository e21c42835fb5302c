// Functions that code outside the project may run, so that no use of them shows in the graph.
import * as Effect from "effect/Effect"
import { grouped } from "../../schemas/grouped.js"
import type { CodeNode } from "./nodes.js"
import { isJava } from "./overloads.js"
import { selectForNodes } from "./queries.js"
import { isScript } from "./reach.js"

/** A function that something outside the loaded code may run without naming it. */
export interface EntryPoint {
  readonly node: CodeNode
  readonly reason: string
}

const CONSTRUCTOR = /^(__init__|constructor)$/

export const isConstructor = ({ name }: Pick<CodeNode, "name">): boolean => CONSTRUCTOR.test(name)

export const isSpecialMethod = (node: CodeNode): boolean =>
  node.kind === "Function" && /^(__\w+__|\[.*\])$/.test(node.name) && !isConstructor(node)

/** The trait in whose impl a Rust item stands, which only its IRI tells. */
export const traitOf = ({ iri }: CodeNode): string | undefined => /\.rs:.*\((\w+)[^()]*\)(~\d+)?$/.exec(iri)?.[1]

/** These say how a definition behaves, and hand it to nobody. */
const INERT_DECORATOR =
  /^((\w+\.)*(property|cached_property|setter|deleter|staticmethod|classmethod|abstractmethod|overload|override|final|wraps|lru_cache|cache|dataclass|(async)?contextmanager)|inline|cold|must_use|track_caller|doc|allow|expect|warn|deny|cfg|cfg_attr|deprecated|derive|repr|non_exhaustive|Override|Deprecated|SuppressWarnings|SafeVarargs|FunctionalInterface|Nullable|NonNull|Nonnull|CanIgnoreReturnValue|VisibleForTesting)\b/

const AT_START = "run when the program starts"
const NESTED = "nested, so it may be returned or passed where it is written"
const EXPORTED = "an exported method, which an outside interface or a template may call"

const GO_HOOK =
  /^((Go)?String|Error|Unwrap|Format|ServeHTTP|RoundTrip|Read|Write|Len|Less|Swap|Scan|Value|(M|Unm)arshal([A-Z]{3,}|Text|Binary))$/

const goEntryOf = ({ label, name, signature }: CodeNode): string | undefined => {
  if (label === "init" || label === "main") return AT_START
  if (!signature?.startsWith("func (") || !/^\p{Lu}/u.test(name)) return undefined
  return GO_HOOK.test(name) ? "named as a standard interface's method" : EXPORTED
}

const JAVA_HOOK = /^(equals|hashCode|toString|(read|write)Object|readResolve|writeReplace|serialVersionUID)$/

const javaEntryOf = ({ name, signature }: CodeNode, overridesOutside: boolean): string | undefined => {
  if (name === "main" && signature?.includes("static ")) return AT_START
  if (overridesOutside) return "overrides a method from outside the loaded code"
  return JAVA_HOOK.test(name) ? "the standard library uses it" : undefined
}

export const entryPointsAmong = (nodes: ReadonlyArray<CodeNode>) =>
  Effect.map(
    selectForNodes<"node", "decorator" | "base" | "route" | "outerEnd">(
      nodes.map(({ iri }) => iri),
      (rows) =>
        `SELECT * { VALUES ?node ${rows} { ?node code:decorator ?decorator } UNION { ?node code:overrides ?base }
        UNION { ?route code:handledBy ?node ; a code:Route } UNION { ?outer code:contains ?node ; a code:Function ; code:endLine ?outerEnd . ?node a code:Function } }`
    ),
    (rows) => {
      const byNode = grouped(rows, (row) => row.node)
      return nodes.flatMap((node): ReadonlyArray<EntryPoint> => {
        const own = byNode.get(node.iri) ?? []
        // Requests to a route's handler are followed.
        if (node.isTestCase || node.kind === "Module" || own.some(({ route }) => route)) return []
        const [decorator] = own
          .flatMap((row) => row.decorator ?? [])
          .filter((each) => !INERT_DECORATOR.test(each))
          .sort()
        const trait = traitOf(node)
        if (decorator !== undefined) return [{ node, reason: `decorated with ${decorator.split("(")[0]}` }]
        if (trait !== undefined && !own.some(({ base }) => base)) return [{ node, reason: `implements ${trait}` }]
        if (isScript(node.file) && own.some(({ outerEnd }) => Number(outerEnd) >= node.endLine))
          return [{ node, reason: NESTED }]
        const overridesOutside = own.some((row) => row.decorator === "Override") && !own.some(({ base }) => base)
        const reason = /\.go$/i.test(node.file)
          ? goEntryOf(node)
          : isJava(node.file)
            ? javaEntryOf(node, overridesOutside)
            : undefined
        if (reason !== undefined) return [{ node, reason }]
        return isSpecialMethod(node) ? [{ node, reason: "a special method" }] : []
      })
    }
  )

/** Those of the entry points that outside code is likely to run, whatever else uses them. */
export const hooksAmong = (nodes: ReadonlyArray<CodeNode>) =>
  Effect.map(entryPointsAmong(nodes), (found) =>
    found.filter(({ reason }) => ![NESTED, EXPORTED, AT_START].includes(reason))
  )
