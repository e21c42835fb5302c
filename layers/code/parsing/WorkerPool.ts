import * as Effect from "effect/Effect"
import { availableParallelism } from "node:os"
import { Worker } from "node:worker_threads"
import { messageOf } from "../../../schemas/errors.js"
import { packageFile } from "../../files/packageFile.js"
import type { Answer, Batch } from "./worker.js"

interface Job {
  readonly batch: Batch
  readonly resume: (answer: Effect.Effect<Answer, string>) => void
}

interface Hand {
  readonly worker: Worker
  readonly jobs: Array<Job>
}

/** The engine and the main thread have work of their own while files are parsed. */
export const WORKERS = Math.max(1, Math.min(6, availableParallelism() - 1))

/** A worker holds its next batches, so that it never waits for a busy main thread. */
export const BATCHES_PER_WORKER = 4

/** Starting another worker costs about as much as this many batches. */
const BACKLOG_PER_WORKER = 2

/** Parser threads, started as the work asks. One stays when the work is done, so that an edit is read at once. */
export class Pool {
  readonly #hands = new Set<Hand>()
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
    if (this.#hands.size === 0) this.#hire()
  }

  /** Gives back the memory of all idle workers but one. */
  rest(): void {
    for (const hand of [...this.#hands].slice(1)) if (hand.jobs.length === 0) void this.#dismiss(hand)
  }

  close(): Promise<unknown> {
    return Promise.all([...this.#hands].map((hand) => this.#dismiss(hand)))
  }

  #dispatch(): void {
    for (let job = this.#queue[0]; job !== undefined; job = this.#queue[0]) {
      const [idlest] = [...this.#hands].sort((a, b) => a.jobs.length - b.jobs.length)
      const needsHelp = idlest === undefined || (idlest.jobs.length >= BACKLOG_PER_WORKER && this.#hands.size < WORKERS)
      const hand = needsHelp ? this.#hire() : idlest
      if (hand.jobs.length >= BATCHES_PER_WORKER) return
      hand.jobs.push(this.#queue.shift()!)
      hand.worker.ref()
      hand.worker.postMessage(job.batch)
    }
  }

  #hire(): Hand {
    const worker = new Worker(packageFile("dist/workers/parser.js"), {
      execArgv: [],
      resourceLimits: { stackSizeMb: 16, maxYoungGenerationSizeMb: 32 }
    })
    const hand: Hand = { worker, jobs: [] }
    worker.on("message", (answer: Answer) => {
      const job = hand.jobs.shift()
      if (hand.jobs.length === 0) worker.unref()
      this.#dispatch()
      job?.resume(Effect.succeed(answer))
    })
    worker.on("error", (error) => {
      const job = hand.jobs.shift()
      this.#replace(hand)
      job?.resume(Effect.fail(messageOf(error)))
    })
    worker.unref()
    this.#hands.add(hand)
    return hand
  }

  #cancel(job: Job): void {
    for (const jobs of [this.#queue, ...Array.from(this.#hands, (hand) => hand.jobs)]) {
      if (!jobs.includes(job)) continue
      jobs.splice(jobs.indexOf(job), 1)
      for (const hand of this.#hands) if (hand.jobs === jobs) this.#replace(hand)
    }
  }

  /** Its other jobs go back to the queue, and wait a moment: they may be about to be cancelled too. */
  #replace(hand: Hand): void {
    this.#queue.unshift(...hand.jobs.splice(0))
    void this.#dismiss(hand)
    setImmediate(() => this.#dispatch())
  }

  #dismiss(hand: Hand): Promise<unknown> {
    this.#hands.delete(hand)
    return hand.worker.terminate()
  }
}
