import { describe } from "@effect/vitest"
import { check } from "./check.js"

describe("definitions", () => {
  check(
    "fields of classes, interfaces and named object types",
    `
    //- a.ts
    class A { static n = 1; #own: string; constructor(readonly given: number, plain: number) {} }
    interface I { options: { depth: number } }
    type T = { x: 1 } | { y: 2 }
    function f(inline: { z: 3 }) { return { w: 4 } }
  `,
    {
      "code:contains": [
        "a.ts > a.ts:A",
        "a.ts:A > a.ts:A:n(static)",
        "a.ts:A > a.ts:A:%23own",
        "a.ts:A > a.ts:A:constructor",
        "a.ts:A > a.ts:A:given",
        "a.ts > a.ts:I",
        "a.ts:I > a.ts:I:options",
        "a.ts:I:options > a.ts:I:options:depth",
        "a.ts > a.ts:T",
        "a.ts:T > a.ts:T:x",
        "a.ts:T > a.ts:T:y",
        "a.ts > a.ts:f"
      ]
    }
  )

  check(
    "in JavaScript the constructor's assignment declares a field, and others write it",
    `
    //- a.js
    class A {
      reset() { this.count = 0 }
      constructor() { this.count = 1; this.reset = this.reset.bind(this) }
    }
  `,
    {
      "code:hasField": ["a.js:A > count"],
      "code:writes": ["a.js:A:reset > a.js:A:count", "a.js:A:constructor > a.js:A:reset"]
    }
  )

  check(
    "a field that a base declares too",
    `
    //- a.ts
    interface I { size: number }
    class A implements I { size = 1 }
  `,
    { "code:redeclares": ["a.ts:A:size > a.ts:I:size"] }
  )

  check(
    "tests are named by their titles, and told apart by their suites",
    `
    //- a.test.ts
    function add() {}
    describe("math", () => {
      beforeEach(() => add())
      it("adds", () => add())
      it.only.each([1])("n", () => add())
    })
    test(\`top\`, wrap(() => add()))
    it.effect("runs", () => add())
    test.describe("suite", () => {})
    pattern.test("text", () => {})
  `,
    {
      "code:isTest": [
        "a.test.ts > true",
        "a.test.ts:adds(math) > true",
        "a.test.ts:n(math) > true",
        "a.test.ts:top > true",
        "a.test.ts:runs > true"
      ],
      "code:calls": [
        "a.test.ts > a.test.ts:add",
        "a.test.ts:adds(math) > a.test.ts:add",
        "a.test.ts:n(math) > a.test.ts:add",
        "a.test.ts:top > a.test.ts:add",
        "a.test.ts:runs > a.test.ts:add"
      ]
    }
  )

  check(
    "imports that are gone at run time",
    `
    //- a.ts
    import type { A } from "./a1"
    import { type B, C } from "./a2"
    export type { D } from "./a3"
    export type * from "./a4"
  `,
    {
      "code:isTypeOnly": [
        "a.ts:.%2Fa1(A) > true",
        "a.ts:.%2Fa2(B) > true",
        "a.ts:.%2Fa3(D) > true",
        "a.ts:.%2Fa4(%2A) > true"
      ]
    }
  )
})

