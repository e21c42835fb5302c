import { expect, it } from "@effect/vitest"
import * as Effect from "effect/Effect"
import * as fc from "effect/FastCheck"
import { extract } from "../../layers/code/parsing/extract.js"
import { packFacts, unpackFacts } from "../../layers/code/parsing/packedFacts.js"
import { Packer, Unpacker } from "../../layers/code/parsing/packing.js"
import { extractor } from "../../layers/languages/python/parsing/extractor.js"
import { app } from "../support/app.js"
import { folderWith } from "../support/files.js"
import { Tools } from "../support/tools.js"

const { value } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 3 },
    fc.oneof(fc.integer(), fc.maxSafeNat(), fc.fullUnicodeString(), fc.boolean(), fc.constantFrom(null, 0.5)),
    fc.array(tie("value")),
    fc.dictionary(fc.constantFrom("name", "value", "é"), tie("value"), { noNullPrototype: true })
  )
}))

it.prop(
  "unpacks any value as it was packed",
  [value],
  ([packed]) => {
    const packer = new Packer()
    packer.write(packed)
    expect(new Unpacker(packer.bytes, packer.constants, 0).read()).toEqual(packed)
  },
  { fastCheck: { seed: 1, numRuns: 300 } }
)

const SOURCE = `import os\nclass Größe:\n  "日本\\n語"\n  def m(self, x): return os.f(x, self.n)\n${"g(a)\n".repeat(5000)}`
const { facts } = await extract(extractor, "a.py", Buffer.from(SOURCE))

it("gives a file's facts back after they were stored as UTF-8", () => {
  const unpacked = unpackFacts(Buffer.from(packFacts(facts)).toString())
  expect(JSON.parse(JSON.stringify(unpacked))).toEqual(JSON.parse(JSON.stringify(facts)))
})

it("keeps the calls and uses in a copy of unpacked facts", () => {
  const { calls, uses } = structuredClone({ ...unpackFacts(packFacts(facts)) })
  expect([calls.length, uses.length]).toEqual([5001, facts.uses!.length])
})

it.scopedLive("skips a file whose facts nest too deeply to unpack, and loads the others", () =>
  Effect.gen(function* () {
    const path = yield* folderWith({ "A.java": `class A { A${"[]".repeat(9000)} x; }`, "B.java": "class B {}" })
    const { text } = yield* Tools.loadCode.call({ path })
    expect(text).toContain("1 class")
    expect(text).toContain("A.java: an expression is nested deeper")
  }).pipe(Effect.provide(app({ follow: "never" })))
)

it("takes facts as JSON too, as a parser of the user's own gives them", () => {
  expect(unpackFacts(JSON.stringify(facts)).calls).toHaveLength(5001)
})

it("keeps the facts of a long path in proportion to it", async () => {
  const sizeOf = async (steps) => {
    const source = `match x:\n  case a${".b".repeat(steps)}: pass\n`
    return packFacts((await extract(extractor, "a.py", Buffer.from(source))).facts).length
  }
  expect(await sizeOf(1600)).toBeLessThan(4 * (await sizeOf(400)))
})
