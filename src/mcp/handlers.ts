import {
  type CallToolRequest,
  type CallToolResult,
  type CompleteRequest,
  type CompleteResult,
  type ListResourcesResult,
  type ListResourceTemplatesResult,
  type ListToolsResult,
  ProtocolError,
  ProtocolErrorCode,
  type ReadResourceResult
} from "@modelcontextprotocol/server"
import * as Effect from "effect/Effect"
import * as Exit from "effect/Exit"
import * as Stream from "effect/Stream"
import { MaxReplyBytes } from "../../schemas/budget.js"
import { GraphStore } from "../../layers/store/GraphStore.js"
import type { Failure } from "../../schemas/errors.js"
import { Progress, type Step } from "../../schemas/Progress.js"
import { defaults, type Profile, Settings } from "../../schemas/Settings.js"
import { explainCause, logDefects } from "../failure.js"
import type { Application } from "../runtime.js"
import { makeCaller, wouldLoad } from "../tools/autoload.js"
import { tools } from "../tools/index.js"
import { AddedChars, type Callable, noting, type Reply } from "../tools/Tool.js"
import { hiddenToolChars, hiddenToolNotes, listedTools } from "./profile.js"
import { followsStore, nodesLike, nodeTemplate, resourceAt, resources } from "./resources.js"
import { MAX_REPLY_BYTES, toResult } from "./result.js"

/** The edge between the SDK's promises and the application. `signal` interrupts the program. */
export type Run = <A>(
  program: Effect.Effect<A, Failure, Application>,
  signal: AbortSignal
) => Promise<Exit.Exit<A, Failure>>

export interface Call {
  readonly signal: AbortSignal
  readonly onProgress: (step: Step) => void
  /** The client's folders, where the call needs them. */
  readonly roots: ReadonlyArray<string>
}

export interface Handlers {
  readonly listTools: () => ListToolsResult
  /** What a call of a tool would now load: what its arguments name, the project, or nothing. */
  readonly loadOf: (name: string, signal: AbortSignal) => Promise<"named" | "project" | undefined>
  readonly callTool: (params: CallToolRequest["params"], call: Call) => Promise<CallToolResult>
  readonly listResources: () => ListResourcesResult
  readonly listResourceTemplates: () => ListResourceTemplatesResult
  readonly readResource: (uri: string, signal: AbortSignal) => Promise<ReadResourceResult>
  readonly complete: (params: CompleteRequest["params"], signal: AbortSignal) => Promise<CompleteResult>
  /** After each change, calls `notify` with those of the `subscribed` that it may concern, until `signal` aborts. */
  readonly watchResources: (
    subscribed: () => Iterable<string>,
    notify: (uri: string) => void,
    signal: AbortSignal
  ) => void
}

export interface Options {
  readonly profile: Profile | undefined
  /** What to say of the store's place, in the first reply and after each write. */
  readonly storeNotes: () => ReadonlyArray<string>
}

const NOTICE_INTERVAL = "250 millis"

const toolNamed = (name: string): Callable<Application> => {
  const tool = tools.find((each) => each.name === name)
  if (tool !== undefined) return tool
  const names = tools.map(({ name }) => name).join(", ")
  throw new ProtocolError(
    ProtocolErrorCode.InvalidParams,
    `Unknown tool ${name.slice(0, 100)}. The tools are ${names}.`
  )
}

const resultOf = (
  { loadsProject, name }: Callable<Application>,
  program: Effect.Effect<Reply, Failure, Application>,
  notes: ReadonlyArray<string>
) =>
  Effect.gen(function* () {
    const settings = yield* Settings
    const shown = (reply: Reply) =>
      toResult(noting(reply, [...notes, ...hiddenToolNotes(reply, settings, loadsProject)]), settings.maxResultChars)
    const added = ["", ...notes].join("\n").length + hiddenToolChars(settings)
    const started = performance.now()
    const result = yield* Effect.matchCause(logDefects(Effect.provideService(program, AddedChars, added)), {
      onSuccess: shown,
      onFailure: (cause) => ({ ...shown({ text: explainCause(cause) }), isError: true })
    })
    yield* Effect.logDebug(`${name} took ${Math.round(performance.now() - started)} ms`)
    return result
  })

export const makeHandlers = (run: Run, { profile = "all", storeNotes }: Options): Handlers => {
  const call = makeCaller()
  let isFirst = true
  return {
    listTools: () => ({ tools: listedTools(profile) }),

    loadOf: async (name, signal) => {
      const tool = toolNamed(name)
      if (!tool.loadsProject) return name.startsWith("load_") ? "named" : undefined
      return Exit.getOrElse(await run(wouldLoad(tool), signal), () => false) ? "project" : undefined
    },

    callTool: async (params, { onProgress, roots, signal }) => {
      const tool = toolNamed(params.name)
      signal.throwIfAborted()
      const notes = isFirst || !tool.annotations.readOnlyHint ? storeNotes() : []
      isFirst = false
      const program = resultOf(tool, call(tool, params.arguments, roots), notes).pipe(
        Effect.provideService(Progress, onProgress),
        Effect.provideService(MaxReplyBytes, MAX_REPLY_BYTES)
      )
      // What fails here is the application itself: its configuration, or its capacity.
      return Exit.getOrElse(await run(program, signal), (cause) => ({
        ...toResult({ text: explainCause(cause) }, defaults.maxResultChars),
        isError: true
      }))
    },

    listResources: () => ({ resources: resources.map(({ read, ...listed }) => listed) }),
    listResourceTemplates: () => ({ resourceTemplates: [nodeTemplate] }),

    readResource: async (uri, signal) => {
      const resource = resourceAt(uri)
      if (resource === undefined)
        throw new ProtocolError(ProtocolErrorCode.ResourceNotFound, `Unknown resource ${uri.slice(0, 200)}`, { uri })
      const exit = await run(Effect.provideService(resource.read, MaxReplyBytes, MAX_REPLY_BYTES), signal)
      if (Exit.isFailure(exit)) throw new ProtocolError(ProtocolErrorCode.InvalidParams, explainCause(exit.cause))
      return { contents: [{ uri, mimeType: resource.mimeType, text: exit.value }] }
    },

    complete: async ({ argument, ref }, signal) => {
      const isNode = ref.type === "ref/resource" && ref.uri === nodeTemplate.uriTemplate
      const found = isNode ? await run(nodesLike(argument.value), signal) : undefined
      return { completion: found !== undefined && Exit.isSuccess(found) ? found.value : { values: [] } }
    },

    watchResources: (subscribed, notify, signal) => {
      const notifyAll = Effect.sync(() => [...subscribed()].filter(followsStore).forEach(notify))
      const watching = Effect.flatMap(GraphStore, ({ changes }) =>
        Stream.runForEach(changes, () => Effect.zipRight(notifyAll, Effect.sleep(NOTICE_INTERVAL)))
      )
      void run(watching, signal)
    }
  }
}
