import type { RequestHandlerExtra } from "@modelcontextprotocol/sdk/shared/protocol.js"
import {
  type CallToolRequest,
  type CallToolResult,
  type CompleteRequest,
  type CompleteResult,
  ErrorCode,
  type ListResourcesResult,
  type ListResourceTemplatesResult,
  type ListToolsResult,
  McpError,
  type ReadResourceResult,
  type ServerNotification,
  type ServerRequest
} from "@modelcontextprotocol/sdk/types.js"
import * as Effect from "effect/Effect"
import * as Exit from "effect/Exit"
import * as Stream from "effect/Stream"
import { MaxReplyBytes } from "../../schemas/budget.js"
import { GraphStore } from "../../layers/store/GraphStore.js"
import type { Failure } from "../../schemas/errors.js"
import { Progress } from "../../schemas/Progress.js"
import { defaults, Settings } from "../../schemas/Settings.js"
import { explainCause, logDefects } from "../failure.js"
import type { Application } from "../runtime.js"
import { tools } from "../tools/index.js"
import type { Callable } from "../tools/Tool.js"
import { inputSchemaOf } from "./inputSchema.js"
import { progressListener } from "./progress.js"
import { followsStore, nodesLike, nodeTemplate, resourceAt, resources } from "./resources.js"
import { MAX_REPLY_BYTES, toResult } from "./result.js"

export type Extra = RequestHandlerExtra<ServerRequest, ServerNotification>

/** The edge between the SDK's promises and the application. `signal` interrupts the program. */
export type Run = <A>(
  program: Effect.Effect<A, Failure, Application>,
  signal: AbortSignal
) => Promise<Exit.Exit<A, Failure>>

export interface Handlers {
  readonly listTools: () => ListToolsResult
  readonly callTool: (params: CallToolRequest["params"], extra: Extra) => Promise<CallToolResult>
  readonly listResources: () => ListResourcesResult
  readonly listResourceTemplates: () => ListResourceTemplatesResult
  readonly readResource: (uri: string, extra: Extra) => Promise<ReadResourceResult>
  readonly complete: (params: CompleteRequest["params"], extra: Extra) => Promise<CompleteResult>
  /** Calls `notify` after each change that may concern a resource, until `signal` aborts. */
  readonly watchResource: (uri: string, notify: () => void, signal: AbortSignal) => void
}

const RESOURCE_NOT_FOUND = -32002
const NOTICE_INTERVAL = "250 millis"

const resultOf = (tool: Callable<Application>, input: unknown) =>
  Effect.gen(function* () {
    const { maxResultChars } = yield* Settings
    const started = performance.now()
    const result = yield* Effect.matchCause(logDefects(tool.call(input)), {
      onSuccess: (reply) => toResult(reply, maxResultChars),
      onFailure: (cause) => ({ ...toResult({ text: explainCause(cause) }, maxResultChars), isError: true })
    })
    yield* Effect.logDebug(`${tool.name} took ${Math.round(performance.now() - started)} ms`)
    return result
  })

export const makeHandlers = (run: Run): Handlers => ({
  listTools: () => ({
    tools: tools.map(({ name, title, description, annotations, input }) => ({
      name,
      title,
      description,
      inputSchema: inputSchemaOf(input.ast),
      annotations: { title, ...annotations }
    }))
  }),

  callTool: async (params, extra) => {
    const tool = tools.find(({ name }) => name === params.name)
    if (tool === undefined) {
      const names = tools.map(({ name }) => name).join(", ")
      throw new McpError(ErrorCode.InvalidParams, `Unknown tool ${params.name.slice(0, 100)}. The tools are ${names}.`)
    }
    extra.signal.throwIfAborted()
    const program = resultOf(tool, params.arguments).pipe(
      Effect.provideService(Progress, progressListener(extra)),
      Effect.provideService(MaxReplyBytes, MAX_REPLY_BYTES)
    )
    // What fails here is the application itself: its configuration, or its capacity.
    return Exit.getOrElse(await run(program, extra.signal), (cause) => ({
      ...toResult({ text: explainCause(cause) }, defaults.maxResultChars),
      isError: true
    }))
  },

  listResources: () => ({ resources: resources.map(({ read, ...listed }) => listed) }),
  listResourceTemplates: () => ({ resourceTemplates: [nodeTemplate] }),

  readResource: async (uri, { signal }) => {
    const resource = resourceAt(uri)
    if (resource === undefined) throw new McpError(RESOURCE_NOT_FOUND, `Unknown resource ${uri.slice(0, 200)}`)
    const exit = await run(Effect.provideService(resource.read, MaxReplyBytes, MAX_REPLY_BYTES), signal)
    if (Exit.isFailure(exit)) throw new McpError(ErrorCode.InvalidParams, explainCause(exit.cause))
    return { contents: [{ uri, mimeType: resource.mimeType, text: exit.value }] }
  },

  complete: async ({ argument, ref }, { signal }) => {
    const isNode = ref.type === "ref/resource" && ref.uri === nodeTemplate.uriTemplate
    const found = isNode ? await run(nodesLike(argument.value), signal) : undefined
    return { completion: found !== undefined && Exit.isSuccess(found) ? found.value : { values: [] } }
  },

  watchResource: (uri, notify, signal) => {
    const watching = Effect.flatMap(GraphStore, ({ changes }) =>
      Stream.runForEach(changes, () => Effect.zipRight(Effect.sync(notify), Effect.sleep(NOTICE_INTERVAL)))
    )
    if (followsStore(uri)) void run(watching, signal)
  }
})
