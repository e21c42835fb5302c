// A builder that is cloned goes on in two ways. Evaluation takes a clone for its original, so they part here.
import { type Deferred, either, type Outside, outsidesOf } from "../../../code/evaluation/symbolic.js"
import type { ByName, Step } from "../../../code/routes/Framework.js"
import type { FrameworkCall } from "../../../code/routes/FrameworkCall.js"
import type { Router } from "../../../code/routes/Router.js"

const sizesOf = ({ lost, mounts, routes }: Router) => [routes.length, mounts.length, lost.length] as const

/** For the result of each step: its router, and how much that held then. */
const states = new WeakMap<Outside, readonly [Router, ReturnType<typeof sizesOf>]>()

/** A copy of the router as it was when `value` was made, if it has grown since. */
const copyAt = (call: FrameworkCall, value: Outside | undefined): Router | undefined => {
  let made = value
  while (made && !states.has(made)) made = made.of
  const [router, sizes] = (made && states.get(made)) ?? []
  if (!router || !sizes || sizesOf(router).join() === sizes.join()) return undefined
  const copy = call.create(router.type, router.prefix)
  copy.routes.push(...router.routes.slice(0, sizes[0]))
  copy.mounts.push(...router.mounts.slice(0, sizes[1]))
  copy.lost.push(...router.lost.slice(0, sizes[2]))
  return copy
}

/** A router to mount, without what its clones have gained. */
export const asItWas = (call: FrameworkCall, value: Deferred | undefined): Deferred | undefined => {
  const all = outsidesOf(value)
  const copies = all.map((each) => copyAt(call, each)?.value)
  return copies.some(Boolean) ? either(copies.map((copy, at) => copy ?? all[at]!)) : value
}

/** Steps that leave the router of an earlier value as it was. */
export const copying = (steps: ByName<(call: FrameworkCall, router: Router) => void>): ByName<Step<Router>> =>
  Object.fromEntries(
    Object.entries(steps).map(([names, step]): [string, Step<Router>] => [
      names,
      (call, self) => {
        const router = copyAt(call, call.result.of) ?? self
        step(call, router)
        states.set(call.result, [router, sizesOf(router)])
        return router
      }
    ])
  )
