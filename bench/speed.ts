// Whole processes, measured as a client sees them. Prints medians.
// npm run bench -- [cold] [edits] [manyEdits] [latency] [oneFile] [scale]
import { cold } from "./speed/cold.js"
import { edits, manyEdits } from "./speed/edits.js"
import { latency } from "./speed/latency.js"
import { oneFile, scale } from "./speed/size.js"

const asked = process.argv.slice(2)
for (const [part, run] of Object.entries({ cold, edits, manyEdits, latency, oneFile, scale })) {
  if (asked.length === 0 || asked.includes(part)) await run()
}
