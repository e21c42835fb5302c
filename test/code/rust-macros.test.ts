import { describe, expect, it } from "@effect/vitest"
import * as Effect from "effect/Effect"
import { Expansion } from "../../layers/languages/rust/macros/Expansion.js"
import { applyRules, rulesOf } from "../../layers/languages/rust/macros/rules.js"
import { groupAt } from "../../layers/languages/rust/macros/tokens.js"
import { app } from "../support/app.js"
import { folderWith, writeFiles } from "../support/files.js"
import { Tools } from "../support/tools.js"
import { check, pairs } from "./check.js"

const expand = (rules, input) => {
  const [origin, budget] = [{ start: 0, end: 0 }, { tokens: 1000 }]
  const applied = applyRules(rulesOf(groupAt(`{${rules}}`, 0)), groupAt(`(${input})`, 0).children, origin, budget)
  return applied && Expansion.of(applied.tokens, undefined, origin, budget).text.replace(/\s/g, "")
}

describe("rules", () => {
  it.each([
    ["expr", "f::<A, B>(1).x as u8 + -2"],
    ["expr", "|a, b| if a < b { 1 } else { 2 }"],
    ["expr", "S { a: ',' }.m()?..=<A as B<C, D>>::N"],
    ["ty", "&'a mut HashMap<A, Vec<(B, C)>>"],
    ["ty", "Box<dyn Fn(A, B) -> C + Send>"],
    ["ty", 'unsafe extern "C" fn(*const u8) -> !'],
    ["pat", "A(b) | C { .. }"],
    ["path", "::a::B<C, D>"],
    ["item", "#[a] pub(crate) fn f<A, B>() where A: C, B: D {}"],
    ["item", "const A: S = S { a: 1 };"],
    ["stmt", "let a: M<A, B> = 1"],
    ["meta", 'doc = r#"a", b"#'],
    ["literal", "-1.5e-3"],
    ["tt", ">>="],
    ["vis", "pub(in a::b)"]
  ])("take a whole %s: %s", (kind, text) => {
    expect(expand(`($x:${kind}, $y:ident) => { $y }`, `${text}, after`)).toBe("after")
  })

  it("are tried in order", () => {
    expect(expand("($e:expr) => { one }; ($n:ident : $t:ty) => { two }", "a: u8")).toBe("two")
  })

  it("write nothing where none matches", () => {
    expect(expand("($n:ident) => { $n }", "1")).toBeUndefined()
  })

  it("repeat inside repetitions", () => {
    expect(expand("($($k:ident: $($v:literal)*),* $(,)?) => { $($($k($v))&&*);* }", "a: 1 2, b: 3,")).toBe(
      "a(1)&&a(2);b(3)"
    )
  })

  it("keep an expression together", () => {
    expect(expand("($e:expr) => { $e.m() }", "a + b")).toBe("(a+b).m()")
  })
})

const file = (source) => `\n//- lib.rs\n${source}`

describe("a macro of the same file", () => {
  check("defines functions", file("macro_rules! m { () => { fn g() {} } } m!(); fn f() { g() }"), {
    "code:calls": ["lib.rs:f > lib.rs:g"],
    "code:references": ["lib.rs:g > lib.rs:m"]
  })

  check(
    "puts what it defines on the line that names it, with its docs",
    file(
      "macro_rules! m { ($($(#[$a:meta])* $n:ident)*) => { $($(#[$a])* fn $n() {})* } }\nm! {\n/// First.\none\ntwo\n}"
    ),
    { "code:hasFunction/code:startLine": ["lib.rs > 4", "lib.rs > 5"], "code:docstring": ["lib.rs:one > First."] }
  )

  check(
    "writes impls",
    file(
      "trait T { fn m(&self); } struct A; macro_rules! m { ($t:ty) => { impl T for $t { fn m(&self) {} } } } m!(A); fn f() { A.m() }"
    ),
    { "code:calls": ["lib.rs:f > lib.rs:A:m(T)"] }
  )

  check(
    "invokes itself",
    file(
      "macro_rules! m { () => {}; ($a:ident $($r:tt)*) => { $a(); m!($($r)*); } } fn a() {} fn b() {} fn f() { m!(a b); }"
    ),
    { "code:calls": ["lib.rs:f > lib.rs:a", "lib.rs:f > lib.rs:b"] }
  )

  check(
    "defines a macro",
    file(
      "macro_rules! outer { ($n:ident) => { macro_rules! $n { () => { g() } } } } outer!(inner); fn g() {} fn f() { inner!() }"
    ),
    { "code:calls": ["lib.rs:f > lib.rs:g"] }
  )

  check(
    "keeps its variables apart from the caller's",
    file(
      "struct A; struct B; impl A { fn m(&self) {} } impl B { fn m(&self) {} } macro_rules! m { ($e:expr) => {{ let x = B; $e }} } fn f(x: A) { m!(x.m()) }"
    ),
    { "code:calls": ["lib.rs:f > lib.rs:A:m"] }
  )

  check(
    "declares a variable that it is given",
    file(
      "struct A; impl A { fn m(&self) {} } macro_rules! m { ($x:ident) => { let $x = A; } } fn f() { m!(a); a.m() }"
    ),
    { "code:calls": ["lib.rs:f > lib.rs:A:m"] }
  )

  check(
    "leaves the calls in arguments that it drops",
    file("macro_rules! m { ($e:expr) => {} } fn g() {} fn f() { m!(g()); }"),
    {
      "code:calls": ["lib.rs:f > lib.rs:g"]
    }
  )

  check(
    "uses what its body names, though nothing invokes it",
    file("fn g() {}\nmacro_rules! m { () => { $crate::g() } }"),
    {
      sites: ["lib.rs:2 read lib.rs:g"]
    }
  )

  const CUT = ["lib.rs > line 2: a macro expands past the limit, so some of what it writes is missing"]

  check("is cut off, and reported, if it never ends", file("macro_rules! m { () => { m!(); m!(); } }\nm!();"), {
    "code:parseError": CUT
  })

  check(
    "is cut off, and reported, if it keeps doubling",
    file("macro_rules! m { ($($t:tt)*) => { m!($($t)* $($t)*); } }\nm!(a);"),
    {
      "code:parseError": CUT
    }
  )
})

