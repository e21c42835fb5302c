import { messageOf, StoreError } from "../../../../schemas/errors.js"
import { Damage } from "./Entry.js"
import { Busy } from "./lock.js"
import { Removed, RolledBack } from "./Log.js"

export const ELSEWHERE = "set OXIGRAPH_STORE_PATH to another folder"

/** Says what went wrong with the store at `location`, and what to do. */
export const storeError = (location: string, thrown: unknown): StoreError => {
  if (thrown instanceof StoreError) return thrown
  const message = messageOf(thrown)
  const error = (reason: string, advice: string) =>
    new StoreError({ reason: `The store at ${location} ${reason}.`, advice: `Nothing was changed. ${advice}.` })
  if (thrown instanceof Busy) {
    return error(`is busy: ${message}`, "Try again. If a process that uses the store is suspended, resume or end it")
  }
  if (thrown instanceof RolledBack) {
    return error(
      "no longer holds writes that this process acknowledged: it was replaced, or went back to an earlier state",
      "Stop any server of an earlier release that uses the folder, restart this one to go on from what the store holds, and repeat the latest writes"
    )
  }
  if (thrown instanceof Removed) {
    return error(
      "was removed, and with it the writes that this process acknowledged",
      "Repeat the request to go on with an empty store"
    )
  }
  if (thrown instanceof Damage || /MDB_(CORRUPTED|PAGE_NOTFOUND|INVALID)/.test(message)) {
    return error(`is damaged: ${message}`, "Restore the folder from a backup, or move it away to start an empty store")
  }
  if (/no space left|quota exceeded|file too large/i.test(message)) {
    return error(`is on a full disk: ${message}`, `Free some space, or ${ELSEWHERE}`)
  }
  if (/read-only|permission denied|not permitted/i.test(message)) {
    return error(`is read-only: ${message}`, `Make the folder and its files writable, or ${ELSEWHERE}`)
  }
  return error(`cannot be used: ${message}`, `Check the folder and its disk, or ${ELSEWHERE}`)
}
