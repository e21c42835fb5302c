import type { Expression } from "../../../../schemas/expression.js"
import { memberOf, operationOn, some, standard } from "../../../code/parsing/expressions.js"
import type { SyntaxNode } from "../../../code/parsing/SyntaxNode.js"
import { bindPattern, borrowOf } from "./patterns.js"
import { nameOf, originOf, type Place, siteOf, use } from "./Place.js"
import { lastName, pathOf, typeArgumentsOf, typeOf } from "./types.js"

/** The position among the wanted type's arguments that each of these takes its value from. */
const WRAPPING = new Map(
  Object.entries({ Some: 0, Ok: 0, Err: 1, "Box::new": 0, "Arc::new": 0, "Rc::new": 0, "Poll::Ready": 0 })
)
const UNWRAPPING = /^(unwrap|expect|map_err)$/
const ADDING = /^(push|push_back|push_front|insert)$/

export const closure = (node: SyntaxNode, place: Place, context: Expression = null): Expression =>
  place.locals.within(() => {
    const { builder, valueOf } = place.file
    const callable = builder.callable({ parameters: [], returns: null, context })
    const given = node.child("parameters")?.children.filter((child) => child.isNamed || child.type === "_") ?? []
    given.forEach((parameter, position) => {
      const isTyped = parameter.type === "parameter"
      const value =
        (isTyped ? typeOf(parameter.child("type"), place) : null) ?? (context && ["parameter", callable, position])
      bindPattern(isTyped ? parameter.child("pattern") : parameter, value, place)
    })
    const returns = typeOf(node.child("return_type"), place)
    const body = valueOf(node.child("body"), { ...place, returns }, returns)
    builder.facts.callables[callable]!.returns = returns ?? body
    return ["function", callable]
  })

/** What is called, where that is not a method. In `Trait::make()`, the wanted type chooses the impl. */
const calleeOf = (target: SyntaxNode | undefined, place: Place, wanted: Expression): Expression => {
  if (target?.type === "identifier") {
    const local = place.locals.find(nameOf(target), originOf(target))
    return local
      ? place.locals.expressionOf(local)
      : pathOf(target, place, target.text === "Self" ? "construct" : undefined)
  }
  if (target?.type !== "scoped_identifier") return place.file.valueOf(target, place)
  const path = pathOf(target, place)
  const mayBeTrait = wanted !== null && /(^|::)(?!Self::)[A-Z]\w*::(?!new$)[a-z]\w*$/.test(target.text)
  return mayBeTrait && path?.[0] === "member"
    ? ["member", ["operation", "inferred", 0, path[1], wanted], path[2]]
    : path
}

/** `wanted` is the type that the result must have. */
export const call = (node: SyntaxNode, place: Place, wanted: Expression): Expression => {
  const { builder, valueOf } = place.file
  const written = node.child("function")
  const typeArguments = written?.type === "generic_function" ? some(typeArgumentsOf(written, place)) : undefined
  const target = written?.type === "generic_function" ? written.child("function") : written
  const isMethod = target?.type === "field_expression" && target.child("field")?.type === "field_identifier"
  const object = isMethod ? target.child("value") : undefined
  const nameNode = isMethod ? target.child("field") : (target?.child("name") ?? target)
  const name = isMethod
    ? nameOf(nameNode)
    : target?.type.endsWith("identifier")
      ? lastName(target).replace(/^\$.*/, "")
      : ""
  const receiver = valueOf(
    object,
    place,
    wanted && UNWRAPPING.test(name)
      ? standard("Result", name === "map_err" ? operationOn("try", wanted) : wanted)
      : null
  )
  const borrow = borrowOf(object, place)
  const callee = isMethod
    ? memberOf(borrow ? operationOn(borrow, receiver) : receiver, name)
    : calleeOf(target, place, wanted)
  const index = builder.call({
    callee,
    name,
    caller: place.caller,
    ...siteOf(nameNode ?? node, place),
    scope: callee?.[0] === "member" ? place.scope : undefined,
    typeArguments,
    form: isMethod ? "method" : undefined
  })
  const wrapped = isMethod || wanted === null ? undefined : WRAPPING.get(target?.text ?? "")
  const values = (node.child("arguments")?.named ?? [])
    .filter(({ type }) => type !== "attribute_item")
    .map((argument, position): Expression => {
      const inner = argument.type === "reference_expression" ? argument.child("value") : argument
      const expected: Expression =
        wrapped === undefined ? callee && ["expected", index, position] : operationOn("argument", wanted, wrapped)
      return inner?.type === "closure_expression" ? closure(inner, place, expected) : valueOf(argument, place, expected)
    })
  const result = builder.result(index, values)
  if (!isMethod) return result

  const local =
    ADDING.test(name) && object?.type === "identifier" ? place.locals.find(object.text, originOf(object)) : undefined
  if (local?.isOpen && values.some(Boolean)) {
    local.binding.value = operationOn("holding", local.binding.value, 0, ...values)
    local.isOpen = false
  }
  if (name === "into" && wanted !== null && receiver !== null)
    use("operator", ["member", ["operation", "conversion", 0, wanted, receiver], "from"], nameNode!, place)
  const collection = name === "collect" ? (typeArguments?.[0] ?? wanted) : null
  return collection ? ["operation", "collect", 0, collection, receiver] : result
}
