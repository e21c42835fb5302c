// How often explore, given a commit's subject line, shows a file that the commit changed among its first five.
// npm run bench:explore            the 100 commits that are reported, against the peer
// npm run bench:explore -- tuning  300 older ones, alone: weights are chosen on these
import { type Commit, sample } from "./explore/commits.js"
import { peerReplies } from "./explore/peerReplies.js"
import { start } from "./support/measure.js"
import { scratch } from "./support/scratch.js"

const REPOSITORIES = ["paramiko", "hono", "zod", "tokio"]
const FIRST = 5
const isTuning = process.argv[2] === "tuning"

const ANY_PATH = /[\w@./-]+\.(?:rs|py|[cm]?[jt]sx?)\b/g
const PEERS_FILES = /(?<=^\*\*`)[^`]+(?=`\*\*)|(?<=^- )[\w@./-]+\.\w+(?=: )/gm

const isHit = (reply: string, pattern: RegExp, { files, subject }: Commit): boolean =>
  [...new Set(reply.replace(subject, "").match(pattern))].slice(0, FIRST).some((file) => files.includes(file))

const rows = []
for (const name of REPOSITORIES) {
  const taken = isTuning ? sample(name, 50, 75) : sample(name, 0, 25)
  const server = await start({ OXIGRAPH_STORE_PATH: scratch() })
  await server.call("load_code", { path: taken.folder })
  const theirs = isTuning ? [] : peerReplies(taken)
  for (const [at, commit] of taken.commits.entries()) {
    const [reply, peer = ""] = [await server.call("explore", { query: commit.subject }), theirs[at]]
    rows.push({
      name,
      ours: isHit(reply, /^[\w@./-]+\.\w+(?=:\d| \()/gm, commit),
      // Its reply names files before it lists them with their source, so it has two first fives. Either counts.
      peer: isHit(peer, PEERS_FILES, commit) || isHit(peer, ANY_PATH, commit),
      characters: [reply.length, peer.length] as const
    })
  }
  await server.stop()
}

for (const name of [...REPOSITORIES, "all"]) {
  const own = rows.filter((row) => name === "all" || row.name === name)
  const side = (who: "ours" | "peer", at: 0 | 1) =>
    `${own.filter((row) => row[who]).length} in ${Math.round(own.reduce((sum, row) => sum + row.characters[at], 0) / own.length)} characters a reply`
  console.log(`${name}, of ${own.length}: ${side("ours", 0)}${isTuning ? "" : `; the peer ${side("peer", 1)}`}`)
}
