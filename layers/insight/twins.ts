// Finds definitions that stand in for each other, as under Rust's `cfg` or in the branches of a Python `if`. A use may
// be proven of one of them only, and a rename must change them all.
import * as Effect from "effect/Effect"
import { dirname } from "node:path"
import { type CodeNode, describeNodes, inSourceOrder } from "./nodes.js"
import { selectForStrings } from "./queries.js"

export interface Twins {
  readonly node: CodeNode
  readonly others: ReadonlyArray<CodeNode>
}

/** The trait or the accessor that tells two members of one name apart. */
const qualifierOf = ({ iri }: CodeNode): string | undefined => /(\([^:]*\))(~\d+)?$/.exec(iri)?.[1]

/** Rust's `cfg` and Go's build constraints may also choose between the files of a folder. */
const areTwins = (a: CodeNode, b: CodeNode): boolean =>
  a.iri !== b.iri &&
  a.kind === b.kind &&
  a.label === b.label &&
  qualifierOf(a) === qualifierOf(b) &&
  (/\.go$/i.test(a.file)
    ? a.qualifiedName === b.qualifiedName &&
      a.file !== b.file &&
      dirname(a.file) === dirname(b.file) &&
      !/^(init|_)(\.|$)/.test(a.label)
    : a.file === b.file || (/\.rs$/i.test(a.file) && !a.isTest && dirname(a.file) === dirname(b.file)))

export const twinsOf = (nodes: ReadonlyArray<CodeNode>) =>
  Effect.gen(function* () {
    const eligible = nodes.filter(({ file, kind }) => kind !== "Module" && /\.(rs|py|go)$/i.test(file))
    const namesakes = yield* selectForStrings<"iri" | "qualified">(
      eligible.map(({ name }) => name),
      (rows) => `SELECT ?iri ?qualified { VALUES ?name ${rows} ?iri code:name ?name ; code:qualifiedName ?qualified }`
    )
    const candidates = yield* describeNodes(
      namesakes.flatMap(({ iri, qualified }) =>
        eligible.some((node) => node.iri !== iri && qualified.endsWith(node.label)) ? iri : []
      )
    )
    return eligible.flatMap((node): ReadonlyArray<Twins> => {
      const others = [...candidates.values()].filter((other) => areTwins(node, other)).sort(inSourceOrder)
      return others.length === 0 ? [] : [{ node, others }]
    })
  })
