import * as Args from "@effect/cli/Args"
import * as Options from "@effect/cli/Options"
import * as Option from "effect/Option"

export const optional = <A>(option: Options.Options<A>, description: string) =>
  option.pipe(Options.withDescription(description), Options.optional, Options.map(Option.getOrUndefined))

export const flag = (name: string, description: string) => Options.withDescription(Options.boolean(name), description)

export const argument = (name: string, description: string) =>
  Args.text({ name }).pipe(Args.withDescription(description), Args.optional, Args.map(Option.getOrUndefined))

export const project = Args.map(
  argument("path", "A folder or a file; by default the working directory."),
  (path) => path ?? "."
)
