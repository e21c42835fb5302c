import { expect, it } from "@effect/vitest"
import * as Effect from "effect/Effect"
import iconv from "iconv-lite"
import { writeFileSync } from "node:fs"
import { join, relative } from "node:path"
import { TrackingReader } from "../../layers/ansible/files/TrackingReader.js"
import { toText } from "../../layers/ansible/files/value.js"
import { readSource } from "../../layers/ansible/readSource.js"
import { folderWith } from "../support/files.js"

/** Reads a project, and gives each thing that a test may ask about as sorted lines. */
const read = (files) =>
  Effect.gen(function* () {
    const root = yield* folderWith(files)
    const reader = new TrackingReader(() => true)
    const project = yield* readSource(reader, { kind: "ansible", path: root })
    const plays = project.playbooks.flatMap(({ plays }) => [...plays.values()])
    const tasks = [...project.taskFiles, ...plays.map(({ tasks }) => tasks)].flatMap(({ tasks }) => tasks)
    const paths = (files) => files.map((file) => relative(root, file)).sort()
    const hosts = project.inventories.flatMap(({ inventory, effective }) =>
      Array.from(inventory.hosts.values(), (host) => ({ ...host, effective: [...effective(host).values()] }))
    )
    return {
      includes: paths(tasks.flatMap((task) => task.includedLists.map(({ file }) => file))),
      templates: paths(tasks.flatMap((task) => task.templates)),
      notified: tasks.flatMap((task) => Array.from(task.notifies, ({ facts }) => `${facts.name}:${facts.line}`)),
      unresolved: tasks.flatMap((task) => task.unresolved),
      roles: project.roles.map(({ name, folder }) => (folder ? relative(root, folder) : `stub ${name}`)).sort(),
      members: hosts.flatMap(({ name, parents }) => Array.from(parents, (group) => `${group.name} ${name}`)).sort(),
      variables: hosts.flatMap(({ name, effective }) => effective.map((v) => `${name} ${v.name}=${toText(v.value)}`)),
      targets: plays.map(({ targets }) => [...targets].join(" ")),
      problems: reader.problems.map(({ file, line, reason }) => `${relative(root, file)}:${line ?? ""} ${reason}`)
    }
  })

const check = (name, files, expected) =>
  it.scoped(name, () => Effect.map(read(files), (found) => expect(found).toMatchObject(expected)))

const uses = (role) => `- hosts: all\n  roles: [${role}]\n`
const ping = "- ping:\n"

check(
  "an inventory folder holds its .ini files too",
  { "inventory/hosts.ini": "[web]\nw1\n", "inventory/db.yml": "db:\n  hosts:\n    d1:\n" },
  { members: ["db d1", "web w1"], problems: [] }
)

check(
  "ansible.cfg may ignore .ini files, and the reply says so",
  {
    "ansible.cfg": "[defaults]\ninventory_ignore_extensions = .ini\n",
    "inventory/hosts.ini": "[web]\nw1\n",
    "inventory/db.yml": "db:\n  hosts:\n    d1:\n"
  },
  { members: ["db d1"], problems: [expect.stringMatching(/^inventory\/hosts\.ini: ansible\.cfg ignores/)] }
)

check(
  "a host in `all` alone that shares a group's name puts that group in `ungrouped`",
  { "hosts.yml": "all:\n  hosts: {web: }\n  vars: {a: 1}\nweb:\n  hosts: {w1: }\nungrouped:\n  vars: {b: 2}\n" },
  { members: ["web w1"], variables: ["web a=1", "w1 a=1", "w1 b=2"] }
)

check(
  "a pattern that begins like an IPv6 address is not split at colons",
  { hosts: "[web]\nw1\nfe80::1\n", "site.yml": "- hosts: fe80::1:web[0]\n- hosts: fe80::1,web[0]\n" },
  { targets: ["", "fe80::1 w1"] }
)

check(
  "the names of the implicit localhost are one host",
  { "site.yml": "- hosts: localhost,127.0.0.1\n" },
  { targets: ["localhost"] }
)

check(
  "a subscript out of range is reported",
  { hosts: "[web]\nw1\n", "site.yml": "- hosts: w1,web[3]\n" },
  { targets: [""], problems: ['site.yml:1 the subscript of "web[3]" is out of range'] }
)

check(
  "a role includes a file beside each playbook that uses it",
  {
    "roles/app/tasks/main.yml": "- include_tasks: common/x.yml\n",
    ...{ "pb/site.yml": uses("app"), "pb/common/x.yml": ping, "other/site.yml": uses("app") },
    ...{ "third/site.yml": uses("app"), "third/common/x.yml": ping, "unused/common/x.yml": ping }
  },
  { includes: ["pb/common/x.yml", "third/common/x.yml"], unresolved: [] }
)

check(
  "what a role brings in also looks beside the playbook",
  {
    "roles/app/meta/main.yml": "dependencies: [base]\n",
    "roles/base/tasks/main.yml": "- import_tasks: '{{ playbook_dir }}/x.yml'\n- include_role: name=local\n",
    ...{ "pb/site.yml": uses("app"), "pb/x.yml": "- template: src=a.j2\n", "pb/templates/a.j2": "" },
    "pb/roles/local/tasks/main.yml": ping
  },
  { includes: ["pb/x.yml"], templates: ["pb/templates/a.j2"], roles: ["pb/roles/local", "roles/app", "roles/base"] }
)

