// What JUnit and TestNG would run.
import type { Definition } from "../../../../schemas/facts.js"
import type { SyntaxNode } from "../../../code/parsing/SyntaxNode.js"
import { hasModifier } from "./modifiers.js"
import type { File } from "./Place.js"

const TEST_ANNOTATION = /^(\w+\.)*(Test|ParameterizedTest|RepeatedTest|TestFactory|TestTemplate|Theory)(\s*\(|$)/

const isMarked = ({ decorators }: Definition): boolean =>
  decorators?.some((text) => TEST_ANNOTATION.test(text)) === true

/** JUnit 3 goes by the method's name, in a class that descends from its `TestCase`; TestNG also by the class's `@Test`. */
export const isTestMethod = (node: SyntaxNode, method: Definition, owner: Definition, file: File): boolean => {
  if (isMarked(method)) return true
  if (method.visibility !== "public" || method.returnType !== "void" || hasModifier(node, "static")) return false
  if (isMarked(owner)) return method.decorators === undefined
  return (
    method.name.startsWith("test") &&
    method.parameters === undefined &&
    owner.bases !== undefined &&
    (file.imports("junit.framework.") || (/Test(s|Case)?$/.test(owner.name) && !file.imports("org.junit.")))
  )
}
