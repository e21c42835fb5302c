import { check } from "./check.js"

const module = { "go.mod": "module ex.com/m\n\ngo 1.23\n" }
const lines = (...each) => `${each.join("\n")}\n`
const inP = (...each) => lines("package p", ...each)

check(
  "each kind of declaration is a definition",
  {
    "a.go": inP(
      "type S struct{ A, b int; *E }",
      "type E int",
      "type I interface{ M() }",
      "type L = S",
      "const K, _ = 1, 2",
      "var ( v int; f = func() {} )",
      "func (s *S) M() { type T struct{}; g := func() {}; var x int }"
    )
  },
  {
    a: [
      ...["S", "E", "S:M:T"].map((name) => `a.go:${name} > Class`),
      ...["A", "b", "E"].map((name) => `a.go:S:${name} > Field`),
      ...["I:M", "f", "S:M", "S:M:g"].map((name) => `a.go:${name} > Function`),
      ...["K", "v"].map((name) => `a.go:${name} > Constant`),
      ...["a.go:I > Trait", "a.go:L > TypeAlias", "a.go > Module", "a.go > SiteList", "go > Project"]
    ],
    "code:hasField": ["a.go:S > A", "a.go:S > E", "a.go:S > b"],
    "code:exports": ["S", "E", "I", "L", "K"].map((name) => `a.go > ${name}`)
  }
)

check(
  "a function has its signature, parameters, results and visibility",
  { "a.go": inP("func Get[T any](", "\ta, _ T,", "\trest ...int,", ") (n int, err error) {", "}", "func é() {}") },
  {
    "code:signature": ["a.go:Get > func Get[T any](a, _ T, rest ...int) (n int, err error)", "a.go:%C3%A9 > func é()"],
    "code:parameter": ["a.go:Get > a", "a.go:Get > rest"],
    "code:returnType": ["a.go:Get > (n int, err error)"],
    "code:visibility": ["a.go:Get > public", "a.go:%C3%A9 > private"]
  }
)

check(
  "a doc comment is the one directly above, or else at the end of the line; directives and tags are decorators",
  {
    "a.go": lines(
      "// Copyright.\n\n// Package p is short.\npackage p",
      "// F runs.\n//\n//\tF()\n//\n//go:noinline\nfunc F() {}",
      "// Not G's.\n\nfunc G() {}",
      '/* S holds. */\ntype S struct {\n\tA int `json:"a,omitempty" db:"a"` // A counts.\n\tB int\n}',
      "const (\n\t// K is first.\n\tK = iota\n)"
    )
  },
  {
    "code:docstring": [
      "a.go > Package p is short.",
      "a.go:F > F runs.\n\nF()",
      "a.go:S > S holds.",
      "a.go:S:A > A counts.",
      "a.go:K > K is first."
    ],
    "code:decorator": ["a.go:F > go:noinline", 'a.go:S:A > json:"a,omitempty"', 'a.go:S:A > db:"a"']
  }
)

check(
  "a method belongs to its type in any file, and is qualified by the import path",
  { ...module, "x/a.go": inP("type T struct{}"), "x/b.go": inP("func (*T) M() {}") },
  {
    "code:hasFunction": ["x/a.go:T > x/b.go:T:M"],
    "code:hasFunction/code:qualifiedName": ["x/a.go:T > ex.com/m/x.T.M"]
  }
)

check(
  "tests, benchmarks, examples and subtests are tests; helpers are not",
  {
    "a.go": inP("func TestNot(t *testing.T) {}"),
    "a_test.go": inP(
      'import "testing"',
      'func TestA(t *testing.T) { t.Run("one", func(t *testing.T) { Testify() }); t.Run(c.name, func(*testing.T) {}) }',
      "func BenchmarkB(b *testing.B) {}; func Example() {}; func TestMain(m *testing.M) {}; func Testify() {}"
    )
  },
  {
    "code:isTest": ["", ":TestA", ":TestA:one", ":TestA:%24%7Bc.name%7D", ":BenchmarkB", ":Example"].map(
      (name) => `a_test.go${name} > true`
    ),
    "code:calls": ["a_test.go:TestA:one > a_test.go:Testify"]
  }
)

check(
  "go.mod gives the project and its dependencies, which imports resolve to",
  {
    "go.mod":
      'module "ex.com/m" // ours\r\ngo 1.23\r\nrequire (\r\n\ta.io/x v1.0.0\r\n\ta.io/x/v2 v2.1.0 // indirect\r\n)\r\n',
    "a.go": inP('import ( "fmt"; y "a.io/x/v2/sub" )')
  },
  {
    "code:edition": ["go > 1.23"],
    "code:dependencyKind": ["go:a.io%2Fx > normal", "go:a.io%2Fx%2Fv2 > indirect"],
    "code:resolvesTo/code:version": ["a.go:a.io%2Fx%2Fv2%2Fsub(y) > v2.1.0"]
  }
)

