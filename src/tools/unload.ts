import * as Effect from "effect/Effect"
import * as Schema from "effect/Schema"
import { Sources } from "../../layers/sources/Sources.js"
import { bounded, counted } from "../../schemas/wording.js"
import * as Tool from "./Tool.js"

export const unload = Tool.make({
  name: "unload",
  title: "Unload a path",
  description:
    "Removes the code, git history and Ansible that were loaded from a path or from below it, and stops following " +
    "them. Triples from load_rdf or sparql_update stay, and no file is touched. The path need not exist any more.",
  annotations: { ...Tool.mirrors, destructiveHint: true },
  input: Schema.Struct({
    path: Schema.String.annotations({ description: "A file or folder that was loaded, or a folder above it." })
  }),
  run: ({ path }) =>
    Effect.gen(function* () {
      const { sources, triples } = yield* (yield* Sources).unload(path)
      const lines = sources.map((source) => `${source.kind} ${source.path}: ${source.summary}`)
      const total = `Unloaded ${counted(sources.length, "source")} and removed ${counted(triples, "triple")}.`
      return { text: [total, ...bounded(lines, 50)].join("\n") }
    })
})
