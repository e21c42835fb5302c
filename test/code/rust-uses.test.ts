import { describe } from "@effect/vitest"
import { check } from "./check.js"

/** A test of the uses in one file, whose lines are given apart. Each use is written `line kind target`. */
const uses = (name, lines, expected) =>
  check(name, `\n//- lib.rs\n${lines.join("\n")}`, {
    sites: expected.map((site) => `lib.rs:${site.replace(/\S+$/, "lib.rs:$&")}`)
  })

describe("members", () => {
  check(
    "named fields, tuple fields and variants are definitions",
    `
    //- lib.rs
    struct P {
        /// Across.
        pub x: u8,
    }
    struct T(pub u8, u8);
    enum E { A { a: u8 }, B }
  `,
    {
      "code:contains/code:contains": [
        "lib.rs > lib.rs:P:x",
        "lib.rs > lib.rs:T:0",
        "lib.rs > lib.rs:T:1",
        "lib.rs > lib.rs:E:A",
        "lib.rs > lib.rs:E:B",
        "lib.rs:E > lib.rs:E:A:a"
      ],
      "code:docstring": ["lib.rs:P:x > Across."]
    }
  )

  check(
    "a trait is implemented for each type as it is written",
    "\n//- lib.rs\ntrait T {} impl<X: T> T for Box<X> {} impl T for &u8 {}",
    {
      "code:implementedFor": ["lib.rs:T > Box<X>", "lib.rs:T > &u8"]
    }
  )

  check("a field is the user of its type", "\n//- lib.rs\nstruct A; struct B { a: A }", {
    "code:references": ["lib.rs:B:a > lib.rs:A"]
  })
})

describe("types are used", () => {
  const A = "struct A; trait T { type Out; }"

  uses("in signatures", [A, "fn f(a: &[A])", "-> Option<Box<dyn T>> {}"], ["2 type A", "3 type T"])
  uses("in bounds", [A, "fn f<X: T>()", "where Vec<X>: Into<A> {}"], ["2 type T", "3 type A"])
  uses("in impl headers", [A, "impl T", "for A {}", "impl !Send for A {}"], ["2 type T", "3 type A", "4 type A"])
  uses("in casts and turbofish", [A, "fn f() { 0 as *const A;", "size_of::<A>; }"], ["2 type A", "3 type A"])
  uses(
    "as associated types",
    [A, "fn f<X>(x: impl T<Out = u8>,", "y: <X as T>::Out) {}"],
    ["2 type T", "2 type T:Out", "3 type T", "3 type T:Out"]
  )
  uses(
    "as qualifiers",
    ["struct A; impl A { const N: u8 = 1; }", "fn f() { A::N; }"],
    ["1 type A", "2 type A", "2 read A:N"]
  )
  uses("indirectly through Self", ["struct A; impl A {", "fn f() { Self } }"], ["1 type A", "2 indirect construct A"])
  uses("not where a type parameter hides them", [A, "fn f<A>(a: A) {}"], [])
})

describe("fields", () => {
  const S = "struct S { a: u8, b: u8 } fn f(s: Box<S>, a: u8) {"

  uses("are read through a pointer", [S, "s.a; }"], ["1 type S", "2 read S:a"])
  uses("are written by assignments", [S, "s.a = 1;", "s.b += 1; }"], ["1 type S", "2 write S:a", "3 write S:b"])
  uses("are written by a literal", [S, "S {", "a,", "..*s }; }"], ["1 type S", "2 construct S", "3 write S:a"])
  uses(
    "are read by a pattern",
    [S, "let S { a,", "b: _ } = *s; }"],
    ["1 type S", "2 type S", "2 read S:a", "3 read S:b"]
  )
  uses("are read by position", ["struct P(u8, u8);", "fn f() { P(1, 2)", ".1 }"], ["2 construct P", "3 read P:1"])
  uses("are not guessed from a name", [S, "other().a; }"], ["1 type S"])
})

describe("variants", () => {
  const E = "enum E { A, B(u8), C { c: u8 } } use E::*; fn f() {"

  uses(
    "are constructed",
    [E, "A;", "B(1);", "C { c: 1 }; }"],
    ["2 construct E:A", "3 construct E:B", "4 construct E:C", "4 write E:C:c"]
  )
  uses(
    "are matched in every alternative",
    [E, "match g() { E::A", "| B(..) => 1 } }"],
    ["2 type E", "2 read E:A", "3 read E:B"]
  )
  uses("are matched by matches!", [E, "matches!(g(), C { c } if c > 1) }"], ["2 type E:C", "2 read E:C:c"])
})

