import { basename } from "node:path"
import { type Iri, pathSegments, segment } from "../../../schemas/terms.js"
import { optionalText } from "../files/value.js"
import type { VariableOwner, Variable } from "../files/variableFiles.js"
import type { LoadedInventory } from "../inventory/readInventory.js"
import { type AnsibleGraph, hostIri } from "./AnsibleGraph.js"
import type { ClaimIri } from "./IriAllocator.js"

const HOST_PARTS = 64

/** Hosts share parts by a hash of their names, so that one more host rewrites one part. */
const partOf = (name: string): number => {
  let hash = 0
  for (let at = 0; at < name.length; at++) hash = (hash * 31 + name.charCodeAt(at)) % 65_521
  return hash % HOST_PARTS
}

export const writeInventory = (
  graph: AnsibleGraph,
  claim: ClaimIri,
  { path, inventory, effective, files }: LoadedInventory
): void => {
  // Without a file that was read there is no inventory to speak of, but there may be `group_vars`.
  const groups = [...inventory.groups.values()].filter(
    (group) => files.length > 0 || group.variables.size + group.vaultedFiles.length > 0
  )
  const name = graph.relative(path) === "." ? basename(path) : graph.relative(path)
  const self = files.length === 0 ? undefined : claim(`inventory/${pathSegments(name)}`)
  const groupIris = new Map(groups.map((group) => [group, claim(`group/${segment(group.name)}`)]))
  const variableIris = new Map<Variable, Iri>()

  const writeVariables = (kind: "host" | "group", node: Iri, owner: VariableOwner) => {
    for (const variable of owner.variables.values()) {
      const variableNode = claim(`var/${kind}/${segment(owner.name)}/${segment(variable.name)}`)
      variableIris.set(variable, variableNode)
      graph.variable(node, variableNode, variable).link(variableNode, "ans:inInventory", self)
    }
    graph.vaultedFiles(node, owner)
  }

  const triples = graph.open(`groups ${path}`)
  if (self !== undefined) graph.node(self, "ans:Inventory", { name, file: path })
  for (const [group, node] of groupIris) {
    graph.node(node, "ans:HostGroup", group).link(node, "ans:inInventory", self)
    for (const child of group.children) triples.link(node, "ans:childGroup", groupIris.get(child))
    writeVariables("group", node, group)
  }

  for (const host of inventory.hosts.values()) {
    const triples = graph.open(`hosts ${partOf(host.name)} ${path}`)
    const node = hostIri(host.name)
    const variables = effective(host)
    const address = variables.get("ansible_host") ?? variables.get("ansible_ssh_host")
    // Other inventories state this node too, so it has no line: one could not tell of which file.
    graph
      .node(node, "host:Host", { name: host.name, file: host.file })
      .text(node, "host:hostName", host.name)
      .text(node, "ans:ansibleHost", optionalText(address?.value))
      .link(node, "ans:inInventory", self)
    for (const group of host.parents) {
      const groupNode = groupIris.get(group)
      if (groupNode !== undefined) triples.link(node, "ans:memberOf", groupNode).link(groupNode, "ans:hasHost", node)
    }
    writeVariables("host", node, host)
    for (const variable of variables.values()) triples.link(node, "ans:effectiveVariable", variableIris.get(variable))
  }
}
