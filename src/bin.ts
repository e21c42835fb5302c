#!/usr/bin/env node
// Each mode imports only what it needs: an MCP client is waiting for `initialize`.
const { main } = await (process.argv.length > 2 ? import("./cli/main.js") : import("./mcp/stdio.js"))
await main()
