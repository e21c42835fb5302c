import { expect } from "@effect/vitest"
import * as Effect from "effect/Effect"
import { withCode } from "../tools/ask.js"
import { pairs, sites } from "./check.js"

const HEADER =
  "import java.util.*; import java.util.function.*; import java.util.stream.*; import ext.Ext; import lombok.*;"

/** `declarations` come first. Each statement is on a line of its own, and must use exactly what it is paired with. */
const uses = (name, declarations, statements, kinds = /^call$/) => {
  const text = [
    `${HEADER} ${declarations.replaceAll("\n", " ")} class Main { void main() {`,
    ...Object.keys(statements),
    "} }"
  ]
  withCode(name, { "A.java": text.join("\n") }, function* () {
    const found = (yield* sites).map((site) => /:(\d+) (.*) A\.java:(.*)/.exec(decodeURIComponent(site)))
    const on = (line) =>
      found.flatMap(([, at, kind, target]) =>
        +at === line && kinds.test(kind) ? (kind === "call" ? target : `${kind} ${target}`) : []
      )
    expect(
      Object.fromEntries(
        Object.keys(statements).map((each, at) => [
          each,
          on(at + 2)
            .sort()
            .join(" ")
        ])
      )
    ).toEqual(statements)
    expect(yield* pairs("code:parseError")).toEqual([])
  })
}

const ANY = /./
const overloads = (...lists) => `class O { ${lists.map((list) => `static ${list} {}`).join(" ")} }`
const taking = (...types) => overloads(...types.map((type) => `void f(${type} x)`))
const ITEM = "class I { String id() {} I up() {} int n() {} }"

uses(
  "an overload is chosen by widening, then by boxing, then by variable arity",
  taking("long", "double", "Integer", "Object", "char..."),
  {
    "O.f(1);": "O:f(long)",
    "O.f(1f * 2);": "O:f(double)",
    "O.f(Integer.valueOf(1));": "O:f(Integer)",
    "O.f(true);": "O:f(Object)",
    "O.f('a', 'b');": "O:f(char...)",
    'O.f(1 + "");': "O:f(Object)",
    "O.f(new char[1]);": "O:f(char...)"
  }
)

uses(
  "the most specific overload wins",
  `class B {} class C extends B {} ${taking("B", "C", "Collection<B>", "Iterable<B>")}`,
  {
    "O.f(new C());": "O:f(C)",
    "O.f((B) null);": "O:f(B)",
    "O.f(true ? new C() : new B());": "O:f(B)",
    "O.f(new ArrayList<B>());": "O:f(Collection)",
    "O.f(List.of(new C()).get(0));": "O:f(C)"
  }
)

uses(
  "an argument of unknown type chooses only where it makes no difference",
  overloads(
    "void f(int a)",
    "void f(String a)",
    "void g(Ext a, int b)",
    "void g(Ext a, long b)",
    "void h(Ext a)",
    "void h(Object a)"
  ),
  {
    "O.f(Ext.get());": "",
    "O.f(Ext.CONSTANT);": "",
    "O.g(Ext.get(), 1);": "O:g(Ext-int)",
    "O.h(new Ext());": "O:h(Ext)",
    'O.h("");': "O:h(Object)"
  }
)

uses("a call does not pass to a method that it cannot fit", taking("String"), { "O.f(1);": "", "O.f();": "" })

uses("a class may inherit other overloads from outside", "class O extends Ext { void f(Object o) {} }", {
  "new O().f(1);": "O:f(Object)",
  "new O().f(1, 2);": ""
})

uses(
  "a lambda chooses by its arity and its result",
  `${ITEM} ${taking("Runnable", "Supplier<I>", "IntSupplier", "Consumer<I>")}`,
  {
    "O.f(() -> {});": "O:f(Runnable)",
    "O.f(() -> new I());": "O:f(Supplier)",
    "O.f(() -> 1);": "O:f(IntSupplier)",
    "O.f(i -> i.id());": "I:id O:f(Consumer)",
    "O.f(I::id);": "O:f(Consumer)"
  }
)

