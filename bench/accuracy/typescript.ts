import { readFileSync } from "node:fs"
import { dirname, join, relative } from "node:path"
import ts from "typescript-5"
import type { Location, Oracle } from "./Oracle.js"

const isWrapper = (node: ts.Node) =>
  ts.isParenthesizedExpression(node) ||
  ts.isAsExpression(node) ||
  ts.isSatisfiesExpression(node) ||
  ts.isNonNullExpression(node)

const isHolder = (node: ts.Node) =>
  ts.isVariableDeclaration(node) || ts.isPropertyDeclaration(node) || ts.isPropertyAssignment(node)

const isFunctionValue = (node: ts.Node) => ts.isArrowFunction(node) || ts.isFunctionExpression(node)

const isInNamedType = (node: ts.Node): boolean =>
  ts.isInterfaceDeclaration(node) ||
  ts.isTypeAliasDeclaration(node) ||
  ts.isClassLike(node) ||
  (ts.isTypeNode(node) && !ts.isFunctionLike(node) && isInNamedType(node.parent))

/** The node that names a function, by the contract's rule: itself, or what is initialised with it. */
const naming = (node: ts.Node | undefined): ts.Node | undefined => {
  if (node === undefined) return undefined
  if (isHolder(node)) {
    let value: ts.Node | undefined = node.initializer
    while (value !== undefined && isWrapper(value)) value = value.expression
    return value !== undefined && isFunctionValue(value) ? node : undefined
  }
  if (ts.isMethodSignature(node)) return isInNamedType(node.parent) ? node : undefined
  if (
    ts.isFunctionDeclaration(node) ||
    ts.isMethodDeclaration(node) ||
    ts.isConstructorDeclaration(node) ||
    ts.isAccessor(node)
  )
    return node
  if (!isFunctionValue(node)) return undefined
  let holder = node.parent
  while (isWrapper(holder)) holder = holder.parent
  return isHolder(holder) || ts.isExportAssignment(holder) ? holder : node.name && node
}

const locate = (root: string, node: ts.Node): Location => {
  const file = node.getSourceFile()
  const name = ts.getNameOfDeclaration(node as ts.Declaration)
  const text = ts.isConstructorDeclaration(node)
    ? "constructor"
    : name === undefined || ts.isExportAssignment(node)
      ? "default"
      : ts.isStringLiteral(name)
        ? name.text
        : name.getText()
  return {
    path: relative(root, file.fileName),
    line: file.getLineAndCharacterOfPosition((name ?? node).getStart()).line + 1,
    name: text
  }
}

const walk = (node: ts.Node, visit: (node: ts.Node) => void): void => {
  visit(node)
  node.forEachChild((child) => walk(child, visit))
}

const optionsFor = (root: string): ts.CompilerOptions => {
  const path = ts.findConfigFile(root, ts.sys.fileExists)
  const own =
    path &&
    ts.parseJsonConfigFileContent(ts.readConfigFile(path, ts.sys.readFile).config, ts.sys, dirname(path)).options
  const resolution = { module: ts.ModuleKind.ESNext, moduleResolution: ts.ModuleResolutionKind.Bundler }
  return {
    strict: true,
    jsx: ts.JsxEmit.Preserve,
    ...own,
    ...resolution,
    target: ts.ScriptTarget.ESNext,
    lib: undefined,
    allowJs: true,
    types: []
  }
}

export const oracle: Oracle = {
  definitions: (root, paths) =>
    paths.flatMap((path) => {
      const found: Array<Location> = []
      walk(
        ts.createSourceFile(join(root, path), readFileSync(join(root, path), "utf8"), ts.ScriptTarget.Latest, true),
        (node) => {
          const isType =
            ts.isClassDeclaration(node) ||
            ts.isInterfaceDeclaration(node) ||
            ts.isTypeAliasDeclaration(node) ||
            ts.isEnumDeclaration(node)
          const container =
            ts.isVariableDeclaration(node) && ts.isIdentifier(node.name) ? node.parent.parent.parent : undefined
          const isTopLevel = container !== undefined && (ts.isSourceFile(container) || ts.isModuleBlock(container))
          const isNamespace = ts.isModuleDeclaration(node) && node.name.text !== "global"
          if (isType || isTopLevel || isNamespace || naming(node) === node) found.push(locate(root, node))
        }
      )
      return found
    }),

  calls: (root, paths) => {
    const loaded = new Set(paths.map((path) => join(root, path)))
    const program = ts.createProgram([...loaded], optionsFor(root))
    const checker = program.getTypeChecker()
    const bySymbol = (callee: ts.Node) => {
      const symbol = checker.getSymbolAtLocation(callee)
      const target = symbol && symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol
      return (
        target?.declarations?.flatMap((declaration) =>
          ts.isAccessor(declaration) ? [] : (naming(declaration) ?? [])
        ) ?? []
      )
    }
    const edges: Array<readonly [Location, Location, number]> = []
    for (const file of program.getSourceFiles().filter(({ fileName }) => loaded.has(fileName))) {
      walk(file, (node) => {
        if (!ts.isCallLikeExpression(node) || ts.isBinaryExpression(node) || ts.isJsxOpeningFragment(node)) return
        const caller = ts.findAncestor(node.parent, (above) => ts.isFunctionLike(above) && naming(above) !== undefined)
        if (caller === undefined) return
        const callee = ts.isJsxOpeningLikeElement(node)
          ? node.tagName
          : ts.isTaggedTemplateExpression(node)
            ? node.tag
            : node.expression
        const named = bySymbol(callee)
        const resolved = naming(checker.getResolvedSignature(node)?.declaration)
        const line = file.getLineAndCharacterOfPosition(callee.end).line + 1
        for (const target of named.length > 0 ? named : resolved ? [resolved] : []) {
          if (loaded.has(target.getSourceFile().fileName))
            edges.push([locate(root, naming(caller)!), locate(root, target), line])
        }
      })
    }
    return { edges }
  }
}
