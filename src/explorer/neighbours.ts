import { shortIri } from "../../layers/sparql/shortIri.js"
import { asIri } from "../../schemas/terms.js"
import { select } from "./api.js"

export interface Neighbour {
  readonly iri: string
  readonly label: string
  readonly file: string | undefined
  readonly property: string
  readonly isIncoming: boolean
}

export const MAX_NEIGHBOURS = 1000

const LABELS = "code:name|ans:name|host:hostName|ans:variableName|code:shortHash|ans:module"

/** Each relation's name from its subject and from its object. Those that are here are drawn in the graph too. */
export const RELATIONS = new Map<string, readonly [string, string]>([
  ["code:calls", ["Callees", "Callers"]],
  ["code:mayCall", ["Likely callees", "Likely callers"]],
  ["code:references", ["Uses", "Used by"]],
  ["code:overrides", ["Overrides", "Overridden by"]],
  ["code:redeclares", ["Redeclares", "Redeclared by"]],
  ["code:extends", ["Extends", "Extended by"]],
  ["code:implementsTrait", ["Implements", "Implemented by"]],
  ["code:importsModule", ["Imports", "Imported by"]],
  ["code:hasFunction", ["Functions", "Member of"]],
  ["code:hasDependency", ["Dependencies", "Needed by"]],
  ["code:parentCommit", ["Parents", "Children"]],
  ["ans:memberOf", ["Groups", "Hosts"]],
  ["ans:childGroup", ["Child groups", "Parent groups"]],
  ["ans:targets", ["Targets", "Targeted by"]],
  ["ans:hasPlay", ["Plays", "Playbook"]],
  ["ans:usesRole", ["Roles", "Used by"]],
  ["ans:dependsOn", ["Depends on", "Needed by"]],
  ["ans:hasTask", ["Tasks", "Task of"]],
  ["ans:notifies", ["Notifies", "Notified by"]],
  ["ans:rendersTemplate", ["Renders", "Rendered by"]]
])

export const term = (iri: string): string => {
  if (asIri(iri) === undefined) throw new Error(`${iri} is not an IRI.`)
  return `<${iri}>`
}

export const neighboursOf = async (iri: string, signal: AbortSignal): Promise<ReadonlyArray<Neighbour>> => {
  const side = async (isIncoming: boolean) => {
    const pattern = isIncoming ? `?node ?property ${term(iri)}` : `${term(iri)} ?property ?node`
    const rows = await select(
      `SELECT ?property ?node (MAX(?name) AS ?label) (MAX(?path) AS ?file) {
        { SELECT ?property ?node { ${pattern} FILTER(isIRI(?node) && ?property NOT IN (rdf:type, code:sitesIn)) } LIMIT ${MAX_NEIGHBOURS} }
        OPTIONAL { ?node ${LABELS} ?name } OPTIONAL { ?node code:relativePath|code:definedIn/code:relativePath ?path }
      } GROUP BY ?property ?node ORDER BY ?label`,
      signal
    )
    return rows.map(({ file, label, node, property }) => ({
      iri: node!.value,
      label: label?.value ?? shortIri(node!.value),
      file: file?.value,
      property: shortIri(property!.value),
      isIncoming
    }))
  }
  return (await Promise.all([side(true), side(false)])).flat()
}
