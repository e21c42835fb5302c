import { expect } from "@effect/vitest"
import * as Effect from "effect/Effect"
import { lines } from "../support/app.js"
import { Tools } from "../support/tools.js"
import { afterEdit, linesOf, notesOf, withCode, withHistory } from "./ask.js"

const box = (...members) => ["package p.q;", "public class Box {", ...members, "}"].join("\n")
const MEMBERS = [
  "  Box() {}",
  "  Box(int size) {}",
  "  void put(String s) {}",
  "  void put(java.util.List<String> all, int... at) {}",
  "  static class Lid { int size; int size() { return size; } }"
]
const project = {
  "Box.java": box(...MEMBERS),
  "Use.java":
    'package p.q;\nclass Use {\n  void one() { new Box().put(""); }\n  void two(Box b) { b.put(null, 1); new Box(2); }\n}'
}

const subjectOf = (symbol) =>
  Effect.map(
    linesOf(Tools.findReferences, { symbol }),
    ([first]) => /to (.*?) \((declared|\d)/.exec(first)?.[1] ?? first
  )

withCode("a symbol may be written as Java writes it", project, function* () {
  const meanings = {
    Box: "Class Box",
    "p.q.Box$Lid": "Class Box.Lid",
    "Box#put(String)": "Function Box.put(String)",
    "Box.java:put(final java.util.List<String> all, int[] at)": "Function Box.put(List, int...)",
    "Box::put": "Function Box.put",
    "new Box(int)": "Function Box.Box(int)",
    "p.q.Box()": "Function Box.Box()",
    "Box.<init>": "Function Box.Box",
    "Lid.size()": "Function Box.Lid.size()"
  }
  for (const [symbol, meaning] of Object.entries(meanings)) expect(yield* subjectOf(symbol), symbol).toBe(meaning)
})

withCode("a method's name asks about all its overloads, and each line says which it uses", project, function* () {
  expect((yield* linesOf(Tools.findReferences, { symbol: "Box.put" })).map((line) => line.split(" | ")[0])).toEqual([
    "2 references to Function Box.put (2 overloads, the first at Box.java:5) in 1 file:",
    "Use.java:3 call Use.one() (put(String))",
    "Use.java:4 call Use.two(Box) (put(List, int...))"
  ])
  expect(yield* notesOf(Tools.traceCalls, { symbol: "put", direction: "callers" })).toEqual([
    expect.stringContaining("Box.put(String) Box.java:5; Box.put(List, int...) Box.java:6")
  ])
})

withCode("parameters that no overload has are answered with those that there are", project, function* () {
  const { reason } = yield* Effect.flip(Tools.findReferences.call({ symbol: "Box.put(int)" }))
  expect(reason).toContain("Nearest: Box.put(String), Box.put(List, int...).")
})

withCode("a class's callers are those of its constructors", project, function* () {
  const [first] = yield* linesOf(Tools.traceCalls, { symbol: "Box", direction: "callers" })
  expect(first).toContain("(constructor Box.Box() Box.java:3, Box.Box(int) Box.java:4) has 2 direct callers")
})

withCode("explore takes a package", project, function* () {
  expect((yield* linesOf(Tools.explore, { query: "p.q" }))[0]).toContain("has 2 files")
})

withCode(
  "a call that could be of either overload is listed as unresolved",
  {
    "A.java":
      "class A { A(int i) {} A(String s) {} void f(int i) {} void f(String s) {}\n void g() { f(Ext.x());\n new A(Ext.x()); } }"
  },
  function* () {
    expect((yield* notesOf(Tools.findReferences, { symbol: "f(int)" })).join()).toContain("A.java:2 (call)")
    expect((yield* notesOf(Tools.findReferences, { symbol: "new A(int)" })).join()).toContain("A.java:3 (call)")
  }
)

withCode(
  "an unused override of an outside method is no dead code",
  { "A.java": "class A extends Ext { @Override void run() {} }" },
  function* () {
    expect((yield* notesOf(Tools.findReferences, { symbol: "run" })).join()).toContain(
      "overrides a method from outside"
    )
  }
)

const user = (field) => `@lombok.Data class User { String ${field}; }`
const lombok = {
  "User.java": user("name"),
  "Use.java": "class Use {\n void known(User u) { u.getName(); }\n void unknown() { Ext.user().getName(); } }"
}

withCode("an accessor's call on an unknown type is a doubt about a Lombok field", lombok, function* () {
  expect((yield* notesOf(Tools.findReferences, { symbol: "User.name" })).join()).toContain("Use.java:3 (read)")
})

afterEdit(
  "renaming a Lombok field shows the calls of its accessors",
  lombok,
  { "User.java": user("title") },
  (found) => {
    expect(found).toContain("  name: Use.known(User) Use.java:2 (read)")
  }
)

const retyped = { "Box.java": box(...MEMBERS).replace("put(String s)", "put(long s)") }

afterEdit("a change of parameters is one change, and shows the calls that no longer fit", project, retyped, (found) => {
  expect(found.slice(0, 4)).toEqual([
    "Changed functions (1):",
    "  modified Box.put(long) Box.java:5",
    expect.stringContaining("still spell"),
    "  put: Use.one() Use.java:3 (call)"
  ])
})

withHistory(
  "an overload's history is its own, and outlasts a change of its parameters",
  project,
  [retyped],
  function* () {
    const changes = yield* lines(
      'SELECT ?m ?l { [] code:message ?m ; code:changesFunction [ code:name "put" ; code:startLine ?l ] }'
    )
    expect(changes.map((line) => line.replace(/\s+/g, " "))).toEqual(["5 Edit 1", "5 Start", "6 Start"])
  }
)

withCode(
  "a getter that Lombok writes stands for its field",
  {
    "User.java": "@lombok.Data class User { String name; }",
    "Use.java": "class Use { void f(User u) { u.getName(); } }"
  },
  function* () {
    const [first, ...uses] = yield* linesOf(Tools.findReferences, { symbol: "User.getName()" })
    expect([first, ...uses]).toEqual([
      expect.stringContaining("Field User.name"),
      expect.stringMatching(/^Use\.java:1 read/)
    ])
  }
)

withCode("a chain says that it takes overloads together", project, function* () {
  expect((yield* notesOf(Tools.traceCalls, { symbol: "Use.one", to: "Box.put" })).join()).toContain("These 2 overloads")
})
