import * as FastCheck from "effect/FastCheck"

const HOSTS = [
  "web[01:04].example.com",
  "web02.example.com",
  "db-[a:e:2]",
  "db-c",
  "n[8:11]",
  "r[1:2]c[a:b]",
  "x[:2]",
  "mail:2222",
  "mail",
  "10.0.0.[1:3]",
  "10.0.0.2:22",
  "[2001:db8::1]:2200",
  "2001:db8::2",
  "fe80::[1:2]",
  "bücher",
  "under_:22",
  "localhost",
  "s[001:010:4]:23",
  "constructor",
  // Groups have these names too.
  "web",
  "g1"
]
const GROUPS = ["g0", "g1", "Zone", "app_a", "app-b", "db.eu", "__proto__", "web", "é"]
const NAMES = ["a", "b", "c", "ansible_host", "ansible_port", "toString"]
const INI_VALUES = [
  "1",
  "-7",
  "010",
  "00",
  "0x1F",
  "1_000",
  "1.50",
  "1e3",
  ".5",
  "1.2.3",
  "True",
  "true",
  "None",
  "yes",
  "",
  "a=b",
  "1,2",
  "x,y",
  '"two words"',
  "'\"5\"'",
  '"5"',
  "\"[1, 'a', {'k': None}]\"",
  "\"{'k': (1,), 2: -1.0}\"",
  "[a]b",
  '"{{ x | d(1) }}"',
  "a#b",
  '"a#b"',
  "5 # five",
  "a\\ b",
  "\"'a\\tb'\"",
  "C:\\\\dir",
  "1+2",
  "(3)",
  "10.0.0.1",
  "\"r'\\d' 'x'\"",
  "é"
]
const YAML_VALUES = [
  "1",
  "-7",
  "0644",
  "089",
  "0o17",
  "0x1F",
  "0b11",
  "1_000",
  "1.50",
  "1e3",
  "1.0e+3",
  ".5",
  "-.5",
  "1:30",
  "1.2.3",
  "yes",
  "Off",
  "y",
  "n",
  "tRue",
  "~",
  "",
  "'5'",
  "2020-01-02",
  "[1, a, {k: null}]",
  "{k: [on], 2: x}",
  "{<<: {p: 1, q: 1}, q: 2}",
  '"{{ x }}"',
  "!unsafe '{{ y }}'",
  "!!str 7",
  "a #b",
  '"one\ntwo"',
  "[a,\nb\n]",
  "é"
]
// Subscripts are on shallow groups: below the second level, Ansible orders hosts differently from run to run.
const TERMS = [
  ...GROUPS,
  "all",
  "*",
  "ungrouped",
  "web*",
  "*.example.com",
  "db-?",
  "db-[ac]",
  "n[!8]*",
  "~(web|db).*[2c]",
  "~^g\\d",
  "~(?i)ZONE",
  "mail",
  "db.eu[0]",
  "db.eu[-1]",
  "db.eu[1:3]",
  "web[1:]",
  "web[0:0]",
  "we*[0:2]",
  "localhost",
  "127.0.0.1",
  "10.0.0.*",
  "2001:db8::2",
  "fe80::1",
  "::1",
  "db.eu[4]",
  "missing"
]

/** One seeded project: the same shape of inventory in INI and in YAML, with variable folders and host patterns. */
export const generate = (seed: number) => {
  const draws = FastCheck.sample(FastCheck.noBias(FastCheck.nat(2 ** 30)), { seed, numRuns: 4000 })
  const below = (limit: number) => draws.pop()! % limit
  const pick = <A>(items: ReadonlyArray<A>) => items[below(items.length)]
  const some = <A>(items: ReadonlyArray<A>, most: number) =>
    items.length === 0 ? [] : [...new Set(Array.from({ length: below(most + 1) }, () => pick(items)))]
  const yamlVariables = (indent: string) =>
    some(NAMES, 3)
      .map((name) => `${indent}${name}: ${pick(YAML_VALUES)}\n`)
      .join("")

  const groups = ["all", "ungrouped", ...GROUPS]
    .map((name) => ({
      name,
      // A host that is in `all` alone is the case in which a group of the same name matters.
      hosts: some(name === "all" ? [...HOSTS.slice(0, 2), "web", "g1", "Zone"] : HOSTS, 3),
      children: name === "ungrouped" ? [] : some(GROUPS.slice(GROUPS.indexOf(name) + 1), 2),
      priority: below(4) === 0 ? below(4) : undefined,
      position: below(100)
    }))
    .sort((a, b) => a.position - b.position)

  const ini = groups.flatMap(({ name, hosts, children, priority }) => [
    `[${name}] # hosts`,
    ...hosts.map((host) => [host, ...some(NAMES, 2).map((key) => `${key}=${pick(INI_VALUES)}`)].join(" ")),
    `[${name}:children]`,
    ...children,
    `[${name}:vars]`,
    ...some(NAMES, 3).map((key) => `${key} = ${pick(INI_VALUES)}`),
    priority === undefined ? "; none" : `ansible_group_priority=${priority}`
  ])
  const yaml = groups.flatMap(({ name, hosts, children, priority }) => [
    `${name}:\n  hosts:\n`,
    ...hosts.map((host) => `    "${host}":\n${yamlVariables("      ")}`),
    `  children:\n${children.map((child) => `    ${child}:\n`).join("")}`,
    `  vars:\n${yamlVariables("    ")}`,
    priority === undefined ? "" : `    ansible_group_priority: ${priority}\n`
  ])

  const files: Record<string, string> = { "inventory/hosts.ini": ini.join("\n"), "inventory/yaml.yml": yaml.join("") }
  for (const folder of ["", "inventory/"]) {
    const owners = [
      ...some(["all", "all", "ungrouped", ...GROUPS], 5).map((name) => `group_vars/${name}`),
      ...some(["mail", "db-c", "web02.example.com", "10.0.0.2"], 2).map((name) => `host_vars/${name}`)
    ]
    for (const owner of owners) {
      for (const ending of pick([[""], [".yml"], [".yaml", ".yml"], ["/b.yml", "/a/z", "/c.txt", ".yml"]])) {
        files[folder + owner + ending] = yamlVariables("")
      }
    }
  }
  const patterns = Array.from({ length: 40 }, () =>
    Array.from({ length: 1 + below(3) }, () => pick(["", "", "", "&", "!"]) + pick(TERMS)).join(pick([":", ",", ", "]))
  )
  files["site.yml"] = patterns.map((pattern) => `- hosts: ${JSON.stringify(pattern)}\n`).join("")
  return files
}
