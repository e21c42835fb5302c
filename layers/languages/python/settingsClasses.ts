// Pydantic's settings classes, whose fields are filled from the environment.
import type { Definition } from "../../../schemas/facts.js"
import type { ClassDefinitions, EnvironmentRules, Setting } from "../../code/environment/EnvironmentRules.js"
import { declaredMember, lineageOf } from "../../code/evaluation/Objects.js"
import * as S from "../../code/evaluation/symbolic.js"
import { firstOf } from "../../code/resolution/Value.js"

type DefinitionsOf = (type: S.Class) => ClassDefinitions

const BASE = /^pydantic(?:_settings|\.v1|\.env_settings)?\.BaseSettings$/

const isClass = (value: S.Symbolic): value is S.Class => value.kind === "class"

/** From the class's keywords, its `model_config` or its `Config`, or else from its bases'. */
const optionOf = (type: S.Class, name: string, definitionsOf: DefinitionsOf): S.Deferred | undefined =>
  firstOf(lineageOf(type).filter(isClass), (each) => {
    const keyword = new RegExp(String.raw`\b${name}\s*=\s*(?:["'](\w*)["']|(True|False))?`)
    const [written, text, truth] = keyword.exec(definitionsOf(each).own?.signature ?? "") ?? []
    if (written) return text === undefined && !truth ? S.UNKNOWN : { kind: "literal", value: text ?? truth === "True" }
    const config = S.force(each.scope.own("model_config") ?? each.scope.own("Config"))
    if (config.kind === "outside") return config.arguments?.keywords.get(name)
    return config.kind === "struct" ? config.fields.get(name) : declaredMember(config, name)
  })

/** The names that `Field(…)` gives in place of the field's own. They take no prefix. */
const aliasesOf = (value: S.Deferred | undefined): ReadonlyArray<S.Symbolic> => {
  const { keywords } = S.outsidesOf(value).find(({ name }) => name.endsWith(".Field()"))?.arguments ?? S.NO_ARGUMENTS
  const choices = (alias: S.Symbolic): ReadonlyArray<S.Symbolic> =>
    alias.kind === "outside" && /Alias(?:Choices|Path)\(\)$/.test(alias.name)
      ? alias
          .arguments!.given.slice(0, alias.name.endsWith("Path()") ? 1 : undefined)
          .map(S.force)
          .flatMap(choices)
      : [alias]
  return S.itemsOf(keywords.get("validation_alias") ?? keywords.get("env") ?? keywords.get("alias")).flatMap(choices)
}

const isSetting = ({ name, signature = "" }: Definition): boolean =>
  !/^(?:_|model_config$)/.test(name) && !/^\w+\s*:\s*(?:\w+\.)?ClassVar\b/.test(signature)

const ANNOTATED_ALIAS = /^[^=]*Annotated\[.*?\b(?:validation_)?alias\s*=\s*["'](\w+)["']/

const namesOf = (type: S.Class, field: Definition, definitionsOf: DefinitionsOf): ReadonlyArray<string | undefined> => {
  const annotated = ANNOTATED_ALIAS.exec(field.signature ?? "")?.[1]
  const aliases = annotated ? [S.text(annotated)] : aliasesOf(declaredMember(type, field.name))
  const own = S.concatenation([optionOf(type, "env_prefix", definitionsOf) ?? "", field.name])
  // By default any case will do, and deployments write capitals.
  const isCaseSensitive = S.truthOf(optionOf(type, "case_sensitive", definitionsOf))
  return (aliases.length > 0 ? aliases : [own]).map((name) =>
    isCaseSensitive ? S.textOf(name) : S.textOf(name)?.toUpperCase()
  )
}

/** A field reads its variable. Where a subclass gives an inherited field another name, the subclass does. */
export const pydanticSettings: NonNullable<EnvironmentRules["settings"]> = (type, definitionsOf) => {
  const lineage = lineageOf(type)
  if (!lineage.some((each) => each.kind === "outside" && BASE.test(each.name))) return undefined
  const { own } = definitionsOf(type)
  const seen = new Set<string>()
  return lineage.filter(isClass).flatMap((owner) => {
    const isRead = owner !== type && lineageOf(owner).some((each) => each.kind === "outside" && BASE.test(each.name))
    return definitionsOf(owner)
      .fields.filter((field) => isSetting(field) && seen.size < seen.add(field.name).size)
      .flatMap((field): ReadonlyArray<Setting> => {
        const inherited = isRead ? namesOf(owner, field, definitionsOf) : []
        const reader = owner === type ? field : own
        const names = namesOf(type, field, definitionsOf).filter((name) => !inherited.includes(name))
        return reader === undefined ? [] : names.map((name) => ({ reader, name }))
      })
  })
}