describe("values", () => {
  uses("a function that is passed is read", ["fn g() {}", "fn f() { run(g) }"], ["2 read g"])
  uses("a variable hides a function", ["fn g() {}", "fn f(g: u8) { run(g) }"], [])
  uses(
    "a constant is read in a length and a pattern",
    ["const N: u8 = 1;", "fn f(a: [u8; N]) {", "if let 0..=N = 1 {} }"],
    ["2 read N", "3 read N"]
  )
  uses("a static is written", ["static mut N: u8 = 1;", "fn f() { N = 2 }"], ["2 write N"])
  uses("a macro's arguments are read", ["const N: u8 = 1;", "fn f() { assert_eq!(1,", "N) }"], ["3 read N"])
  uses(
    "a format string captures constants",
    ["const N: u8 = 1; const W: u8 = 1;", 'fn f() { println!("{N:?}', '{:W$}", 1);', 'println!("{{N}} {W}", W = 1) }'],
    ["2 read N", "3 read W"]
  )
  uses(
    "serde's attributes name functions",
    ["fn zero() {}", 'struct S { #[serde(default = "zero")] a: u8 }'],
    ["2 read zero"]
  )
  uses(
    "a call is on the line of its name",
    ["struct A; impl A { fn m(&self) {} } fn f() { A", ".m() }"],
    ["1 type A", "1 construct A", "2 call A:m"]
  )
})

describe("a dependency's macro", () => {
  uses("defines items inside another such macro", ["outer! { inner! { fn g() {} } }", "fn f() { g() }"], ["2 call g"])
  uses(
    "defines items in the function that invokes it",
    ["fn f() { thread_local! { static N: u8 = 1 }", "N.get() }"],
    ["2 read f:N"]
  )
  uses(
    "is read as an expression where an item could be",
    ["fn g() {}", "fuzz_target!(|data| { if data { g() } });"],
    ["2 call g"]
  )
  uses("uses the paths in a syntax of its own", ["fn g() {}", "proptest! { fn t(a in g()) {} }"], ["2 read g"])
  uses(
    "uses the patterns of its branches",
    ["enum E { A } fn f() { select! {", "E::A = next() => {} } }"],
    ["2 type E", "2 type E:A"]
  )
})

describe("impls that syntax runs", () => {
  check(
    "an operator references its method",
    "\n//- lib.rs\nstruct A; impl std::ops::Add for A { fn add(self, o: u8) {} } fn f() { A + A; }",
    {
      "code:references": ["lib.rs > lib.rs:A", "lib.rs:f > lib.rs:A", "lib.rs:f > lib.rs:A:add(Add)"],
      "code:calls": []
    }
  )

  uses(
    "into references the from that fits",
    [
      "struct A; impl From<char> for A { fn from() {} } impl From<bool> for A { fn from() {} } fn f() -> A {",
      "true.into() }"
    ],
    ["1 type A", "2 operator A:from(From%3Cbool%3E)"]
  )
})

check("an import resolves to a variant", "\n//- lib.rs\nenum E { A } use E::A;", {
  "code:resolvesTo": ["lib.rs:E%3A%3AA > lib.rs:E:A"]
})

describe("derives", () => {
  const reads = (name, derive, value) =>
    check(name, `\n//- lib.rs\n#[derive(Debug, ${derive})] struct A { x: u8 }\nfn f() { let a = ${value}; a.x; }`, {
      "code:references": ["lib.rs:f > lib.rs:A", "lib.rs:f > lib.rs:A:x"]
    })

  reads("clap's parse gives the type", "clap::Parser", "A::parse()")
  reads("clap's try_parse_from gives a Result", "Parser", "A::try_parse_from([1]).unwrap()")
  reads("structopt's from_args gives the type", "StructOpt", "A::from_args()")
  reads("argh's from_args gives a Result", "FromArgs", "A::from_args(1, 2)?")
  reads("argh's from_env gives its type argument", "FromArgs", "argh::from_env::<A>()")
  reads("a format's from_str gives a Result of its type argument", "Deserialize", "toml::from_str::<A>(1)?")
  reads("strum's iter gives the type's values", "EnumIter", "A::iter().next().unwrap()")
  reads("strum's from_str gives a Result", "EnumString", "A::from_str(1)?")

  check(
    "without the derive, nothing is assumed",
    "\n//- lib.rs\n#[derive(Debug)] struct A { x: u8 }\nfn f() { A::parse().x; }",
    { "?x": ["lib.rs:2"] }
  )
})
