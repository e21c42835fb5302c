#!/usr/bin/env node
import { setFlagsFromString } from "node:v8"

// A load runs much code once. At V8's defaults, optimising it takes a third of the CPU time and gains little.
setFlagsFromString("--no-turbo-inlining")
setFlagsFromString("--interrupt-budget=200000")
setFlagsFromString("--wasm-tiering-budget=20000000")

// Each mode imports only what it needs: an MCP client is waiting for `initialize`.
const { main } = await (process.argv.length > 2 ? import("./cli/main.js") : import("./mcp/stdio.js"))
await main()
