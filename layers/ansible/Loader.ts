import * as Effect from "effect/Effect"
import { type Failure, InvalidInput, LimitExceeded } from "../../schemas/errors.js"
import type { SourceRecord } from "../../schemas/source.js"
import { isWithin, relativeTo } from "../files/paths.js"
import { isOnThisMachine } from "../sources/identity.js"
import type { Visit } from "../sources/Provider.js"
import type * as Sources from "../sources/Sources.js"
import type * as GraphStore from "../store/GraphStore.js"
import { Disk, type ParseCache } from "./files/TrackingReader.js"
import { attempt, Malformed } from "./files/problem.js"
import type { Claim } from "./graph/IriAllocator.js"
import { render } from "./graph/render.js"
import type { Project } from "./project/model.js"
import { coverage, holdsAnsible, read, type Source } from "./readSource.js"
import { type Counts, type Report, summaryOf } from "./report.js"
import { claimsOf, coverageOf, encodeState, freshnessOf, optionsOf } from "./state.js"

const isOurs = ({ kind }: SourceRecord): boolean => kind === "ansible" || kind === "inventory"

const sourceOf = (record: SourceRecord): Source => ({
  kind: record.kind === "inventory" ? "inventory" : "ansible",
  path: record.path,
  inventoryPath: optionsOf(record)?.inventoryPath
})

/** A project may hold any inventory and the projects below it; an inventory folder, the inventories in it. */
const mayHold = (outer: Source, inner: Source): boolean =>
  outer.kind === inner.kind ? outer.path !== inner.path && isWithin(outer.path, inner.path) : outer.kind === "ansible"

const isSubset = (inner: ReadonlyArray<string>, outer: ReadonlyArray<string>): boolean => {
  const members = new Set(outer)
  return inner.length > 0 && inner.every((path) => members.has(path))
}

const rendered = (project: Project, ours: ReadonlyArray<Claim>, theirs: ReadonlyArray<Claim>) =>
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
  { kind, path }: Source,
  disk: Disk,
  { root, inventories, roles }: Project,
  counts: Counts
): Report => ({
  kind,
  path,
  counts,
  inventories: inventories.filter(({ files }) => files.length > 0).map(({ path }) => relativeTo(root, path) || "."),
  stubs: roles.filter(({ folder }) => folder === undefined).map(({ name }) => name),
  problems: disk.problems.map((problem) => ({ ...problem, file: relativeTo(root, problem.file) }))
})

/** The passes that bring inventories and projects into the store, and keep them there as on disk. */
export const make = (store: GraphStore.Service, sources: Sources.Service, isAllowed: (path: string) => boolean) => {
  const caches = new Map<string, ParseCache>()

  const loadedHere = Effect.map(store.sources, (records) =>
    records.filter((record) => isOurs(record) && isOnThisMachine(record))
  )

  const pass = (source: Source, visit: Visit): Effect.Effect<Report, Failure> =>
    Effect.gen(function* () {
      const disk = new Disk(isAllowed, visit.watch, caches.get(visit.id))
      const project = yield* read(disk, source)
      const covers = coverage(project)
      if (
        visit.previous === undefined &&
        covers.length === 0 &&
        disk.problems.length === 0 &&
        project.inventories.length === 0
      ) {
        return yield* new InvalidInput({
          reason: `${source.path} holds no playbook, role or inventory. Give the folder of an Ansible project or of a role.`
        })
      }
      const superseded = (yield* loadedHere).filter(
        (record) => mayHold(source, sourceOf(record)) && isSubset(coverageOf(record), covers)
      )
      const supersedes = superseded.map(({ id }) => id)
      const counts = yield* visit.write(
        (writer) =>
          Effect.gen(function* () {
            const ours = [...superseded, ...(writer.current === undefined ? [] : [writer.current])]
            const theirs = writer.others.filter((record) => isOurs(record) && !supersedes.includes(record.id))
            const { parts, claims, counts } = yield* rendered(project, ours.flatMap(claimsOf), theirs.flatMap(claimsOf))
            const { looks, fingerprint } = disk
            yield* writer.describe({
              summary: summaryOf(source.kind, counts),
              state: encodeState({ inventoryPath: source.inventoryPath, looks, fingerprint, covers, claims })
            })
            yield* writer.replaceAll(parts)
            return counts
          }),
        { supersedes }
      )
      caches.set(visit.id, disk.parsed)
      return reportOf(source, disk, project, counts)
    })

  const loadItself = (source: Source) => sources.load(source, (visit) => pass(source, visit))

  /** What a larger source holds already is not loaded a second time: that source is loaded again. */
  const load = (source: Source): Effect.Effect<Report, Failure> =>
    Effect.gen(function* () {
      const holders = Effect.map(loadedHere, (records) => records.filter((record) => mayHold(sourceOf(record), source)))
      if ((yield* holders).length === 0) return yield* loadItself(source)
      const disk = new Disk(isAllowed)
      const project = yield* read(disk, source)
      const covers = coverage(project)
      const findHolder = Effect.map(holders, (records) =>
        records.find((record) => isSubset(covers, coverageOf(record)))
      )
      const holder = yield* Effect.zipRight(sources.settle, findHolder)
      if (holder !== undefined) yield* loadItself(sourceOf(holder))
      // A holder that is not followed may have let go of it since its last load.
      if (holder === undefined || (yield* findHolder) === undefined) return yield* loadItself(source)
      const { counts } = yield* rendered(project, [], [])
      return { ...reportOf(source, disk, project, counts), partOf: holder.path }
    })

  const refresh = (visit: Visit & { readonly previous: SourceRecord }): Effect.Effect<unknown, Failure> =>
    Effect.suspend(() => {
      const before = freshnessOf(visit.previous)
      const disk = new Disk(isAllowed, visit.watch)
      disk.retrace(before?.looks ?? [])
      const isFresh = !visit.isExplicit && disk.fingerprint === before?.fingerprint
      return isFresh ? Effect.void : pass(sourceOf(visit.previous), visit)
    })

  return {
    load,
    refresh,
    forget: (id: string) => void caches.delete(id),
    isProject: (folder: string) => holdsAnsible(new Disk(isAllowed), folder)
  }
}
