// `it.layer` with no name assigns its own testers to the shared `it`. Test files share their modules, so each file
// puts back the first ones.
import { it } from "@effect/vitest"

const { effect, layer, live, prop, scoped, scopedLive } = it
globalThis.firstTesters ??= { effect, layer, live, prop, scoped, scopedLive }
Object.assign(it, globalThis.firstTesters)
