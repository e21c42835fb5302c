// Reads a "symbol" as users write one: a name, a qualified name, `path:name`, `path:line`, a path or an IRI.
import * as Effect from "effect/Effect"
import type { ClassName } from "../../schemas/ontology/index.js"
import { asIri, literal } from "../../schemas/terms.js"
import { absolute, real, withSlashes } from "../files/paths.js"
import { accessedBy } from "../languages/java/accessors.js"
import { definitionsAround, describeNodes, iriIn } from "./nodes.js"
import { hasParameters, parameterTypesOf } from "./overloads.js"
import { selectForNodes, selectRows } from "./queries.js"
import { namedByPath, namedIn } from "./reExports.js"

export interface Filter {
  readonly kind?: ClassName | undefined
  /** A part of the file's path. */
  readonly path?: string | undefined
}

/** A search within one file, by its Module. That is an index lookup, where a part of a path is a scan. */
interface Scope extends Filter {
  readonly module?: string
}

interface Candidate {
  readonly node: string
  readonly name: string
  readonly qualified: string
}

/** A user's part of a path, as it would appear within a file's. */
const pathPart = (path: string): string => withSlashes(path.trim()).replace(/^\.(\/|$)/, "")

export const hasPathPart = (file: string, part: string): boolean => withSlashes(file).includes(pathPart(part))

const candidateQuery = ({ kind, module, path }: Scope, pattern: string) => {
  const inPath = (part: string) =>
    `{ ?node code:definedIn/code:filePath ?file } UNION { ?node code:filePath ?file }
    FILTER(CONTAINS(?file, ${literal(part)}) || CONTAINS(?file, ${literal(part.replaceAll("/", "\\"))}))`
  return `SELECT ?node ?name ?qualified { ${pattern} ?node code:name ?name ; code:qualifiedName ?qualified . ${kind ? `?node a ${kind} .` : ""} ${module ? `?node code:definedIn <${module}> .` : ""} ${path ? inPath(pathPart(path)) : ""} }`
}

/** The nodes that pass the filter and match `pattern`, which may use `?node` and `?name`. */
export const candidates = (filter: Scope, pattern: string) =>
  selectRows<keyof Candidate>(candidateQuery(filter, pattern))

const among = (filter: Filter, iris: ReadonlyArray<string>) =>
  selectForNodes<keyof Candidate>(iris, (rows) => candidateQuery(filter, `VALUES ?node ${rows}`))

const TYPE_ARGUMENTS = /(?<=\w)(::)?<[^<>]*>/g

const withoutTypeArguments = (name: string): string => {
  const shorter = name.replace(TYPE_ARGUMENTS, "")
  return shorter === name ? name : withoutTypeArguments(shorter)
}

/** Go's `(*T).M` and `(*T[K]).M`, as `T.M`. */
const withoutReceiver = (name: string): string =>
  name.replace(/^\*|(?<=^|\.)\(\*?([^()]+)\)(?=\.)/g, "$1").replace(/(?<=\w)\[[^\]]*\](?=\.|$)/g, "")

