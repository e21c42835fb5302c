// Times load_inventory, until its triples can be queried from a store on disk, against `ansible-inventory --list`.
// Fails if it takes more than half as long. It needs ansible-core and a build.
// npm run bench:ansible-speed -- [--hosts 10000] [project ...]
import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import { join } from "node:path"
import { parseArgs } from "node:util"
import { Ansible } from "../layers/ansible/Ansible.js"
import * as Settings from "../schemas/Settings.js"
import { layer } from "../src/runtime.js"
import { rows } from "../test/support/app.js"
import { folderWith } from "../test/support/files.js"
import { listInventory } from "./ansible/oracle.js"

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { hosts: { type: "string", default: "10000" } }
})
const size = Number(values.hosts)
const GROUPS = 100

const groups = Array.from({ length: GROUPS }, (_, group) => ({
  name: `group${group}`,
  hosts: Array.from({ length: size / GROUPS }, (_, host) => ({
    name: `host-${group}-${host}.example.com`,
    address: `10.${group}.${host >> 8}.${host & 255}`
  }))
}))

const files = {
  ini: groups
    .map(
      ({ name, hosts }) =>
        `[${name}]\n${hosts.map(({ name, address }) => `${name} ansible_host=${address} port=80\n`).join("")}`
    )
    .join(""),
  yaml: groups
    .map(
      ({ name, hosts }) =>
        `${name}:\n  hosts:\n${hosts.map(({ name, address }) => `    ${name}:\n      ansible_host: ${address}\n      port: 80\n`).join("")}`
    )
    .join(""),
  "group_vars/all.yml": "ntp: pool.example.com\nzone: none\n",
  ...Object.fromEntries(groups.map(({ name }) => [`group_vars/${name}.yml`, `zone: ${name}\n`]))
}

const seconds = <A, E, R>(work: Effect.Effect<A, E, R>) => {
  return Effect.suspend(() => {
    const started = performance.now()
    return Effect.map(work, (result) => [Math.round(performance.now() - started) / 1000, result] as const)
  })
}

const onFreshStore = <A, E, R>(work: Effect.Effect<A, E, R>) =>
  Effect.flatMap(folderWith(), (storePath) =>
    Effect.provide(work, Layer.provideMerge(layer, Settings.layer({ storePath })))
  )

const loadAndCount = (load: (ansible: Ansible["Type"]) => Effect.Effect<unknown, unknown>, type: string) =>
  Effect.flatMap(Ansible, load).pipe(
    Effect.zipRight(rows(`SELECT (COUNT(*) AS ?count) { ?node a ${type} }`)),
    Effect.map(([{ count }]) => Number(count)),
    onFreshStore,
    seconds
  )

await Effect.gen(function* () {
  const root = yield* folderWith(files)
  for (const syntax of ["ini", "yaml"]) {
    const path = join(root, syntax)
    const [ours, hosts] = yield* loadAndCount((ansible) => ansible.loadInventory(path), "host:Host")
    const [theirs, listed] = yield* seconds(Effect.sync(() => Object.keys(listInventory(path)._meta.hostvars).length))
    console.log(
      `${syntax}: ${hosts} hosts in ${ours} s; ansible-inventory, ${listed} in ${theirs} s; ratio ${(ours / theirs).toFixed(2)}`
    )
    if (hosts !== listed || ours > theirs / 2) process.exitCode = 1
  }
  for (const project of positionals) {
    const [time, tasks] = yield* loadAndCount((ansible) => ansible.loadProject(project), "ans:Task")
    console.log(`${project}: ${tasks} tasks in ${time} s`)
  }
}).pipe(Effect.scoped, Effect.runPromise)
