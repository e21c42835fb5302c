"""Answers with Ansible's own parser and pattern matcher. It reads a JSON request and contacts no host."""

import json
import sys

from ansible.errors import AnsibleError
from ansible.inventory.manager import InventoryManager
from ansible.parsing.dataloader import DataLoader
from ansible.parsing.mod_args import ModuleArgsParser


def tasks_in(entries):
    is_playbook = any("hosts" in entry for entry in entries or [])
    for entry in entries or []:
        if any(section in entry for section in ("block", "rescue", "always")):
            for section in ("block", "rescue", "always"):
                yield from tasks_in(entry.get(section))
        elif "hosts" in entry:
            for section in ("pre_tasks", "tasks", "post_tasks", "handlers"):
                yield from tasks_in(entry.get(section))
        elif not is_playbook and not any(key.endswith("import_playbook") for key in entry):
            yield entry


def tasks(files):
    """[file, line, module] for each task; the module is null where Ansible rejects the task."""
    for file in files:
        for task in tasks_in(DataLoader().load_from_file(file)):
            try:
                module = ModuleArgsParser(task).parse(skip_action_validation=True)[0]
            except AnsibleError:
                module = None
            yield [file, task.ansible_pos[1], module]


def targets(inventory, patterns):
    """What `ansible --list-hosts` prints for each pattern, without a process for each."""
    loader = DataLoader()
    for pattern in patterns:
        manager = InventoryManager(loader, [inventory])
        try:
            yield [str(host) for host in manager.list_hosts(pattern)]
        except (AnsibleError, IndexError):  # A `!` or `&` by itself raises the latter.
            yield []


question, *arguments = json.load(sys.stdin)
json.dump(list({"tasks": tasks, "targets": targets}[question](*arguments)), sys.stdout)
