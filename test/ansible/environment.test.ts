import { expect, layer } from "@effect/vitest"
import * as Effect from "effect/Effect"
import { app, lines } from "../support/app.js"
import { folderWith, writeFiles } from "../support/files.js"
import { said, Tools } from "../support/tools.js"

const SETTINGS = `SELECT ?a ?b {
  { ?s ans:setsEnvironment/code:name ?b } UNION { ?s ans:setsUnknownEnvironment true BIND("?" AS ?b) } ?s ans:name ?a }`

const loaded = (files) =>
  Effect.tap(folderWith(files), (path) =>
    Effect.acquireRelease(Tools.loadAnsible.call({ path }), () => Effect.orDie(Tools.unload.call({ path })))
  )

const play = (...tasks) => ({
  "site.yml": `- hosts: all\n  tasks:\n${tasks.map((task) => `    - ${task}\n`).join("")}`
})

const template = (name, text, dest = "/srv/file") => ({
  ...play(`template: { src: ${name}, dest: "${dest}" }`),
  [`templates/${name}`]: text,
  "group_vars/all.yml": "app: { env: { FROM_LOOP: 1 } }\n"
})

const CASES = {
  "a play, and a role that it applies": [
    { "site.yml": "- { name: p, hosts: all, environment: { A: 1 }, roles: [{ role: r, environment: [{ B: 1 }] }] }" },
    ["p A", "p B"]
  ],
  "a task has those of its blocks": [
    play("{ environment: { A: 1 }, block: [{ name: t, command: x, environment: { B: 1 } }] }"),
    ["t A", "t B"]
  ],
  "a variable stands for its keys, through combine and conditions": [
    {
      ...play(`{ name: t, command: x, environment: "{{ base | combine({'B': other}) if flags is defined else {} }}" }`),
      "group_vars/all.yml": "base: '{{ proxy }}'\nproxy: { A: 1 }\nflags: { NOT: 1 }\nother: { NOR: 1 }\n"
    },
    ["t A", "t B"]
  ],
  "a play's variable hides another play's": [
    {
      "site.yml": `- { name: p, hosts: a, vars: { e: { A: 1 } }, environment: "{{ e }}" }\n- { hosts: b, vars: { e: { B: 1 } } }`
    },
    ["p A"]
  ],
  "what is computed or not found is flagged": [
    play(
      `{ name: t, command: x, environment: "{{ absent }}" }`,
      `{ name: u, command: x, environment: { "{{ k }}": 1 } }`
    ),
    ["t ?", "u ?"]
  ],
  "an env file that is copied sets names that are not known": [
    play(
      "{ name: t, copy: { src: secrets, dest: /opt/app/.env } }",
      "{ name: u, copy: { src: a.txt, dest: /opt/a.txt } }"
    ),
    ["t ?"]
  ],
  "containers, in Docker, Compose and Kubernetes": [
    play(
      "{ name: d, community.docker.docker_container: { name: c, env: { A: x } } }",
      "{ name: c, docker_compose: { definition: { services: { web: { environment: [B=x, C] } } } } }",
      "{ name: k, k8s: { definition: { metadata: { labels: { env: prod } }, containers: [{ env: [{ name: D, value: x }] }] } } }",
      "{ name: gone, docker_container: { state: absent, env: { E: x } } }"
    ),
    ["c B", "c C", "d A", "k D"]
  ],
  "text that a task writes to an env file": [
    play(
      `{ name: c, copy: { dest: /srv/.env, content: "A=1\\nB=2" } }`,
      `{ name: l, lineinfile: { path: /etc/environment, line: "{{ item }}=1" }, loop: [C] }`,
      "{ name: other, lineinfile: { path: /etc/sysctl.conf, line: D=1 } }"
    ),
    ["c A", "c B", "l C"]
  ],
  "an option that a task writes to a unit": [
    play(
      "{ name: i, ini_file: { path: /etc/systemd/system/a.service, section: Service, option: Environment, value: A=1 } }"
    ),
    ["i A"]
  ],
  "an env file, without its comments or the inside of a value": [
    template("app.env.j2", '# NO=1\r\nexport A={{ a }}\r\n{% if b %}B="x\r\nNOR=1"{% endif %}\r\n{# NOT=1 #}'),
    ["app.env.j2 A", "app.env.j2 B"]
  ],
  "an env file that only its destination tells": [template("app.j2", "A=1", "/etc/default/app"), ["app.j2 A"]],
  "other files of assignments set nothing": [template("app.conf.j2", "A=1\nEnvironment=B=1"), []],
  "a loop over a mapping": [
    template(".env.j2", "{% for k, v in app.env.items() %}\n{{ k }}={{ v }}\n{% endfor %}\nX_{{ n }}=1"),
    [".env.j2 ?", ".env.j2 FROM_LOOP"]
  ],
  "a systemd unit": [
    template(
      "a.service.j2",
      '[Service]\nUser=x\nEnvironment="A=1 NOT=2" B={{ b | d("x y") }} \\\n C=3\n#Environment=D=1'
    ),
    ["a.service.j2 A", "a.service.j2 B", "a.service.j2 C"]
  ],
  "the file that a unit reads": [
    {
      ...play("template: { src: a.j2, dest: '{{ home }}/settings' }", "template: { src: unit.j2, dest: /a.service }"),
      "templates/a.j2": "A=1",
      "templates/unit.j2": "[Service]\nEnvironmentFile=-{{home}}/settings\n"
    },
    ["a.j2 A"]
  ],
  "a Compose file": [
    template(
      "c.yml.j2",
      "services:\n  a:\n    environment:\n      A: 1\n    ports:\n      - 80\n  b:\n    environment:\n    - B=1\n"
    ),
    ["c.yml.j2 A", "c.yml.j2 B"]
  ],
  "a Kubernetes manifest": [
    template(
      "p.j2",
      "containers:\n- env:\n  - name: A\n    valueFrom:\n      secretKeyRef:\n        name: no\n  name: nor\n"
    ),
    ["p.j2 A"]
  ]
}

layer(app({ follow: "check" }), { excludeTestServices: true })((it) => {
  for (const [name, [files, expected]] of Object.entries(CASES)) {
    it.scoped(name, () =>
      Effect.gen(function* () {
        yield* loaded(files)
        expect(yield* lines(SETTINGS)).toEqual(expected)
      })
    )
  }

  it.scoped("an edit to a template is followed", () =>
    Effect.gen(function* () {
      writeFiles(yield* loaded(template(".env.j2", "A=1")), { "templates/.env.j2": "B=1" })
      expect(yield* lines("SELECT ?name { [] a code:EnvironmentVariable ; code:name ?name }")).toEqual(["B"])
    })
  )

  it.scoped("no value is stored", () =>
    Effect.gen(function* () {
      yield* loaded({
        ...template(".env.j2", "A=hunter2"),
        "other.yml": `- { hosts: all, environment: { B: hunter2 }, tasks: [{ command: x, environment: "{{ f('hunter2') }}" }] }`
      })
      expect(yield* said(Tools.exportRdf, {})).not.toContain("hunter2")
    })
  )
})
