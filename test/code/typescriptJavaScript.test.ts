import { describe } from "@effect/vitest"
import { check } from "./check.js"

describe("JSDoc", () => {
  check(
    "a comment that declares a type does not describe the next class",
    { "a.js": "let a\n/** Types.\n@import { B } from './b.js' */\nclass A {}\n/** Mine. */\nclass C {}" },
    { "code:docstring": ["a.js:C > Mine."] }
  )

  check(
    "parameters, results, variables and casts",
    `
    //- a.js
    class G { g() {} }
    /** @param {number} n
     * @param {?G} [x] */
    function parameter(n, x) { x.g() }
    /** @returns {Promise<Array.<G>>} */
    function make() {}
    async function result() { (await make())[0].g() }
    function variable() { /** @type {G} */ const x = unknown; x.g() }
    function cast(x) { /** @type {G} */ (x).g() }
    /** @this {G} */
    function receiver() { this.g() }
  `,
    {
      "code:calls": [
        "a.js:parameter > a.js:G:g",
        "a.js:result > a.js:make",
        "a.js:result > a.js:G:g",
        "a.js:variable > a.js:G:g",
        "a.js:cast > a.js:G:g",
        "a.js:receiver > a.js:G:g"
      ]
    }
  )

  check(
    "types from other files",
    `
    //- g.js
    module.exports = class G { g() {} }
    //- h.js
    export class H { h() {} }
    //- a.js
    /** @typedef {import("./g")} G */
    /** @import { H } from "./h.js" */
    /** @param {G} x */
    function typedef(x) { x.g() }
    /** @param {H} x */
    function tag(x) { x.h() }
    /** @param {import("./h").H[]} x */
    function inline(x) { x[0].h() }
  `,
    {
      "code:calls": ["a.js:typedef > g.js:G:g", "a.js:tag > h.js:H:h", "a.js:inline > h.js:H:h"],
      "code:hasImport/code:isTypeOnly": ["a.js > true", "a.js > true"]
    }
  )

  check(
    "a typedef and its properties are definitions, which a comment's function uses",
    `
    //- a.js
    /**
     * @typedef {object} Options
     * @property {number} depth
     */
    /** @param {Options} options */
    function f(options) { return options.depth }
  `,
    {
      "code:references": ["a.js:f > a.js:Options", "a.js:f > a.js:Options:depth"],
      "code:startLine": ["a.js > 1", "a.js:Options > 2", "a.js:Options:depth > 3", "a.js:f > 6"]
    }
  )

  check(
    "templates, callbacks and nested parameters",
    `
    //- a.js
    class G { g() {} }
    /** @template T
     * @param {T} x
     * @returns {T} */
    function same(x) {}
    function generic() { same(new G()).g() }
    /** @callback Visit
     * @param {G} node */
    /** @type {Visit} */
    const callback = (node) => node.g()
    /** @type {function(G): void} */
    const closure = (node) => node.g()
    /** @param {object} options
     * @param {G} options.node */
    function nested({ node }) { node.g() }
  `,
    {
      "code:calls": [
        "a.js:generic > a.js:same",
        "a.js:generic > a.js:G:g",
        "a.js:callback > a.js:G:g",
        "a.js:closure > a.js:G:g",
        "a.js:nested > a.js:G:g"
      ]
    }
  )

  check(
    "a base's type arguments, and a field's type",
    `
    //- a.js
    class G { g() {} }
    /** @template T */
    class Box { constructor() { /** @type {T} */ this.item = null } }
    /** @extends {Box<G>} */
    class Full extends Box { f() { this.item.g() } }
  `,
    { "code:calls": ["a.js:Full:f > a.js:G:g"] }
  )

  check(
    "comments give no types in TypeScript",
    `
    //- a.ts
    class G { g() {} }
    /** @param {G} x */
    function f(x) { x.g() }
  `,
    { "code:calls": [] }
  )
})

