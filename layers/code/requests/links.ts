// `code:requests`, worked out from the Requests and Routes of every loaded folder.
import * as Effect from "effect/Effect"
import { asIri, type Iri } from "../../../schemas/terms.js"
import { Triples } from "../../../schemas/Triples.js"
import { digest } from "../../files/digest.js"
import type { Derivation } from "../../sources/derived.js"
import { part } from "../../sources/part.js"
import type * as GraphStore from "../../store/GraphStore.js"
import { type Row, select } from "../../store/select.js"
import { isTestPath } from "../discovery/testPaths.js"
import { stepsOfModule } from "../graph/identifiers.js"
import { httpOf } from "../loading/state.js"
import { Matcher, type Place } from "./matching.js"
import { parsePath } from "./paths.js"

const PLACE = `?iri code:definedIn ?module ; code:startLine ?line .
  OPTIONAL { ?module code:inProject ?project } OPTIONAL { ?module code:isTest ?isTest }`

type PlaceRow = Row<"iri" | "module" | "line", "project" | "isTest">

const placeOf = ({ isTest, line, module, project }: PlaceRow): Place => {
  const steps = stepsOfModule(module)
  return { steps, project, line: Number(line), isInTests: isTest !== undefined || isTestPath(steps.slice(1).join("/")) }
}

const routesIn = (store: GraphStore.Service) =>
  Effect.map(
    select<"iri" | "module" | "line" | "method" | "path", "project" | "isTest" | "takesRest">(
      store,
      `SELECT * { ?iri code:routePath ?path ; code:httpMethod ?method . ${PLACE} OPTIONAL { ?iri code:matchesRest ?takesRest } }`
    ),
    (rows) =>
      rows
        .filter(({ iri }) => asIri(iri))
        .map((row) => ({
          ...placeOf(row),
          iri: row.iri,
          method: row.method,
          path: parsePath(row.path, row.takesRest !== undefined)
        }))
  )

const requestsIn = (store: GraphStore.Service) =>
  Effect.map(
    select<"iri" | "module" | "line" | "template" | "sender", "project" | "isTest" | "method" | "client" | "inProcess">(
      store,
      `SELECT * { ?iri code:requestPath ?template ; code:sentBy ?sender . ${PLACE} OPTIONAL { ?iri code:httpMethod ?method }
      OPTIONAL { ?iri code:httpClient ?client } OPTIONAL { ?iri code:isInProcess ?inProcess } }`
    ),
    (rows) =>
      rows
        .filter(({ iri, sender }) => asIri(iri) && asIri(sender))
        .map((row) => ({ ...row, ...placeOf(row), method: row.method, isInProcess: row.inProcess !== undefined }))
  )

const linkParts = (store: GraphStore.Service) =>
  Effect.gen(function* () {
    const [routes, requests] = [yield* routesIn(store), yield* requestsIn(store)]
    const matcher = new Matcher(routes, requests)
    const byModule = new Map<string, Set<string>>()
    for (const request of requests) {
      const { routes: matched, isSure } = matcher.match(request)
      const [node, sender] = [request.iri as Iri, request.sender as Iri]
      const lines = byModule.get(request.module) ?? new Set()
      for (const route of matched.map(({ iri }) => iri as Iri)) {
        const isProven = isSure && request.client !== undefined
        lines.add(new Triples().link(node, isProven ? "code:resolvesTo" : "code:mayResolveTo", route).toString())
        if (isProven) lines.add(new Triples().link(sender, "code:requests", route).toString())
      }
      if (lines.size > 0) byModule.set(request.module, lines)
    }
    // A store gives rows in any order, and a part that is the same must have the same digest.
    return Array.from(byModule, ([module, lines]) => part(module, [...lines].sort().join(""), { exclusive: true }))
  })

export const requestLinks = (store: GraphStore.Service): Derivation => ({
  name: "links from requests to routes",
  inputs: (records) => {
    const roots = records.flatMap((record) => {
      const http = httpOf(record)
      return http === undefined ? [] : { ...http, id: record.id, incomplete: record.incomplete }
    })
    const hasBoth = roots.some(({ requests }) => requests) && roots.some(({ routes }) => routes)
    return hasBoth ? digest(JSON.stringify(roots.sort((a, b) => (a.id < b.id ? -1 : 1)))) : undefined
  },
  parts: linkParts(store)
})
