import { check } from "./check.js"

const inP = (...lines) => `package p\n${lines.join("\n")}\n`
const module = { "go.mod": "module ex.com/m\nrequire dep.io/x v1.0.0\n" }

/** Each function, named by its key, must be proven to call `T.M`, or with `reaches` false must not. */
const typed = (name, declarations, bodies, reaches = true) =>
  check(
    name,
    {
      ...module,
      "t.go": inP("type T struct{ next *T }; func (T) M() {}"),
      "a.go": inP(declarations, ...Object.entries(bodies).map(([key, body]) => `func ${key}${body}`))
    },
    {
      'code:calls ?o . ?o code:name "M" . ?s code:calls': reaches
        ? Object.keys(bodies).map((key) => `a.go:${key.replace(/\[.*/, "")} > t.go:T:M`)
        : []
    }
  )

typed("types flow through variables, results and assertions", "func two() (int, *T); var _, v = two(); type A = T", {
  result: "() { _, t := two(); t.next.M() }",
  global: "() { v.M() }",
  alias: "(a A) { (*a.next).M() }",
  named: "() (t T) { defer t.M(); return }",
  asserted: "(x any) { if t, ok := x.(T); ok { t.M() } }",
  switched: "(x any) { switch t := x.(type) { case int: case *T: t.M() } }",
  converted: "(x any) { (*T)(nil).M() }",
  expression: "() { (*T).M(nil) }",
  made: "() { new(T).M() }",
  reassigned: "(t *T) { t, err := unknown(); t.M() }"
})

typed(
  "types flow through containers",
  "type Ts []T; const K = 1; var fs []func(int) T; type Seq func(func(int, T) bool)",
  {
    ranged: "(ts Ts) { for _, t := range ts[1:] { t.M() } }",
    keys: "(m map[T]int) { for t := range m { t.M() } }",
    received: "(c <-chan T) { select { case t, ok := <-c: t.M() } }",
    appended: "() { append(make([]T, 0), T{})[0].M() }",
    rest: "(ts ...T) { ts[0].M() }",
    table: "() { for _, c := range []struct{ t T }{{}} { c.t.M() } }",
    iterated: "(s Seq) { for _, t := range s { t.M() } }",
    byVariable: "(i int) { fs[i](1).M() }",
    byConstant: "() { fs[K](1).M() }"
  }
)

typed(
  "types flow through generics",
  `import ( "maps"; "slices"; "sync/atomic" )
type Box[A any] struct{ v A }; func (b *Box[X]) Get() X; func id[A any](A) A; func zero[A any]() A
func apply[A, B any]([]A, func(A) B) []B; func first[S ~[]E, E any](S) E; func must[A any](A, error) A; func open() (T, error)`,
  {
    method: "(b Box[T]) { b.Get().M() }",
    given: "() { zero[Box[*T]]().v.M() }",
    inferred: "() { id(T{}).M() }",
    dereferenced: "() { t := *id[*T](nil); t.M() }",
    fromFunction: "() { apply([]int{}, func(int) T { return T{} })[0].M() }",
    fromConstraint: "(ts []T) { first(ts).M() }",
    fromResults: "() { must(open()).M() }",
    "core[S ~[]T]": "(s S) { s[0].M() }",
    standard: "(m map[int]T) { slices.Collect(maps.Values(m))[0].M() }",
    pointer: "(p *atomic.Pointer[T]) { p.Load().M() }"
  }
)

typed(
  "embedding promotes methods",
  'import ( "sync"; "bytes" ); type A struct{ *T }; type B struct{ A; sync.Mutex }; type C A',
  {
    deep: "(b B) { b.M() }",
    named: "(b B) { b.A.T.M() }",
    redefined: "(c C) { c.M() }",
    besideOutside: "(d struct{ T; bytes.Buffer }) { d.M() }"
  }
)

typed(
  "a name alone proves nothing",
  'import "dep.io/x"; type U T; type A struct{ T }; type F struct{ T; M func() }; var t T',
  {
    outside: "() { x.New().M() }",
    redefined: "(u U) { u.M() }",
    hidden: "(f F) { f.M() }",
    belowOutside: "(o struct{ A; x.Base }) { o.M() }",
    shadowed: "() { t := x.Y; t.M() }",
    held: "() { m := t.M; m() }",
    twoTypes: "(a any) { switch v := a.(type) { case T, U: v.M() } }"
  },
  false
)

check(
  "a local name holds from its declaration to the end of its block",
  {
    "a.go": inP(
      "func g() int",
      "func before() { g := g(); g() }",
      "func after() { { g := 1 }; g() }",
      "func inside(g func()) { g() }"
    )
  },
  { "code:calls": ["a.go:before > a.go:g", "a.go:after > a.go:g"] }
)

