// In `useQuery({ queryFn: () => … })`, the inner function has a name, and no use spells it. So a walk takes a JavaScript
// function that nothing is proven to use as a likely callee of the function that it is written in.
import * as Effect from "effect/Effect"
import type { Iri } from "../../schemas/terms.js"
import { selectForNodes } from "./queries.js"
import { isScriptFunction } from "./reach.js"
import type { Edge } from "./useGraph.js"

/** The steps from `nodes`, which are the outer functions or the inner ones. */
export const nestedFunctions = (side: "outer" | "inner", nodes: ReadonlyArray<string>) =>
  Effect.map(
    selectForNodes<"outer" | "inner" | "module" | "line">(
      nodes.filter(isScriptFunction),
      (rows) => `SELECT * { VALUES ?${side} ${rows} ?outer code:contains ?inner ; a code:Function .
        ?inner a code:Function ; code:definedIn ?module ; code:startLine ?line .
        FILTER NOT EXISTS { [] code:calls ?inner } FILTER NOT EXISTS { [] code:references ?inner }
        FILTER NOT EXISTS { ?inner code:isTest [] } }`
    ),
    (rows) =>
      rows.map(({ inner, line, module, outer }): Edge => ({
        from: side === "outer" ? outer : inner,
        to: side === "outer" ? inner : outer,
        link: "mayCall",
        user: outer,
        used: inner,
        sites: [{ module: module as Iri, user: outer as Iri, target: inner as Iri, line: Number(line), kind: "call" }]
      }))
  )
