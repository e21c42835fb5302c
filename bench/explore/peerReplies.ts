import { execFileSync } from "node:child_process"
import { cpSync, existsSync, readFileSync, writeFileSync } from "node:fs"
import { join } from "node:path"
import { peer, PEER_ENVIRONMENT } from "../support/peer.js"
import { scratch } from "../support/scratch.js"
import type { Sample } from "./commits.js"

/** The peer's reply to each subject. It indexes a copy of the code, and its replies are kept on disk. */
export const peerReplies = ({ commits, folder }: Sample): ReadonlyArray<string> => {
  const copy = join(scratch(), "code")
  const run = (...args: ReadonlyArray<string>) =>
    execFileSync(peer(), args, { cwd: copy, env: PEER_ENVIRONMENT, encoding: "utf8", stdio: "pipe" })
  return commits.map(({ hash, subject }) => {
    const kept = `${folder}-${hash.slice(0, 10)}.txt`
    if (existsSync(kept)) return readFileSync(kept, "utf8")
    if (!existsSync(copy)) {
      cpSync(folder, copy, { recursive: true })
      run("init")
    }
    const reply = run("explore", "--", subject)
    writeFileSync(kept, reply)
    return reply
  })
}
