// In `const control: Control = { reset }`, a call of `control.reset` is a use of the type's member, and none of the function.
// So a walk takes the users of a member as likely callers of a function of its name that is passed as a value.
import * as Effect from "effect/Effect"
import { grouped } from "../../schemas/grouped.js"
import { selectForNodes } from "./queries.js"
import { isScriptFunction } from "./reach.js"
import type { Edge, Step } from "./useGraph.js"

export const usersOfSuppliedMembers: Step = (nodes) =>
  Effect.gen(function* () {
    const namesakes = yield* selectForNodes<"from" | "used", "supplier">(
      nodes.filter(isScriptFunction),
      (rows) => `SELECT DISTINCT ?from ?used ?supplier { VALUES ?from ${rows} ?from code:name ?name .
        FILTER EXISTS { [] code:references ?from } ?used code:name ?name . ?type code:contains ?used .
        FILTER(EXISTS { ?type a code:Trait } || EXISTS { ?type a code:TypeAlias })
        ?type code:definedIn/code:language ?language FILTER(?language NOT IN ("python", "rust", "go", "java"))
        OPTIONAL { ?supplier code:references ?from ; code:writes ?used } }`
    )
    // An object is often built before it is given its type. Then the name must be that of one member alone.
    const supplied = [...grouped(namesakes, ({ from }) => from).values()].flatMap((all) =>
      all.length === 1 ? all : all.filter(({ supplier }) => supplier !== undefined)
    )
    const users = yield* selectForNodes<"user" | "used">(
      new Set(supplied.map(({ used }) => used)),
      (rows) => `SELECT DISTINCT ?user ?used { VALUES ?used ${rows} ?user code:calls|code:references ?used
        FILTER NOT EXISTS { ?user code:writes ?used } }`
    )
    const byMember = grouped(users, ({ used }) => used)
    return supplied.flatMap(({ from, used }) =>
      (byMember.get(used) ?? []).map(({ user }): Edge => ({ from, to: user, link: "mayCall", user, used, via: used }))
    )
  })
