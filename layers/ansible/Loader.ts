// Loads and refreshes Ansible sources: reads one from disk, renders its triples, and commits them.
import * as Effect from "effect/Effect"
import { type Failure, InvalidInput, LimitExceeded } from "../../schemas/errors.js"
import type { SourceRecord } from "../../schemas/source.js"
import { isWithin, relativeTo } from "../files/paths.js"
import { isOnThisMachine } from "../sources/identity.js"
import type { LoadContext, Writer } from "../sources/Provider.js"
import type * as Sources from "../sources/Sources.js"
import type * as GraphStore from "../store/GraphStore.js"
import { TrackingReader, type ParseCache } from "./files/TrackingReader.js"
import { attempt, Malformed } from "./files/problem.js"
import type { Claim } from "./graph/IriAllocator.js"
import { render, type Rendered } from "./graph/render.js"
import type { AnsibleProject } from "./project/model.js"
import { coverage, holdsAnsible, readSource, type AnsibleSource } from "./readSource.js"
import { type Report, summaryOf } from "./report.js"
import { claimsOf, coverageOf, encodeState, freshnessOf, optionsOf } from "./state.js"

const isAnsible = ({ kind }: SourceRecord): boolean => kind === "ansible" || kind === "inventory"

const sourceOf = (record: SourceRecord): AnsibleSource => ({
  kind: record.kind === "inventory" ? "inventory" : "ansible",
  path: record.path,
  inventoryPath: optionsOf(record)?.inventoryPath
})

/** A project may contain any inventory and the projects below it; an inventory folder, the inventories in it. */
const mayContain = (outer: AnsibleSource, inner: AnsibleSource): boolean =>
  outer.kind === inner.kind ? outer.path !== inner.path && isWithin(outer.path, inner.path) : outer.kind === "ansible"

const isSubset = (inner: ReadonlyArray<string>, outer: ReadonlyArray<string>): boolean => {
  const members = new Set(outer)
  return inner.length > 0 && inner.every((path) => members.has(path))
}

const renderWithinLimits = (project: AnsibleProject, ours: ReadonlyArray<Claim>, theirs: ReadonlyArray<Claim>) =>
  Effect.suspend(() => {
    const result = attempt(() => render(project, ours, theirs))
    return result instanceof Malformed
      ? new LimitExceeded({
          subject: project.root,
          limit: result.message,
          advice: "Load a smaller inventory or project."
        })
      : Effect.succeed(result)
  })

const reportOf = (
  { kind, path }: AnsibleSource,
  reader: TrackingReader,
  { root, inventories, roles }: AnsibleProject,
  { counts, plainSecrets }: Rendered
): Report => ({
  kind,
  path,
  counts,
  plainSecrets,
  inventories: inventories.filter(({ files }) => files.length > 0).map(({ path }) => relativeTo(root, path) || "."),
  stubs: roles.filter(({ folder }) => folder === undefined).map(({ name }) => name),
  problems: reader.problems.map((problem) => ({ ...problem, file: relativeTo(root, problem.file) }))
})

const isEmpty = (project: AnsibleProject, reader: TrackingReader): boolean =>
  coverage(project).length === 0 && project.inventories.length === 0 && reader.problems.length === 0

/** Replaces the source's triples. It takes over the IRIs that the `superseded` sources had claimed. */
const writeSource = (
  writer: Writer,
  { kind, inventoryPath }: AnsibleSource,
  { accesses, fingerprint, problems }: TrackingReader,
  project: AnsibleProject,
  superseded: ReadonlyArray<SourceRecord>
) =>
  Effect.gen(function* () {
    const ours = [...superseded, ...(writer.current === undefined ? [] : [writer.current])]
    const theirs = writer.others.filter((record) => isAnsible(record) && !superseded.some(({ id }) => id === record.id))
    const rendered = yield* renderWithinLimits(project, ours.flatMap(claimsOf), theirs.flatMap(claimsOf))
    const { parts, claims, counts } = rendered
    yield* writer.describe({
      summary: summaryOf(kind, counts),
      // Without their lines, so that an edit above a known problem does not make it new.
      problems: problems.flatMap(({ file, isSkipped, reason }) =>
        isSkipped ? [] : `${relativeTo(project.root, file)}: ${reason}`
      ),
      state: encodeState({ inventoryPath, accesses, fingerprint, covers: coverage(project), claims })
    })
    yield* writer.replaceAll(parts)
    return rendered
  })

