import { expect, it } from "@effect/vitest"
import { Index } from "../../layers/code/resolution/Index.js"
import { Memo } from "../../layers/code/resolution/Memo.js"

/** What a reader of the items of `type` that begin with "a" has computed, over these states of the index. */
const readings = (...states) => {
  const memo = new Memo()
  const index = new Index(memo, { hasName: (item, name) => item.startsWith(name) })
  const computed = []
  const read = memo.once(() => computed.push(index.get("type", "a").join()))
  for (const items of states) {
    index.replace(items.map((item) => ["type", item]))
    read()
  }
  return computed
}

it("a reader is left alone when items of other names change", () => {
  expect(readings(["a1", "b1"], ["a1", "b2"], ["a1"])).toEqual(["a1"])
})

it("a reader is undone when its items come, change or go", () => {
  expect(readings([], ["a1"], ["a2"], [])).toEqual(["", "a1", "a2", ""])
})