check(
  "a package's own function outranks a built-in one, and a conversion calls nothing",
  { "a.go": inP("func f() { min(len(string(T(1)))) }"), "b.go": inP("type T int; func min(int)") },
  { "code:calls": ["a.go:f > b.go:min"], "code:callsUnresolved": ["a.go:f > len"] }
)

check(
  "another package's unexported member does not hide one's own",
  {
    ...module,
    "q/q.go": "package q\ntype Q struct{ n int }",
    "a.go": inP(
      'import "ex.com/m/q"',
      "type in struct{ n int }; type mid struct{ in }",
      "func f(o struct{ q.Q; mid }) { o.n++ }"
    )
  },
  { "code:writes": ["a.go:f > a.go:in:n"] }
)

check(
  "uses are told apart as types, reads, writes and constructions",
  {
    "t.go": inP("type T struct{ n int }; type M map[int]T; const K = 1; var v T; func g() {}"),
    "a.go": inP("func f(t *T) {", "v.n += K", "v = T{n: 1}", "_ = M{K: {n: 2}}", "go run(g)", "_ = new(T)", "}")
  },
  {
    sites: [
      "t.go:2 type t.go:T",
      ...[
        "2 type T",
        ...["3 read v", "3 write T:n", "3 read K"],
        ...["4 write v", "4 construct T", "4 write T:n"],
        ...["5 construct M", "5 read K", "5 indirect construct T", "5 write T:n"],
        "6 read g",
        "7 construct T"
      ].map((site) => `a.go:${site.replace(/\S+$/, "t.go:$&")}`)
    ]
  }
)

check(
  "a call through an interface or a constraint points at the interface's method",
  {
    "a.go": inP("type I interface{ M() }; type J interface{ I }", "func f(j J) { j.M() }", "func g[X J](x X) { x.M() }")
  },
  { "code:calls": ["a.go:f > a.go:I:M", "a.go:g > a.go:I:M"], "code:extends": ["a.go:J > a.go:I"] }
)

check(
  "a type satisfies an interface only if the signatures are identical",
  {
    ...module,
    "i/i.go": 'package i\nimport y "dep.io/x"\ntype I interface{ M(*y.A, ...byte) any }; type Closed interface{ m() }',
    "a.go": inP(
      'import "dep.io/x"',
      "type Yes int; func (*Yes) M(a *x.A, b ...uint8) interface{}; func (Yes) m()",
      "type Value int; func (Value) M(x.A, ...byte) any",
      "type Slice int; func (Slice) M(*x.A, []byte) any",
      "type Field struct{ M func(*x.A, ...byte) any }"
    )
  },
  { "code:implementsTrait": ["a.go:Yes > i/i.go:I"], "code:overrides": ["a.go:Yes:M > i/i.go:I:M"] }
)

check(
  "a promoted method stands in for the interface's, and one that hides it overrides nothing",
  {
    "a.go": inP(
      "type I interface{ A(); B() }; type Base struct{}; func (Base) A(); func (Base) C()",
      "type T struct{ Base }; func (T) B(); func (T) C()"
    )
  },
  { "code:implementsTrait": ["a.go:T > a.go:I"], "code:overrides": ["a.go:Base:A > a.go:I:A", "a.go:T:B > a.go:I:B"] }
)

check(
  "the standard library's common interfaces are satisfied by shape too",
  {
    "a.go": inP(
      'import "io"',
      "type I interface{ io.Closer; error }; type T int; func (T) Close() error; func (T) Error() string"
    )
  },
  { "code:implements": ["a.go:T > Closer", "a.go:T > I", "a.go:T > error"] }
)

check(
  "a generic interface is satisfied if one of its instances is",
  {
    "a.go": inP(
      "type I[X any] interface{ Get() X; Set(X) }",
      "type Yes int; func (Yes) Get() int; func (Yes) Set(int)",
      "type No int; func (No) Get() int; func (No) Set(string)"
    )
  },
  { "code:implementsTrait": ["a.go:Yes > a.go:I"] }
)

check(
  "an interface that embeds an outside one is satisfied where the compiler is asked to check it",
  {
    ...module,
    "a.go": inP(
      'import "dep.io/x"',
      "type I interface{ x.Core; M() }; type T int; func (T) M(); type U int; func (U) M()"
    ),
    "b.go": inP('import "dep.io/x"', "var _ I = (*T)(nil); var _ x.Core = T(0)")
  },
  { "code:implements": ["a.go:T > Core", "a.go:T > I"], "code:overrides": ["a.go:T:M > a.go:I:M"] }
)

check(
  "types that contain themselves end the search",
  {
    "a.go": inP(
      "type A B; type B A; type S struct{ *S }; type I interface{ I }; var v = v",
      "func f(a A, s S, i I) { a.M(); s.M(); i.M(); v.M() }"
    )
  },
  { "code:calls": [], "code:callsUnresolved": ["a.go:f > M"] }
)
