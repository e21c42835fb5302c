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

/** A function reads nothing unless it has one of these words, or its file gives the environment another name. */
const MENTION = /env|config|expandvars|\bvar(?:_os)?\(|Property\(/i
const RENAMES = /env\w*(?:\(\))?(?:\s+as\s|[ \t]*(?:[;\n]|\.copy\(\)))|\benv\s*:\s*\w+\s*[,}]|Env\(/i

const isInCapitals = (value: S.Deferred | undefined): boolean =>
  value?.kind === "literal" && /^[A-Z][A-Z\d_]+$/.test(String(value.value))

export const findReads = (
  programs: Programs,
  rules: EnvironmentRules,
  file: SourceFile,
  wrapperCalls: ReadonlyArray<number>
): Surveyed<FoundRead> => {
  const findings: Array<FoundRead> = []
  const { text } = programs.of(file).lines
  const trail = new Trail(file, new Set(wrapperCalls), ({ given, keywords }) =>
    [...given, ...keywords.values()].some(mayBeName)
  )
  const add = (names: S.Deferred | undefined, site: S.Site) => {
    const place = names && trail.placeOf(site)
    if (place === undefined) return
    for (const name of new Set(S.alternativesOf(names).map(S.textOf)))
      if (name !== "") findings.push({ ...place, name, isOpen: name === undefined })
  }
  const interpreter: Interpreter = new Interpreter(programs, {
    // A reader that comes from another file shows only once the callee is looked up.
    watches: (name, given, site) =>
      trail.followsLoop(site, name, given) ||
      trail.follows(site, given) ||
      (site.file === file &&
        isInCapitals(given.given[0]) &&
        MENTION.test(text.slice(Math.max(0, site.at - 20), site.at + name.length))),
    enters: (_, given, site) => trail.follows(site, given),
    knows: (name) => [rules.tables, rules.getters].some((pattern) => pattern?.test(name)),
    // As in `load(env = process.env)`, where only tests give another.
    parameter: ({ ast, scope }, name): S.Deferred | undefined => {
      const written = /env/i.test(name) ? ast.parameters.find(({ pattern }) => pattern?.[1] === name) : undefined
      const given = interpreter.evaluate(written?.fallback ?? (written?.type && ["declared", written.type, -1]), scope)
      return S.outsidesOf(given).find((each) => rules.tables?.test(each.name))
    },
    onRead: (member, site) => add(readOf(rules, member)?.name, site),
    onIndex: (object, key, site) => add(rules.tables?.test(object.name) ? key : undefined, site),
    onCall: (call, site) => {
      add(readOf(rules, call)?.name, site)
      for (const name of rules.readBy?.(call) ?? []) add(S.text(name), site)
    }
  })
  const isRenamed = RENAMES.test(text)
  interpreter.runAll(
    file,
    ({ ast }) => isRenamed || trail.leadsFrom(ast) || MENTION.test(text.slice(ast.start, ast.end))
  )

  const bases: Array<Definition> = []
  const declared = [...(rules.declared?.(file.facts) ?? [])]
  for (const type of interpreter.classes.values()) {
    const own = rules.settings && type.scope.frame.file === file ? definitionsOf(type).own : undefined
    // Its bases are in other files, which are read only for a class that is likely to be one.
    const isLikely = own && (/settings/i.test(own.signature ?? "") || wrapperCalls.includes(own.start))
    const settings = isLikely ? rules.settings?.(type, definitionsOf) : undefined
    if (own && settings) bases.push(own)
    declared.push(...(settings ?? []))
  }
  for (const each of declared) {
    const [at, line] = "reader" in each ? [each.reader.start, each.reader.startLine] : [0, each.line]
    findings.push({ ...each, at, line, through: [], isOpen: false })
  }
  return { findings, bases }
}
