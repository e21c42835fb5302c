import { type CallToolResult, ProtocolErrorCode, type ServerContext } from "@modelcontextprotocol/server"
import { declaresTasksExtension, InMemoryTaskStore, TasksExtension } from "@modelcontextprotocol/server/ext/tasks"
import type { Call } from "./handlers.js"

const [KEEP_MS, POLL_MS] = [60 * 60_000, 250]

/** Loads that go on after their request, for clients that poll. They last as long as the process, and an hour at most. */
export class Tasks {
  readonly #store = new InMemoryTaskStore()
  readonly extension = new TasksExtension(this.#store, { defaultTtlMs: KEEP_MS, defaultPollIntervalMs: POLL_MS })

  readonly areWanted = declaresTasksExtension

  async start(context: ServerContext, work: (call: Omit<Call, "roots">) => Promise<CallToolResult>) {
    const task = await this.extension.create(context)
    const { complete, fail, signal, status } = this.#store.handle(task.taskId)
    work({
      signal,
      onProgress: ({ done, message, total }) => void status(total ? `${message} ${done}/${total}` : message)
    }).then(complete, (thrown) => fail({ code: ProtocolErrorCode.InternalError, message: String(thrown) }))
    return task
  }

  close(): void {
    this.#store.close()
  }
}
