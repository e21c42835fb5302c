import { check } from "./check.js"

const lines = (...each) => `${each.join("\n")}\n`
const inA = (...each) => ({ "A.java": lines(...each) })
const of = (...each) => each.map((line) => `A.java:${line}`)

check(
  "each kind of declaration is a definition, and so is each overload",
  inA(
    "class A { int x, y[]; A() {} void m() { class L {} } void m(int i, java.util.List<A>[] l, String... s) {}",
    "  interface I { int K = 1; } enum E { V, W { void f() {} } } record R(int c) { R {} } @interface N { int v(); } }"
  ),
  {
    "^code:definedIn/a": [
      ...["Class", "Class", "Class", "Enum", "Trait", "Trait", "Variant", "Variant"],
      ...Array(4).fill("Field"),
      ...Array(6).fill("Function")
    ].map((kind) => `A.java > ${kind}`),
    "code:hasFunction": [
      ...["A", "m", "m(int-List%5B%5D-String...)"].map((name) => `A.java:A > A.java:A:${name}`),
      "A.java:A:N > A.java:A:N:v",
      "A.java:A:R > A.java:A:R:R(int)"
    ],
    "code:hasField": of("A > x", "A > y", "A:I > K", "A:R > c"),
    "code:hasVariant": of("A:E > V", "A:E > W")
  }
)

check(
  "a definition's lines and signature leave out its annotations, which are its decorators",
  inA(
    "class A {",
    "  @Get(path =",
    '    "/a")',
    "  @Old",
    "  public <T> T get(",
    "    T a, int... b) throws E {",
    "  }",
    "}"
  ),
  {
    "code:hasFunction/code:signature": of("A > public <T> T get(T a, int... b) throws E"),
    "code:hasFunction/code:startLine": of("A > 5"),
    "code:hasFunction/code:decorator": of('A > Get(path = "/a")', "A > Old"),
    "code:hasFunction/code:parameter": of("A > a", "A > b"),
    "code:hasFunction/code:returnType": of("A > T")
  }
)

check(
  "Javadoc is a docstring, and a licence is none",
  {
    ...inA(
      "/** Licence. */ package p;",
      "/**",
      " * One.",
      " */",
      "@N class A { /** Two. */ // c",
      "int x; /* no */ int y; }"
    ),
    "package-info.java": "/** All. */ package p;"
  },
  { "code:docstring": [...of("A > One.", "A:x > Two."), "package-info.java > All."] }
)

check(
  "a qualified name begins with the package, and no modifier means restricted",
  inA("package p.q; public class A { int a; private int b; interface I { void m(); } }"),
  {
    "code:qualifiedName": [
      "A.java > p.q",
      ...["A", "A:a", "A:b", "A:I", "A:I:m"].map((name) => `A.java:${name} > p.q.${name.replaceAll(":", ".")}`)
    ],
    "code:visibility": of("A > public", "A:a > restricted", "A:b > private", "A:I > restricted", "A:I:m > public")
  }
)

check(
  "tests are those of JUnit 3, 4 and 5, and the files of a test folder",
  {
    ...inA(
      "class A { @Test void a() {} @Nested class N { @org.junit.jupiter.params.ParameterizedTest void b() {} } void c() {} }"
    ),
    "B.java":
      "import junit.framework.TestCase; class B extends TestCase { public void testA() {} public void other() {} }",
    "C.java": "class C { public void testA() {} }",
    "src/test/java/D.java": "class D {}"
  },
  {
    "code:isTest": [
      ...of("A", "A:a", "A:N", "A:N:b"),
      "A.java",
      "B.java",
      "B.java:B",
      "B.java:B:testA",
      "src/test/java/D.java"
    ].map((node) => `${node} > true`)
  }
)

check(
  "a method overrides the one with its parameters, through generics and in anonymous classes",
  inA(
    "interface I<T> { void m(T t); void m(int i); static void s() {} }",
    "class B implements I<String> { public void m(String s) {} void m(long l) {} static void s() {} private void p() {} }",
    "class A extends B { public void m(int i) {} void p() {} I<A> f = new I<>() { public void m(A a) {} }; }"
  ),
  {
    "code:overrides": of(
      "B:m(String) > A.java:I:m(T)",
      "A:m(int) > A.java:I:m(int)",
      "A:f:new%20I:m(A) > A.java:I:m(T)"
    ),
    "code:extends": of("A > A.java:B"),
    "code:implementsTrait": of("B > A.java:I", "A:f:new%20I > A.java:I")
  }
)

