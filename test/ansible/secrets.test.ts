import { expect, layer } from "@effect/vitest"
import * as Effect from "effect/Effect"
import { join } from "node:path"
import { app, lines } from "../support/app.js"
import { folderWith } from "../support/files.js"
import { refusal, said, Tools } from "../support/tools.js"

const vars = (line) => `all:\n  vars:\n    ${line}\n`

/** An inventory, the line of its fault, and the key that the error names. */
const MALFORMED = [
  ["[web]\n[web:vars]\nansible_password hunter2\n", 3, "ansible_password"],
  ["[web]\n[web:vars]\nansible_password: hunter2\n", 3, "ansible_password"],
  ["[web]\n[web:vars]\nansible_password=\n  hunter2\n", 4],
  ['[web]\n[web:vars]\npasswords=\n["hunter2", "b"]\n', 4],
  ["[web]\nw1 ansible_password hunter2\n", 2, "ansible_password"],
  ["[web]\nw1 a=1 ansible_password:hunter2\n", 2, "ansible_password"],
  ["[web]\nw1 ansible_password=my hunter2 too\n", 2, "ansible_password"],
  ["[web]\nw1 ansible_password= hunter2\n", 2, "ansible_password"],
  ["[web]\nansible_password hunter2\n", 2],
  ["[web]\nansible_password=hunter2:\n", 2, "ansible_password"],
  ["[web]\nansible_password=hunter2[\n", 2, "ansible_password"],
  ["[web]\nansible_password=a[hunter2]\n", 2, "ansible_password"],
  ["[web:children]\nansible_password hunter2\n", 2, "ansible_password"],
  ["[web:children]\nansible_password=hunter2\n", 2, "ansible_password"],
  ["[web:var] # hunter2\n", 1, "web"],
  [vars("password: *hunter2"), 3, "password"],
  [vars("password: |hunter2"), 3, "password"],
  [vars("password: >hunter2"), 3, "password"],
  [vars("password: !a!hunter2"), 3, "password"],
  [vars("password: @hunter2"), 3, "password"],
  [vars('password: "\\Uhunter2x"'), 3, "password"],
  [vars("password: ]hunter2"), 3, "password"],
  [vars("password: a: hunter2"), 3, "password"],
  ["all:\n  hosts:\n    w1 password=hunter2: 1\n", 3, "w1"],
  ["all:\n  password=hunter2:\n", 2, "password"],
  ["---\npassword=hunter2: 1\n", 2, "password"]
]

layer(app({ follow: "never" }), { excludeTestServices: true })((it) => {
  for (const [content, line, key = ""] of MALFORMED) {
    it.scoped(`the error for ${JSON.stringify(content)} has the line and the key, and no value`, () =>
      Effect.gen(function* () {
        const text = yield* refusal(Tools.loadInventory, { path: join(yield* folderWith({ hosts: content }), "hosts") })
        expect(text).toMatch(new RegExp(`at line ${line}\\b.*${key}`))
        expect(text).not.toContain("hunter2")
      })
    )
  }

  it.scoped("a project's problems quote no value", () =>
    Effect.gen(function* () {
      const path = yield* folderWith({
        "site.yml": "- hosts: all\n  tasks:\n    - { user: a, password=hunter2 }\n",
        "group_vars/all.yml": "password: *hunter2\n"
      })
      const text = yield* said(Tools.loadAnsible, { path })
      expect(text.match(/\.yml:\d.*password/g)).toHaveLength(2)
      expect(text).not.toContain("hunter2")
    })
  )

  it.scoped("a secret in plain text is stored, and the reply names its variable", () =>
    Effect.gen(function* () {
      const path = yield* folderWith({
        hosts: "[web]\nw1 ansible_become_pass=hunter2 ansible_ssh_private_key_file=id bypass=a\n",
        "group_vars/web.yml": [
          "users: [{ name: a, password: hunter2 }]",
          "apiToken: 1234",
          "database: postgres://u:hunter2@db/x",
          "looked_up_password: '{{ vault_password }}'",
          "encrypted_password: !vault abc",
          "empty_password: ''",
          "use_token: true",
          "password_length: 12"
        ].join("\n"),
        "roles/db/defaults/main.yml": "db_secret_key: hunter2\n",
        "roles/db/tasks/main.yml": "- ping:\n"
      })
      const text = yield* said(Tools.loadAnsible, { path })
      expect(text).toContain(": ansible_become_pass, apiToken, database, db_secret_key, users. ")
      expect(text).not.toContain("hunter2")
      expect(yield* said(Tools.loadInventory, { path: join(path, "hosts") })).toContain("ansible_become_pass")
      expect(yield* lines('SELECT ?v { [] ans:variableName "ansible_become_pass" ; ans:variableValue ?v }')).toEqual([
        "hunter2"
      ])
    })
  )
})
