import { execFileSync } from "node:child_process"
import { readFileSync } from "node:fs"
import { tmpdir } from "node:os"
import { fileURLToPath } from "node:url"

/** The default since 2.19. Earlier releases also leave out the `.ini` files of an inventory folder. */
const IGNORED_EXTENSIONS = ".pyc,.pyo,.swp,.bak,~,.rpm,.md,.txt,.rst,.orig,.cfg,.retry"

const run = (command: string, parameters: ReadonlyArray<string>, input = "") =>
  execFileSync(command, parameters, {
    input,
    // Away from any ansible.cfg or group_vars, and with no inventory plug-in that runs anything.
    cwd: tmpdir(),
    env: {
      ...process.env,
      ANSIBLE_INVENTORY_ENABLED: "yaml,ini",
      ANSIBLE_INVENTORY_IGNORE: IGNORED_EXTENSIONS,
      LC_ALL: "C.UTF-8"
    },
    encoding: "utf8",
    maxBuffer: 2 ** 30,
    timeout: 600_000,
    stdio: "pipe"
  })

export const ansibleVersion = () => run("ansible", ["--version"]).split("\n")[0]

export const listInventory = (inventory: string, playbookFolder?: string) =>
  JSON.parse(
    run("ansible-inventory", ["--list", "-i", inventory, ...(playbookFolder ? ["--playbook-dir", playbookFolder] : [])])
  )

/** Asks oracle.py, under the interpreter that Ansible is installed for. */
export const ask = (question: "tasks" | "targets", ...parameters: ReadonlyArray<unknown>) => {
  const launcher = readFileSync(run("which", ["ansible"]).trim(), "utf8")
  const [python, ...options] = launcher.slice(2, launcher.indexOf("\n")).trim().split(" ")
  const script = fileURLToPath(new URL("oracle.py", import.meta.url))
  return JSON.parse(run(python, [...options, script], JSON.stringify([question, ...parameters])))
}
