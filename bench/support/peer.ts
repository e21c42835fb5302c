import { installed } from "./installed.js"

/** The command of codegraph, the peer that figures are compared with. */
export const peer = (): string => installed("@colbymchenry/codegraph", "1.6.1", "codegraph")

/** With this, it uses no network and leaves no process behind. */
export const PEER_ENVIRONMENT = {
  PATH: process.env.PATH,
  HOME: process.env.HOME,
  DO_NOT_TRACK: "1",
  CODEGRAPH_TELEMETRY: "0",
  CODEGRAPH_NO_UPDATE_CHECK: "1",
  CODEGRAPH_NO_DAEMON: "1",
  CODEGRAPH_NO_DOWNLOAD: "1"
}
