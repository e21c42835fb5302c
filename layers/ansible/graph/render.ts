import type { Part } from "../../../schemas/source.js"
import type { AnsibleProject } from "../project/model.js"
import type { Counts } from "../report.js"
import { AnsibleGraph } from "./AnsibleGraph.js"
import { writeInventory } from "./inventoryTriples.js"
import { type Claim, IriAllocator } from "./IriAllocator.js"
import { writeProject } from "./projectTriples.js"

export interface Rendered {
  readonly parts: ReadonlyArray<Part>
  readonly claims: ReadonlyArray<Claim>
  readonly counts: Counts
  readonly plainSecrets: ReadonlyArray<string>
}

/** The triples of a project. `ours` are its earlier claims to IRIs, and `theirs` those of other sources. */
export const render = (project: AnsibleProject, ours: ReadonlyArray<Claim>, theirs: ReadonlyArray<Claim>): Rendered => {
  const { root, inventories, roles } = project
  const claimants = new Set([root, ...inventories.map(({ path }) => path), ...roles.map(({ base }) => base)])
  const allocator = new IriAllocator(
    ours.filter(({ claimant }) => claimants.has(claimant)),
    theirs
  )
  const graph = new AnsibleGraph(root)
  for (const inventory of inventories) writeInventory(graph, allocator.for(inventory.path), inventory)
  writeProject(graph, allocator, project)
  return {
    parts: graph.parts,
    claims: allocator.claims,
    plainSecrets: [...graph.plainSecrets].sort(),
    counts: {
      hosts: graph.count("host:Host"),
      groups: graph.count("ans:HostGroup"),
      variables: graph.count("ans:Variable"),
      playbooks: graph.count("ans:Playbook"),
      plays: graph.count("ans:Play"),
      tasks: graph.count("ans:Task"),
      roles: graph.count("ans:Role"),
      handlers: graph.count("ans:Handler"),
      templates: graph.count("ans:Template"),
      triples: graph.tripleCount
    }
  }
}