check(
  "an import takes every file of the package but its tests, under the package's own name",
  {
    ...module,
    "a.go": inP('import ( "ex.com/m/go-x"; . "ex.com/m/y" )', "func f() { real.F(); G() }"),
    "go-x/a.go": "package real\nfunc F() {}",
    "go-x/real.go": "package real",
    "go-x/a_test.go": "package real",
    "y/y.go": "package y\nfunc G() {}"
  },
  {
    "code:importsModule": ["a.go > go-x/a.go", "a.go > go-x/real.go", "a.go > y/y.go"],
    "code:calls": ["a.go:f > go-x/a.go:F", "a.go:f > y/y.go:G"]
  }
)

const twoVersions = {
  "app/a.go": inP('import "ex.com/lib"', "func f() { lib.F() }"),
  "one/go.mod": "module ex.com/lib",
  "one/l.go": "package lib\nfunc F() {}",
  "two/go.mod": "module ex.com/lib",
  "two/l.go": "package lib\nfunc F() {}"
}
const requiring = "module app\nrequire ex.com/lib v1.0.0\n"

check(
  "replace chooses a module's folder",
  { ...twoVersions, "app/go.mod": `${requiring}replace ex.com/lib v0.9.0 => ../one\nreplace ex.com/lib => ../two` },
  { "code:calls": ["app/a.go:f > two/l.go:F"] }
)

check(
  "go.work outranks replace",
  { ...twoVersions, "app/go.mod": `${requiring}replace ex.com/lib => ../two`, "go.work": "use (\n./app\n./one\n)" },
  { "code:calls": ["app/a.go:f > one/l.go:F"] }
)

check(
  "a module that a fork replaces is outside",
  {
    ...twoVersions,
    "two/go.mod": "module other",
    "app/go.mod": `${requiring}replace ex.com/lib => fork.io/lib v1.0.1`
  },
  { "code:calls": [], "code:callsUnresolved": ["app/a.go:f > F"] }
)

check(
  "vendored modules are left out",
  { ...module, "a.go": inP(), "vendor/modules.txt": "", "vendor/a.io/x/x.go": inP() },
  { "code:relativePath": ["a.go > a.go"] }
)

check(
  "only a package's tests, its external ones too, see what its test files declare",
  {
    ...module,
    "a.go": inP("func f() { Hook() }"),
    "export_test.go": inP("func Hook() {}"),
    "a_test.go": 'package p_test\nimport p "ex.com/m"\nfunc g() { p.Hook(); f() }'
  },
  { "code:calls": ["a_test.go:g > export_test.go:Hook"] }
)

check(
  "build constraints are alternatives, of which a caller gets those that can be built with it",
  {
    "a.go": inP("func any() { open().M() }"),
    "b_darwin.go": inP("func mac() { open().M() }"),
    "open_windows.go": inP("type T int; func (T) M() {}; func open() T"),
    "open.go": `//go:build unix && !js\n\n${inP("type T int; func (T) M() {}; func open() T")}`,
    "gen.go": `// +build ignore\n\n${inP("func open() {}")}`
  },
  {
    "code:calls": [
      ...["open.go", "open_windows.go"].flatMap((file) => [`a.go:any > ${file}:open`, `a.go:any > ${file}:T:M`]),
      "b_darwin.go:mac > open.go:open",
      "b_darwin.go:mac > open.go:T:M"
    ]
  }
)

check(
  "new may take a value, as in Go 1.26",
  { "a.go": inP("type T int; func (T) M() {}; func g() T", "func f() { new(g()).M(); _ = new([]T) }") },
  { "code:calls": ["a.go:f > a.go:T:M", "a.go:f > a.go:g"] }
)

check(
  "a syntax error spares the other declarations",
  { "a.go": inP("func f() { g() }", "func broken() { x := ) }", "func g() {}") },
  { "code:calls": ["a.go:f > a.go:g"], "code:parseError": ['a.go > line 3: syntax error near "x := )"'] }
)

check(
  "a string of more pieces than the limit of nesting is no error",
  { "a.go": inP(`const raw = ""${' +\n"a\\n"'.repeat(1500)}`) },
  { "code:contains": ["a.go > a.go:raw"] }
)

check(
  "a type in two builds with its methods in a third file has them in both",
  {
    "a.go": inP("func (T) M() {}", "func f(t T) { t.M(); t.n++ }"),
    "t_linux.go": inP("type T struct{ n int }"),
    "t_windows.go": inP("type T struct{ n uint }")
  },
  { "code:calls": ["a.go:f > a.go:T:M"], "code:writes": ["a.go:f > t_linux.go:T:n", "a.go:f > t_windows.go:T:n"] }
)

const KINDS = Array.from({ length: 12 }, (_, index) => `K${index}`)

check(
  "among many interfaces with the same method names, a type satisfies those with its signatures",
  `
  //- a.go
  package p
  ${KINDS.map((kind) => `type ${kind} int; type ${kind}Client interface{ Delete(); Get() *${kind} }`).join("; ")}
  type Generic[T any] interface{ Delete(); Get() T }
  type Alias = K3
  type Three struct{}
  func (Three) Delete() {}
  func (Three) Get() *Alias { return nil }
  type Promoted struct{ Three }`,
  {
    "code:implementsTrait": ["Three", "Promoted"].flatMap((type) =>
      ["K3Client", "Generic"].map((trait) => `a.go:${type} > a.go:${trait}`)
    )
  }
)
