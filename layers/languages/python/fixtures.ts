// What pytest passes to a test or a fixture: the result of the fixture that has the parameter's name.
import { posix } from "node:path"
import type { Interpreter } from "../../code/evaluation/Interpreter.js"
import { declaredMember } from "../../code/evaluation/Objects.js"
import * as S from "../../code/evaluation/symbolic.js"
import { outside } from "../../code/requests/Client.js"
import { firstOf } from "../../code/resolution/Value.js"
import type { SourceFile, Workspace } from "../../code/resolution/Workspace.js"

const isFixture = (value: S.Symbolic): value is S.Closure =>
  value.kind === "function" &&
  value.decorators.flatMap(S.outsidesOf).some(({ name }) => /^pytest\w*\.fixture\b/.test(name))

const conftestsAbove = (workspace: Workspace, folder: string): ReadonlyArray<SourceFile> => {
  const own = workspace.file(posix.join(folder, "conftest.py"))
  return [...(own ? [own] : []), ...(folder === "." ? [] : conftestsAbove(workspace, posix.dirname(folder)))]
}

/** The values that `@pytest.mark.parametrize` gives a parameter. */
const parametrised = ({ decorators }: S.Closure, name: string): S.Deferred | undefined =>
  firstOf(decorators.flatMap(S.outsidesOf), ({ arguments: given, name: decorator }) => {
    if (given === undefined || !decorator.endsWith("mark.parametrize()")) return undefined
    const names = S.itemsOf(given.given[0]).flatMap((each) => S.textOf(each)?.split(/\s*,\s*/) ?? [])
    const valueIn = (row: S.Symbolic) =>
      names.length === 1 ? row : (row.kind === "list" && row.items[names.indexOf(name)]) || S.UNKNOWN
    return names.includes(name) ? S.either(S.itemsOf(given.given[1]).map(valueIn)) : undefined
  })

/** pytest-django and pytest-flask both give one. */
const PLUGINS_CLIENT = /^(?:admin_|async_)?client$/

export const fixtureFor = (interpreter: Interpreter, closure: S.Closure, name: string): S.Deferred | undefined => {
  const { ast, owner, scope } = closure
  const { file } = scope.frame
  if (!(file.facts.isTest && ast.name?.startsWith("test")) && !isFixture(closure as S.Symbolic)) return undefined
  const values = /(?:url|path|route|endpoint)$/i.test(name) ? parametrised(closure, name) : undefined
  if (values !== undefined) return values
  const find = (): S.Deferred | undefined => {
    const usable = (found: S.Deferred | undefined) =>
      S.alternativesOf(found)
        .filter(isFixture)
        .find((each) => each.ast !== ast)
    const fixture =
      usable(owner && declaredMember(owner, name)) ??
      firstOf([file, ...conftestsAbove(interpreter.programs.resolver.workspace, posix.dirname(file.path))], (each) =>
        usable(interpreter.modules.member({ kind: "module", file: each }, name))
      )
    if (fixture !== undefined) return interpreter.invoke(fixture, S.UNKNOWN_ARGUMENTS, { file, at: ast.start })
    return PLUGINS_CLIENT.test(name) ? outside("django.test.Client()") : undefined
  }
  const isTyped = ast.parameters.some(({ pattern, type }) => pattern?.[1] === name && type)
  if (!isTyped) return new S.Lazy(() => find() ?? { kind: "unknown", name })
  // A declared type says enough, but not how a client was set up.
  const found = /client/i.test(name) ? find() : undefined
  return S.outsidesOf(found).some(({ of }) => of !== undefined) ? found : undefined
}
