import * as Effect from "effect/Effect"
import * as Exit from "effect/Exit"
import type { MessagePort } from "node:worker_threads"
import { messageOf } from "../../../../schemas/errors.js"
import { prepareToStop } from "../log/stopGuard.js"
import { type Position, START } from "../log/Position.js"
import { engineThread } from "./thread.js"
import type { Fault, Reply, Requests } from "./worker.js"

export type { Fault }

type Name = keyof Requests
export type Answer<Called extends Name> = Effect.Effect<ReturnType<Requests[Called]>, Fault>

const portsIn = ([first]: ReadonlyArray<unknown>): Array<MessagePort> =>
  typeof first === "object" && first !== null && "port" in first ? [first.port as MessagePort] : []

/** One worker that runs Oxigraph. It answers in order, and can be stopped whatever it is doing. */
export class Engine {
  readonly #thread = engineThread.take()
  readonly #worker = this.#thread.worker
  readonly #waiting: Array<(exit: Exit.Exit<unknown, Fault>) => void> = []
  #fault: Fault | undefined
  #isBloated = false
  /** The state of the log that it has been sent. */
  position: Position = START

  constructor() {
    this.#worker.on("message", (reply: Reply) => {
      this.#isBloated = reply.isBloated
      if ("fault" in reply && reply.fault.kind !== "rejected") return void this.stop(reply.fault)
      this.#waiting.shift()?.("fault" in reply ? Exit.fail(reply.fault) : Exit.succeed(reply.value))
      if (this.#waiting.length === 0 && this.#fault === undefined) this.#worker.unref()
    })
    this.#worker.on("error", (error) => void this.stop({ kind: "crash", message: messageOf(error) }))
    this.#worker.on("exit", () => void this.stop())
    this.#worker.unref()
  }

  get isBusy(): boolean {
    return this.#waiting.length > 0
  }

  get needsReplacing(): boolean {
    return this.#fault !== undefined || this.#isBloated
  }

  call<Called extends Name>(name: Called, ...values: Parameters<Requests[Called]>): Answer<Called> {
    return Effect.async((resume) => {
      this.#post(name, values, (exit) => resume(exit as Answer<Called>))
    })
  }

  /** Does not wait. If it fails the engine stops, so the next `call` gives that failure. */
  send<Called extends Name>(name: Called, ...values: Parameters<Requests[Called]>): void {
    this.#post(name, values, (exit) => {
      if (Exit.isFailure(exit) && exit.cause._tag === "Fail") void this.stop(exit.cause.error)
    })
  }

  /** Waits for all that was sent so far. */
  get settled(): Effect.Effect<void, Fault> {
    return Effect.suspend(() =>
      this.isBusy || this.#fault !== undefined ? Effect.asVoid(this.call("size")) : Effect.void
    )
  }

  /** Fails every call, present and future, with `fault`. */
  stop(fault: Fault = { kind: "crash", message: "it was stopped" }): Promise<unknown> {
    this.#fault ??= fault
    const stopped = prepareToStop(this.#thread.stopGuard, () => this.#worker.threadId !== -1).then(() =>
      this.#worker.terminate()
    )
    for (const resume of this.#waiting.splice(0)) resume(Exit.fail(this.#fault))
    return stopped
  }

  #post(name: Name, values: ReadonlyArray<unknown>, resume: (exit: Exit.Exit<unknown, Fault>) => void): void {
    if (this.#fault !== undefined) return resume(Exit.fail(this.#fault))
    this.#worker.postMessage([name, ...values], portsIn(values))
    this.#waiting.push(resume)
    this.#worker.ref()
  }
}