uses("types pass through collections, Optional, streams and var", ITEM, {
  "var all = new ArrayList<I>();": "",
  "for (var i : all) i.id();": "I:id",
  "all.stream().map(I::up).filter(i -> i.n() > 0).findFirst().orElseThrow().id();": "I:id I:n",
  "all.stream().collect(Collectors.groupingBy(i -> i.n())).values().forEach(l -> l.get(0).id());": "I:id I:n",
  "all.stream().flatMap(i -> Stream.of(i)).collect(Collectors.toList()).get(0).n();": "I:n",
  "all.stream().collect(Collectors.groupingBy(I::n, Collectors.mapping(I::up, Collectors.toList()))).get(1).get(0).id();":
    "I:id",
  "all.sort(Comparator.comparing(i -> i.id()));": "I:id",
  "Function<I, Function<I, String>> f = a -> b -> b.id();": "I:id",
  'Map.of("", new I[0]).entrySet().iterator().next().getValue()[0].up();': "I:up"
})

uses(
  "generic classes and methods give their arguments' types",
  `${ITEM} class J extends I { String id() {} } class K extends I {}
  class Box<T extends I> { Box(T t) {} T get() {} static <U> U first(U a, U b) {} static <U> U make(Class<U> c) {} }`,
  {
    "new Box<>(new J()).get().id();": "Box:Box(T) Box:get J:id",
    "Box<?> any; any.get().id();": "Box:get I:id",
    "Box.first(new J(), new K()).id();": "Box:first(U-U) I:id",
    "Box.make(J.class).id();": "Box:make(Class) J:id",
    "Box.<I>first(new J(), null).id();": "Box:first(U-U) I:id"
  }
)

uses(
  "a method reference is a use of the overload that its context chooses",
  `class O { O() {} O(int i) {} static int f(int i) {} static int f(String s) {} int g() {} }`,
  {
    "IntUnaryOperator a = O::f;": "read O:f(int) type O",
    'Stream.of("").map(O::f);': "read O:f(String) type O",
    "Supplier<?> b = O::new;": "construct O read O:O type O",
    "Ext.take(O::g);": "read O:g type O"
  },
  ANY
)

uses(
  "patterns and switches declare variables and name constants",
  `${ITEM} enum E { V } sealed interface S permits P {} class W { record P(I i, E e) implements S {} }`,
  {
    "Object o; if (!(o instanceof I a)) return; a.id();": "I:id",
    "switch (o) { case W.P(var i, E e) when i.n() > 0 -> i.up(); case null, default -> {} }": "I:n I:up",
    "E e; (switch (e) { case V -> new I(); default -> { yield null; } }).id();": "I:id read E:V"
  },
  /^(call|read)$/
)

uses(
  "reads, writes and types are told apart, and a local hides a field",
  "class F { static int s; int x; int[] a; } @interface N { int v(); }",
  {
    "F f = new F();": "construct F type F",
    "f.x += F.s;": "read F:s type F write F:x",
    "f.a[0]++;": "read F:a",
    "@N(v = 1) int x = 0; x++;": "type N write N:v",
    "new F() { int g() { return x; } };": "construct F read F:x"
  },
  ANY
)

uses(
  "a record's and Lombok's accessors are uses of their fields",
  `${ITEM} record R(I c) {} @Data @Builder class D { I item; boolean on; @Getter(AccessLevel.NONE) I hidden; I own; I getOwn() {} }`,
  {
    "R r; r.c().id();": "I:id read R:c",
    "D d; d.getItem().n();": "I:n read D:item",
    "d.setOn(!d.isOn());": "read D:on write D:on",
    "d.getHidden();": "",
    "d.getOwn();": "D:getOwn",
    "D.builder().item(null).build().getOwn();": "D:getOwn write D:item"
  },
  /^(call|read|write)$/
)

uses(
  "common libraries hand back the project's types",
  `${ITEM} interface Items extends org.springframework.data.jpa.repository.JpaRepository<I, Long> {}`,
  {
    "Items items; items.findById(1L).ifPresent(i -> i.id());": "I:id",
    "org.mockito.Mockito.verify(items.save(new I())).n();": "I:n",
    "reactor.core.publisher.Mono<I> one; one.block().n();": "I:n",
    "com.google.common.collect.ImmutableList.of(new I()).get(0).up();": "I:up"
  }
)

uses(
  "a pattern's variable hides a field only where it must have matched",
  `${ITEM} class J { int n() {} } class B { static J v; static Object o; }`,
  Object.fromEntries(
    Object.entries({
      "if (!(o instanceof I v)) v.n();": "J:n",
      "if (!(o instanceof I v) || v.n() > 0) {}": "I:n",
      "boolean b = o instanceof I v && b; v.n();": "J:n",
      "int n = o instanceof I v ? 0 : v.n();": "J:n",
      "if (o instanceof I v) {} else { throw null; } v.n();": "I:n",
      "for (; !(o instanceof I v); ) {} v.n();": "I:n"
    }).map(([statement, target]) => [`new B() {{ ${statement} }};`, target])
  )
)

