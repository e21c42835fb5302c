// Evaluates one file for the environment variables that it reads.
import type { Definition } from "../../../schemas/facts.js"
import { functionAround } from "../evaluation/definitions.js"
import { Interpreter } from "../evaluation/Interpreter.js"
import type { Programs } from "../evaluation/Programs.js"
import { type Finding, type Surveyed, Trail } from "../evaluation/Survey.js"
import * as S from "../evaluation/symbolic.js"
import type { SourceFile } from "../resolution/Workspace.js"
import { type ClassDefinitions, type EnvironmentRules, readOf } from "./EnvironmentRules.js"

export interface FoundRead extends Finding {
  /** None if it is computed. */
  readonly name: string | undefined
  /** Where the offset does not tell them. */
  readonly reader?: Definition
  readonly line?: number
}

const definitionsOf = ({ ast, scope }: S.Class): ClassDefinitions => {
  const { definitions } = scope.frame.file.facts
  const index = definitions.findLastIndex(
    ({ end, kind, start }) => kind === "class" && start <= ast.start && ast.start < end
  )
  const isField = ({ kind, parent, start }: Definition) =>
    kind === "field" &&
    parent === index &&
    (functionAround(scope.frame.file, start).definition?.start ?? -1) < ast.start
  return { own: definitions[index], fields: definitions.filter(isField) }
}

const mayBeName = (value: S.Deferred): boolean =>
  S.alternativesOf(value).some(
    (each) => each.kind === "template" || each.kind === "unknown" || S.textOf(each) !== undefined
  )

const isInCapitals = (value: S.Deferred | undefined): boolean =>
  value?.kind === "literal" && /^[A-Z][A-Z\d_]+$/.test(String(value.value))

export const findReads = (
  programs: Programs,
  rules: EnvironmentRules,
  file: SourceFile,
  wrapperCalls: ReadonlyArray<number>
): Surveyed<FoundRead> => {
  const findings: Array<FoundRead> = []
  const trail = new Trail(file, new Set(wrapperCalls), ({ given, keywords }) =>
    [...given, ...keywords.values()].some(mayBeName)
  )
  const add = (names: S.Deferred | undefined, site: S.Site) => {
    const place = names && trail.placeOf(site)
    if (place === undefined) return
    for (const name of new Set(S.alternativesOf(names).map(S.textOf)))
      if (name !== "") findings.push({ ...place, name, isOpen: name === undefined })
  }
  const interpreter = new Interpreter(programs, {
    // A reader that comes from another file shows only once the callee is looked up.
    watches: (name, given, site) =>
      trail.followsLoop(site, name, given) ||
      trail.follows(site, given) ||
      (site.file === file && isInCapitals(given.given[0])),
    enters: (_, given, site) => trail.follows(site, given),
    knows: (name) => [rules.tables, rules.getters].some((pattern) => pattern?.test(name)),
    onRead: (member, site) => add(readOf(rules, member)?.name, site),
    onIndex: (object, key, site) => add(rules.tables?.test(object.name) ? key : undefined, site),
    onCall: (call, site) => {
      add(readOf(rules, call)?.name, site)
      for (const name of rules.readBy?.(call) ?? []) add(S.text(name), site)
    }
  })
  interpreter.runAll(file)

  const bases: Array<Definition> = []
  const declared = [...(rules.declared?.(file.facts) ?? [])]
  for (const type of interpreter.classes.values()) {
    const settings = type.scope.frame.file === file ? rules.settings?.(type, definitionsOf) : undefined
    const own = settings && definitionsOf(type).own
    if (own !== undefined) bases.push(own)
    declared.push(...(settings ?? []))
  }
  for (const each of declared) {
    const [at, line] = "reader" in each ? [each.reader.start, each.reader.startLine] : [0, each.line]
    findings.push({ ...each, at, line, through: [], isOpen: false })
  }
  return { findings, bases }
}
