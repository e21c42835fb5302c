// Each measure compares our graph with an oracle, and gives a summary and the differences.
import type { Graph } from "./graph.js"
import type { Location, Oracle } from "./Oracle.js"

export type Measure = (graph: Graph, oracle: Oracle) => { summary: string; differences: ReadonlyArray<string> }

export const ratio = (part: number, whole: number) => (whole === 0 ? 1 : part / whole).toFixed(4)
export const label = ({ line, name, path }: Location) => `${path}:${line} ${name}`
export const brief = (iris: string) => iris.replace(/https\S+?#\w+\/[^/]+\//g, "")

export const definitions: Measure = ({ nodeAt, paths, root }, oracle) => {
  const wanted = oracle.definitions(root, paths)
  const missed = wanted.filter((each) => nodeAt(each) === undefined)
  const found = wanted.length - missed.length
  return {
    summary: `${found} of ${wanted.length} definitions, ${ratio(found, wanted.length)}`,
    differences: missed.map((each) => `missed ${label(each)}`)
  }
}

export const calls: Measure = ({ calls, nodeAt, paths, root, sites, textAt }, oracle) => {
  const truth = oracle.calls(root, paths)
  const seen = truth.seen && new Set(truth.seen.map(nodeAt))
  const ours = new Set(
    calls.filter(({ caller }) => !seen || seen.has(caller)).map(({ callee, caller }) => `${caller} ${callee}`)
  )
  const theirs = new Map(
    truth.edges.map((edge) => [`${nodeAt(edge[0]) ?? label(edge[0])} ${nodeAt(edge[1]) ?? label(edge[1])}`, edge])
  )
  if (truth.sees !== undefined) {
    const made = new Set(
      sites
        .filter((site) => site.kind === "call" && truth.sees!(site))
        .map(({ caller, target }) => `${caller} ${target}`)
    )
    for (const edge of ours) if (!made.has(edge)) ours.delete(edge)
  }
  const unseen = new Set<string | undefined>(truth.unseenCallees?.map(nodeAt))
  for (const edge of ours) if (!theirs.has(edge) && unseen.has(edge.split(" ")[1])) ours.delete(edge)
  const extra = [...ours].filter((edge) => !theirs.has(edge))
  const missed = [...theirs].flatMap(([key, edge]) => (ours.has(key) ? [] : [edge]))
  const agreed = ours.size - extra.length
  return {
    summary: `${theirs.size} edges, precision ${ratio(agreed, ours.size)}, recall ${ratio(agreed, theirs.size)}`,
    differences: [
      ...extra.map((edge) => `extra ${brief(edge)}`),
      ...missed.map(([{ path }, callee, line]) => `missed ${path}:${line} -> ${label(callee)} | ${textAt(path, line)}`)
    ]
  }
}

/** The lines that find_references lists as a definition's own. One that we have no node for has all its lines missed. */
export const references: Measure = ({ nodeAt, overrides, paths, root, sites, textAt }, oracle) => {
  if (oracle.references === undefined) throw new Error("This oracle knows no references.")
  const { namesTraitMethods, sees = () => true, uses } = oracle.references(root, paths)
  const targets = uses.map(([target, lines]) => ({ node: nodeAt(target) ?? label(target), target, lines }))
  const scored = new Map(targets.map(({ node, target }) => [node, target]))
  const traitMethods = new Map<string, string>(
    namesTraitMethods ? overrides.map(({ callee, caller }) => [caller, callee]) : []
  )
  const keyed = (node: string, { line, path }: { path: string; line: number }) =>
    [`${path}:${line} -> ${brief(node)} ${node.slice(node.indexOf("#") + 1).split("/")[0]}`, { line, path }] as const
  const theirs = new Map(targets.flatMap(({ lines, node }) => lines.map((line) => keyed(node, line))))
  // A line that does not name its target is no place to rename, and oracles list none.
  const listed = sites
    .map((site) => ({ ...site, target: traitMethods.get(site.target) ?? site.target }))
    .filter(({ isIndirect, kind, target }) => !isIndirect && kind !== "operator" && scored.has(target))
  const isSeen = (site: (typeof listed)[number]) => sees(site, scored.get(site.target)!)
  const ours = new Map(listed.filter(isSeen).map((site) => keyed(site.target, site)))
  const unseen = new Map(listed.filter((site) => !isSeen(site)).map((site) => keyed(site.target, site))).size
  const only = (word: string, these: typeof ours, those: typeof ours) =>
    [...these].flatMap(([key, { line, path }]) => (those.has(key) ? [] : `${word} ${key} | ${textAt(path, line)}`))
  const extra = only("extra", ours, theirs)
  const agreed = ours.size - extra.length
  return {
    summary:
      `${theirs.size} lines for ${scored.size} definitions, precision ${ratio(agreed, ours.size)}, ` +
      `recall ${ratio(agreed, theirs.size)}${unseen > 0 ? `; ${unseen} more of ours where the oracle does not look` : ""}`,
    differences: [...extra, ...only("missed", theirs, ours)]
  }
}

export const implementations: Measure = ({ implemented, nodeAt, overrides, paths, root }, oracle) => {
  if (oracle.implementations === undefined) throw new Error("This oracle knows no implementations.")
  const { pairs, unjudged } = oracle.implementations(root, paths)
  const theirs = new Set(pairs.map((pair) => pair.map((each) => nodeAt(each) ?? label(each)).join(" ")))
  const all = [
    ...implemented.map(({ trait, type }) => `${type} ${trait}`),
    ...overrides.map(({ callee, caller }) => `${caller} ${callee}`)
  ]
  const apart = new Set(unjudged.map(nodeAt))
  const ours = new Set(all.filter((edge) => theirs.has(edge) || !edge.split(" ").some((node) => apart.has(node))))
  const extra = [...ours].filter((edge) => !theirs.has(edge))
  const missed = [...theirs].filter((edge) => !ours.has(edge))
  const agreed = ours.size - extra.length
  return {
    summary:
      `${theirs.size} edges, precision ${ratio(agreed, ours.size)}, recall ${ratio(agreed, theirs.size)}; ` +
      `${all.length - ours.size} more of ours that the oracle cannot judge`,
    differences: [...extra.map((edge) => `extra ${brief(edge)}`), ...missed.map((edge) => `missed ${brief(edge)}`)]
  }
}
