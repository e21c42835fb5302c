import { expect } from "@effect/vitest"
import { Tools } from "../support/tools.js"
import { linesOf, notesOf, withCode } from "./ask.js"

const API =
  "export interface Api { read(): number; size: number; close(): void }\nexport const used = (api: Api) => api.read() + api.size"

const numbers = (lines) => lines.flatMap((line) => /\bb\.[jt]s:(\d+)/.exec(line)?.[1] ?? []).map(Number)

/** The lines of `b.ts` that each block has. Its first line imports `Api`. */
const finds = (name, symbol, lines, { proven = [], unresolved = [] }) =>
  withCode(name, { "a.ts": API, "b.ts": ['import type { Api } from "./a"', ...lines].join("\n") }, function* () {
    const [, ...first] = yield* linesOf(Tools.findReferences, { symbol })
    const second = (yield* notesOf(Tools.findReferences, { symbol })).filter((line) => line.startsWith("  "))
    expect({ proven: numbers(first), unresolved: numbers(second) }).toEqual({ proven, unresolved })
  })

finds(
  "a later spread may replace a key, and an earlier one may not",
  "Api.read",
  [
    "export const f = (api: Api) => ({ read: () => 1, ...api }).read()",
    "export const g = (api: Api) => ({ ...api, read: () => 1 }).read()"
  ],
  { proven: [2], unresolved: [3] }
)

finds(
  "each spread, and each source of Object.assign, may supply a member",
  "Api.size",
  [
    "interface Other { size?: number; a: 1; b: 1 }",
    "export const f = (api: Api, other: Other) => ({ ...api, ...other }).size",
    "export const g = (api: Api, other: Other) => Object.assign({}, other, other, api).size"
  ],
  { proven: [3, 4] }
)

finds(
  "the keys of a literal with no context are doubts where it fits the type",
  "Api.read",
  [
    "const read = () => 1",
    "export const whole = { read, size: 1, close() {}, a: 1, b: 1, c: 1, d: 1 }",
    "export const part = { read() { return 1 } }",
    "export const other = { read, write: 1, execute: 1 }"
  ],
  { unresolved: [3, 4] }
)

finds(
  "a member of a type with no name is a doubt where that fits",
  "Api.size",
  [
    "export const f = ({ size }: { size: number }) => size",
    "export const g = (font: { size: number; family: string; weight: number }) => font.size",
    "export const h = (names: Set<string>) => names.size"
  ],
  { unresolved: [2] }
)

finds(
  "a member with no proven use has every object's key for a doubt",
  "Api.close",
  ["export const prices = { open: 1, high: 2, close: 3 }"],
  { unresolved: [2] }
)

finds(
  "a literal that is written for a type with no name is judged by that type",
  "Api.size",
  ["declare function font(of: { size?: number; family?: string; weight?: number }): void", "font({ size: 1 })"],
  {}
)

finds(
  "an object that shares more than the name comes first",
  "Api.size",
  ["export const alone = { size: 1 }", "export const more = { size: 1, close() {} }"],
  { unresolved: [3, 2] }
)

const CLASSES = [
  "export class Disk { read() { return 1 } size = 0; close() {} spin() {} }",
  "export class Book { read() { return 1 } title = '' }",
  "new Disk().read()"
]

finds("a class that fits an interface is given by its declaration", "Api.read", CLASSES, { unresolved: [2] })

finds(
  "a use through an interface that a class fits may be of its method",
  "Disk.read",
  [...CLASSES, "export const f = (api: Api) => api.read()"],
  { proven: [4], unresolved: [5] }
)

finds(
  "what is added to a function is a member of its annotation",
  "Api.size",
  ["const f: Partial<Api> & (() => void) = () => {}", "f.size = 1", "export const n = f.size"],
  { proven: [3, 4] }
)

finds(
  "a promise with more members is awaited",
  "Api.read",
  ["export const f = async (later: { read(): void } & Promise<Api>) => (await later).read()"],
  { proven: [2] }
)

finds(
  "a tag that may be missing keeps its type where a test finds it false",
  "Text.node",
  [
    "type Text = { kept?: true; node: 1; text: 1 }",
    "type Tag = { kept?: number; node: 1; name: 1 }",
    "export const f = (x: Text | Tag) => !x.kept && x.node"
  ],
  { proven: [4] }
)

finds(
  "a name that `import =` gives is followed",
  "limit",
  ["namespace Inner { export const limit = 1 }", "import most = Inner.limit", "export const n = most + 1"],
  { proven: [3, 4] }
)
