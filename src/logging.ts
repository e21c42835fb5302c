import * as Cause from "effect/Cause"
import * as Config from "effect/Config"
import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import * as Logger from "effect/Logger"
import * as LogLevel from "effect/LogLevel"
import { type InvalidInput, messageOf } from "../schemas/errors.js"
import { variable } from "../schemas/Settings.js"
import { inert } from "../schemas/wording.js"

const levels = new Map<string, LogLevel.LogLevel>(
  Object.entries({
    trace: LogLevel.Trace,
    debug: LogLevel.Debug,
    info: LogLevel.Info,
    warn: LogLevel.Warning,
    warning: LogLevel.Warning,
    error: LogLevel.Error,
    fatal: LogLevel.Fatal,
    none: LogLevel.None,
    off: LogLevel.None,
    silent: LogLevel.None
  })
)

const level = Config.string().pipe(
  Config.map((text) => levels.get(text.trim().toLowerCase())),
  Config.validate({
    message: "Expected trace, debug, info, warn, error, fatal or none",
    validation: (level) => level !== undefined
  })
)

const toStderr = Logger.make(({ date, logLevel, message, cause }) => {
  const text = [message].flat().map(messageOf).join(" ")
  const details = Cause.isEmpty(cause) ? "" : `\n${Cause.pretty(cause)}`
  process.stderr.write(`${date.toISOString()} ${logLevel.label} ${inert(text + details)}\n`)
})

/** Effect's own logger writes to stdout, which belongs to the protocol or to data. */
export const layer: Layer.Layer<never, InvalidInput> = Layer.merge(
  Logger.replace(Logger.defaultLogger, toStderr),
  Layer.unwrapEffect(
    Effect.map(variable("OXIGRAPH_LOG_LEVEL", level), (level) => Logger.minimumLogLevel(level ?? LogLevel.Info))
  )
)
