import * as Effect from "effect/Effect"
import * as Schema from "effect/Schema"
import { Ansible } from "../../layers/ansible/Ansible.js"
import { describe } from "../../layers/ansible/report.js"
import * as Tool from "./Tool.js"

export const loadInventory = Tool.make({
  name: "load_inventory",
  title: "Load an Ansible inventory",
  description:
    "Load an Ansible inventory (INI, YAML or JSON; a file or a folder) with the group_vars and host_vars beside it: " +
    "host:Host, ans:HostGroup and ans:Variable, and ans:effectiveVariable for the value that wins on each host. " +
    "Vault content is never decrypted and dynamic inventories are never run. Loading again replaces, and edits are " +
    "followed. For playbooks and roles too, use load_ansible.",
  annotations: Tool.mirrors,
  input: Schema.Struct({ path: Schema.String.annotations({ description: "An inventory file or folder" }) }),
  run: ({ path }) =>
    Effect.gen(function* () {
      const ansible = yield* Ansible
      return { text: describe(yield* ansible.loadInventory(path)) }
    })
})
