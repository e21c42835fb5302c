export interface Client {
  /** Where it keeps a project's servers: the file, and the key in it. */
  readonly file: string
  readonly key: string
  /** The files that it reads instructions from. The first that exists is taken, or else the first is made. */
  readonly instructions: readonly [string, ...Array<string>]
  /** How its configuration names the project's folder, if it can. */
  readonly projectFolder: string | undefined
}

export const CLIENTS = {
  claude: {
    file: ".mcp.json",
    key: "mcpServers",
    instructions: ["CLAUDE.md", ".claude/CLAUDE.md"],
    projectFolder: "."
  },
  cursor: {
    file: ".cursor/mcp.json",
    key: "mcpServers",
    instructions: ["AGENTS.md"],
    projectFolder: "${workspaceFolder}"
  },
  vscode: {
    file: ".vscode/mcp.json",
    key: "servers",
    instructions: ["AGENTS.md"],
    projectFolder: "${workspaceFolder}"
  },
  codex: { file: ".codex/config.toml", key: "mcp_servers", instructions: ["AGENTS.md"], projectFolder: undefined }
} as const satisfies Record<string, Client>
