import { expect } from "@effect/vitest"
import { GraphStore } from "../../layers/store/GraphStore.js"
import { said, Tools } from "../support/tools.js"
import { withCode } from "../tools/ask.js"
import { check } from "./check.js"

const reads = (name, fixture, expected, unknown = []) =>
  check(name, fixture, { "code:readsEnvironment/code:name": expected, "code:readsUnknownEnvironment": unknown })

reads(
  "Python reads by item, by get and by a test, and a write is no read",
  `
  //- a.py
  import os
  from os import environ as table, getenv
  A = os.environ["A"]
  def f(b=getenv("B")):
      if "C" in table: return table.get("D")
      os.environ["WRITTEN"] = "1"
  def g(environ): return environ["WSGI"]`,
  ["a.py:A > A", "a.py:f > B", "a.py:f > C", "a.py:f > D"]
)

reads(
  "a parameter is the environment if its default or its type says so",
  `
  //- a.py
  import os
  def f(env=os.environ): return env["A"]
  //- b.ts
  function f(env = process.env) { return env.B }
  function g(env: NodeJS.ProcessEnv) { return env.C }`,
  ["a.py:f > A", "b.ts:f > B", "b.ts:g > C"]
)

reads(
  "JavaScript reads by member, item and pattern, in fields and components too",
  `
  //- a.ts
  import { env } from "node:process"
  const a = process.env.A ?? import.meta.env["B"]
  function f() { const { C, D: d = "" } = env; process.env.WRITTEN = "1" }
  class K { e = Deno.env.get("E") }
  function g(process) { return process.env.SHADOWED }
  //- P.vue
  <script setup>const f = import.meta.env.F</script>`,
  ["a.ts:a > A", "a.ts:a > B", "a.ts:f > C", "a.ts:f > D", "a.ts:K:e > E", "P.vue:f > F"]
)

reads(
  "Rust reads at run time, at build time and through clap",
  `
  //- src/main.rs
  use std::env;
  const NAME: &str = "A";
  const B: &str = env!("B");
  fn f() { env::var(NAME).unwrap(); println!("{:?}", std::env::var_os("C")); }
  struct Args { #[arg(long, env = "D")] d: u8, #[arg(env)] log_level: u8 }`,
  [
    "src/main.rs:B > B",
    "src/main.rs:f > A",
    "src/main.rs:f > C",
    "src/main.rs:Args:d > D",
    "src/main.rs:Args:log_level > LOG_LEVEL"
  ]
)

reads(
  "a wrapper's caller reads the name that it gives",
  `
  //- env.py
  import os
  def text(name): return os.environ["APP_" + name]
  def flag(name): return text(name) == "1"
  //- a.py
  from env import flag
  DEBUG = flag("DEBUG")`,
  ["a.py:DEBUG > APP_DEBUG"]
)

reads("a computed name is reported", { "a.js": "\nexport const get = (name) => process.env[name]" }, [], ["a.js > 2"])

reads(
  "the fields of Pydantic's settings, with prefixes and aliases",
  `
  //- base.py
  from typing import ClassVar
  from pydantic import AliasChoices, BaseModel, Field
  from pydantic_settings import BaseSettings, SettingsConfigDict
  class Base(BaseSettings):
      model_config = SettingsConfigDict(env_prefix="app_")
      url: str
      key: str = Field("", validation_alias=AliasChoices("K1", "K2"))
      _own: int = 1
      shared: ClassVar[int] = 1
  class Model(BaseModel):
      no: str
  //- a.py
  from base import Base
  class Child(Base):
      port: int = 1
  class Other(Base):
      class Config:
          env_prefix = "other_"`,
  [
    "base.py:Base:url > APP_URL",
    "base.py:Base:key > K1",
    "base.py:Base:key > K2",
    "a.py:Child:port > APP_PORT",
    "a.py:Other > OTHER_URL"
  ]
)

reads(
  "django-environ's reader, from another file, and a schema of zod's",
  `
  //- base.py
  import environ
  env = environ.Env()
  DB = env.db()
  //- prod.py
  from base import env
  A = env.bool("AB", False)
  //- a.ts
  import { z } from "zod"
  const env = z.object({ C: z.string() }).parse(process.env)`,
  ["base.py:DB > DATABASE_URL", "prod.py:A > AB", "a.ts:env > C"]
)

withCode(
  "no default is stored, in triples or in kept facts",
  `
  //- a.py
  import os
  from pydantic_settings import BaseSettings
  A = os.getenv("A", "hunter2")
  def f(b=os.environ.get("B") or "hunter2"): os.environ["C"] = "hunter2"
  class S(BaseSettings):
      d: str = "hunter2"
  class T(S):
      j: str = "hunter2"
  def setting(name, default): return os.getenv(name, default)
  K = setting("MY_K", "hunter2")
  //- b.py
  from elsewhere import get_env
  L = get_env("L", "hunter2")
  //- a.go
  package a
  type Config struct { M string \`env:"M,default=hunter2"\` }
  //- a.ts
  export const e = process.env.E ?? "hunter2"
  const { F = "hunter2" } = process.env
  export const config = { g: process.env.G || "hunter2" }
  process.env.H = "hunter2"
  const all = process.env
  const n = all.MY_N || "hunter2"
  //- src/lib.rs
  struct Args { #[arg(env = "I", default_value = "hunter2")] i: u8 }`,
  function* () {
    const store = yield* GraphStore
    const facts = [...(yield* store.attachments((yield* store.sources)[0].id)).values()].join()
    const triples = yield* said(Tools.exportRdf, {})
    expect(triples).toContain(String.raw`A = os.getenv(\"A\", …)`)
    expect(facts).toContain("getenv")
    expect(triples + facts).not.toContain("hunter2")
  }
)

reads(
  "asking whether a variable is set, or expanding it, is a read",
  `
  //- a.ts
  const has = () => "A" in process.env
  //- a.py
  import os
  def home(): return os.path.expandvars("$B/x")`,
  ["a.ts:has > A", "a.py:home > B"]
)

reads(
  "Go reads by the os package, by a wrapper and by struct tags",
  `
  //- a.go
  package a
  import "os"
  type Config struct { Port int \`env:"PORT" envDefault:"80"\` }
  func get(key string) string { value, _ := os.LookupEnv(key); return value }
  func f() { os.Getenv("A"); get("B") }`,
  ["a.go:Config:Port > PORT", "a.go:f > A", "a.go:f > B"]
)

check(
  "Java reads by System and by Spring's placeholders",
  `
  //- A.java
  import org.springframework.beans.factory.annotation.Value;
  class A {
    static final String B = System.getenv("B");
    @Value("\${C:hunter2}") String c;
    @Value("\${app.name}") String name;
    A(@Value("\${D}") String d) { System.getenv().getOrDefault("E", ""); }
  }`,
  {
    "^code:readsEnvironment/code:name": ["B > B", "C > c", "D > A", "E > A"].map((pair) => `env/${pair}`),
    "code:decorator": ['A.java:A:c > Value("${C:…}")', 'A.java:A:name > Value("${app.name}")']
  }
)
