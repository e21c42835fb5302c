// Packages that bring routes of their own, told from middleware by their names.
import type { Symbolic } from "../evaluation/symbolic.js"
import type { Framework } from "./Framework.js"

export const NOT_LOADED = "what adds routes here is not known, or not loaded"

/** A last name such as `router`, `getRouter()` or `setup_routes()`, but no option such as `WithRoutes()`. */
const ROUTES = /(?<!\b[Ww]ith\w{0,40})[Rr]out(?:er|es)(?:\(\))?$/

/** Whether something from outside has routes, or adds them to a router that it is given. */
export const bringsRoutes = ({ extensions }: Framework, value: Symbolic): boolean =>
  value.kind === "outside" && (ROUTES.test(value.name) || extensions?.test(value.name) === true)
