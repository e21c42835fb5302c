import { expect, it } from "@effect/vitest"
import * as Effect from "effect/Effect"
import { readdirSync, readFileSync, rmSync, truncateSync, writeFileSync } from "node:fs"
import { join } from "node:path"
import { Damage, pack } from "../../layers/store/embedded/log/Entry.js"
import { inFolder } from "../../layers/store/embedded/log/lmdb.js"
import { Busy, withLock } from "../../layers/store/embedded/log/lock.js"
import { Log, RolledBack } from "../../layers/store/embedded/log/Log.js"
import { START } from "../../layers/store/embedded/log/Position.js"
import { inMemory, type Storage } from "../../layers/store/embedded/log/Storage.js"
import { folderWith } from "../support/files.js"

const ENTRY = { kind: "state", block: pack(Buffer.from("<urn:x:s> <urn:x:p> <urn:x:o> .\n")) } as const

const logOn = (storage: Storage) => new Log(storage, () => {})
const commit = (log: Log) => expect(log.append(log.refresh().position, [ENTRY])).toBeDefined()
const commitAsOthers = (storage: Storage, writers: number) => {
  for (let count = 0; count < writers; count++) commit(logOn(storage))
}

/** Gives a way to put the storage back as it is now. */
const snapshot = (storage: Storage) => {
  const saved = [...storage.from(0)]
  return () =>
    storage.write(({ put, remove }) => {
      for (const { key } of Array.from(storage.from(0))) remove(key)
      for (const { key, value } of saved) put(key, value)
    })
}

/** A log whose second commit has been undone, and a reader that had seen it. */
const rolledBack = () => {
  const storage = inMemory()
  const [writer, reader] = [logOn(storage), logOn(storage)]
  commit(writer)
  const restore = snapshot(storage)
  commit(writer)
  const seen = reader.refresh().position
  restore()
  return { storage, writer, reader, seen }
}

it.each([0, 1, 5])("finds its commit undone, when others have made %i since", (commits) => {
  const { storage, writer } = rolledBack()
  commitAsOthers(storage, commits)
  expect(() => writer.refresh()).toThrow(RolledBack)
})

it.each([0, 1, 5])("has a reader of an undone commit start over, when others have made %i since", (commits) => {
  const { storage, reader, seen } = rolledBack()
  commitAsOthers(storage, commits)
  expect([reader.since(seen), reader.since(START)?.length]).toEqual([undefined, 1 + commits])
})

it("follows on from its commit after any number of other writers", () => {
  const storage = inMemory()
  const log = logOn(storage)
  commit(log)
  const { position } = log.refresh()
  for (let others = 1; others <= 40; others++) {
    commitAsOthers(storage, 1)
    expect(log.since(position)).toHaveLength(others)
  }
})

it("does not take another's checkpoint for a loss", () => {
  const storage = inMemory()
  const [log, other] = [logOn(storage), logOn(storage)]
  commit(log)
  commit(other)
  other.checkpoint(other.refresh().position, [])
  expect(log.since(START)).toEqual([])
})

const test = (name, body) =>
  it.scopedLive(name, () =>
    Effect.gen(function* () {
      const folder = yield* folderWith()
      const storages = [inFolder(folder), inFolder(folder)]
      yield* Effect.addFinalizer(() => Effect.promise(() => Promise.all(storages.map(({ close }) => close()))))
      const file = (name) => join(folder, name)
      yield* Effect.promise(async () => body({ folder, file, logs: storages.map(logOn) }))
    })
  )

test("neither opens nor writes while the folder is locked, even by its own process", ({ file, logs: [one, other] }) => {
  commit(one)
  withLock(file("store.lock"), () => {
    expect(() => other.refresh()).toThrow(Busy)
    expect(() => commit(one)).toThrow(Busy)
  })
  commit(other)
  expect(one.since(START)).toHaveLength(2)
})

test("reads while the folder is locked", ({ file, logs: [log] }) => {
  commit(log)
  expect(withLock(file("store.lock"), () => log.since(START))).toHaveLength(1)
})

test("goes on when another store of its process closes the same folder", async ({ logs: [one, other] }) => {
  commit(one)
  commit(other)
  await one.storage.close()
  commit(other)
  expect(other.since(START)).toHaveLength(3)
})

test("makes anew a store whose making was cut short", async ({ file, logs: [first, next] }) => {
  first.storage.write(() => {})
  await first.storage.close()
  rmSync(file("format.json"))
  truncateSync(file("store.mdb"), 4096)
  expect(next.since(START)).toEqual([])
  commit(next)
  expect(next.since(START)).toHaveLength(1)
})

test("keeps the commits of a store that has lost its format file", async ({ file, logs: [first, next] }) => {
  commit(first)
  await first.storage.close()
  rmSync(file("format.json"))
  commit(next)
  expect(next.since(START)).toHaveLength(2)
})

test("leaves another program's file of the same name alone", ({ file, logs: [log] }) => {
  writeFileSync(file("store.mdb"), "not a database")
  expect(() => log.storage.write(() => {})).toThrow(Damage)
  expect(readFileSync(file("store.mdb"), "utf8")).toBe("not a database")
})

test("adds no lock file to a damaged store", async ({ file, folder, logs: [first, next] }) => {
  commit(first)
  await first.storage.close()
  rmSync(file("store.lock"))
  truncateSync(file("store.mdb"), readFileSync(file("store.mdb")).length - 1)
  expect(() => next.refresh()).toThrow(Damage)
  expect(readdirSync(folder)).not.toContain("store.lock")
})
