// The parser for the registered languages. The pipeline in `code/` knows none of them by name.
import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import type * as Scope from "effect/Scope"
import { CodeParser, makeFor, type Service } from "../code/parsing/CodeParser.js"
import { Languages } from "./Languages.js"

export { CodeParser, type Service, type Unparsed } from "../code/parsing/CodeParser.js"

export const make: Effect.Effect<Service, never, Scope.Scope> = Effect.flatMap(Languages, makeFor)

export const layer: Layer.Layer<CodeParser> = Layer.scoped(CodeParser, make)
