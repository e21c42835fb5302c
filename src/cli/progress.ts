import * as Effect from "effect/Effect"
import { Progress, type Step } from "../../schemas/Progress.js"
import { inert } from "../../schemas/wording.js"

const INTERVAL_MS = 80
const WIDTH = 24
const CLEAR_LINE = "\r\x1b[K"

const render = ({ done, message, total }: Step): string => {
  if (!total) return `${message} ${done}`
  const filled = Math.round((Math.min(done, total) / total) * WIDTH)
  return `${"█".repeat(filled)}${"░".repeat(WIDTH - filled)} ${message} ${done}/${total}`
}

/** Shows a program's steps as a bar while it runs, if stderr is a terminal. */
export const withProgressBar = <A, E, R>(program: Effect.Effect<A, E, R>): Effect.Effect<A, E, R> => {
  if (!process.stderr.isTTY) return program
  let shownAt = -Infinity
  const show = (step: Step) => {
    if (performance.now() - shownAt < INTERVAL_MS) return
    shownAt = performance.now()
    process.stderr.write(CLEAR_LINE + inert(render(step)).slice(0, (process.stderr.columns || 80) - 1))
  }
  return program.pipe(
    Effect.provideService(Progress, show),
    Effect.ensuring(Effect.sync(() => process.stderr.write(CLEAR_LINE)))
  )
}
