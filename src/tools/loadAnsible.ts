import * as Effect from "effect/Effect"
import * as Schema from "effect/Schema"
import { Ansible } from "../../layers/ansible/Ansible.js"
import { describe } from "../../layers/ansible/report.js"
import * as Tool from "./Tool.js"

export const loadAnsible = Tool.make({
  name: "load_ansible",
  title: "Load an Ansible project",
  description:
    "Load an Ansible project or a lone role: inventories, variables, playbooks, plays, tasks, roles, handlers and " +
    "templates, linked by ans:targets, ans:usesRole, ans:dependsOn, ans:includes, ans:notifies and " +
    "ans:rendersTemplate. Nothing is run or decrypted, and Jinja stays text. A broken file is reported and the rest " +
    "loads. Loading again replaces, and edits are followed. describe_schema with topic ansible has example queries.",
  annotations: Tool.mirrors,
  input: Schema.Struct({
    path: Schema.String.annotations({ description: "The folder of the project or the role" }),
    inventory_path: Schema.optional(
      Schema.String.annotations({
        description:
          "An inventory file or folder. By default, the one in ansible.cfg, or else those in the usual places"
      })
    )
  }),
  run: ({ path, inventory_path }) =>
    Effect.gen(function* () {
      const ansible = yield* Ansible
      return { text: describe(yield* ansible.loadProject(path, { inventoryPath: inventory_path })) }
    })
})
