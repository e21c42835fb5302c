// Finds definitions that stand in for each other, as under Rust's `cfg` or in the branches of a Python `if`. A use may
// be proven of one of them only, and a rename must change them all.
import * as Array from "effect/Array"
import * as Effect from "effect/Effect"
import { dirname } from "node:path"
import { type CodeNode, describeNodes, inSourceOrder } from "./nodes.js"
import { selectForNodes, selectForStrings } from "./queries.js"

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

const withoutRepeat = ({ iri }: CodeNode): string => iri.replace(/~\d+(?=:|$)/g, "")

/** Surer than `areTwins`: two modules of a Rust folder may well each have an `open` of their own. */
const haveOnePath = (a: CodeNode, b: CodeNode): boolean =>
  /\.go$/i.test(a.file)
    ? areTwins(a, b)
    : withoutRepeat(a) === withoutRepeat(b) ||
      (/\.rs$/i.test(a.file) && a.qualifiedName === b.qualifiedName && areTwins(a, b))

/** Whether these are versions of one item: they have one path, or one module exports them all under one name. */
export const areOneItem = (nodes: ReadonlyArray<CodeNode>) =>
  Effect.gen(function* () {
    const [first, ...others] = nodes as readonly [CodeNode, ...ReadonlyArray<CodeNode>]
    if (!nodes.every(({ file, kind }) => /\.(rs|py|go)$/i.test(file) && kind !== "Route")) return false
    if (others.every((other) => haveOnePath(first, other))) return true
    const rows = yield* selectForNodes<"node" | "module" | "name">(
      nodes.map(({ iri }) => iri),
      (
        rows
      ) => `SELECT DISTINCT ?node ?module ?name { VALUES ?node ${rows} ?import code:resolvesTo ?node ; code:name ?name .
        ?module code:hasImport ?import ; code:exports ?name }`
    )
    const byName = Object.values(Array.groupBy(rows, ({ module, name }) => `${module} ${name}`))
    return others.every(({ kind }) => kind === first.kind) && byName.some(({ length }) => length === nodes.length)
  })

/** Those among the `covered` are left out, since the answer is about them too. */
export const twinsOf = (nodes: ReadonlyArray<CodeNode>, covered: ReadonlyArray<CodeNode> = []) =>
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
    const isCovered = (node: CodeNode) => covered.some(({ iri }) => iri === node.iri)
    return eligible.flatMap((node): ReadonlyArray<Twins> => {
      const others = [...candidates.values()]
        .filter((other) => areTwins(node, other) && !isCovered(other))
        .sort(inSourceOrder)
      return others.length === 0 ? [] : [{ node, others }]
    })
  })