describe("objects and prototypes", () => {
  check(
    "an object that is made by Object.create",
    `
    //- a.js
    const base = { b() {} }
    const res = Object.create(base)
    res.f = function () { this.g(); this.b() }
    res.g = function () {}
  `,
    { "code:calls": ["a.js:res:f > a.js:res:g", "a.js:res:f > a.js:base:b"] }
  )

  check(
    "one function under two names",
    `
    //- a.js
    function g() {}
    const o = {}
    o.a = o.b = function () { g() }
    function f() { o.a() }
  `,
    { "code:calls": ["a.js:o:a > a.js:g", "a.js:o:b > a.js:g", "a.js:f > a.js:o:a"] }
  )

  check(
    "inheritance between constructor functions",
    `
    //- a.js
    function A() {}
    A.prototype = { a() { this.b() }, b() {} }
    function B() { this.a() }
    util.inherits(B, A)
    function C() {}
    C.prototype = Object.create(A.prototype)
    Object.assign(C.prototype, { c() { this.b() } })
  `,
    { "code:calls": ["a.js:A:a > a.js:A:b", "a.js:B > a.js:A:a", "a.js:C:c > a.js:A:b"] }
  )

  check(
    "members that come before their hoisted function",
    `
    //- a.js
    A.prototype.f = function () { this.g() }
    function A() {}
    A.prototype.g = function () {}
  `,
    { "code:calls": ["a.js:A:f > a.js:A:g"] }
  )

  check(
    "a variable that is assigned later",
    `
    //- a.js
    class G { g() {} }
    let x
    function setUp() { x = new G() }
    function f() { x.g() }
  `,
    { "code:calls": ["a.js:f > a.js:G:g"] }
  )
})

describe("modules", () => {
  check(
    "an exported value is a constant",
    `
    //- a.js
    exports.LIMIT = 5
    const SIZE = 1
    exports.SIZE = SIZE
    //- b.js
    const a = require("./a")
    const f = () => a.LIMIT + a.SIZE
  `,
    { "code:references": ["a.js > a.js:SIZE", "b.js:f > a.js:LIMIT", "b.js:f > a.js:SIZE"] }
  )

  check(
    "a constant in the object that is exported",
    `
    //- a.js
    const SIZE = 1
    module.exports = { SIZE }
    //- b.js
    const { SIZE } = require("./a")
    const f = () => SIZE, g = () => require("./a").SIZE
  `,
    { "code:references": ["a.js > a.js:SIZE", "b.js:f > a.js:SIZE", "b.js:g > a.js:SIZE"] }
  )

  check(
    "a function that is exported whole, with properties",
    `
    //- b.js
    function g() {}
    module.exports = () => {}
    module.exports.g = g
    //- a.js
    const b = require("./b")
    function f() { b(); b.g() }
  `,
    { "code:calls": ["a.js:f > b.js:default", "a.js:f > b.js:g"] }
  )

  check(
    "a module calls its own exports",
    `
    //- a.js
    exports.g = function () {}
    exports.f = function () { exports.g() }
    exports.h = function () { this.g(); module.exports.f() }
  `,
    { "code:calls": ["a.js:f > a.js:g", "a.js:h > a.js:g", "a.js:h > a.js:f"] }
  )

  check(
    "what a compiler makes of imports and exports",
    `
    //- b.js
    exports.g = exports.default = void 0
    function g() {}
    exports.g = g
    exports.default = function main() {}
    //- index.js
    __exportStar(require("./b"), exports)
    var b = require("./b")
    Object.defineProperty(exports, "h", { get: () => b.g })
    //- a.js
    const all = require("./index"), b = __importDefault(require("./b"))
    function f() { (0, all.g)(); b.default() }
    function k() { all.h() }
  `,
    { "code:calls": ["a.js:f > b.js:g", "a.js:f > b.js:default", "a.js:k > b.js:g"] }
  )

  check(
    "dynamic imports",
    `
    //- b.js
    export function g() {}
    export default function d() {}
    //- a.js
    const chained = () => import("./b").then(({ g }) => g())
    const inline = async () => (await import(\`./b\`)).default()
    async function several() { const [, b] = await Promise.all([other(), import("./b")]); b.g() }
    async function whole() { const b = await import("./b"); b.g() }
    async function renamed() { const { default: run } = await import("./b"); run() }
  `,
    {
      "code:calls": [
        "a.js:chained > b.js:g",
        "a.js:inline > b.js:d",
        "a.js:several > b.js:g",
        "a.js:whole > b.js:g",
        "a.js:renamed > b.js:d"
      ]
    }
  )
})

