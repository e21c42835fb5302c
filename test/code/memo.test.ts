import { expect, it } from "@effect/vitest"
import { Input, Memo } from "../../layers/code/resolution/Memo.js"

/** A memo with one input, and a function of a file that reads it and counts its runs. */
const setUp = () => {
  const [memo, input, file, state] = [new Memo(), new Input(), {}, { runs: 0, value: 1 }]
  memo.add(file)
  const inner = memo.keyed((_key, _file) => (memo.read(input), state.runs++, state.value))
  const whole = memo.keyed((each) => memo.focusing(each, () => inner("key", each) + inner("key", each)))
  return { memo, input, file, state, inner, whole }
}

it("a result about the file in focus is computed once there, and not kept", () => {
  const { file, inner, state, whole } = setUp()
  whole(file)
  expect(state.runs).toBe(1)
  inner("key", file)
  expect(state.runs).toBe(2)
})

it("a change to what a temporary result read undoes the result that it served", () => {
  const { file, input, memo, state, whole } = setUp()
  expect(whole(file)).toBe(2)
  state.value = 5
  memo.invalidate(input)
  expect(whole(file)).toBe(10)
})

it("a result that outlasts the focus depends on what it read through the file in focus", () => {
  const { file, inner, input, memo, state } = setUp()
  const elsewhere = memo.keyed((_key, _other) => inner("key", file))
  memo.keyed((each) => memo.focusing(each, () => inner("key", each) + elsewhere("key", {})))(file)
  state.value = 5
  memo.invalidate(input)
  expect(elsewhere("key", {})).toBe(5)
})

it("results about a file go when it is removed", () => {
  const { file, inner, memo, state } = setUp()
  inner("key", file)
  memo.remove(file)
  inner("key", file)
  expect(state.runs).toBe(2)
})

it("an input that is read again after every edit does not list the undone readers for ever", () => {
  const { inner, input, memo } = setUp()
  for (let edit = 0; edit < 1000; edit++) {
    const file = {}
    memo.add(file)
    inner(edit, file)
    memo.remove(file)
  }
  expect(input.dependents.length).toBeLessThan(40)
})
