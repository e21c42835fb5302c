// TypeScript's types go by shape, so a name that is resolved to one object's member may concern another type's too.
import * as Effect from "effect/Effect"
import { grouped } from "../../schemas/grouped.js"
import { type Iri, literal, segment } from "../../schemas/terms.js"
import { inShape, readShapedSites } from "../code/graph/sites.js"
import { GraphStore } from "../store/GraphStore.js"
import type { CodeNode } from "./nodes.js"
import { selectForNodes, selectForStrings, selectRows } from "./queries.js"
import { isScript } from "./reach.js"
import { type SiteKind, sitesOf } from "./sites.js"

export interface LookAlike {
  readonly name: string
  readonly module: string
  readonly line: number
  /** How a member of an object with no named type is used there, or else that it is another named type's. */
  readonly kind: SiteKind | "same shape"
  readonly user: string
  /** Its object is known to share no other name with the type. */
  readonly isFarFetched?: boolean
}

/** The names of a type's members, each as a `segment`. */
interface Shape {
  readonly names: ReadonlySet<string>
  readonly required: ReadonlyArray<string>
  /** It is an object literal, or a class with private members, so nothing else is of its type. */
  readonly isClosed: boolean
}

/** The shapes of the types that declare these members, inherited members included. */
const shapesAround = (members: ReadonlyArray<string>) =>
  Effect.gen(function* () {
    const rows = yield* selectForNodes<"member" | "name", "signature" | "visibility" | "isValue">(
      members,
      (
        rows
      ) => `SELECT ?member ?name ?signature ?visibility ?isValue { VALUES ?member ${rows} ?owner code:contains ?member .
        FILTER NOT EXISTS { ?owner a code:Module }
        OPTIONAL { { ?owner a code:Function } UNION { ?owner a code:Constant } BIND(1 AS ?isValue) }
        ?owner code:extends* ?type . ?type code:contains ?each .
        ?each code:name ?name OPTIONAL { ?each code:signature ?signature } OPTIONAL { ?each code:visibility ?visibility } }`
    )
    const shapes = new Map<string, Shape>()
    for (const [member, all] of grouped(rows, (row) => row.member)) {
      const own = all.filter(({ name, visibility }) => visibility === "public" && name !== "constructor")
      const required = own.filter(({ name, signature }) => !signature?.includes(`${name}?`))
      const isClosed = all.some(({ isValue, visibility }) => isValue !== undefined || visibility !== "public")
      const segments = (some: typeof own) => some.map(({ name }) => segment(name))
      shapes.set(member, { names: new Set(segments(own)), required: segments(required), isClosed })
    }
    return shapes
  })

/** Anything would satisfy a type whose members are all optional, so there it takes most of them. */
const satisfies = (names: ReadonlySet<string>, type: Shape): boolean =>
  type.required.length > 0
    ? type.required.every((name) => names.has(name))
    : [...type.names].filter((name) => names.has(name)).length * 2 > type.names.size

/** This many names in common are no accident. */
const TELLING_NAMES = 3

/** An object may be all of a type or a part of it. A type may have more members than the graph shows, so half will do. */
const mayBe = (names: ReadonlyArray<string> | undefined, type: Shape): boolean =>
  names === undefined ||
  satisfies(new Set(names), type) ||
  names.filter((name) => type.names.has(name)).length >= Math.min(TELLING_NAMES, names.length / 2)

interface Member {
  readonly name: string
  readonly type: Shape
  /** Nothing is proven to use it, so even a far-fetched user is worth a word. */
  readonly isUnused: boolean
}

/** Each name costs the store a search through every file's sites. Past this many, reading them all is quicker. */
const MAX_SEARCHES = 24

const onUnnamedObjects = (members: ReadonlyArray<Member>) =>
  Effect.gen(function* () {
    const tests = members.map(({ name }) => `CONTAINS(?sites, ${literal(inShape(name))})`)
    const filter = tests.length > MAX_SEARCHES ? "" : `FILTER(${tests.join(" || ")})`
    const rows = yield* selectRows<"module" | "sites">(
      `SELECT ?module ?sites { ?list code:sitesIn ?module ; code:sites ?sites ${filter} }`
    )
    return members.flatMap(({ isUnused, name, type }) =>
      rows.flatMap(({ module, sites }) =>
        readShapedSites(module as Iri, sites, name)
          .filter(({ shape }) => isUnused || mayBe(shape, type))
          .map(({ kind, line, shape = [], user }): LookAlike => {
            const isFarFetched = shape.filter((each) => type.names.has(each)).length < 2
            return { name, module, line, kind, user, isFarFetched }
          })
      )
    )
  })

/**
 * As with `implements`: a namesake is given by its declaration if either type fits the other, and by its uses too if it
 * is of a type that the member's own may be passed as.
 */
const inNamedTypes = (members: ReadonlyArray<Member>, covered: ReadonlySet<string>) =>
  Effect.gen(function* () {
    const byName = grouped(members, ({ name }) => name)
    const rows = yield* selectForStrings<"name" | "user" | "module" | "line" | "path">(
      byName.keys(),
      (rows) => `SELECT * { VALUES ?name ${rows} ?user code:name ?name ; code:visibility "public" ;
        code:definedIn ?module ; code:startLine ?line . ?module code:relativePath ?path }`
    )
    const namesakes = rows.filter(({ path, user }) => isScript(path) && !covered.has(user))
    const shapes = yield* shapesAround(namesakes.map(({ user }) => user))
    const [found, followed] = [new Array<LookAlike>(), new Map<string, string>()]
    for (const { line, module, name, user } of namesakes) {
      const other = shapes.get(user)
      if (other === undefined) continue
      const isPassedAs = ({ type }: Member) => !other.isClosed && satisfies(type.names, other)
      const fitting = (byName.get(name) ?? []).filter(
        (each) => isPassedAs(each) || (!each.type.isClosed && satisfies(other.names, each.type))
      )
      if (fitting.length > 0) found.push({ name, module, line: Number(line), kind: "same shape", user })
      if (fitting.some((each) => each.isUnused || isPassedAs(each))) followed.set(user, name)
    }
    const { proven } = yield* sitesOf(yield* GraphStore, { targets: followed.keys() })
    for (const { isIndirect, line, module, target, user } of proven)
      if (!isIndirect) found.push({ name: followed.get(target)!, module, line, kind: "same shape", user })
    return found
  })

/** Where these members' names are given to something else of their type's shape. The answer already has the `covered`. */
export const lookAlikesOf = (
  nodes: ReadonlyArray<CodeNode>,
  covered: ReadonlyArray<CodeNode>,
  unused: ReadonlyArray<CodeNode>
) =>
  Effect.gen(function* () {
    const eligible = nodes.filter(({ file, kind }) => isScript(file) && (kind === "Field" || kind === "Function"))
    const shapes = yield* shapesAround(eligible.map(({ iri }) => iri))
    const members = eligible.flatMap((node): ReadonlyArray<Member> => {
      const [{ name }, type] = [node, shapes.get(node.iri)]
      return type?.names.has(segment(name)) ? [{ name, type, isUnused: unused.includes(node) }] : []
    })
    if (members.length === 0) return []
    const known = new Set(covered.map(({ iri }) => iri))
    return [...(yield* onUnnamedObjects(members)), ...(yield* inNamedTypes(members, known))]
  })
