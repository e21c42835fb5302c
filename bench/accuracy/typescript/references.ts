import { relative } from "node:path"
import ts from "typescript-5"
import type { References } from "../Oracle.js"
import { isInScript, realName } from "./components.js"
import { functionAt, isDefinition, locate } from "./definitions.js"
import { compile, lineAt, walk } from "./program.js"

// What the language service's own "find all references" is made of. The compiler exports these without types.
const {
  getContainingObjectLiteralElement,
  getMeaningFromDeclaration,
  getMeaningFromLocation,
  getPropertySymbolsFromContextualType,
  isDeclarationName
} = ts as never

/** `a["b"]`, `A["b"]` and `{ "b": 1 }` name a member. */
const isKey = (node: ts.Node): boolean =>
  ts.isStringLiteralLike(node) &&
  (node.parent.argumentExpression === node ||
    node.parent.name === node ||
    node.parent.propertyName === node ||
    node.parent.parent.indexType === node.parent)

const isAugmentation = (node: ts.Node): boolean => ts.isModuleDeclaration(node) && ts.isStringLiteral(node.name)

const isAugmenting = (node: ts.Node): boolean => ts.findAncestor(node, isAugmentation) !== undefined

/** Those that pass a test, or all if none does. */
const preferring = <Item>(items: ReadonlyArray<Item>, test: (item: Item) => boolean): ReadonlyArray<Item> =>
  items.some(test) ? items.filter(test) : items

/** Whether a declaration is the accessor that a use does not run. */
const isOtherAccessor = (declaration: ts.Node, name: ts.Node): boolean => {
  const access = ts.isAccessExpression(name.parent) ? name.parent : name
  const isWrite = ts.isWriteAccess(access) || getContainingObjectLiteralElement(name) !== undefined
  return ts.isSetAccessor(declaration)
    ? !isWrite
    : ts.isGetAccessor(declaration) && isWrite && ts.isWriteOnlyAccess(access)
}

/** For each definition, the lines where the checker binds a name to it. */
export const references = (root: string, paths: ReadonlyArray<string>): References => {
  const { checker, declarationsOf, files } = compile(root, paths)

  const contextualProperties = (name: ts.Node): ReadonlyArray<ts.Symbol> => {
    const element = getContainingObjectLiteralElement(name)
    if (element === undefined) return []
    const propertiesIn = (type: ts.Type | undefined): ReadonlyArray<ts.Symbol> =>
      type ? getPropertySymbolsFromContextualType(element, checker, type.getNonNullableType(), false) : []
    const found = propertiesIn(checker.getContextualType(element.parent))
    // For `T extends A`, the type that is asked for is inferred from this very literal. Completions see `A`.
    const isOwn = found.some(({ declarations }) => declarations?.includes(element))
    return isOwn ? propertiesIn(checker.getContextualType(element.parent, ts.ContextFlags.Completions)) : found
  }

  const symbolsAt = (name: ts.Node): ReadonlyArray<ts.Symbol | undefined> => {
    const { parent } = name
    const isShorthand = ts.isShorthandPropertyAssignment(parent) && parent.name === name
    if (ts.isObjectLiteralExpression(parent.parent ?? parent) && parent.name === name) {
      const isTarget = ts.isAssignmentTarget(parent.parent)
      return [
        ...(isTarget ? [checker.getPropertySymbolOfDestructuringAssignment(name)] : contextualProperties(name)),
        isShorthand ? checker.getShorthandAssignmentValueSymbol(parent) : undefined
      ]
    }
    if (ts.isJsxAttribute(parent)) return parent.name === name ? contextualProperties(name) : []
    if (ts.isBindingElement(parent) && parent.name === name) {
      const takesProperty = ts.isObjectBindingPattern(parent.parent) && !parent.propertyName && !parent.dotDotDotToken
      return takesProperty ? [checker.getTypeAtLocation(parent.parent).getProperty(name.text)] : []
    }
    const isImported = ts.isImportSpecifier(parent) || ts.isExportSpecifier(parent)
    if (isImported) return (parent.propertyName ?? parent.name) === name ? [checker.getSymbolAtLocation(name)] : []
    // An interface that adds to another module's is a use of that one.
    if (ts.isInterfaceDeclaration(parent) && isAugmenting(parent)) return [checker.getSymbolAtLocation(name)]
    const declares = isDeclarationName(name) && !ts.isImportClause(parent) && !ts.isPropertyAccessExpression(parent)
    return declares ? [] : [checker.getSymbolAtLocation(name)]
  }

  const uses = new Map<ts.Node, Map<string, { path: string; line: number }>>()
  for (const file of files)
    walk(file, (node) => {
      // A constructor's calls do not spell its name, and nothing names a test or a `declare module` block.
      const isNamed = !ts.isConstructorDeclaration(node) && !ts.isCallExpression(node) && !isAugmentation(node)
      if (isNamed && isDefinition(node, checker)) uses.set(node, new Map())
    })

  for (const file of files) {
    const path = relative(root, realName(file.fileName))
    walk(file, (node) => {
      if (!ts.isMemberName(node) && !isKey(node)) return
      // A type and a value of one name are one symbol, which the place of the use tells apart.
      const meant = symbolsAt(node).flatMap((symbol) =>
        [
          (each: ts.Node) => !isAugmenting(each),
          (each: ts.Node) => (getMeaningFromDeclaration(each) & getMeaningFromLocation(node)) !== 0,
          (each: ts.Node) => !isOtherAccessor(each, node)
        ].reduce(preferring<ts.Node>, declarationsOf(symbol))
      )
      const line = lineAt(node)
      for (const declaration of meant.filter((each) => each.name !== node || !ts.isInterfaceDeclaration(each)))
        uses.get(functionAt(declaration, checker) ?? declaration)?.set(`${path}:${line}`, { path, line })
    })
  }
  return {
    sees: (line) => isInScript(root, line),
    uses: [...uses].map(([node, lines]) => [locate(root, node), [...lines.values()]] as const)
  }
}
