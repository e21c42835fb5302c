import * as Effect from "effect/Effect"
import { availableParallelism } from "node:os"
import type { Worker } from "node:worker_threads"
import { messageOf } from "../../../schemas/errors.js"
import { parserThread } from "./thread.js"
import type { Answer, Batch } from "./worker.js"

interface Job {
  readonly batch: Batch
  readonly resume: (answer: Effect.Effect<Answer, string>) => void
}

interface Thread {
  readonly worker: Worker
  readonly jobs: Array<Job>
}

/** The engine and the main thread have work of their own while files are parsed. */
export const WORKERS = Math.max(1, Math.min(6, availableParallelism() - 1))

/** A worker holds its next batches, so that it never waits for a busy main thread. */
export const BATCHES_PER_WORKER = 4

/** Starting another worker costs about as much as this many batches. */
const BACKLOG_PER_WORKER = 2

/** Parser threads, started as the work asks. */
export class WorkerPool {
  readonly #threads = new Set<Thread>()
  readonly #queue: Array<Job> = []

  /** Fails with the reason if the worker dies. */
  run(batch: Batch): Effect.Effect<Answer, string> {
    return Effect.async((resume) => {
      const job = { batch, resume }
      this.#queue.push(job)
      this.#dispatch()
      return Effect.sync(() => this.#cancel(job))
    })
  }

  warmUp(): void {
    if (this.#threads.size === 0) this.#start()
  }

  /** Gives back the memory of idle workers. */
  shrinkTo(size: number): void {
    for (const thread of [...this.#threads].slice(size)) if (thread.jobs.length === 0) void this.#stop(thread)
  }

  close(): Promise<unknown> {
    return Promise.all([...this.#threads].map((thread) => this.#stop(thread)))
  }

  #dispatch(): void {
    for (let job = this.#queue[0]; job !== undefined; job = this.#queue[0]) {
      const [leastBusy] = [...this.#threads].sort((a, b) => a.jobs.length - b.jobs.length)
      const needsAnother =
        leastBusy === undefined || (leastBusy.jobs.length >= BACKLOG_PER_WORKER && this.#threads.size < WORKERS)
      const thread = needsAnother ? this.#start() : leastBusy
      if (thread.jobs.length >= BATCHES_PER_WORKER) return
      thread.jobs.push(this.#queue.shift()!)
      thread.worker.ref()
      thread.worker.postMessage(job.batch)
    }
  }

  #start(): Thread {
    const { worker } = parserThread.take()
    const thread: Thread = { worker, jobs: [] }
    worker.on("message", (answer: Answer) => {
      const job = thread.jobs.shift()
      if (thread.jobs.length === 0) worker.unref()
      this.#dispatch()
      job?.resume(Effect.succeed(answer))
    })
    worker.on("error", (error) => {
      const job = thread.jobs.shift()
      this.#abandon(thread)
      job?.resume(Effect.fail(messageOf(error)))
    })
    worker.unref()
    this.#threads.add(thread)
    return thread
  }

  #cancel(job: Job): void {
    for (const jobs of [this.#queue, ...Array.from(this.#threads, (thread) => thread.jobs)]) {
      if (!jobs.includes(job)) continue
      jobs.splice(jobs.indexOf(job), 1)
      for (const thread of this.#threads) if (thread.jobs === jobs) this.#abandon(thread)
    }
  }

  /** Stops a thread. Its other jobs go back to the queue, and wait a moment: they may be about to be cancelled too. */
  #abandon(thread: Thread): void {
    this.#queue.unshift(...thread.jobs.splice(0))
    void this.#stop(thread)
    setImmediate(() => this.#dispatch())
  }

  #stop(thread: Thread): Promise<unknown> {
    this.#threads.delete(thread)
    return thread.worker.terminate()
  }
}