describe("uses", () => {
  check(
    "types in every position",
    `
    //- a.ts
    interface T {}
    type Keys = keyof T
    type Mapped = { [K in keyof T]: 1 }
    type Chosen<X> = X extends T ? 1 : 2
    type Text = \`a\${T}\`
    function guard(a, b): b is T {}
    const cast = (() => {}) as unknown as T
    new Map<string, T>()
    interface U<X extends T> {}
    interface V extends T {}
    class W implements T {}
  `,
    {
      sites: [
        "a.ts:2 type a.ts:T",
        "a.ts:3 type a.ts:T",
        "a.ts:4 type a.ts:T",
        "a.ts:5 type a.ts:T",
        "a.ts:6 type a.ts:T",
        "a.ts:7 type a.ts:T",
        "a.ts:8 type a.ts:T",
        "a.ts:9 type a.ts:T",
        "a.ts:10 type a.ts:T",
        "a.ts:11 type a.ts:T"
      ]
    }
  )

  check(
    "a type and a value of one name",
    `
    //- a.ts
    interface A {}
    const A = class {}
    let x: A
    class B extends A {}
    type C = typeof A
  `,
    { "code:references/a": ["a.ts:x > Trait", "a.ts:B > Class", "a.ts:C > Class"] }
  )

  check(
    "a namespace before a type is not its namesake",
    `
    //- a.ts
    interface A { B: 1 }
    declare namespace A { type B = 2 }
    let x: A.B
  `,
    { "code:references/a": ["a.ts:x > Module", "a.ts:x > TypeAlias"] }
  )

  check(
    "a type parameter and a local hide a definition",
    `
    //- a.ts
    class T {}
    const limit = 1
    function f<T>(limit: T) { return limit }
  `,
    { sites: [] }
  )

  check(
    "reads, writes and updates of a field",
    `
    //- a.ts
    interface P { x: number }
    const f = (p: P) => {
      p["x"]
      p.x = 1
      p.x++
      return \`\${p?.x}\`
    }
    type X = P["x"]
  `,
    {
      sites: [
        "a.ts:2 type a.ts:P",
        "a.ts:3 read a.ts:P:x",
        "a.ts:4 write a.ts:P:x",
        "a.ts:5 read a.ts:P:x",
        "a.ts:5 write a.ts:P:x",
        "a.ts:6 read a.ts:P:x",
        "a.ts:8 type a.ts:P",
        "a.ts:8 type a.ts:P:x"
      ]
    }
  )

  check(
    "destructuring reads a field",
    `
    //- a.ts
    interface P { x: number; inner: { y: number } }
    function f({ x, inner: { y: renamed } }: P) {}
  `,
    { "code:references": ["a.ts:f > a.ts:P", "a.ts:f > a.ts:P:x", "a.ts:f > a.ts:P:inner", "a.ts:f > a.ts:P:inner:y"] }
  )

  check(
    "an object literal writes the fields of the type that its context asks for",
    `
    //- a.ts
    interface P { x: number }
    function take(all: P[]) {}
    const passed = (x) => take([{ x }])
    const returned = async (): Promise<P> => ({ x: 1 })
    const mapped = (): P[] => [1].map(() => ({ x: 1 }))
    const free = () => ({ x: 1 })
  `,
    { "code:writes": ["a.ts:passed > a.ts:P:x", "a.ts:returned > a.ts:P:x", "a.ts:mapped > a.ts:P:x"] }
  )

  check(
    "a tag chooses among the fields of a union",
    `
    //- a.ts
    enum Kind { A, B }
    interface A { kind: Kind.A; size: number }
    interface B { kind: Kind.B; size: number }
    function f(box: { shape: A | B }) { if (box.shape.kind === Kind.B) box.shape.size = 1 }
    const g = (): A | B => ({ kind: Kind.A, size: 1 })
  `,
    { "code:writes": ["a.ts:f > a.ts:B:size", "a.ts:g > a.ts:A:kind", "a.ts:g > a.ts:A:size"] }
  )

  check(
    "an assertion narrows what follows it",
    `
    //- a.ts
    class A { x = 1 }
    function assertIsA(a: unknown): asserts a is A {}
    function f(a: unknown) { assertIsA(a); a.x = 2 }
    function g(a: unknown) { assert(a instanceof A); a.x = 2 }
  `,
    { "code:writes": ["a.ts:f > a.ts:A:x", "a.ts:g > a.ts:A:x"] }
  )

  check(
    "an interface that adds to another module's uses it",
    `
    //- a.ts
    export interface A {}
    //- b.ts
    declare module "./a" { interface A { x: 1 } }
  `,
    { sites: ["b.ts:1 type a.ts:A"] }
  )

  check(
    "tags that the project's own JSX runtime declares",
    `
    //- jsx-runtime.ts
    export namespace JSX { export interface IntrinsicElements { box: { wide: boolean } } }
    //- a.tsx
    /** @jsxImportSource . */
    const f = () => <box wide />
  `,
    { "code:writes": ["a.tsx:f > jsx-runtime.ts:JSX:IntrinsicElements:box:wide"] }
  )

  check(
    "a key stands for the field of what its object spreads or satisfies",
    `
    //- a.ts
    interface O { h?: number }
    function spread(o: O) { const all = { h: 1, ...o }; all.h = 2 }
    const fixed = { h: 1 } satisfies O
    function satisfied() { fixed.h = 2 }
  `,
    { "code:writes": ["a.ts:spread > a.ts:O:h", "a.ts:fixed > a.ts:O:h", "a.ts:satisfied > a.ts:O:h"] }
  )

  check(
    "a field that is omitted and declared again",
    `
    //- a.ts
    interface A { x: number; y: number }
    type B = Omit<A, "x"> & { x: string }
    function f(b: B) { b.x = b.y = 1 }
  `,
    { "code:writes": ["a.ts:f > a.ts:B:x", "a.ts:f > a.ts:A:y"] }
  )

  check(
    "a read runs the getter, and a write the setter",
    `
    //- a.ts
    class A { get x() { return 1 } set x(value) {} }
    const a = new A()
    a.x
    a.x = 1
  `,
    {
      sites: [
        "a.ts:2 construct a.ts:A",
        "a.ts:3 read a.ts:a",
        "a.ts:3 read a.ts:A:x(get)",
        "a.ts:4 read a.ts:a",
        "a.ts:4 write a.ts:A:x(set)"
      ]
    }
  )

  check(
    "a function that is passed as a value",
    `
    //- a.ts
    function g() {}
    function f(items) { items.sort(g) }
  `,
    { "code:references": ["a.ts:f > a.ts:g"], "code:calls": [] }
  )

  check(
    "a function that is named where it is passed or stored",
    `
    //- a.js
    window.onload = function () {}
    function f() { return function inner() {} }
  `,
    { "code:references": ["a.js > a.js:onload", "a.js:f > a.js:f:inner"] }
  )

  check(
    "a call is on the line of its callee's name",
    `
    //- a.ts
    const api = { run() { return api } }
    api
      .run()
  `,
    { sites: ["a.ts:1 read a.ts:api", "a.ts:2 read a.ts:api", "a.ts:3 call a.ts:api:run"] }
  )

  check(
    "a component's attributes and closing tag",
    `
    //- a.tsx
    interface Props { title: string }
    function Card(props: Props) {}
    <Card
      title="a">
    </Card>
  `,
    {
      sites: [
        "a.tsx:2 type a.tsx:Props",
        "a.tsx:3 call a.tsx:Card",
        "a.tsx:4 write a.tsx:Props:title",
        "a.tsx:5 call a.tsx:Card"
      ]
    }
  )

  check(
    "decorators of fields and parameters",
    `
    //- a.ts
    function mark() {}
    class A {
      @mark x = 1
      constructor(@mark() private y) {}
    }
  `,
    { sites: ["a.ts:3 call a.ts:mark", "a.ts:4 call a.ts:mark"] }
  )

  check(
    "the types of an overload belong to its function",
    `
    //- a.ts
    interface T {}
    function f(a: T): void
    function f(a) {}
  `,
    { "code:references": ["a.ts:f > a.ts:T"] }
  )

  check(
    "globals",
    `
    //- script.d.ts
    interface A {}
    //- module.ts
    export {}
    interface Hidden {}
    declare global { interface B {} interface Window { app: 1 } }
    //- a.ts
    function f(a: A, b: B, c: Hidden) { window.app }
  `,
    { "code:references": ["a.ts:f > script.d.ts:A", "a.ts:f > module.ts:B", "a.ts:f > module.ts:Window:app"] }
  )
})

check(
  "a module's type may be the type argument of a call with no arguments",
  `
  //- a.ts
  export function f() {}
  //- b.ts
  const original = <T>(): T => null
  const g = () => original<typeof import("./a")>().f()`,
  { "code:parseError": [], "code:calls": ["b.ts:g > b.ts:original", "b.ts:g > a.ts:f"] }
)
