import * as Effect from "effect/Effect"
import { grouped } from "../../schemas/grouped.js"
import type { Iri } from "../../schemas/terms.js"
import { GraphStore } from "../store/GraphStore.js"
import { type BlindSpots, blindSpots } from "./blindSpots.js"
import { isConstructor } from "./entryPoints.js"
import { hasPathPart, stepsOf } from "./lookup.js"
import { spellingOf } from "./mentions.js"
import { type CodeNode, describeNodes, inFileOrder, inSourceOrder, moduleNameOf, type SourcePath } from "./nodes.js"
import { isNamedAsItsClass } from "./overloads.js"
import { selectForNodes } from "./queries.js"
import { type ProvenSite, type SiteKind, sitesOf } from "./sites.js"
import { lineReader } from "./sourceText.js"
import { subtypesOf, unlistedImplementersOf } from "./subtypes.js"
import { accessorsOf, resolveSymbol, type Subject } from "./symbols.js"
import { codeRoots, textIndex } from "./textMentions.js"
import { overridingClosure } from "./useGraph.js"
import { initialisersAmong, type TextLine, mutationsAmong } from "./writes.js"

export type ReferenceKind = Exclude<SiteKind, "operator">

export interface ReferenceRequest {
  readonly symbol: string
  readonly kind?: ReferenceKind | undefined
  /** A part of the path of the files to look in. */
  readonly path?: string | undefined
  readonly limit: number
}

/** A line of code with a proven use. */
export interface Reference extends SourcePath {
  readonly line: number
  /** An `operator` runs a function without naming it, and counts as a call. */
  readonly kinds: ReadonlyArray<SiteKind>
  /** The definition or module around it. */
  readonly user: CodeNode | undefined
  /** The base or trait member that the line names, if it does not name the symbol itself. */
  readonly via: CodeNode | undefined
  /** Which of them the line uses, where the question is about several overloads. */
  readonly overloads: ReadonlyArray<CodeNode>
  /** None if the file cannot be read from here. */
  readonly text: string | undefined
}

export interface Relative {
  readonly node: CodeNode
  /** `base`: the symbol overrides it. `override`: it overrides the symbol. `sibling`: it overrides one of the bases. */
  readonly relation: "base" | "override" | "sibling"
  /** How many lines name it. Only a base's are among the references. */
  readonly lines: number
}

export interface References extends Subject {
  /** The project's own code first, then examples, then tests. */
  readonly references: ReadonlyArray<Reference>
  /** How many lines there are, and in how many files, whatever the limit. */
  readonly total: number
  readonly files: number
  /** How many more lines `kind` and `path` left out. */
  readonly filteredOut: number
  /** The members that a rename must change too. */
  readonly relatives: ReadonlyArray<Relative>
  /** Lines that reach it through an alias or `Self`, and so need no change in a rename. */
  readonly indirect: ReadonlyArray<SourcePath & { readonly line: number }>
  /** For a type, those that extend or implement it, at any remove, nearest first. */
  readonly subtypes: ReadonlyArray<CodeNode>
  /** For an interface or its member, what may implement it with no line that says so. */
  readonly unlistedImplementers: string | undefined
  /** Declarations that may give it a value, which are no uses: `self.size = 0`, or any where writes are asked for. */
  readonly initialisers: ReadonlyArray<TextLine>
  /** Where writes are asked for, the reads that seem to change what it holds, as `a.items.push(1)` does. */
  readonly mutations: ReadonlyArray<TextLine>
  readonly blindSpots: BlindSpots
}

const MIN_MENTIONS = 20

/** Where a field and a method share a name, the kind of use tells which is meant. */
const USED_SO: Partial<Record<ReferenceKind, ReadonlyArray<string>>> = {
  write: ["Field", "Constant"],
  call: ["Function", "Class"]
}

const relativesOf = (own: ReadonlyArray<string>) =>
  Effect.gen(function* () {
    const family = [...(yield* overridingClosure(own, ["member", "base"]))].filter((iri) => !own.includes(iri))
    if (family.length === 0) return []
    const [bases, overrides] = [yield* overridingClosure(own, ["member"]), yield* overridingClosure(own, ["base"])]
    const nodes = [...(yield* describeNodes(family)).values()].sort(inSourceOrder)
    return nodes.map((node): Omit<Relative, "lines"> => ({
      node,
      relation: bases.has(node.iri) ? "base" : overrides.has(node.iri) ? "override" : "sibling"
    }))
  })

/** An import of one of a file's items names the file too, even if that item is not found. */
const importsFrom = ({ iri, relativePath }: CodeNode) =>
  Effect.map(
    selectForNodes<"file" | "line" | "path", "target">(
      [iri],
      (rows) => `SELECT DISTINCT ?file ?line ?path ?target { VALUES ?module ${rows}
        ?importer code:importsModule ?module ; code:hasImport ?import .
        ?import code:importPath ?path ; code:definedIn ?file ; code:startLine ?line OPTIONAL { ?import code:resolvesTo ?target }
        FILTER(!BOUND(?target) || EXISTS { ?target code:definedIn ?module }) }`
    ),
    (rows) =>
      rows
        .filter(({ path, target }) => target !== undefined || stepsOf(path).includes(moduleNameOf(relativePath) ?? ""))
        .map(({ file, line }): ProvenSite => {
          const [user, target] = [file as Iri, iri as Iri]
          return { module: user, user, target, kind: "import", line: Number(line) }
        })
  )

