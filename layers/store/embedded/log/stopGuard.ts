// Node aborts the whole process if a worker is ended between making a zlib stream and setting it up. So a worker flags
// the time that it spends in zlib, and is ended only while it is outside and has been told not to enter again.

import { setTimeout as sleep } from "node:timers/promises"

const [IS_IN_ZLIB, IS_STOPPING] = [0, 1]

/** Two flags that a worker shares with its owner. */
export type StopGuard = Int32Array

export const makeStopGuard = (): StopGuard => new Int32Array(new SharedArrayBuffer(8))

let threadGuard: StopGuard | undefined

/** A worker calls this once, with the guard that its owner gave it. */
export const setThreadGuard = (guard: StopGuard): void => void (threadGuard = guard)

/** Runs `work` without this thread being ended in the middle of it. */
export const unstoppably = <A>(work: () => A): A => {
  if (threadGuard === undefined) return work()
  try {
    Atomics.store(threadGuard, IS_IN_ZLIB, 1)
    if (Atomics.load(threadGuard, IS_STOPPING) === 0) return work()
  } finally {
    Atomics.store(threadGuard, IS_IN_ZLIB, 0)
  }
  // The owner is about to end this thread.
  for (;;) Atomics.wait(threadGuard, IS_STOPPING, 1)
}

/** Resolves once it is safe to end the worker, or it has gone. */
export const prepareToStop = async (guard: StopGuard, isAlive: () => boolean): Promise<void> => {
  Atomics.store(guard, IS_STOPPING, 1)
  while (Atomics.load(guard, IS_IN_ZLIB) === 1 && isAlive()) await sleep(1)
}