export const make = (store: GraphStore.Service, sources: Sources.Service, isAllowed: (path: string) => boolean) => {
  const caches = new Map<string, ParseCache>()

  const loadedHere = Effect.map(store.sources, (records) =>
    records.filter((record) => isAnsible(record) && isOnThisMachine(record))
  )

  const loadedWithin = (source: AnsibleSource, covers: ReadonlyArray<string>) =>
    Effect.map(loadedHere, (records) =>
      records.filter((record) => mayContain(source, sourceOf(record)) && isSubset(coverageOf(record), covers))
    )

  const possibleContainers = (source: AnsibleSource) =>
    Effect.map(loadedHere, (records) => records.filter((record) => mayContain(sourceOf(record), source)))

  const containerOf = (source: AnsibleSource, covers: ReadonlyArray<string>) =>
    Effect.map(possibleContainers(source), (records) => records.find((record) => isSubset(covers, coverageOf(record))))

  const readAndWrite = (source: AnsibleSource, context: LoadContext): Effect.Effect<Report, Failure> =>
    Effect.gen(function* () {
      const reader = new TrackingReader(isAllowed, context.watch, caches.get(context.id))
      const project = yield* readSource(reader, source)
      if (context.previous === undefined && isEmpty(project, reader)) {
        return yield* new InvalidInput({
          reason: `${source.path} holds no playbook, role or inventory. Give the folder of an Ansible project or of a role.`
        })
      }
      const superseded = yield* loadedWithin(source, coverage(project))
      const rendered = yield* context.write((writer) => writeSource(writer, source, reader, project, superseded), {
        supersedes: superseded.map(({ id }) => id)
      })
      caches.set(context.id, reader.parsed)
      return reportOf(source, reader, project, rendered)
    })

  const loadItself = (source: AnsibleSource) => sources.load(source, (context) => readAndWrite(source, context))

  /** What a larger source contains already is not loaded a second time: that source is loaded again. */
  const load = (source: AnsibleSource): Effect.Effect<Report, Failure> =>
    Effect.gen(function* () {
      if ((yield* possibleContainers(source)).length === 0) return yield* loadItself(source)
      const reader = new TrackingReader(isAllowed)
      const project = yield* readSource(reader, source)
      const findContainer = containerOf(source, coverage(project))
      const container = yield* Effect.zipRight(sources.settle, findContainer)
      if (container !== undefined) yield* loadItself(sourceOf(container))
      // If the larger source is not followed, loading it again may show that it no longer contains this one.
      if (container === undefined || (yield* findContainer) === undefined) return yield* loadItself(source)
      const rendered = yield* renderWithinLimits(project, [], [])
      return { ...reportOf(source, reader, project, rendered), partOf: container.path }
    })

  const refresh = (context: LoadContext & { readonly previous: SourceRecord }): Effect.Effect<unknown, Failure> =>
    Effect.suspend(() => {
      const before = freshnessOf(context.previous)
      const reader = new TrackingReader(isAllowed, context.watch)
      reader.replay(before?.accesses ?? [])
      const isFresh = !context.isExplicit && reader.fingerprint === before?.fingerprint
      return isFresh ? Effect.void : readAndWrite(sourceOf(context.previous), context)
    })

  return {
    load,
    refresh,
    forget: (id: string) => void caches.delete(id),
    isProject: (folder: string) => holdsAnsible(new TrackingReader(isAllowed), folder)
  }
}