check(
  "a method overrides each interface's that it inherits",
  inA(
    "interface I { void m(); } interface J { void m(); } interface K extends I, J {} class A implements K { public void m() {} }"
  ),
  { "code:overrides": of("A:m > A.java:I:m", "A:m > A.java:J:m") }
)

check(
  "a superclass's method implements a subclass's interface",
  inA(
    "interface I<T> { void m(T t); } class B { public void m(B b) {} public void m() {} } class A extends B implements I<B> {}"
  ),
  { "code:overrides": of("B:m(B) > A.java:I:m(T)") }
)

check(
  "an import leads to a class, to every static member of its name, or to a dependency",
  {
    "pom.xml":
      "<project><dependencies><dependency><groupId>org.slf4j</groupId><artifactId>slf4j-api</artifactId></dependency></dependencies></project>",
    ...inA(
      "import p.B; import p.B.C; import static p.B.m; import org.slf4j.Logger; import java.util.List; import p.Gone;"
    ),
    "B.java": "package p; public class B { static int m; static void m() {} static void m(int i) {} class C {} }"
  },
  {
    "code:resolvesTo": of(
      "p.B > B.java:B",
      "p.B.C > B.java:B:C",
      ...["m", "m", "m(int)"].map((name) => `p.B.m > B.java:B:${name}`),
      "org.slf4j.Logger > java:org.slf4j%3Aslf4j-api"
    ),
    "code:importsModule": ["A.java > B.java"]
  }
)

check(
  "a wildcard imports the files of the classes that are named",
  {
    ...inA("import p.*; class A { B b; Object c = new C(); }"),
    ...Object.fromEntries(["B", "C", "D"].map((name) => [`${name}.java`, `package p; public class ${name} {}`]))
  },
  { "code:importsModule": ["A.java > B.java", "A.java > C.java"] }
)

check(
  "a class is sought among members, imports, the package and then wildcards",
  {
    ...inA("package p; import q.X; import q.*; class A extends S { X x; Y y; Z z; M m; }"),
    "P.java": "package p; class X {} class Y {} class M {} class S { class M {} }",
    "Q.java": "package q; class X {} class Y {} class Z {}"
  },
  {
    "code:contains/code:references": of("A > Q.java:X", "A > P.java:Y", "A > Q.java:Z", "A > P.java:S:M").concat(
      "A.java > P.java:S"
    )
  }
)

check(
  "of two modules that declare a class, a file sees its own",
  Object.fromEntries(
    ["a", "b"].flatMap((module) => [
      [`${module}/pom.xml`, "<project/>"],
      [`${module}/A.java`, "package p; class A extends B {}"],
      [`${module}/B.java`, "package p; class B {}"]
    ])
  ),
  { "code:extends": ["a/A.java:A > a/B.java:B", "b/A.java:A > b/B.java:B"] }
)

check("a syntax error spares the rest of the file", inA("class A { void a() { int = ; }", "void b() { a(); } }"), {
  "code:calls": of("A:b > A.java:A:a"),
  "code:parseError": ['A.java > line 1: syntax error near "int ="']
})

check(
  "control characters in a string do not make a file binary",
  inA(`${"\n".repeat(10)}class A { String s = "\x01\x02"; /* \0\0 */ }`),
  { "code:hasField": of("A > s") }
)

const dependency = (name, rest = "") =>
  `<dependency><groupId>g</groupId><artifactId>${name}</artifactId>${rest}</dependency>`

check(
  "a Maven module inherits its parent's version, properties and dependencies",
  {
    "pom.xml": `<?xml version="1.0"?><project><artifactId>top</artifactId><version>\${revision}</version>
      <properties><revision>1.2</revision><v>3</v><maven.compiler.release>21</maven.compiler.release></properties>
      <dependencyManagement><dependencies>${dependency("a", "<version>${v}</version>")}</dependencies></dependencyManagement>
      <dependencies>${dependency("t", "<scope>test</scope>")}<!-- ${dependency("no")} --></dependencies></project>`,
    "m/pom.xml": `<project><parent><artifactId>top</artifactId><version>\${revision}</version></parent><artifactId>m</artifactId>
      <properties><v>4</v></properties><dependencies>${dependency("a")}${dependency("b", "<version>${project.version}</version>")}</dependencies></project>`,
    "m/A.java": "class A {}",
    "m/target/G.java": "class G {}"
  },
  {
    "code:version": ["java > 1.2", "m:java > 1.2", "m:java:g%3Aa > 4", "m:java:g%3Ab > 1.2"],
    "code:edition": ["java > 21", "m:java > 21"],
    "code:dependencyKind": ["java:g%3At > dev", "m:java:g%3At > dev", "m:java:g%3Aa > normal", "m:java:g%3Ab > normal"],
    "code:inProject": ["m/A.java > m:java"]
  }
)

