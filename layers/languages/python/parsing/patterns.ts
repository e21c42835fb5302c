// What binds names: the targets of assignments, the patterns of `match`, and parameters.

import type { Expression } from "../../../../schemas/expression.js"
import { memberOf, operationOn, typeNamed, unionOf } from "../../../code/parsing/expressions.js"
import type { SyntaxNode } from "../../../code/parsing/SyntaxNode.js"
import { classAttribute, instanceAttribute } from "./fields.js"
import { bind, constant, type Place, store } from "./Place.js"
import { subscript } from "./subscripts.js"
import { lastName } from "./syntax.js"
import { isPath, nameOffset, pathOf } from "./uses.js"

const assignName = (target: SyntaxNode, value: Expression, from: number, place: Place, isDeclared?: boolean): void => {
  const name = target.text
  if (place.isInClassBody) return classAttribute("field", target, { value, from, isDeclared }, place)
  if (place.body?.outer.has(name) || (place.scope === 0 && place.file.topLevel.has(name))) {
    const variable = pathOf(target, place)
    place.file.builder.use("write", variable, target.start)
    store(place, variable, value)
  }
  const declared = isDeclared ? undefined : place.body?.declared.get(name)
  bind(place, name, declared ? ["operation", "assign", 0, declared, value] : value, from, isDeclared)
}

const assignAttribute = (target: SyntaxNode, value: Expression, place: Place, isDeclared?: boolean): void => {
  const attribute = pathOf(target, place)
  place.file.builder.use("write", attribute, nameOffset(target))
  if (place.selfName !== undefined && target.child("object")?.text === place.selfName) {
    instanceAttribute(target, lastName(target), value, isDeclared, place)
  } else store(place, attribute, value)
}

/** Binds the names in the target of an assignment, a loop or a `with`. With a `statement`, they are Constants. */
export const assign = (
  target: SyntaxNode | undefined,
  value: Expression,
  from: number,
  place: Place,
  isDeclared?: boolean,
  statement?: SyntaxNode
): void => {
  switch (target?.type) {
    case undefined:
      return
    case "identifier":
      return statement ? constant(target, value, statement, place) : assignName(target, value, from, place, isDeclared)
    case "attribute":
      return assignAttribute(target, value, place, isDeclared)
    case "subscript":
      return store(place, subscript(target, "__setitem__", place), value)
    case "as_pattern_target":
    case "parenthesized_expression":
      return assign(target.named[0], value, from, place)
    case "list_splat_pattern":
    case "list_splat":
      return assign(target.named[0], null, from, place, undefined, statement)
    case "pattern_list":
    case "tuple_pattern":
    case "list_pattern":
    case "tuple":
    case "list": {
      const items = target.named
      const star = items.findIndex(({ type }) => type.includes("splat"))
      return items.forEach((item, index) => {
        const part = operationOn("unpack", value, star !== -1 && index > star ? index - items.length : index)
        assign(item, part, from, place, undefined, statement)
      })
    }
    default:
      place.file.expression(target, place)
  }
}

/** Records what `del` removes. */
export const remove = (target: SyntaxNode, place: Place): void => {
  if (target.type === "subscript") subscript(target, "__delitem__", place)
  else if (!isPath(target)) for (const item of target.named) remove(item, place)
  else {
    const path = pathOf(target, place)
    // The operation tells the resolver to take a property's deleter, and not its setter.
    const removed: Expression = path[0] === "member" ? ["member", operationOn("delete", path[1]), path[2]] : path
    place.file.builder.use("write", removed, nameOffset(target))
  }
}

const dottedName = (node: SyntaxNode, kind: "type" | "read", place: Place): Expression =>
  node.named.reduce<Expression>((object, { start, text }, index, all) => {
    const path: Expression = index === 0 ? ["name", text, place.scope, start] : ["member", object, text]
    place.file.builder.use(index === all.length - 1 ? kind : "read", path, start)
    return path
  }, null)

/** Binds the names that a `case` captures from `subject`. Gives the type that a match proves, if any. */
export const casePattern = (pattern: SyntaxNode, subject: Expression, place: Place): Expression => {
  const [first, ...rest] = pattern.named
  switch (pattern.type) {
    case "identifier":
      return (bind(place, pattern.text, subject, pattern.end), null)
    case "dotted_name":
      return rest.length === 0 ? casePattern(first!, subject, place) : (dottedName(pattern, "read", place), null)
    case "case_pattern":
    case "union_pattern":
      return unionOf(pattern.named.map((each) => casePattern(each, subject, place)))
    case "as_pattern": {
      const proven = casePattern(first!, subject, place)
      for (const alias of rest) casePattern(alias, proven ?? subject, place)
      return proven
    }
    case "class_pattern": {
      const instance = typeNamed(dottedName(first!, "type", place))
      // Only a keyword's pattern knows what it matches; the grammar puts `k=p as n` around the keyword.
      for (const part of rest) casePattern(part, /^\w+\s*=/.test(part.text) ? instance : null, place)
      return instance
    }
    case "keyword_pattern": {
      place.file.builder.use("read", ["member", subject, first!.text], first!.start)
      const attribute = memberOf(subject, first!.text)
      return unionOf(rest.map((each) => casePattern(each, attribute, place))) ?? attribute
    }
    default:
      for (const part of pattern.named) casePattern(part, null, place)
      return null
  }
}

export const parameterName = (parameter: SyntaxNode): string | undefined =>
  parameter.type === "identifier" ? parameter.text : parameter.named[0] && parameterName(parameter.named[0])
