// Calls, and the built-in functions whose arguments mean more than their values.

import type { Expression } from "../../../../schemas/expression.js"
import { operationOn, some, typeNamed, unionOf } from "../../../code/parsing/expressions.js"
import type { SyntaxNode } from "../../../code/parsing/SyntaxNode.js"
import { annotation, useTypes } from "./annotations.js"
import { type Place, store } from "./Place.js"
import { identifierIn, isClassName, lastName, textPattern } from "./syntax.js"
import { isPath, nameOffset, operand, pathOf, useOperator } from "./uses.js"

/** The special method that a built-in function runs on its first argument. */
const SPECIAL_METHODS = new Map([
  ..."len str repr iter next hash bool int float abs reversed format bytes"
    .split(" ")
    .map((name) => [name, `__${name}__`] as const),
  ..."list tuple set frozenset sorted sum min max any all enumerate zip dict join extend update deque chain"
    .split(" ")
    .map((name) => [name, "__iter__"] as const),
  ["copy", "__copy__"],
  ["deepcopy", "__deepcopy__"],
  ["print", "__str__"]
])

/** Those of them that are written after a dot. */
const QUALIFIED = /^(join|extend|update|deque|chain|copy|deepcopy)$/

/** Their first argument says which module or which item is meant. */
const TAKES_NAME = /^(import_module|get|pop)$/

const ATTRIBUTE_USES = new Map(
  Object.entries({ getattr: "read", hasattr: "read", setattr: "write", delattr: "write" } as const)
)

const superObject = ([type, self]: ReadonlyArray<SyntaxNode>, place: Place): Expression => {
  const { expression } = place.file
  const named: Expression = place.owner === undefined ? null : ["definition", place.owner]
  const instance = typeNamed(type ? expression(type, place) : named)
  expression(self, place)
  return operationOn("super", instance, 0, place.self ?? instance)
}

/** Whether a callee is the class of the method's receiver. */
const isOwnClass = (callee: SyntaxNode | undefined, { isOnClass, selfName }: Place): boolean => {
  if (selfName === undefined || callee === undefined || callee.end - callee.start > selfName.length + 10) return false
  return (isOnClass ? [selfName] : [`type(${selfName})`, `${selfName}.__class__`]).includes(callee.text)
}

/** Whether an argument is a type, as the second of `isinstance` is. */
const takesType = (callee: string, position: number): boolean =>
  callee === "isinstance" || callee === "issubclass" || callee === "NewType"
    ? position === 1
    : callee === "TypeVar" && position > 0

/** The instance whose fields a call's keywords would set, if it is of a data class. */
const filledBy = (name: string, callee: Expression, first: Expression | undefined): Expression => {
  if (name === "replace" || name === "evolve") return operationOn("fields", first ?? null)
  if (name === "_replace") return callee?.[0] === "member" ? operationOn("fields", callee[1]) : null
  const isClass = isClassName(name) || name === "cls" || name === "__class__" || name === ""
  return isClass ? operationOn("fields", callee, "new") : null
}

/** `getattr` and its kin. A literal name is a use, and a name with a known part leads to the members that match. */
const reflection = (
  name: string,
  given: ReadonlyArray<SyntaxNode>,
  [object = null, key = null, value = null]: ReadonlyArray<Expression>,
  place: Place
): Expression => {
  const literal = identifierIn(given[1])
  if (literal === undefined) {
    const isDelegated = place.body?.missingName !== undefined && given[1]?.text === place.body.missingName
    const found = isDelegated ? operationOn("delegate", object) : key && operationOn("getattr", object, 0, key)
    return name === "getattr" && (found ?? value) ? ["operation", "possibly", 0, found, value] : null
  }
  const attribute: Expression = ["member", object, literal]
  place.file.builder.use(ATTRIBUTE_USES.get(name)!, attribute, given[1]!.start)
  if (name === "setattr") store(place, attribute, value)
  return name === "getattr" ? ["operation", "possibly", 0, object && attribute, value] : null
}

export const call = (node: SyntaxNode, place: Place): Expression => {
  const { builder, expression, lambda } = place.file
  const [target, list] = [node.child("function"), node.child("arguments")]
  const given = list?.type === "argument_list" ? list.named : list === undefined ? [] : [list]
  const name = isPath(target) ? lastName(target) : ""
  const isBare = target?.type === "identifier"
  if (isBare && name === "super") return superObject(given, place)

  const path = isPath(target) ? pathOf(target, place) : expression(target, place)
  const callee = path?.[0] === "member" && path[1] === null ? null : path
  const index = builder.call({
    callee,
    name,
    caller: place.caller,
    at: isPath(target) ? nameOffset(target) : list?.start
  })
  if (name === "cast" && given.length === 2) return (expression(given[1], place), annotation(given[0], place))

  const values: Array<Expression> = []
  const keywords: Array<[string, Expression]> = []
  for (const [position, argument] of given.entries()) {
    const keyword = argument.type === "keyword_argument" ? argument.child("name") : undefined
    const node = keyword ? argument.child("value") : argument
    if (takesType(name, position) && (keyword === undefined || keyword.text === "bound")) {
      useTypes(node, place, name === "TypeVar" ? undefined : argument.start)
    } else if (keyword !== undefined || argument.type === "dictionary_splat") {
      const value = expression(keyword ? node : argument.named[0], place)
      const filled = keyword && filledBy(name, callee, values[0])
      if (filled) builder.use("write", ["member", filled, keyword.text], keyword.start)
      if (value !== null) keywords.push([keyword?.text ?? "", value])
    } else if (argument.type === "list_splat") {
      values.push(["operation", "spread", 0, operand(argument.named[0], "__iter__", place)])
    } else if (argument.type === "lambda") {
      values.push(["function", lambda(argument, place, ["expected", index, position])])
    } else
      values.push(
        expression(argument, place) ?? (position === 0 && TAKES_NAME.test(name) ? textPattern(argument) : null)
      )
  }
  builder.facts.calls[index]!.keywords = some(keywords)
  const result = builder.result(index, values)

  const [first = null] = values
  const method = isBare || QUALIFIED.test(name) ? SPECIAL_METHODS.get(name) : undefined
  if (method !== undefined) useOperator(first, method, node, place)
  if (place.owner !== undefined && isOwnClass(target, place)) {
    builder.use("construct", typeNamed(["definition", place.owner]), node.start)
  }
  if (isBare && name === "next") return unionOf([result, operationOn("special", first, "__next__")])
  if (name === "__new__") return unionOf([result, operationOn("instance", first)])
  if (isBare && ATTRIBUTE_USES.has(name)) return reflection(name, given, values, place)
  if (isBare && name === "type" && given.length === 1) return operationOn("classOf", first)
  if (name === "staticmethod" || name === "classmethod") return operationOn(name, first)
  if (name === "property") return operationOn("get", first, 0, ...values.slice(1, 2))
  return name === "format" ? (textPattern(node) ?? result) : result
}
