// What a file sends and reads across the edge of its process: its Requests, and its environment variables.
import type { Iri } from "../../../schemas/terms.js"
import { Triples } from "../../../schemas/Triples.js"
import type { FoundRead } from "../environment/findReads.js"
import type { FoundRequest } from "../requests/findRequests.js"
import type { SourceFile } from "../resolution/Workspace.js"
import { callerIn, enclosingIn } from "./enclosing.js"
import { writeVariable } from "./environmentTriples.js"
import type { Naming } from "./FileNodes.js"
import { environmentSitesIri, requestIri } from "./identifiers.js"
import { SiteWriter, targetKey } from "./sites.js"

export interface FileContext {
  readonly file: SourceFile
  readonly naming: Naming
  readonly lineAt: (offset: number) => number
}

const nodeAt = ({ file, naming }: FileContext, index: number | undefined): Iri =>
  naming.node({ file, definition: file.facts.definitions[index ?? -1] })!

export const requestTriples = (context: FileContext, requests: ReadonlyArray<FoundRequest>): Triples => {
  const [triples, callerAt] = [new Triples(), callerIn(context.file.facts.definitions)]
  const [counts, written] = [new Map<Iri, number>(), new Set<string>()]
  for (const { at, client, isInProcess, method, template } of requests.toSorted((a, b) => a.at - b.at)) {
    if (template === null || written.size === written.add(`${at} ${method} ${template}`).size) continue
    const sender = nodeAt(context, callerAt(at))
    counts.set(sender, (counts.get(sender) ?? 0) + 1)
    const node = requestIri(sender, counts.get(sender)!)
    triples
      .type(node, "code:Request")
      .link(node, "code:sentBy", sender)
      .link(node, "code:definedIn", nodeAt(context, undefined))
      .integer(node, "code:startLine", context.lineAt(at))
      .text(node, "code:httpMethod", method)
      .text(node, "code:requestPath", template)
      .text(node, "code:httpClient", client)
      .flag(node, "code:isInProcess", isInProcess)
  }
  return triples
}

export const readTriples = (context: FileContext, reads: ReadonlyArray<FoundRead>): Triples => {
  const { file, lineAt, naming } = context
  const [triples, module, enclosing] = [new Triples(), nodeAt(context, undefined), enclosingIn(file.facts.definitions)]
  const [sites, variables, stated] = [new SiteWriter(module), new Map<string, Iri>(), new Set<string>()]
  const isNew = (key: string) => stated.size < stated.add(key).size
  for (const { at, line = lineAt(at), name, reader } of reads.toSorted((a, b) => a.at - b.at)) {
    if (name === undefined) {
      if (isNew(String(line))) triples.integer(module, "code:readsUnknownEnvironment", line)
      continue
    }
    const user = reader
      ? naming.node({ file, definition: reader })!
      : nodeAt(context, at === 0 ? undefined : enclosing(at))
    const variable = variables.get(name) ?? writeVariable(triples, name)
    variables.set(name, variable)
    if (isNew(`${user} ${variable}`)) triples.link(user, "code:readsEnvironment", variable)
    sites.add(targetKey(variable), { line, kind: "read", user })
  }
  const [list, text] = [environmentSitesIri(module), sites.toText()]
  if (text !== undefined)
    triples.type(list, "code:SiteList").link(list, "code:sitesIn", module).text(list, "code:sites", text)
  return triples
}
