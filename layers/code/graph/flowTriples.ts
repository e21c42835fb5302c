// What a file may call, by the flow of values.
import type { Iri } from "../../../schemas/terms.js"
import { Triples } from "../../../schemas/Triples.js"
import type { FileFlow } from "../flow/FileFlow.js"
import type { FunctionToken } from "../flow/tokens.js"
import { nearest } from "../flow/values.js"
import type { FileNodes } from "./FileNodes.js"
import { flowSitesIri } from "./identifiers.js"
import { type LazyPart, lazyPart } from "./LazyPart.js"
import { SiteWriter, targetKey } from "./sites.js"

/** A call that more functions reach than this keeps only the nearest. */
const MAX_TARGETS = 1024

/** The same for an operator or an attribute, where a wide choice is seldom a real one. */
const MAX_IMPLICIT_TARGETS = 2

export type IsCalled = (caller: Iri, callee: Iri) => boolean

const flowTriples = (nodes: FileNodes, { sites }: FileFlow, isCalled: IsCalled): Triples => {
  const [triples, writer] = [new Triples(), new SiteWriter(nodes.module)]
  const edges = new Map<Iri, Set<Iri>>()
  for (const { caller: index, isImplicit, line, term } of sites) {
    if (term.invoked.length === 0) continue
    const caller = nodes.at(index)
    const invoked = nearest(term.invoked, isImplicit ? MAX_IMPLICIT_TARGETS : MAX_TARGETS).map(
      ({ token }) => (token as FunctionToken).routine.node!
    )
    for (const callee of invoked.filter((each) => !isCalled(caller, each)).sort()) {
      const callees = edges.get(caller) ?? new Set()
      if (!callees.has(callee)) triples.link(caller, "code:mayCall", callee)
      edges.set(caller, callees.add(callee))
      writer.add(targetKey(callee), { line, kind: "call", user: caller, isLikely: true })
    }
  }
  const [list, text] = [flowSitesIri(nodes.module), writer.toText()]
  return text === undefined
    ? triples
    : triples.type(list, "code:SiteList").link(list, "code:sitesIn", nodes.module).text(list, "code:sites", text)
}

/** A file's flow with its triples. They are a part of their own, since they change when other files pass new values. */
export class FlowPart {
  part: LazyPart | undefined

  constructor(
    private readonly nodes: FileNodes,
    readonly flow: FileFlow,
    private readonly isCalled: IsCalled
  ) {}

  renew(): void {
    const write = () => flowTriples(this.nodes, this.flow, this.isCalled)
    const triples = write()
    this.part = triples.count === 0 ? undefined : lazyPart(`flow:${this.nodes.file.path}`, triples, write, true)
  }
}
