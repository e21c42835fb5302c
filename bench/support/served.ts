import { spawn } from "node:child_process"
import { once } from "node:events"
import { bin } from "./measure.js"

/** Runs `oxigraph-mcp serve` on a free loopback port until this process ends. */
export const served = async (cwd: string, env: Record<string, string> = {}) => {
  const server = spawn(process.execPath, [bin, "serve", "--port", "0"], {
    cwd,
    env,
    stdio: ["ignore", "pipe", "inherit"]
  })
  process.once("exit", () => server.kill())
  const [link, address, token] = /(http:\S+?)\/#token=(\S+)/.exec(String(await once(server.stdout, "data")))!
  return { link, address: address!, headers: { authorization: `Bearer ${token}` }, pid: server.pid! }
}
