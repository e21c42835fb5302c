// Compares the graph with Ansible's own answers, and fails on any difference. It needs ansible-core.
// npm run bench:ansible -- [--generated N] [--seed N] [repository ...]
import * as Effect from "effect/Effect"
import { readdirSync, readFileSync, realpathSync } from "node:fs"
import { basename, dirname, join, relative } from "node:path"
import { isDeepStrictEqual, parseArgs } from "node:util"
import { Ansible } from "../layers/ansible/Ansible.js"
import { app, rows } from "../test/support/app.js"
import { folderWith } from "../test/support/files.js"
import { generate } from "./ansible/generate.js"
import { ansibleVersion, ask, listInventory } from "./ansible/oracle.js"

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { generated: { type: "string", default: "20" }, seed: { type: "string", default: "1" } }
})

const tally: Record<string, { equal: number; compared: number }> = {}

/** Counts each key of either side once. */
const compare = (measure: string, where: string, ours: Map<string, unknown>, theirs: Map<string, unknown>) => {
  const score = (tally[measure] ??= { equal: 0, compared: 0 })
  for (const key of new Set([...ours.keys(), ...theirs.keys()])) {
    score.compared++
    if (isDeepStrictEqual(ours.get(key), theirs.get(key))) score.equal++
    else
      console.error(
        `${where}: ${key}: ours ${JSON.stringify(ours.get(key))}, Ansible's ${JSON.stringify(theirs.get(key))}`
      )
  }
}

const facts = (names: ReadonlyArray<string>) => new Map(names.map((name) => [name, true]))

/** The graph holds a string as it is and anything else as JSON. */
const asValue = (text: string, expected: unknown) => {
  if (typeof expected === "string" || expected === undefined) return text
  try {
    return JSON.parse(text)
  } catch {
    return text
  }
}

const checkInventory = (set: string, root: string, inventory: string) =>
  Effect.gen(function* () {
    yield* (yield* Ansible).loadProject(root, { inventoryPath: inventory })
    const { _meta, ...listed } = listInventory(inventory, root)
    const links = Object.entries<{ hosts?: Array<string>; children?: Array<string> }>(listed).flatMap(
      ([group, { hosts = [], children = [] }]) => [
        ...hosts.map((host) => `${group} has ${host}`),
        ...children.map((child) => `${group} contains ${child}`)
      ]
    )
    const members = yield* rows(`SELECT * { ?g ans:name ?group
      { ?g ans:hasHost/host:hostName ?member BIND ("has" AS ?link) } UNION { ?g ans:childGroup/ans:name ?member BIND ("contains" AS ?link) } }`)
    compare(
      `${set}: memberships`,
      inventory,
      facts(members.map((row) => `${row.group} ${row.link} ${row.member}`)),
      facts(links)
    )

    const expected = new Map(
      Object.entries<object>(_meta.hostvars).flatMap(([host, variables]) =>
        Object.entries(variables).map(([name, value]) => [
          `${host} ${name}`,
          value?.__ansible_vault === undefined
            ? JSON.parse(JSON.stringify(value), (_, item) => item?.__ansible_unsafe ?? item)
            : "<vaulted>"
        ])
      )
    )
    const variables =
      yield* rows(`SELECT * { ?h host:hostName ?host ; ans:effectiveVariable ?v . ?v ans:variableName ?name
      OPTIONAL { ?v ans:variableValue ?value } }`)
    const effective = variables.map(
      ({ host, name, value = "<vaulted>" }) =>
        [`${host} ${name}`, asValue(value, expected.get(`${host} ${name}`))] as const
    )
    compare(`${set}: effective variables`, inventory, new Map(effective), expected)

    const plays =
      yield* rows(`SELECT ?play ?pattern (GROUP_CONCAT(COALESCE(?host, "")) AS ?hosts) { ?play ans:targetHosts ?pattern
      FILTER (!CONTAINS(?pattern, "{{")) OPTIONAL { ?play ans:targets/host:hostName ?host } } GROUP BY ?play ?pattern`)
    const answers = ask(
      "targets",
      inventory,
      plays.map(({ pattern }) => pattern)
    )
    const byPlay = (hostsOf: (at: number) => Array<string>) =>
      new Map(plays.map(({ play, pattern }, at) => [`${play} ${pattern}`, hostsOf(at).sort()]))
    compare(
      `${set}: plays' targets`,
      inventory,
      byPlay((at) => plays[at].hosts.split(" ").filter(Boolean)),
      byPlay((at) => answers[at])
    )
  }).pipe(Effect.provide(app({ follow: "never" })))

const checkTasks = (root: string, files: ReadonlyArray<string>) =>
  Effect.gen(function* () {
    yield* (yield* Ansible).loadProject(root)
    const tasks =
      yield* rows(`SELECT * { VALUES ?class { ans:Task ans:Handler } ?task a ?class ; ans:sourceFile ?file ; ans:line ?line
      OPTIONAL { ?task ans:module ?module } }`)
    // Chosen without the loader's help, so that a file which it misses counts against it.
    const holdsTasks = (file: string) =>
      /\/(?:tasks|handlers)\//.test(file) ||
      (/^(?:- |  )hosts:/m.test(readFileSync(file, "utf8")) && /^- /m.test(readFileSync(file, "utf8")))
    const asked = new Set([
      ...files.filter((file) => /\.ya?ml$/.test(file) && holdsTasks(file)),
      ...tasks.map(({ file }) => join(root, file))
    ])
    const expected: Array<[string, number, string | null]> = ask("tasks", [...asked])
    // Where Ansible's parser refuses a task, it has no module to compare with.
    const refused = new Set(
      expected.flatMap(([file, line, module]) => (module === null ? `${relative(root, file)}:${line}` : []))
    )
    compare(
      `${basename(root)}: tasks with their modules`,
      root,
      new Map(
        tasks.map(({ file, line, module }) => [
          `${file}:${line}`,
          refused.has(`${file}:${line}`) ? null : (module ?? null)
        ])
      ),
      new Map(
        expected.map(([file, line, module]) => [
          `${relative(root, file)}:${line}`,
          module?.replace(/^ansible\.(builtin|legacy)\./, "") ?? null
        ])
      )
    )
  }).pipe(Effect.provide(app({ follow: "never" })))

const checkRepository = (root: string) =>
  Effect.gen(function* () {
    const files = readdirSync(root, { recursive: true, withFileTypes: true })
      .filter((entry) => entry.isFile())
      .map((entry) => join(entry.parentPath, entry.name))
      .filter((file) => !relative(root, file).startsWith("."))
    for (const file of files.filter((file) => /\/(?:hosts(?:\.ini|\.example)?|inventory\.ini)$/.test(file))) {
      yield* checkInventory(basename(root), file.startsWith(join(root, "inventory/")) ? root : dirname(file), file)
    }
    yield* checkTasks(root, files)
  })

const checkGenerated = (seed: number) =>
  Effect.gen(function* () {
    const root = yield* folderWith(generate(seed), `seed-${seed}`)
    for (const inventory of ["inventory/hosts.ini", "inventory/yaml.yml", "inventory"])
      yield* checkInventory("generated", root, join(root, inventory))
  }).pipe(Effect.scoped)

for (const root of positionals) await Effect.runPromise(checkRepository(realpathSync(root)))
for (let count = 0; count < Number(values.generated); count++)
  await Effect.runPromise(checkGenerated(Number(values.seed) + count))

console.log(ansibleVersion())
console.table(tally)
process.exitCode = Object.values(tally).every(({ equal, compared }) => equal === compared) ? 0 : 1
