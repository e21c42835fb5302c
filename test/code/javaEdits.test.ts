import { expect, it } from "@effect/vitest"
import * as fc from "effect/FastCheck"
import { java } from "../../layers/languages/java/loader.js"
import { extractor } from "../../layers/languages/java/parsing/extractor.js"
import * as resolution from "../../layers/languages/java/resolution/index.js"
import { graphsOf } from "./edits.js"

const { expectSameAsFresh, preludes } = await graphsOf(java, extractor, resolution)

it("the descriptions of the JDK and of libraries are valid Java", () => {
  expect([...preludes.values()].flatMap(({ facts }) => facts.problems ?? [])).toEqual([])
})

const triplesOf = (graph, files) => {
  graph.setFiles(new Map(files))
  return [...files.values()].flatMap((file) => graph.resolve(file).parts.flatMap((part) => part.triples())).join("")
}

const NAMES = ["A", "B", "C", "D"]

const heads = (own, x, y) => [
  `class ${own}`,
  `class ${own} extends ${x}`,
  `class ${own}<T extends ${x}> extends ${y} implements ${x}.I`,
  `@Data @SuperBuilder class ${own} extends ${x}`,
  `@Getter @Builder class ${own} implements ${y}.I`,
  `record ${own}(${x} item) implements ${y}.I`,
  `interface ${own} extends ${x}.I`,
  `class ${x} extends ext.Base`
]

const members = (own, x, y) => [
  `${x} item; static ${y} K;`,
  `public ${x} m(${y} v) { return super.m(v).item; }`,
  `${x} m(Object v) {} private ${y} m(int... v) {}`,
  `public static <U extends ${x}> U make(Supplier<U> s) {}`,
  `interface I { ${x} m(${y} v); }`,
  `enum E { K, V } void s(${x}.E e) { switch (e) { case K: K.m(1); } }`,
  `${own}(${x} v) { super(v); } ${own}(${y}[] v) { new ${x}(this) { void n() { m(item); } }; }`,
  `void a(List<${x}> all) { all.stream().map(${x}::getItem).forEach(v -> v.m(new ${y}()).getItem()); }`,
  `void b() { ${x}.builder().item(null).build().getItem().m(K); var v = make(${y}::new); v.m(v).item(); }`,
  `void c(Object o) { if (o instanceof ${x}(var v)) v.m(o); ${y}.I i = w -> w.m(w); ext.Base.get().getItem(); }`
]

const name = fc.constantFrom(...NAMES)
const pick = fc.tuple(fc.nat(100), name, name)
const content = fc.tuple(fc.constantFrom("p", "p", "q"), pick, fc.array(pick, { minLength: 3, maxLength: 6 }))

const source = (own, [home, head, body]) => {
  const one =
    (list) =>
    ([at, x, y]) =>
      list(own, x, y)[at % list().length]
  const imports = `import p.*; import q.*; import static p.${head[2]}.*; import lombok.*; import java.util.*; import java.util.function.*;`
  return [`package ${home}; ${imports}`, `${one(heads)(head)} {`, ...body.map(one(members)), "}"].join("\n")
}

it("after each edit, what Java's names resolve to equals that of a fresh load", async () => {
  const triples = await expectSameAsFresh({ name, content, source, extension: ".java", triplesOf }, { numRuns: 20 })
  expect(triples.split("#calls>").length - 1).toBeGreaterThan(100)
})
