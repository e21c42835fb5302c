import { join } from "node:path"
import { byCodePoint, type TrackingReader } from "../files/TrackingReader.js"
import { filesByName, type VariableOwner, type Variable, variablesIn } from "../files/variableFiles.js"
import { type Group, type Host, type Inventory } from "./Inventory.js"

/** The variables in force on a host, by name. */
export type Effective = (host: Host) => ReadonlyMap<string, Variable>

// The tiers of group variables, weakest first. Any variable of the host's own beats them all.
const IN_INVENTORY = 0
const TIERS = {
  besideInventory: { all: 1, others: 3 },
  besidePlaybooks: { all: 2, others: 4 }
}

const byPrecedence = (a: Group, b: Group): number =>
  a.depth - b.depth || a.priority - b.priority || byCodePoint(a.name, b.name)

/** Lays the `group_vars` and `host_vars` in these folders over what the inventory's own files set. */
export const applyVariableFolders = (
  reader: TrackingReader,
  inventory: Inventory,
  folders: Record<keyof typeof TIERS, ReadonlyArray<string>>
): Effective => {
  const tiers = new Map<Variable, number>()

  const apply = (folder: string, owners: Iterable<VariableOwner>, tierOf?: (owner: VariableOwner) => number) => {
    const filesOf = filesByName(reader, folder)
    for (const owner of owners) {
      for (const variable of filesOf(owner.name).flatMap((file) => variablesIn(reader, file, owner))) {
        owner.variables.set(variable.name, variable)
        if (tierOf !== undefined) tiers.set(variable, tierOf(owner))
      }
    }
  }

  for (const place of ["besideInventory", "besidePlaybooks"] as const) {
    const { all, others } = TIERS[place]
    for (const folder of folders[place]) {
      apply(join(folder, "group_vars"), inventory.groups.values(), (group) => (group === inventory.all ? all : others))
      apply(join(folder, "host_vars"), inventory.hosts.values())
    }
  }

  const tierOf = (variable: Variable) => tiers.get(variable) ?? IN_INVENTORY
  const inherit = (ancestors: ReadonlySet<Group>): Map<string, Variable> => {
    const winners = new Map<string, Variable>()
    for (const group of [...ancestors].sort(byPrecedence)) {
      for (const variable of group.variables.values()) {
        const rival = winners.get(variable.name)
        if (rival === undefined || tierOf(variable) >= tierOf(rival)) winners.set(variable.name, variable)
      }
    }
    return winners
  }

  // Most hosts share their groups with many others.
  const inherited = new Map<string, Map<string, Variable>>()
  return (host) => {
    const ancestors = inventory.ancestorsOf(host)
    const key = Array.from(ancestors, (group) => group.name).join("\0")
    const fromGroups = inherited.get(key) ?? inherit(ancestors)
    inherited.set(key, fromGroups)
    return host.variables.size === 0 ? fromGroups : new Map([...fromGroups, ...host.variables])
  }
}
