import { expect, it } from "@effect/vitest"
import * as fc from "effect/FastCheck"
import { enclosingIn } from "../../layers/code/graph/enclosing.js"
import { definitionIris, moduleIri } from "../../layers/code/graph/identifiers.js"
import { readSites, searchTexts, SiteWriter, unresolvedKey } from "../../layers/code/graph/sites.js"

const text = fc.fullUnicodeString({ minLength: 1 })
const kind = fc.constantFrom("call", "type", "read", "write", "construct", "import", "operator")

it.prop(
  "a site reads back as it was written, whatever its file, its user and its name are called",
  [text, text, text, fc.record({ line: fc.integer({ min: 1 }), kind, isIndirect: fc.boolean() })],
  ([path, owner, name, site]) => {
    const module = moduleIri("app", path)
    const [user] = definitionIris(module, { definitions: [{ kind: "typeAlias", name: owner, variant: name }] })
    const [writer, key] = [new SiteWriter(module), unresolvedKey(name, true)]
    writer.add(key, { ...site, user, caller: module })
    expect(writer.toText()).toContain(searchTexts([key])[0])
    expect(readSites(module, writer.toText())).toEqual([{ ...site, key, user, caller: module }])
  }
)

it("a use belongs to the innermost definition around it", () => {
  const enclosing = enclosingIn([
    { kind: "class", start: 10, end: 50 },
    { kind: "function", start: 20, end: 30 },
    { kind: "field", start: 30, end: 40 }
  ])
  expect([0, 10, 25, 30, 45, 50].map(enclosing)).toEqual([undefined, 0, 1, 2, 0, undefined])
})

it("what a function assigns to a field that it declares is that function's use", () => {
  const enclosing = enclosingIn([
    { kind: "function", start: 0, end: 50 },
    { kind: "field", start: 10, end: 20 }
  ])
  expect(enclosing(15)).toBe(0)
})

it("finds the sites of many members of one name with one search", () => {
  const keys = ["A", "B", "C"].map((owner) => `function/app/a.py:${owner}:run`)
  expect(searchTexts([...keys, unresolvedKey("run", true)])).toEqual([":run ", "\n.run "])
})