describe("wrappers and React", () => {
  check(
    "a function that a wrapper hands back takes its variable's name",
    `
    //- row.jsx
    import React from "react"
    function Row() {}
    export default React.memo(Row)
    //- a.jsx
    import { memo, forwardRef, lazy } from "react"
    import Row from "./row"
    function g() {}
    const Card = memo(forwardRef(() => g()))
    const Late = lazy(() => import("./row"))
    const Page = () => <Card><Row /></Card>
    const Other = () => <Late />
  `,
    {
      "code:calls": [
        "a.jsx:Card > a.jsx:g",
        "a.jsx:Page > a.jsx:Card",
        "a.jsx:Page > row.jsx:Row",
        "a.jsx:Other > row.jsx:Row"
      ]
    }
  )

  check(
    "a wrapper is known by its name, an annotation, its own code or a call of its result",
    `
    //- a.ts
    const own = (f) => (...all) => f(...all)
    export const named = withAuth(() => {})
    export const typed: () => void = unknown(() => {})
    export const local = own(() => {})
    const called = unknown(() => {})
    called()
    export const result: Total = withLock(() => {})
    export const total = items.reduce(() => {})
    function f() { const stop = watch(() => {}); stop() }
  `,
    {
      "code:hasFunction": [
        "a.ts > a.ts:own",
        "a.ts > a.ts:named",
        "a.ts > a.ts:typed",
        "a.ts > a.ts:local",
        "a.ts > a.ts:called",
        "a.ts > a.ts:f"
      ]
    }
  )

  check(
    "nothing is assumed of what an unknown wrapper's function returns",
    `
    //- a.js
    class M { g() {} }
    const make = withRetry(() => new M())
    function f() { make().g() }
  `,
    { "code:calls": ["a.js:f > a.js:make"] }
  )

  check(
    "contexts, state, references and callbacks",
    `
    //- a.tsx
    import { createContext, useCallback, useContext, useMemo, useRef, useState } from "react"
    class M { g() {} }
    const C = createContext<M>(null!)
    function context() { useContext(C).g() }
    function state() { const [m] = useState<M | null>(null); m?.g() }
    function ref() { useRef(new M()).current.g() }
    function useRun() { const run = useCallback((m: M) => m.g(), []); return useMemo(() => ({ run }), []) }
    function user() { const { run } = useRun(); run() }
  `,
    {
      "code:calls": [
        "a.tsx:context > a.tsx:M:g",
        "a.tsx:state > a.tsx:M:g",
        "a.tsx:ref > a.tsx:M:g",
        "a.tsx:useRun:run > a.tsx:M:g",
        "a.tsx:user > a.tsx:useRun",
        "a.tsx:user > a.tsx:useRun:run"
      ]
    }
  )

  check(
    "properties are typed by FC, forwardRef and Component",
    `
    //- a.tsx
    import * as React from "react"
    class M { g() {} }
    type P = { m: M }
    const A: React.FC<P> = ({ m }) => m.g()
    const B = React.forwardRef<HTMLElement, P>((props) => props.m.g())
    class C extends React.Component<P> { render() { this.props.m.g() } }
  `,
    { "code:calls": ["a.tsx:A > a.tsx:M:g", "a.tsx:B > a.tsx:M:g", "a.tsx:C:render > a.tsx:M:g"] }
  )

  check(
    "an import that the prelude describes still leads to its package",
    `
    //- package.json
    { "dependencies": { "react": "19" } }
    //- a.js
    import { memo } from "react"
  `,
    { "code:hasImport/code:resolvesTo": ["a.js > typescript:react"] }
  )
})

describe("exported values", () => {
  const exported = (name, source) =>
    check(
      name,
      {
        "c.js": source,
        "a.js": "const { K } = require('./c')\nconst c = require('./c')\nfunction f() { K }\nfunction g() { c.K }"
      },
      {
        "code:references": ["a.js:f > c.js:K", "a.js:g > c.js:K"],
        "code:references/a": ["a.js:f > Constant", "a.js:g > Constant"]
      }
    )

  exported("a key of module.exports is a Constant", "module.exports = { K: Symbol('k') }")
  exported("also if the object is frozen", "module.exports = Object.freeze({ K: 1 })")
  exported("or assigned twice", "module.exports = exports = { K: 1 }")
  exported("or merged into the exports", "Object.assign(module.exports, { K: 1 })")
  exported("or read from the environment", "module.exports = { K: process.env.K }")
  exported("as is a member of module.exports", "module.exports.K = 1")

  check(
    "a key that passes a definition on, and a nested key, are none",
    { "c.js": "const A = 1\nmodule.exports = { A, B: A, C: require('d'), D: { E: 1 } }" },
    { "code:contains": ["c.js > c.js:A", "c.js > c.js:D"] }
  )

  check(
    "an exported key keeps the type of its value, and names a class",
    {
      "c.js": "class S { m() {} }\nmodule.exports = { s: new S(), T: class { n() {} } }",
      "a.js": "const { s, T } = require('./c')\nfunction f() { s.m(); new T().n() }"
    },
    { "code:calls": ["a.js:f > c.js:S:m", "a.js:f > c.js:T:n"] }
  )
})