uses("a copy of a collection has its items", ITEM, {
  "List<I> all; new ArrayList<>(all).get(0).id();": "I:id",
  "new HashMap<>(Map.of(1, new I())).get(1).n();": "I:n"
})

uses("a collector takes its types from the stream", ITEM, {
  "Stream<I> s; s.collect(Collectors.toCollection(ArrayList::new)).get(0).id();": "I:id",
  "s.collect(Collectors.groupingBy(I::n, TreeMap::new, Collectors.toList())).firstEntry().getValue().get(0).id();":
    "I:id",
  "s.collect(Collectors.collectingAndThen(Collectors.toList(), Collections::unmodifiableList)).get(0).n();": "I:n",
  "Map<I, I> m; m.entrySet().stream().collect(Collectors.toMap(Map.Entry::getKey, e -> e.getValue().up()));": "I:up"
})

uses(
  "a Lombok builder may be named, partly written out, or made for a method",
  `${ITEM} @Builder class A { I item; @Singular Map<I, I> pairs; void a() {} }
  @Builder class B { I item; void b() {} static class BBuilder { BBuilder more() {} } }
  class C { @Builder static I of(int size) {} }`,
  {
    "A.ABuilder a; a.item(null).pair(null, null).build().a();": "A:a write A:item write A:pairs",
    "a.clearPairs();": "write A:pairs",
    "B.builder().more().item(null).build().b();": "B:BBuilder:more B:b write B:item",
    "C.builder().size(1).build().id();": "I:id"
  },
  /^(call|read|write)$/
)

uses(
  "a builder of unknown type arguments returns its bound at every step",
  "class B<S extends B<S>> { S a() {} S b() {} void c() {} }",
  { "B<?> any; any.a().b().c();": "B:a B:b B:c" }
)

uses(
  "a class may name its inherited member in its own header",
  "class B<T> { T get() {} static class In { void m() {} } } class S extends B<S.In> {}",
  { "new S().get().m();": "B:In:m B:get" }
)

uses(
  "a project's own AssertJ assertion knows its subject and itself",
  `${ITEM} class A extends org.assertj.core.api.AbstractObjectAssert<A, I> { void has() {} }`,
  { 'new A().as("").has();': "A:has", "new A().actual.id();": "I:id" }
)

const edges = (name, text, expected) =>
  withCode(name, { "A.java": text }, function* () {
    for (const [property, lines] of Object.entries(expected)) {
      const found = yield* Effect.map(pairs(property), (all) => all.map((line) => line.replaceAll("A.java:", "")))
      expect(found, property).toEqual(lines.toSorted())
    }
  })

edges(
  "a constructor calls its parent's, written or not",
  `class A { A() {} A(int i) { this(); } } class B extends A { B() {} B(int i) { super(i); } }
  enum E { V(1); E(int i) {} } class C { void m() { new C(); new A(1) {}; } }`,
  {
    "code:calls": ["A:A(int) > A:A", "B:B > A:A", "B:B(int) > A:A(int)", "A.java > E:E(int)", "C:m > A:A(int)"],
    "code:instantiates": ["C:m > A", "C:m > C"],
    "code:callsUnresolved": []
  }
)

edges(
  "a bare call goes to the innermost class with such a method, and then to static imports",
  `package p; import static p.S.*; class S { static void a() {} static void c() {} } interface D { default void d() {} }
  class A { void a() {} void b() {} class In implements D { void b() {} public void d() { a(); b(); c(); D.super.d(); }
  void e() { A.this.b(); gone(); } } }`,
  {
    "code:calls": ["A:a", "A:In:b", "S:c", "D:d"].map((target) => `A:In:d > ${target}`).concat("A:In:e > A:b"),
    "code:callsUnresolved": ["A:In:e > gone"]
  }
)

edges(
  "a generated accessor stands for the interface's method",
  "interface N { String name(); } record R(String name) implements N { void m() { name(); } }",
  { "code:redeclares": ["R:name > N:name"], "code:calls": ["R:m > N:name"] }
)

edges(
  "only Lombok's annotations write methods, imported or not",
  `import other.Value; @lombok.Getter class A { int a; void m() { getA(); } } @Value class B { int b; void m() { getB(); } }`,
  { "code:references": ["A:m > A:a"], "code:callsUnresolved": ["B:m > getB"] }
)
