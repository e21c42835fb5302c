// What is loaded only once a project has Java files.
import type { Workspace } from "../../../code/resolution/Workspace.js"
import { JavaResolver } from "./JavaResolver.js"

export { manifests } from "../manifests.js"
export { prelude } from "../prelude.js"

export const resolver = (workspace: Workspace): JavaResolver => new JavaResolver(workspace)