/** The owners and the name, whichever language's separators join them. */
export const stepsOf = (name: string): ReadonlyArray<string> =>
  name
    .replace(/(!|!?\(\))$/, "")
    .split(/::?|[./\\]|(?<=\w)#/)
    .filter(Boolean)

/** What a language writes in a qualified name, and the graph's names leave out. */
const FILLER = new Set(["crate", "self", "this", "prototype", "module", "exports"])

const isGo = ({ node }: Candidate): boolean => /\.go(:|$)/i.test(node)

const isInJava = ({ node }: Candidate): boolean => /\.java(:|$)/i.test(node)

/** Go code names a package without its major version or a `go-` in front: `redis` is `go-redis/v9`. */
const spellingsOf = (candidate: Candidate): ReadonlyArray<string> =>
  isGo(candidate)
    ? [candidate.qualified, candidate.qualified.replace(/[./]v\d+(?=[./])|(?<=\/)go-|[-.]go(?=[./])/g, "")]
    : [candidate.qualified]

/** Whether each owner that the user wrote comes, in order, before the name. A re-export leaves some out. */
const isOwnedBy = (qualifiedName: string, owners: ReadonlyArray<string>): boolean => {
  const steps = stepsOf(qualifiedName).slice(0, -1)
  let at = 0
  return owners.every((owner) => FILLER.has(owner) || (at = steps.indexOf(owner, at) + 1) > 0)
}

const called = (name: string, filter: Scope) => candidates(filter, `FILTER(?name = ${literal(name)})`)

/** A type has its base's method, and not the interface's that this implements. */
const withoutOverridden = (members: ReadonlyArray<Candidate>) =>
  Effect.map(
    selectForNodes<"base">(
      members.map(({ node }) => node),
      (rows) => `SELECT ?base { VALUES ?member ${rows} ?member code:overrides ?base }`
    ),
    (rows) => members.filter(({ node }) => !rows.some(({ base }) => base === node))
  )

/** Of some members, those that a type of this name has from its nearest base that defines one. */
const inheritedBy = (owner: string, members: ReadonlyArray<Candidate>) =>
  Effect.gen(function* () {
    const seen = new Set<string>()
    let types = members.length === 0 ? [] : (yield* called(owner, {})).map(({ node }) => node)
    while (types.length > 0) {
      const bases = yield* selectForNodes<"base">(
        types,
        (rows) =>
          `SELECT ?base { VALUES ?type ${rows} { ?type code:extends ?base } UNION { ?type code:implementsTrait ?base } }`
      )
      types = bases.map(({ base }) => base).filter((base) => seen.size < seen.add(base).size)
      const held = yield* selectForNodes<"member">(
        types,
        (rows) => `SELECT ?member { VALUES ?type ${rows} ?type code:contains ?member }`
      )
      const found = members.filter(({ node }) => held.some(({ member }) => member === node))
      if (found.length > 0) return yield* withoutOverridden(found)
    }
    return []
  })

const byQualifiedName = (written: string, filter: Scope) =>
  Effect.gen(function* () {
    const [, type, trait, member] = /^<(.+) as (.+?)>::(\w+)$/.exec(withoutTypeArguments(written)) ?? []
    const steps = stepsOf(member === undefined ? withoutReceiver(withoutTypeArguments(written)) : `${type}::${member}`)
    if (steps.length === 0 || steps[0] === written) return []
    const owners = steps.slice(0, -1).filter((owner) => !FILLER.has(owner))
    const isPlain = trait === undefined && filter.module === undefined
    const atPath = yield* among(filter, isPlain ? yield* namedByPath(steps) : [])
    const namesakes = yield* called(steps.at(-1)!, filter)
    if (atPath.length > 0)
      return [...atPath, ...namesakes.filter(({ qualified }) => stepsOf(qualified).join() === steps.join())]
    const owned = namesakes.filter(
      (each) =>
        spellingsOf(each).some((spelling) => isOwnedBy(spelling, owners)) &&
        (trait === undefined || each.node.includes(`(${stepsOf(trait).at(-1)}`))
    )
    const ending = `.${[...owners, steps.at(-1)].join(".")}`
    const direct = owned.filter((each) =>
      spellingsOf(each).some((spelling) => `.${stepsOf(spelling).join(".")}`.endsWith(ending))
    )
    if (direct.length > 0) return direct
    // A Go program is the package `main`, whatever its folder is called.
    const inProgram =
      owners[0] === "main" ? namesakes.filter((each) => isGo(each) && isOwnedBy(each.qualified, owners.slice(1))) : []
    if (owned.length === 0 && inProgram.length > 0) return inProgram
    return owned.length > 0 || owners.length === 0 ? owned : yield* inheritedBy(owners.at(-1)!, namesakes)
  })

/** A file such as `box.open.js` has a name that is also a qualified name, so both readings count. */
const byName = (name: string, filter: Scope) =>
  Effect.zipWith(called(name, filter), byQualifiedName(name, filter), (whole, qualified) => [...qualified, ...whole])

/** The Modules of the files at a path, or else of those whose path ends so. */
const filesAt = (written: string) =>
  Effect.gen(function* () {
    const path = pathPart(written)
    if (!/\.\w+$/.test(path)) return []
    const files = yield* selectRows<"module" | "file" | "relativePath">(
      `SELECT * { ?module code:relativePath ?relativePath FILTER(STRENDS(?relativePath, ${literal(path.split("/").at(-1)!)})) ?module code:filePath ?file }`
    )
    const exact = files.filter(({ file, relativePath }) => relativePath === path || file === real(absolute(path)))
    return exact.length > 0 ? exact : files.filter(({ file }) => withSlashes(file).endsWith(`/${path}`))
  })

/** The outermost definitions that start on the line, or else the innermost around it, or else the file. */
const atLine = (module: string, line: number) =>
  Effect.gen(function* () {
    const around = (yield* definitionsAround([module]))(module, line)
    const starting = around.filter(({ startLine }) => startLine === line).map(({ iri }) => iri)
    const nested = yield* selectForNodes<"inner">(
      starting,
      (rows) => `SELECT ?inner { VALUES ?outer ${rows} ?outer code:contains ?inner }`
    )
    if (starting.length > 0) return starting.filter((iri) => !nested.some(({ inner }) => inner === iri))
    const file = (yield* describeNodes([module])).get(module)
    return file !== undefined && line >= 1 && line <= file.endLine ? [around[0]?.iri ?? module] : []
  })

const byLocation = (symbol: string, filter: Filter) =>
  Effect.gen(function* () {
    const [, path = "", rest] = /^((?:[a-z]:[\\/])?[^:]+)(?:::?(.+))?$/is.exec(symbol) ?? []
    const files = (yield* filesAt(path)).filter(({ module }) => asIri(module))
    const line = /^(\d+)([:-]\d+)?$/.exec(rest ?? "")?.[1]
    const found = yield* Effect.forEach(files, ({ module }) =>
      rest === undefined
        ? among(filter, [module])
        : line === undefined
          ? inFile(rest, filter, module)
          : Effect.flatMap(atLine(module, Number(line)), (nodes) => among(filter, nodes))
    )
    if (rest === undefined || line !== undefined || found.flat().length > 0) return found.flat()
    const modules = files.map(({ module }) => module)
    return yield* among(filter, yield* namedIn(modules, stepsOf(rest)))
  })

/** A bare name means the file's own top-level definition before a member of that name. */
const inFile = (name: string, filter: Filter, module: string) =>
  Effect.gen(function* () {
    const found = yield* byName(name, { kind: filter.kind, module })
    if (found.length < 2) return found
    const topLevel = yield* selectForNodes<"node">(
      found.map(({ node }) => node),
      (rows) => `SELECT ?node { VALUES ?node ${rows} <${module}> code:contains ?node }`
    )
    return topLevel.length === 0 ? found : found.filter((each) => topLevel.some(({ node }) => node === each.node))
  })

const byLocationOrName = (symbol: string, filter: Filter) =>
  Effect.gen(function* () {
    const located = yield* byLocation(symbol, filter)
    const all = located.length > 0 && symbol.includes(":") ? located : [...(yield* byName(symbol, filter)), ...located]
    return [...new Map(all.map((each) => [each.node, each])).values()]
  })

/** Java's `A.m(int, String)`, `new A(int)`, `A.<init>`, `A::new` and `A$B`. Empty brackets choose an overload if one fits. */
const inJavaSpelling = (symbol: string, filter: Filter) =>
  Effect.gen(function* () {
    const [, keyword, head = "", list] = /^(new\s+)?(.*?)(?:\(([^()]*)\))?$/s.exec(symbol)!
    const name = withoutTypeArguments(head.replace(/(\.<init>|::new)$/, ".new")).replace(/(?<=\w)\$(?=\p{Lu})/gu, ".")
    const path = name.replace(/\.new$/, "")
    const isConstructor = keyword !== undefined || path !== name
    if (name === symbol && !isConstructor) return []
    const found = (yield* byLocationOrName(path, filter)).filter(isInJava)
    if (list === undefined && !isConstructor) return found
    const methods = isConstructor ? [] : found.filter(({ node }) => parameterTypesOf(node))
    const functions =
      methods.length > 0
        ? methods
        : (yield* byLocationOrName(`${path}.${stepsOf(path).at(-1)}`, filter)).filter(isInJava)
    const chosen = functions.filter(({ node }) => list !== undefined && hasParameters(node, withoutTypeArguments(list)))
    return chosen.length > 0 || list?.trim() ? chosen : functions
  })

/** Lombok's `User.getName` is not in the source, and its calls are uses of the field. */
export const fieldBehind = (symbol: string) => {
  const field = symbol.replace(
    /(?<=^|[.#:])([\p{L}\p{N}_]+)(?:\(.*\))?$/u,
    (all, name: string) => accessedBy(name)?.field ?? all
  )
  return field === symbol
    ? Effect.succeed([])
    : Effect.map(byLocationOrName(field, { kind: "code:Field" }), (found) => found.filter(isInJava))
}

/** Every definition or module that a symbol spells exactly. */
export const lookUp = (symbol: string, filter: Filter = {}) =>
  Effect.gen(function* () {
    const iri = iriIn(symbol)
    if (iri !== undefined) return yield* among(filter, [iri])
    const [found, inJava] = [yield* byLocationOrName(symbol, filter), yield* inJavaSpelling(symbol, filter)]
    return inJava.length === 0 ? found : [...found.filter((each) => !isInJava(each)), ...inJava]
  })