describe("a macro of another file", () => {
  const DEFINITION = "macro_rules! m { () => { $crate::g() } }"

  check(
    "is in scope after #[macro_use], and its uses are on its own lines",
    `
    //- lib.rs
    #[macro_use] mod macros; mod user; fn g() {}
    //- macros.rs
    ${DEFINITION}
    //- user.rs
    fn f() { m!() }
  `,
    {
      "code:calls": ["user.rs:f > lib.rs:g"],
      sites: ["macros.rs:1 read lib.rs:g", "user.rs:1 call macros.rs:m", "user.rs:1 indirect call lib.rs:g"]
    }
  )

  it.scopedLive("changes what its invokers define when it is edited", () =>
    Effect.gen(function* () {
      const defining = (name) => ({ "macros.rs": `macro_rules! m { () => { fn ${name}() {} } }` })
      const path = yield* folderWith({ "lib.rs": "#[macro_use] mod macros; m!();", ...defining("before") })
      yield* Tools.loadCode.call({ path })
      writeFiles(path, defining("after"))
      expect(yield* pairs("code:hasFunction")).toEqual(["lib.rs > lib.rs:after"])
    }).pipe(Effect.provide(app({ follow: "check" })))
  )

  check(
    "is not in scope by its name alone",
    `
    //- lib.rs
    mod macros; mod user; fn g() {}
    //- macros.rs
    ${DEFINITION}
    //- user.rs
    fn f() { m!() }
  `,
    { "code:calls": [] }
  )

  check(
    "is found past comments and strings that look like items",
    `
    //- lib.rs
    const Q: char = '"'; const S: &str = "macro_rules! m {"; /* mod old; */ // for all to use
    #[macro_use] mod macros; fn g() {} fn f() { m!() }
    //- macros.rs
    ${DEFINITION}
  `,
    { "code:calls": ["lib.rs:f > lib.rs:g"] }
  )

  check(
    "is imported by its path",
    `
    //- lib.rs
    mod macros; mod user; fn g() {}
    //- macros.rs
    ${DEFINITION} pub(crate) use m;
    //- user.rs
    use crate::macros::m as renamed; fn f() { renamed!() }
  `,
    { "code:calls": ["user.rs:f > lib.rs:g"] }
  )

  check(
    "keeps its own crate, and is not taken for a dependency's",
    `
    //- core/Cargo.toml
    package = { name = "my-core" }
    //- core/src/lib.rs
    pub fn g() {}
    #[macro_export] ${DEFINITION}
    #[macro_export] macro_rules! outer { () => { $crate::m!() } }
    //- app/Cargo.toml
    package = { name = "app" }
    dependencies = { my-core = { path = "../core" }, other = "1" }
    //- app/src/main.rs
    fn g() {} fn one() { my_core::outer!() } fn two() { other::outer!() }
  `,
    { "code:calls": ["app/src/main.rs:one > core/src/lib.rs:g"] }
  )
})
