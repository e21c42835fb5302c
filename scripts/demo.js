// Loads a project, by default this one, and prints its most called functions.
import { spawnSync } from "node:child_process"

const QUERY = `SELECT ?function (COUNT(?caller) AS ?callers) { ?caller code:calls ?f . ?f code:qualifiedName ?function }
  GROUP BY ?f ?function ORDER BY DESC(?callers) ?function LIMIT 10`

for (const command of [
  ["load", process.argv[2] ?? "."],
  ["query", "--format", "table", QUERY]
]) {
  const { status } = spawnSync(process.execPath, ["dist/bin.js", ...command], { stdio: "inherit" })
  if (status !== 0) process.exit(status ?? 1)
}
