// Which ref a branch pulls from and pushes to, by the repository's configuration.

import type { Config } from "../../files/repository/config.js"

/** The local ref that stands for `ref` of a remote, by that remote's `fetch` refspecs. */
const trackingRef = (config: Config, remote: string, ref: string): string | undefined => {
  if (remote === ".") return ref
  for (const refspec of config.all(`remote.${remote}.fetch`)) {
    const [from = "", to] = refspec.replace(/^\+/, "").split(":")
    const [start = "", end] = from.split("*")
    if (to === undefined) continue
    if (from === ref) return to
    if (end !== undefined && ref.startsWith(start) && ref.endsWith(end)) {
      return to.replace("*", () => ref.slice(start.length, ref.length - end.length))
    }
  }
  return undefined
}

export const upstreamOf = (config: Config, branch: string): string | undefined => {
  const [remote, [merged]] = [config.get(`branch.${branch}.remote`), config.all(`branch.${branch}.merge`)]
  return remote && merged && trackingRef(config, remote, merged)
}

export const pushTargetOf = (config: Config, branch: string): string | undefined => {
  if (/^(upstream|tracking)$/.test(config.get("push.default") ?? "")) return upstreamOf(config, branch)
  const remote =
    config.get(`branch.${branch}.pushremote`) ??
    config.get("remote.pushdefault") ??
    config.get(`branch.${branch}.remote`)
  return trackingRef(config, remote ?? "origin", `refs/heads/${branch}`)
}