check(
  "a name that no use finds is unresolved once",
  {
    "roles/app/tasks/main.yml": "- include_tasks: x.yml\n- include_role: name=gone\n",
    ...{ "a/site.yml": uses("app"), "b/site.yml": uses("app") }
  },
  { unresolved: ["x.yml"], roles: ["roles/app", "stub gone"] }
)

check(
  "a role's template may be in the role that uses it",
  {
    ...{ "site.yml": uses("app"), "templates/a.j2": "", "roles/base/tasks/main.yml": "- template: src=a.j2\n" },
    ...{ "roles/app/meta/main.yml": "dependencies: [base]\n", "roles/app/templates/a.j2": "" }
  },
  { templates: ["roles/app/templates/a.j2"] }
)

for (const [module, found] of [
  ["include_tasks", "roles/app/tasks/b.yml"],
  ["import_tasks", "roles/app/tasks/sub/b.yml"]
]) {
  check(
    `${module} in a role's subfolder prefers ${found}`,
    {
      "roles/app/tasks/sub/a.yml": `- ${module}: b.yml\n`,
      "roles/app/tasks/b.yml": ping,
      "roles/app/tasks/sub/b.yml": ping
    },
    { includes: [found] }
  )
}

for (const [layout, folder, more] of [
  ["an installed collection", "collections/ansible_collections/acme/web/roles/app", {}],
  ["the project's own collection", "roles/app", { "galaxy.yml": "namespace: acme\nname: web\n" }]
]) {
  for (const notify of ["app : restart", "acme.web.app : restart", "app : topic"]) {
    check(
      `"${notify}" reaches a handler in ${layout}`,
      {
        ...more,
        "site.yml": uses("acme.web.app"),
        [`${folder}/tasks/main.yml`]: `- ping:\n  notify: "${notify}"\n`,
        [`${folder}/handlers/main.yml`]: "- name: restart\n  listen: topic\n  ping:\n"
      },
      { notified: ["restart:1"] }
    )
  }
}

check(
  "a dot in the name of a role outside any collection gives it no short name",
  {
    "site.yml": uses("acme.app"),
    "roles/acme.app/tasks/main.yml": '- ping:\n  notify: "app : restart"\n',
    "roles/acme.app/handlers/main.yml": "- name: restart\n  ping:\n"
  },
  { notified: [] }
)

for (const start of ["{{CWD}}", "$PWD"]) {
  check(
    `${start} in ansible.cfg is its folder`,
    {
      "ansible.cfg": `[defaults]\nroles_path = ${start}/shared\ninventory = ${start}/machines\n`,
      ...{ machines: "m1\n", "site.yml": uses("app"), "shared/app/tasks/main.yml": ping }
    },
    { roles: ["shared/app"], targets: ["m1"] }
  )
}

for (const [fault, play] of Object.entries({
  missing: "- name: x\n  become: true\n  tasks:\n    - ping:\n",
  misspelled: "- host: web\n  roles: [app]\n",
  empty: "- hosts:\n  tasks: []\n"
})) {
  check(
    `a play whose hosts is ${fault} is reported`,
    { "site.yml": play },
    { problems: ["site.yml:1 a play needs hosts"] }
  )
}

check("other YAML with a list of tasks is no play", { "ci.yml": "- job: build\n  tasks: [a]\n" }, { problems: [] })

check(
  "an inventory in a code page is read, with a warning",
  { hosts: iconv.encode('w1 city="Москва, главный офис"\n', "cp1251") },
  { variables: ["w1 city=Москва, главный офис"], problems: [expect.stringMatching(/^hosts: .*Windows-1251/)] }
)

check(
  "only the files that are used are warned about",
  { "site.yml": Buffer.from("# \xff\n- hosts: all\n", "latin1"), "other.yml": Buffer.from("a: \xff\n", "latin1") },
  { problems: [expect.stringMatching(/^site\.yml: not UTF-8/)] }
)

check(
  "a playbook with a stray first line is reported",
  { "site.yml": "```yaml\n- hosts: all\n  tasks: []\n" },
  { problems: [expect.stringMatching(/^site\.yml:1 /)] }
)

check(
  "a host that is taken out of `ungrouped` loses its variables",
  { hosts: "w1\n[web]\nw1\nw2\n[ungrouped:children]\nweb\n[ungrouped:vars]\nb=2\n" },
  { variables: ["w2 b=2"] }
)

it.scoped("a file that has just been written is compared by content, since its times may not show another edit", () =>
  Effect.gen(function* () {
    const file = join(yield* folderWith({ hosts: "a\n" }), "hosts")
    const first = new TrackingReader(() => true)
    first.text(file)
    const withoutTimes = () => {
      const reader = new TrackingReader(() => true)
      reader.replay(first.accesses.filter(([aspect]) => aspect !== "stat"))
      return reader.fingerprint
    }
    const before = withoutTimes()
    writeFileSync(file, "b\n")
    expect(withoutTimes()).not.toBe(before)
  })
)
