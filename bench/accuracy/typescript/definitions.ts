// Which of the compiler's declarations are definitions, by the rules in docs/code.md.
import { relative } from "node:path"
import ts from "typescript-5"
import { oneLine } from "../../../layers/code/parsing/prose.js"
import type { Location } from "../Oracle.js"
import { realName } from "./components.js"
import { lineAt } from "./program.js"

const isTransparent = (node: ts.Node) =>
  ts.isParenthesizedExpression(node) ||
  ts.isAsExpression(node) ||
  ts.isSatisfiesExpression(node) ||
  ts.isNonNullExpression(node)

export const unwrapped = (node: ts.Node | undefined): ts.Node | undefined =>
  node !== undefined && isTransparent(node) ? unwrapped(node.expression) : node

const parentOf = (node: ts.Node): ts.Node => (isTransparent(node.parent) ? parentOf(node.parent) : node.parent)

const hasInitializer = (node: ts.Node) =>
  ts.isVariableDeclaration(node) || ts.isPropertyDeclaration(node) || ts.isPropertyAssignment(node)

const isFunctionValue = (node: ts.Node | undefined) =>
  node !== undefined && (ts.isArrowFunction(node) || ts.isFunctionExpression(node))

const isAssignment = (node: ts.Node): node is ts.BinaryExpression =>
  ts.isBinaryExpression(node) && node.operatorToken.kind === ts.SyntaxKind.EqualsToken

const assignedValue = (node: ts.Node | undefined): ts.Node | undefined =>
  node !== undefined && isAssignment(node) ? assignedValue(unwrapped(node.right)) : node

const isInNamedType = (node: ts.Node): boolean =>
  ts.isInterfaceDeclaration(node) ||
  ts.isTypeAliasDeclaration(node) ||
  ts.isClassLike(node) ||
  (((ts.isTypeNode(node) && !ts.isFunctionLike(node) && !ts.isConditionalTypeNode(node)) ||
    ts.isPropertySignature(node)) &&
    isInNamedType(node.parent))

const isTopLevel = (node: ts.Node): boolean => {
  if (ts.isBindingElement(node)) return isTopLevel(node.parent.parent)
  const container = ts.isVariableDeclaration(node) ? node.parent.parent : undefined
  return (
    container !== undefined &&
    ts.isVariableStatement(container) &&
    (ts.isSourceFile(container.parent) || ts.isModuleBlock(container.parent))
  )
}

/** `it("title", …)`, with any modifiers but those that make a suite or a hook. */
const isTest = (node: ts.Node): node is ts.CallExpression => {
  if (!ts.isCallExpression(node) || node.arguments.length < 2) return false
  const steps: Array<string> = []
  for (let at: ts.Node | undefined = node.expression; at !== undefined;) {
    if (ts.isIdentifier(at) || ts.isPropertyAccessExpression(at)) steps.unshift((at.name ?? at).text)
    at = ts.isTaggedTemplateExpression(at) ? at.tag : at.expression
  }
  const path = steps.join(".")
  const hasTitle = ts.isStringLiteralLike(node.arguments[0]) || ts.isTemplateExpression(node.arguments[0])
  return (
    /^([xf]?it|x?test|specify|(t|Deno|QUnit)\.test)(\.|$)/.test(path) &&
    !/\.(describe|step|layer|before|after)/.test(path) &&
    (hasTitle || node.arguments.slice(1).some(isFunctionValue))
  )
}

/** The function that a call is given, through calls around it: the one in `memo(forwardRef(() => …))`. */
const wrappedIn = (node: ts.Node | undefined): ts.Node | undefined =>
  node !== undefined && ts.isCallExpression(node)
    ? (node.arguments.map(unwrapped).findLast(isFunctionValue) ?? wrappedIn(unwrapped(node.arguments[0])))
    : undefined

/**
 * The function that a wrapper hands back to a variable. At the top of a file or class, that is so of any callable variable.
 * Elsewhere its type must be the function's own, or be made from it, which leaves out `stop = watch(() => …)`.
 */
const handedBack = (node: ts.Node, checker: ts.TypeChecker): ts.Node | undefined => {
  const call = unwrapped(
    hasInitializer(node) ? node.initializer : ts.isExportAssignment(node) ? node.expression : undefined
  )
  const inner = wrappedIn(call)
  if (inner === undefined || (ts.isVariableDeclaration(node) && !ts.isIdentifier(node.name))) return undefined
  const type = checker.getTypeAtLocation(node.name ?? call)
  if (type.getCallSignatures().length === 0) return undefined
  const made = [type, ...(type.aliasTypeArguments ?? []), ...(type.typeArguments ?? [])]
  const isSame = made.some((each) => each.getCallSignatures()[0]?.declaration === inner)
  return isSame || isTopLevel(node) || ts.isPropertyDeclaration(node) || ts.isExportAssignment(node) ? inner : undefined
}

