import { type MessagePort, receiveMessageOnPort } from "node:worker_threads"

/**
 * Carries a document to the worker while its engine reads it. The engine cannot await, so the worker sleeps on `sent`,
 * the number of messages so far, and answers each piece that it takes.
 */
export interface Feed {
  readonly port: MessagePort
  readonly sent: Int32Array
}

export type FeedMessage = Uint8Array | "end" | "abort"

export const send = ({ port, sent }: Feed, message: FeedMessage): void => {
  port.postMessage(message)
  Atomics.add(sent, 0, 1)
  Atomics.notify(sent, 0)
}

export function* receive({ port, sent }: Feed): Generator<Uint8Array> {
  for (let taken = 0; ; taken++) {
    while (Atomics.load(sent, 0) === taken) Atomics.wait(sent, 0, taken)
    const message: FeedMessage = receiveMessageOnPort(port)!.message
    if (message === "end") return
    if (message === "abort") throw new Error("The document could not be read to its end")
    port.postMessage(undefined)
    yield message
  }
}
