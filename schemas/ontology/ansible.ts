import type { Vocabulary } from "./vocabulary.js"

export const ansible = {
  classes: {
    "host:Host": "A managed host: one node wherever it appears",
    "ans:HostGroup": "An inventory group",
    "ans:Inventory": "An inventory file or folder",
    "ans:Variable": "A variable of a host, group or role",
    "ans:Playbook": "A playbook file",
    "ans:Play": "One play of a playbook",
    "ans:Task": "A task",
    "ans:Role": "A role",
    "ans:Handler": "A handler",
    "ans:Template": "A Jinja template"
  },
  properties: {
    "host:hostName": { from: ["host:Host"], to: "string", about: "Its inventory name" },
    "ans:ansibleHost": { from: ["host:Host"], to: "string", about: "Its ansible_host" },
    "ans:memberOf": { from: ["host:Host"], to: ["ans:HostGroup"], about: "Direct membership" },
    "ans:hasHost": { from: ["ans:HostGroup"], to: ["host:Host"], about: "Direct membership" },
    "ans:childGroup": { from: ["ans:HostGroup"], to: ["ans:HostGroup"], about: "A direct child" },
    "ans:inInventory": {
      from: ["host:Host", "ans:HostGroup", "ans:Variable"],
      to: ["ans:Inventory"],
      about: "The inventory that declares it"
    },
    "ans:hasVariable": {
      from: ["host:Host", "ans:HostGroup", "ans:Role"],
      to: ["ans:Variable"],
      about: "A variable set on it"
    },
    "ans:effectiveVariable": {
      from: ["host:Host"],
      to: ["ans:Variable"],
      about: "The one that wins by inventory precedence"
    },
    "ans:variableName": { from: ["ans:Variable"], to: "string", about: "Its name" },
    "ans:variableValue": {
      from: ["ans:Variable"],
      to: "string",
      about: "A value that is not a string is compact JSON"
    },
    "ans:isVaulted": { from: ["ans:Variable"], to: "boolean", about: "Only where true; the value is not stored" },
    "ans:vaultedFile": {
      from: ["host:Host", "ans:HostGroup", "ans:Role"],
      to: "string",
      about: "An encrypted file of its variables, which are not loaded"
    },
    "ans:hasPlay": { from: ["ans:Playbook"], to: ["ans:Play"], about: "One of its plays" },
    "ans:targetHosts": { from: ["ans:Play"], to: "string", about: "The host pattern" },
    "ans:targets": { from: ["ans:Play"], to: ["host:Host"], about: "The pattern, evaluated" },
    "ans:usesRole": { from: ["ans:Play"], to: ["ans:Role"], about: "A role that it applies" },
    "ans:hasTask": { from: ["ans:Play", "ans:Role"], to: ["ans:Task"], about: "One of its tasks" },
    "ans:hasHandler": { from: ["ans:Play", "ans:Role"], to: ["ans:Handler"], about: "One of its handlers" },
    "ans:module": {
      from: ["ans:Task", "ans:Handler"],
      to: "string",
      about: "Without ansible.builtin.; other collections keep their full name"
    },
    "ans:notifies": { from: ["ans:Task", "ans:Handler"], to: ["ans:Handler"], about: "By name or by listen" },
    "ans:listen": { from: ["ans:Handler"], to: "string", about: "A topic that it answers to" },
    "ans:unresolved": {
      from: ["ans:Playbook", "ans:Play", "ans:Task", "ans:Handler"],
      to: "string",
      about: "A file, handler or host pattern that it names, which is missing or depends on Jinja"
    },
    "ans:includes": {
      from: ["ans:Task", "ans:Handler", "ans:Playbook"],
      to: ["ans:Task", "ans:Handler", "ans:Role", "ans:Playbook"],
      about: "What it includes or imports"
    },
    "ans:rendersTemplate": {
      from: ["ans:Task", "ans:Handler"],
      to: ["ans:Template"],
      about: "The template that it renders"
    },
    "ans:setsEnvironment": {
      from: ["ans:Play", "ans:Task", "ans:Handler", "ans:Template"],
      to: ["code:EnvironmentVariable"],
      about: "By environment:, a container's env, an env file or a systemd unit"
    },
    "ans:setsUnknownEnvironment": {
      from: ["ans:Play", "ans:Task", "ans:Handler", "ans:Template"],
      to: "boolean",
      about: "Only where true: it sets variables whose names could not be worked out"
    },
    "ans:dependsOn": { from: ["ans:Role"], to: ["ans:Role"], about: "From meta/main.yml" },
    "ans:hasTemplate": { from: ["ans:Role"], to: ["ans:Template"], about: "A file under templates/" },
    "ans:isStub": { from: ["ans:Role"], to: "boolean", about: "Only where true: named but not found" },
    "ans:tag": { from: ["ans:Play", "ans:Task", "ans:Handler"], to: "string", about: "A tag" },
    "ans:when": { from: ["ans:Task", "ans:Handler"], to: "string", about: "A condition, as text" },
    "ans:name": { from: [], to: "string", about: "Its name" },
    "ans:sourceFile": { from: [], to: "string", about: "A relative path" },
    "ans:line": { from: [], to: "integer", about: "From 1" }
  }
} as const satisfies Vocabulary