check(
  "Gradle's literals are read in both dialects, with variables and the version catalog",
  {
    "settings.gradle": "rootProject.name = 'top'",
    "gradle.properties": "bv=2\n",
    "gradle/libs.versions.toml": lines(
      "[versions]",
      'c = "3"',
      "[libraries]",
      'c-core = { module = "g:c", version.ref = "c" }',
      'd = "g:d:4"',
      "[bundles]",
      'all = ["d"]'
    ),
    "build.gradle": lines(
      "version = '1.0'",
      "dependencies { api group: 'g', name: 'a',",
      "  version: '1'",
      "  // api 'g:no:0'",
      "}",
      'subprojects { dependencies { testImplementation "g:b:${bv}" } }'
    ),
    "m/build.gradle.kts": lines(
      'version = "2.0"',
      "java { toolchain { languageVersion.set(JavaLanguageVersion.of(21)) } }",
      "dependencies {",
      '  implementation(libs.c.core) { exclude("x:y") }',
      "  compileOnly(libs.bundles.all)",
      '  implementation(project(":n"))',
      "}"
    ),
    "m/A.java": "class A {}"
  },
  {
    "code:version": [
      "java > 1.0",
      "java:g%3Aa > 1",
      "m:java > 2.0",
      "m:java:g%3Ab > 2",
      "m:java:g%3Ac > 3",
      "m:java:g%3Ad > 4"
    ],
    "code:edition": ["m:java > 21"],
    "code:dependencyKind": [
      "java:g%3Aa > normal",
      ...["g%3Ab > dev", "g%3Ac > normal", "g%3Ad > peer", "%3An > normal"].map((each) => `m:java:${each}`)
    ],
    "^code:hasDependency/code:name": [
      "java:g%3Aa > top",
      ...["g%3Ab", "g%3Ac", "g%3Ad", "%3An"].map((each) => `m:java:${each} > m`)
    ]
  }
)

check(
  "a Maven module's dependency replaces its parent's, and a module's tests are another artifact",
  {
    "pom.xml": `<project><artifactId>top</artifactId><dependencyManagement><dependencies>
      ${dependency("b", "<type>test-jar</type><scope>test</scope>")}${dependency("b")}</dependencies></dependencyManagement>
      <dependencies>${dependency("a", "<scope>test</scope>")}</dependencies></project>`,
    "m/pom.xml": `<project><parent><artifactId>top</artifactId></parent>
      <dependencies>${dependency("a")}${dependency("b")}</dependencies></project>`,
    "m/A.java": "class A {}"
  },
  { "code:dependencyKind": ["java:g%3Aa > dev", "m:java:g%3Aa > normal", "m:java:g%3Ab > normal"] }
)

check(
  "Gradle's settings name modules, which the root's script may describe",
  {
    "settings.gradle.kts": 'include("a",\n "b")\nproject(":b").projectDir = file("libs/x")',
    "build.gradle.kts": 'project(":b") { dependencies { "api"("g:one") } }',
    "a/A.java": "class A {}",
    "libs/x/B.java": "class B {}"
  },
  {
    "code:inProject/code:name": ["a/A.java > a", "libs/x/B.java > b"],
    "code:dependencyKind": ["libs/x:java:g%3Aone > normal"]
  }
)

check(
  "a Gradle statement may list several dependencies, with versions from anywhere, and a constraint is none",
  {
    "gradle.properties": "a.version=1",
    "gradle/libs.versions.toml": '[versions]\nd-core = "4"',
    "build.gradle": lines(
      "ext { c = '3'; versions = [b: '2'] }",
      "dependencies {",
      `  api project(':m'), "g:a:\${property('a.version')}", "g:b:$versions.b"`,
      "  api 'g:c:' + c",
      '  api "g:d:${libs.versions.d.core.get()}"',
      "  constraints { api 'g:no:5' }",
      "}"
    ),
    "A.java": "class A {}"
  },
  { "code:version": ["a > 1", "b > 2", "c > 3", "d > 4"].map((each) => `java:g%3A${each}`) }
)

check(
  "methods at the top of a file are those of its implicit class",
  inA("int n; void main() { help(); } void help() { n++; }"),
  { "code:calls": of("A:main > A.java:A:help"), "code:writes": of("A:help > A.java:A:n") }
)
