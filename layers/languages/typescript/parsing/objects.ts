// How JavaScript builds modules and classes out of objects: `exports`, prototypes, `Object.create` and `Object.assign`.
import type { Expression } from "../../../../schemas/expression.js"
import type { Binding } from "../../../../schemas/facts.js"
import { memberOf, operationOn, typeNamed, unionOf } from "../../../code/parsing/expressions.js"
import type { SyntaxNode } from "../../../code/parsing/SyntaxNode.js"
import { WHOLE_EXPORT } from "../names.js"
import { bindingOf, ownMember } from "./bindings.js"
import { members } from "./members.js"
import type { Place } from "./Place.js"
import { isString, keyOf } from "./syntax.js"

/** `exports` and `module.exports`. */
export const OWN_EXPORTS: Expression = ["operation", "exports", 0]

/** An object, function, class or prototype that this file declares, and so may add members to. */
export interface OpenObject {
  readonly scope: number
  readonly side?: Binding["side"]
  /** The definition that holds it. */
  readonly owner?: number | undefined
}

const MAX_ALIASES = 8

/** What an expression is, if that is an object that the same function, or the top of the file, has declared. */
export const openObject = (expression: Expression | undefined, place: Place, depth = 0): OpenObject | undefined => {
  const { builder } = place.file
  const { facts } = builder
  const follow = (next: Expression | undefined) =>
    depth < MAX_ALIASES ? openObject(next, place, depth + 1) : undefined
  if (expression === OWN_EXPORTS) return { scope: facts.members! }
  switch (expression?.[0]) {
    case "record":
      return { scope: expression[1] }
    case "union":
      return follow(expression.at(-1) as Expression)
    case "name":
      return follow(bindingOf(facts, expression[1], expression[2], place.functionScope)?.value)
    case "member": {
      const object = follow(expression[1])
      if (object?.side === "static" && expression[2] === "prototype") return { ...object, side: "instance" }
      const isWhole = expression[1] === OWN_EXPORTS && expression[2] === "prototype"
      if (isWhole) return follow(memberOf(ownMember(facts, object!, WHOLE_EXPORT)?.value ?? null, "prototype"))
      const binding = object && ownMember(facts, object, expression[2])
      const found = follow(binding?.value)
      return found && { ...found, owner: found.owner ?? binding?.definition }
    }
    case "definition": {
      const [owner, definition] = [expression[1], facts.definitions[expression[1]]!]
      if (definition.kind === "function" || definition.kind === "class")
        return { scope: (definition.members ??= builder.scope()), side: "static", owner }
      const held = definition.kind === "constant" ? follow(definition.value) : undefined
      return held && { ...held, owner: held.owner ?? owner }
    }
    default:
      return undefined
  }
}

/** What `this` is in an object's methods. */
export const insideOf = ({ owner, scope, side }: OpenObject, place: Place): Pick<Place, "this" | "owner"> => {
  const { facts } = place.file.builder
  if (owner === undefined) return { this: scope === facts.members ? OWN_EXPORTS : ["record", scope], owner: undefined }
  facts.definitions[owner]!.members ??= scope
  const self: Expression = ["definition", owner]
  return {
    this: side === undefined ? ["record", scope] : side === "instance" ? typeNamed(self) : operationOn("value", self),
    owner: { index: owner, side }
  }
}

/** Gives an object all the members of a value: those of a literal as its own, and any other's by inheritance. */
export const extend = (object: OpenObject, source: SyntaxNode, place: Place): Expression => {
  const { read } = place.file
  const { owner, scope, side } = object
  if (source.type === "object") {
    const isExported = scope === place.file.builder.facts.members || place.exportedLiterals?.includes(source)
    const container = { scope, side, isNamed: true, isExported, methods: insideOf(object, place) }
    return (members(source.named, container, { ...place, parent: owner ?? place.parent }), null)
  }
  const value = read.value(source, place)
  if (side === "instance") inherit(object, value, place)
  else place.file.builder.spread(scope, value)
  return value
}

const inherit = ({ owner, scope, side }: OpenObject, base: Expression, { file: { builder } }: Place): void => {
  if (base === null) return
  if (side === "instance") (builder.facts.definitions[owner!]!.bases ??= []).push(base)
  else builder.glob(scope, base)
}

const defineProperty = (object: OpenObject, name: string, descriptor: Expression, place: Place): void => {
  const value = unionOf([memberOf(descriptor, "value"), operationOn("get", memberOf(descriptor, "get"))])
  if (name !== "__esModule") place.file.builder.bind(object.scope, { name, value, side: object.side })
}

const BUILDERS =
  /^(?:Object\.(?:create|assign|setPrototypeOf|definePropert(?:y|ies))|(?:\w+\.)?(?:inherits|__exportStar|__import(?:Default|Star)|_interopRequire\w+|__toESM))$/

/** The name of the call, if it is one that builds or changes an object's members. */
export const builderName = (callee: SyntaxNode | undefined): string | undefined =>
  callee !== undefined && callee.end - callee.start < 32 && BUILDERS.test(callee.text)
    ? callee.text.split(".").at(-1)
    : undefined

/** Applies such a call, whose arguments have been read. Gives its result where that is not the declared one. */
export const build = (
  name: string,
  given: ReadonlyArray<SyntaxNode>,
  [first = null, second = null, third = null]: ReadonlyArray<Expression>,
  place: Place
): Expression | undefined => {
  const { builder } = place.file
  if (name === "create") {
    const scope = builder.scope()
    inherit({ scope }, first, place)
    return ["record", scope]
  }
  if (name === "__exportStar") return void inherit({ scope: builder.facts.members! }, first, place)
  if (name.startsWith("_")) return operationOn("withDefault", first)
  const object = openObject(name === "inherits" ? memberOf(first, "prototype") : first, place)
  if (object === undefined) return undefined
  if (name === "inherits") inherit(object, operationOn("instance", second), place)
  if (name === "setPrototypeOf") inherit(object, second, place)
  if (name === "defineProperty" && isString(given[1])) defineProperty(object, keyOf(given[1]), third, place)
  if (name === "defineProperties" && second?.[0] === "record") {
    for (const { name, value } of builder.facts.scopes[second[1]]!.bindings) defineProperty(object, name, value, place)
  }
  return undefined
}

/** After `module.exports = f`, what is added to `module.exports` is added to `f`. */
export const joinExports = (place: Place): void => {
  const { builder } = place.file
  const exports = { scope: builder.facts.members! }
  const whole = openObject(ownMember(builder.facts, exports, WHOLE_EXPORT)?.value, place)
  if (whole === undefined || whole.scope === exports.scope) return
  for (const binding of builder.facts.scopes[exports.scope]!.bindings) {
    if (binding.name !== WHOLE_EXPORT && binding.space !== "type" && !ownMember(builder.facts, whole, binding.name))
      builder.bind(whole.scope, { ...binding, side: whole.side })
  }
}
