import { relative } from "node:path"
import ts from "typescript-5"
import { componentName } from "../../../layers/languages/typescript/components/names.js"
import type { Calls } from "../Oracle.js"
import { isInInstance, isInScript, realName } from "./components.js"
import { callerOf, functionAt, locate, unwrapped } from "./definitions.js"
import { compile, lineAt, walk } from "./program.js"

/** The compiler's call edges. It stops at `f.call(…)` and at React's `memo(Row)`, so those are followed here. */
export const calls = (root: string, paths: ReadonlyArray<string>): Calls => {
  const { checker, declarationsOf, files, isLoaded } = compile(root, paths)
  const declaredIn = (node: ts.Node, file: RegExp) =>
    declarationsOf(checker.getSymbolAtLocation(node)).some((each) => file.test(each.getSourceFile().fileName))

  const wrappedComponent = (written: ts.Node | undefined): ReadonlyArray<ts.Node> => {
    const call = unwrapped(written)
    if (call !== undefined && ts.isIdentifier(call) && ts.isPropertyAssignment(call.parent)) return bySymbol(call)
    if (call === undefined || !ts.isCallExpression(call) || !declaredIn(call.expression, /@types\/react\//)) return []
    const [name, [inner]] = [call.expression.getText(), call.arguments]
    if (/\b(memo|forwardRef)$/.test(name)) return ts.isCallExpression(inner) ? wrappedComponent(inner) : bySymbol(inner)
    const loaded = /\blazy$/.test(name) ? checker.getTypeAtLocation(call).typeArguments?.[0] : undefined
    return loaded === undefined ? [] : byType(loaded)
  }
  const byType = (type: ts.Type) =>
    type.getCallSignatures().flatMap(({ declaration }) => functionAt(declaration, checker) ?? [])
  const bySymbol = (callee: ts.Node): ReadonlyArray<ts.Node> =>
    declarationsOf(checker.getSymbolAtLocation(callee)).flatMap((declaration) =>
      ts.isAccessor(declaration)
        ? []
        : (functionAt(declaration, checker) ??
          wrappedComponent(ts.isExportAssignment(declaration) ? declaration.expression : declaration.initializer))
    )

  const targetsOf = (node: ts.CallLikeExpression, callee: ts.Node): ReadonlyArray<ts.Node> => {
    const isIndirect =
      ts.isPropertyAccessExpression(callee) &&
      /^(call|apply)$/.test(callee.name.text) &&
      declaredIn(callee, /\/lib\.es5\.d\.ts$/)
    const named = bySymbol(isIndirect ? callee.expression : callee)
    if (named.length > 0) return named
    if (isIndirect) return byType(checker.getTypeAtLocation(callee.expression))
    const resolved = functionAt(checker.getResolvedSignature(node)?.declaration, checker)
    return resolved === undefined ? [] : [resolved]
  }

  const edges: Array<Calls["edges"][number]> = []
  for (const file of files) {
    walk(file, (node) => {
      if (!ts.isCallLikeExpression(node) || ts.isBinaryExpression(node) || ts.isJsxOpeningFragment(node)) return
      const around = callerOf(node, checker)
      const path = relative(root, realName(file.fileName))
      const component = isInInstance(root, { path, line: lineAt(node) })
        ? { path, line: 1, name: componentName(path) }
        : undefined
      const caller = around ? locate(root, around) : component
      if (caller === undefined) return
      const callee = ts.isJsxOpeningLikeElement(node)
        ? node.tagName
        : ts.isTaggedTemplateExpression(node)
          ? node.tag
          : node.expression
      for (const target of targetsOf(node, callee).filter(isLoaded))
        edges.push([caller, locate(root, target), lineAt(callee, callee.end)])
    })
  }
  return { edges, sees: (line) => isInScript(root, line) }
}
