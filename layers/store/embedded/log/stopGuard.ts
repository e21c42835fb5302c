import { setTimeout as sleep } from "node:timers/promises"

// Node aborts the whole process if a worker is ended between making a zlib stream and setting it up. So a worker
// compresses only inside a gate, and is ended only once the gate is shut with the worker outside.

const [IS_INSIDE, IS_SHUT] = [0, 1]

export type Gate = Int32Array

export const newGate = (): Gate => new Int32Array(new SharedArrayBuffer(8))

let own: Gate | undefined

/** Makes `gate` this thread's. */
export const keepTo = (gate: Gate): void => void (own = gate)

export const gated = <A>(work: () => A): A => {
  if (own === undefined) return work()
  try {
    Atomics.store(own, IS_INSIDE, 1)
    if (Atomics.load(own, IS_SHUT) === 0) return work()
  } finally {
    Atomics.store(own, IS_INSIDE, 0)
  }
  // The end is on its way.
  for (;;) Atomics.wait(own, IS_SHUT, 1)
}

/** Resolves once the worker is outside for good, or has gone. */
export const shut = async (gate: Gate, isAlive: () => boolean): Promise<void> => {
  Atomics.store(gate, IS_SHUT, 1)
  while (Atomics.load(gate, IS_INSIDE) === 1 && isAlive()) await sleep(1)
}
