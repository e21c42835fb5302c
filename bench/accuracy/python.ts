import { execFileSync } from "node:child_process"
import { readFileSync } from "node:fs"
import { join } from "node:path"
import { fileURLToPath } from "node:url"
import type { Line, Location, Oracle } from "./Oracle.js"
import { keysOf, symbols } from "./python-scip.js"

interface Declaration extends Location {
  readonly column: number
  readonly isSetter?: boolean
}

interface Found extends Declaration {
  readonly owner: number | null
  readonly bases: ReadonlyArray<readonly [number, number] | null> | null
}

type Position = readonly [line: number, column: number]

interface Parsed {
  readonly definitions: ReadonlyArray<Found>
  /** Constants, fields and variants. */
  readonly variables: ReadonlyArray<Declaration>
  /** The positions of the attributes that are assigned. */
  readonly stored: ReadonlyArray<string>
  /** Keywords, and strings that spell a name, as `path:line name`. The index seldom says which definition they mean. */
  readonly unindexed: ReadonlyArray<string>
  /** Each use of a name that `import … as` gave, with the position of the name that was imported. */
  readonly aliased: ReadonlyArray<readonly [path: string, ...Position, imported: Position]>
  readonly calls: ReadonlyArray<readonly [caller: number | null, path: string, ...Position, isOwnClass: boolean]>
}

const parsed = (root: string, paths: ReadonlyArray<string>): Parsed =>
  JSON.parse(
    execFileSync("python3", [fileURLToPath(new URL("python.py", import.meta.url))], {
      cwd: root,
      input: JSON.stringify(paths),
      encoding: "utf8",
      maxBuffer: 2 ** 30
    })
  )

const positionOf = ({ column, line, path }: Declaration) => `${path}:${line}:${column}`

/** What the parser found, joined to the index by position. */
const indexed = (root: string, paths: ReadonlyArray<string>) => {
  const [found, symbolAt] = [parsed(root, paths), symbols(root, paths)]
  const declarations = new Map<string, Array<Declaration>>()
  for (const each of [...found.definitions, ...found.variables]) {
    const [key] = keysOf(symbolAt.get(positionOf(each)), each.name)
    if (key !== undefined) declarations.set(key, [...(declarations.get(key) ?? []), each])
  }
  const stored = new Set(found.stored)
  const imported = new Map(
    found.aliased.map(([path, line, column, at]) => [`${path}:${line}:${column}`, `${path}:${at.join(":")}`])
  )
  const texts = new Map(paths.map((path) => [path, readFileSync(join(root, path), "utf8").split("\n")]))
  const placeOf = (position: string) => {
    const [, path = "", line, column] = /^(.*):(\d+):(\d+)$/.exec(position)!
    const [name = ""] = /^\w*/.exec(texts.get(path)?.[Number(line) - 1]?.slice(Number(column)) ?? "")!
    return { path, line: Number(line), name }
  }

  /** `isWrong`: the index gives a symbol of another name. */
  const occurrence = (position: string) => {
    const [{ line, path }, origin] = [placeOf(position), imported.get(position) ?? position]
    const { name } = placeOf(origin)
    const keys = keysOf(symbolAt.get(origin), name)
    const namesakes = keys.map((key) => declarations.get(key)).find(Boolean) ?? []
    // A property's accessors share a symbol, and so do the functions of one name that are nested in one class's methods.
    const target = namesakes.some(({ isSetter }) => isSetter)
      ? namesakes.find(({ isSetter = false }) => isSetter === stored.has(position))
      : (namesakes.findLast((each) => each.path === path && each.line <= line) ?? namesakes.at(-1))
    return { path, line, name, target, isWrong: keys.length > 1 }
  }
  return {
    ...found,
    declared: [...declarations.values()].flat(),
    positions: new Set([...symbolAt.keys(), ...imported.keys()]),
    occurrence
  }
}

/** The function that each call runs: the one that it names, or a class's constructor. */
const callees = ({ calls, definitions, occurrence }: ReturnType<typeof indexed>) => {
  const at = (path: string, position: Position): Found | undefined => {
    const { name, target: given } = occurrence(`${path}:${position.join(":")}`)
    // The index takes every `Literal` for that of `typing`, even where the file defines its own.
    const target =
      given ?? (name === "Literal" ? definitions.find((each) => each.path === path && each.name === name) : undefined)
    return target && "bases" in target ? (target as Found) : undefined
  }
  // The last mention of each class is its place in Python's order, for all but contrived hierarchies.
  const lineage = (type: Found, depth = 0): Array<Found> => {
    const bases = depth > 20 ? [] : (type.bases ?? []).flatMap((base) => (base && at(type.path, base)) ?? [])
    return [type, ...bases.flatMap((base) => lineage(base, depth + 1))].filter(
      (each, index, all) => all.lastIndexOf(each) === index
    )
  }
  const methods = new Map(definitions.map((each) => [`${each.owner} ${each.name}`, each]))
  const constructorOf = (type: Found) =>
    ["__init__", "__new__"].flatMap((name) =>
      lineage(type).flatMap((each) => methods.get(`${definitions.indexOf(each)} ${name}`) ?? [])
    )[0]
  return calls.flatMap(([index, path, line, column, isOwnClass]) => {
    const caller = definitions[index ?? -1]
    // The index knows `cls` only as a parameter. Calling it, or `type(self)`, constructs the class that the method is in.
    const named = isOwnClass ? definitions[caller?.owner ?? -1] : at(path, [line, column])
    const callee = named?.bases ? constructorOf(named) : named
    return callee ? [{ caller, callee, path, line, namesClass: callee !== named && !isOwnClass }] : []
  })
}

const references: Oracle["references"] = (root, paths) => {
  const index = indexed(root, paths)
  const uses = new Map(index.declared.map((each) => [each, [] as Array<Line>]))
  const declared = new Set(index.declared.map(positionOf))
  const [seen, unseen] = [new Set<string>(), new Set(index.unindexed)]
  for (const position of index.positions) {
    if (declared.has(position)) continue
    const { isWrong, line, name, path, target } = index.occurrence(position)
    if (target !== undefined) uses.get(target)!.push({ path, line })
    if (target !== undefined || isWrong) (target ? seen : unseen).add(`${path}:${line} ${name}`)
  }
  for (const call of callees(index)) if (call.namesClass) uses.get(call.callee)?.push(call)
  return {
    uses: [...uses],
    sees: ({ line, path }, { name }) => seen.has(`${path}:${line} ${name}`) || !unseen.has(`${path}:${line} ${name}`)
  }
}

export const oracle: Oracle = {
  definitions: (root, paths) => parsed(root, paths).definitions,
  calls: (root, paths) => {
    const index = indexed(root, paths)
    return {
      // The index does not tell that calling an object runs its `__call__`. The run-time bench scores those calls.
      unseenCallees: index.definitions.filter(({ name }) => name === "__call__"),
      edges: callees(index).flatMap(({ callee, caller, line }) => (caller ? [[caller, callee, line] as const] : []))
    }
  },
  references
}