/** An assignment to a member declares it if the compiler says so, or if it is outside all functions. */
const declaresMember = (node: ts.Node): node is ts.BinaryExpression =>
  isAssignment(node) &&
  ts.isPropertyAccessExpression(node.left) &&
  ((node.symbol ?? node.left.symbol) !== undefined || !ts.findAncestor(node, ts.isFunctionLike))

/** The node that names a function: itself, what is initialised with it, or the call that makes it a test. */
export const functionAt = (node: ts.Node | undefined, checker: ts.TypeChecker): ts.Node | undefined => {
  if (node === undefined) return undefined
  if (ts.isPropertyAccessExpression(node))
    return node.parent.left === node ? functionAt(node.parent, checker) : undefined
  if (declaresMember(node)) return isFunctionValue(assignedValue(node)) ? node : undefined
  if (hasInitializer(node) || ts.isExportAssignment(node))
    return isFunctionValue(unwrapped(node.initializer ?? node.expression)) || handedBack(node, checker)
      ? node
      : undefined
  if (ts.isMethodSignature(node)) return isInNamedType(node.parent) ? node : undefined
  if (
    ts.isFunctionDeclaration(node) ||
    ts.isMethodDeclaration(node) ||
    ts.isConstructorDeclaration(node) ||
    ts.isAccessor(node) ||
    isTest(node)
  )
    return node
  if (!isFunctionValue(node)) return undefined
  let owner = parentOf(node)
  if (hasInitializer(owner) || ts.isExportAssignment(owner) || declaresMember(owner)) return owner
  while (ts.isCallExpression(owner)) owner = parentOf(owner)
  return handedBack(owner, checker) === node ? owner : node.name && node
}

/** The nearest named function or test around a node. */
export const callerOf = (node: ts.Node, checker: ts.TypeChecker): ts.Node | undefined => {
  for (let at = node; at.parent !== undefined; at = at.parent) {
    const named = ts.isFunctionLike(at) ? functionAt(at, checker) : undefined
    if (named !== undefined) return named
    if (isTest(at.parent) && at.parent.arguments.indexOf(at) > 0) return at.parent
  }
  return undefined
}

const isField = (node: ts.Node): boolean =>
  ts.isPropertyDeclaration(node) ||
  ts.isEnumMember(node) ||
  ts.isParameterPropertyDeclaration(node, node.parent) ||
  (ts.isPropertySignature(node) && isInNamedType(node.parent))

export const isDefinition = (node: ts.Node, checker: ts.TypeChecker): boolean =>
  node.parent !== undefined &&
  (ts.isClassDeclaration(node) ||
    ts.isInterfaceDeclaration(node) ||
    ts.isTypeAliasDeclaration(node) ||
    ts.isEnumDeclaration(node) ||
    (ts.isModuleDeclaration(node) && node.name.text !== "global") ||
    (isTopLevel(node) && ts.isIdentifier(node.name)) ||
    isField(node) ||
    functionAt(node, checker) === node)

const nameOf = (node: ts.Node): readonly [at: ts.Node, name: string] => {
  if (ts.isConstructorDeclaration(node)) return [node, "constructor"]
  if (ts.isCallExpression(node)) {
    const [title] = node.arguments
    const written = ts.isTemplateExpression(title) ? title.getText().slice(1, -1) : `\${${title.getText()}}`
    return [title, oneLine(ts.isStringLiteralLike(title) ? title.text : written)]
  }
  if (ts.isExportAssignment(node) || (isAssignment(node) && node.left.getText() === "module.exports")) {
    const value = assignedValue(unwrapped(node.right ?? node.expression))
    return [node, (wrappedIn(value) ?? value).name?.text ?? "default"]
  }
  const name = isAssignment(node) ? node.left.name : ts.getNameOfDeclaration(node as ts.Declaration)
  return name === undefined ? [node, "default"] : [name, ts.isStringLiteral(name) ? name.text : name.getText()]
}

export const locate = (root: string, node: ts.Node): Location => {
  const [at, name] = nameOf(node)
  return { path: relative(root, realName(node.getSourceFile().fileName)), line: lineAt(at), name }
}