const lineOf = ({ line, module }: ProvenSite): string => `${module} ${line}`

const byLine = (sites: ReadonlyArray<ProvenSite>): ReadonlyArray<ReadonlyArray<ProvenSite>> => [
  ...grouped(sites, lineOf).values()
]

/** A constructor is spelled as its class, so the class's own uses are no doubt about it. */
const classesOf = (constructor: CodeNode) =>
  selectForNodes<"type">(
    [constructor.iri],
    (rows) => `SELECT ?type { VALUES ?member ${rows} ?type code:hasFunction ?member }`
  ).pipe(
    Effect.flatMap((rows) => describeNodes(rows.map(({ type }) => type))),
    Effect.map((types) => [...types.values()])
  )

export const findReferences = ({ kind, limit, path, symbol }: ReferenceRequest) =>
  Effect.gen(function* () {
    const subject = yield* resolveSymbol(symbol, kind && USED_SO[kind])
    const { declarations, node } = subject
    const own = declarations.map(({ iri }) => iri)
    const relatives = node.kind === "Function" || node.kind === "Field" ? yield* relativesOf(own) : []
    const bases = new Map(
      relatives.flatMap((each) =>
        each.relation === "base" ? accessorsOf(each.node).map((iri) => [iri, each.node] as const) : []
      )
    )
    const definitions = [
      ...declarations,
      ...relatives.map((each) => each.node),
      ...(isConstructor(node) || isNamedAsItsClass(node) ? yield* classesOf(node) : [])
    ]
    const names = [spellingOf(node)]
    const sites = yield* sitesOf(yield* GraphStore, {
      targets: [...definitions.map(({ iri }) => iri), ...bases.keys()],
      names
    })
    const uses = [
      ...sites.proven.filter(({ target }) => own.includes(target) || bases.has(target)),
      ...(node.kind === "Module" ? yield* importsFrom(node) : [])
    ]

    const files = (yield* Effect.flatMap(codeRoots, textIndex)).byModule
    const isWanted = ({ file }: SourcePath) => path === undefined || hasPathPart(file, path)
    const inOrder = uses
      .filter(({ module }) => files.has(module))
      .sort((a, b) => inFileOrder(files.get(a.module)!, files.get(b.module)!) || a.line - b.line)
    const wanted = inOrder.filter(
      (site) =>
        isWanted(files.get(site.module)!) &&
        (kind ?? site.kind) === (kind && site.kind === "operator" ? "call" : site.kind)
    )
    const isDirect = ({ isIndirect }: ProvenSite) => !isIndirect
    const lines = byLine(wanted.filter(isDirect))
    const shown = lines.slice(0, limit)
    const users = yield* describeNodes(
      shown.map(([site]) => site!.user),
      files
    )
    const textAt = yield* lineReader
    const placeOf = ({ line, module }: ProvenSite) => {
      const { file, isTest, relativePath } = files.get(module)!
      return { file, relativePath, isTest, line }
    }
    const reads = byLine(kind === "write" ? inOrder.filter(({ module }) => isWanted(files.get(module)!)) : []).filter(
      (onLine) => onLine.every((site) => site.kind !== "write")
    )

    return {
      ...subject,
      references: shown.map((onLine): Reference => {
        const [site] = onLine as [ProvenSite]
        return {
          ...placeOf(site),
          kinds: [...new Set(onLine.map((each) => each.kind))].sort(),
          user: users.get(site.user),
          via: onLine.some(({ target }) => own.includes(target)) ? undefined : bases.get(site.target),
          overloads: subject.overloads.filter(({ iri }) => onLine.some(({ target }) => target === iri)),
          text: textAt(placeOf(site).file, site.line)
        }
      }),
      total: lines.length,
      files: new Set(lines.map(([site]) => site!.module)).size,
      filteredOut: byLine(inOrder.filter(isDirect)).length - lines.length,
      relatives: relatives.map((each) => ({
        ...each,
        lines: byLine(sites.proven.filter((site) => site.target === each.node.iri && isDirect(site))).length
      })),
      indirect: byLine(wanted).flatMap((onLine) => (onLine.some(isDirect) ? [] : placeOf(onLine[0]!))),
      unlistedImplementers: yield* unlistedImplementersOf(node),
      subtypes: yield* subtypesOf(node),
      initialisers:
        kind === undefined || kind === "write" ? yield* initialisersAmong(declarations, kind === "write") : [],
      mutations: yield* mutationsAmong(
        node,
        reads.map(([site]) => placeOf(site!))
      ),
      blindSpots: yield* blindSpots({
        names,
        // An assignment is told by its syntax, so it is of no other kind.
        sites: {
          ...sites,
          unresolved: sites.unresolved.filter((site) => kind === undefined || kind === "write" || site.kind !== "write")
        },
        definitions,
        unused: uses.length === 0 ? [node] : [],
        namesInText: names,
        subjects: [node],
        together: subject.twins,
        wantsLikelyCallers: true,
        inDetail: { names, places: Math.max(MIN_MENTIONS, Math.ceil(limit / 5)) },
        isWanted
      })
    } satisfies References
  })
