import { expect, it } from "@effect/vitest"
import * as fc from "effect/FastCheck"
import { extract } from "../../layers/code/parsing/extract.js"
import { packFacts, unpackFacts } from "../../layers/code/parsing/packedFacts.js"
import { Packer, Unpacker } from "../../layers/code/parsing/packing.js"
import { extractor } from "../../layers/languages/python/parsing/extractor.js"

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
    expect(new Unpacker(packer.bytes, packer.constants, 0, new Map()).read()).toEqual(packed)
  },
  { fastCheck: { seed: 1, numRuns: 300 } }
)

const SOURCE = `import os\nclass Größe:\n  "日本\\n語"\n  def m(self, x): return os.f(x, self.n)\n${"g(a)\n".repeat(5000)}`
const { facts } = await extract(extractor, "a.py", Buffer.from(SOURCE))

it("gives a file's facts back after they were stored as UTF-8", () => {
  const unpacked = unpackFacts(Buffer.from(packFacts(facts)).toString())
  for (const table of Object.keys(facts)) {
    expect(JSON.parse(JSON.stringify(unpacked[table] ?? null))).toEqual(
      JSON.parse(JSON.stringify(facts[table] ?? null))
    )
  }
})

it("takes facts as JSON too, as a parser of the user's own gives them", () => {
  expect(unpackFacts(JSON.stringify(facts)).calls).toHaveLength(5001)
})
