// From what evaluation knows of a URL to the path that is stored. Hosts, credentials and queries are dropped here.
import * as S from "../evaluation/symbolic.js"
import { callsBehind } from "./Client.js"
import { ANY_HOST } from "./paths.js"

type Parts = ReadonlyArray<string | S.Symbolic>

/** The name of the environment variable that a value is read from, and the default that the read gives. */
export type VariableOf = (
  value: S.Outside
) => { readonly name: string; readonly fallback?: S.Deferred | undefined } | undefined

const MAX_SPELLINGS = 8
const MAX_NESTING = 6

/** Functions of the standard libraries whose result is, as text, their first argument. */
const KEEPS_TEXT = /^(?:Request|encodeURI|URI\.create|java\.net\.URI(?:\.create)?|urllib\.request\.Request)\(\)$/

const isAbsolute = (value: S.Deferred | undefined): boolean => /^\w+:\/\//.test(String(S.partsOf(value)[0]))

/** The text that a URL object, or a function that joins URLs, stands for. */
const textBehind = (value: S.Outside): S.Deferred | undefined => {
  const calls = callsBehind(value)
  const [first, second] = calls.at(-1)?.arguments.given ?? []
  const resolved = (base: S.Deferred | undefined, path: S.Deferred | undefined) => {
    if (base === undefined || isAbsolute(path)) return path
    const origin = /^\w+:\/\/[^/]*/.exec(S.textOf(base) ?? "")?.[0]
    return S.concatenation([origin && String(S.partsOf(path)[0]).startsWith("/") ? origin : base, path ?? ""])
  }
  if (KEEPS_TEXT.test(value.name)) return first
  if (/^(?:url-join|net\/url\.JoinPath)\(\)$/.test(value.name))
    return S.concatenation(value.arguments!.given.flatMap((step, at) => (at === 0 ? [step] : ["/", step])))
  if (value.name === "urllib.parse.urljoin()") return resolved(first, second)
  if (/^(?:window\.)?location\.(?:origin|href)$|\/httptest\.New\w*Server\(\)\.URL$/.test(value.name)) return S.text("")
  if (/^URL\(\)\.pathname$/.test(value.name)) return first
  if (/^URL\(\)(?:\.href|\.toString\(\))?$/.test(value.name)) return resolved(second, first)
  if (!/\.(?:replace|r?strip|trim|trimEnd|removesuffix|unwrap_or\w*)\(\)$/.test(value.name)) return undefined
  // What is trimmed from a URL or a setting is a slash, or the host that stood in for none.
  const [sought, whole] = [S.textOf(value.arguments?.given[0]), value.of?.of]
  const [head, ...rest] = S.partsOf(whole && (textBehind(whole) ?? whole))
  return S.concatenation([
    typeof head === "string" && sought?.includes("://") ? head.replace(sought, "") : head!,
    ...rest
  ])
}

/** Each text that a value may be, in pieces. */
const spellings = (value: S.Deferred | undefined, variableOf: VariableOf, depth = 0): ReadonlyArray<Parts> => {
  const inner = (each: S.Deferred | undefined) => spellings(each, variableOf, depth + 1)
  const all = S.alternativesOf(value).flatMap((each): ReadonlyArray<Parts> => {
    if (depth > MAX_NESTING) return [[S.UNKNOWN]]
    if (each.kind === "template") {
      return each.parts.reduce<ReadonlyArray<Parts>>(
        (heads, part) => {
          const isInQuery = heads.every((head) =>
            head.some((piece) => typeof piece === "string" && piece.includes("?"))
          )
          const tails = typeof part === "string" ? [[part]] : isInQuery ? [[]] : inner(part)
          const kept = heads.length * tails.length > MAX_SPELLINGS ? [[S.UNKNOWN]] : tails
          return heads.flatMap((head) => kept.map((tail) => [...head, ...tail]))
        },
        [[]]
      )
    }
    if (each.kind !== "outside") return [S.partsOf(each)]
    const [text, fallback] = [textBehind(each), variableOf(each)?.fallback]
    return text ? inner(text) : [[each], ...(fallback && !S.isNone(S.force(fallback)) ? inner(fallback) : [])]
  })
  return all.length > MAX_SPELLINGS ? [[S.UNKNOWN]] : all
}

/** A host that is this machine, or is named only inside a private network. */
const isLocal = (host: string): boolean =>
  /^(?:127\.[\d.]+|0\.0\.0\.0|\[::1?\]|[a-z_][\w-]*|.*\.(?:localhost|local|internal|test|svc))$/i.test(host)

const HOLE = "{}"

/** A variable of such a name holds a whole path, and not one segment of it. */
export const PATH_NAME = /(?:url|uri|path|endpoint|route|href|resource|target|suffix)$/i

export interface Target {
  /** None if all of it is computed. It starts with a hole where its base is unknown. */
  readonly template: string | undefined
  /** Some of it that is more than a segment is computed. */
  readonly isOpen: boolean
}

const OUTSIDE = "outside"

const targetOf = (parts: Parts, variableOf: VariableOf, isInProcess: boolean): Target | typeof OUTSIDE => {
  // Generated clients leave `{id}` in the text, to fill in later.
  const marked = parts.map((part) => (typeof part === "string" ? part.replace(/\{[^{}/]*\}/g, HOLE) : HOLE))
  const text = marked.join("").split(/[?#]/, 1)[0]!
  const [, authority, afterHost] = /^(?:(?:https?|wss?|\{\}):?)?\/\/([^/]*)(.*)$/is.exec(text) ?? []
  const host = authority?.replace(/^.*@/s, "").replace(/:[^\]]*$|(?<=[^.-])\{\}$/, "")
  if (host === undefined ? /^[a-z]+:/i.test(text) : !isInProcess && /\.\w|^\[/.test(host) && !isLocal(host))
    return OUTSIDE
  const isBased = host === undefined ? text.startsWith(HOLE) : host.includes(HOLE) && !isInProcess
  const rest = afterHost ?? text.replace(/^(?:\{\})+/, "")
  const path = `/${rest}`
    .replace(/^\/\.\//, "/")
    .replace(/\/{2,}/g, "/")
    .replace(/(?:\{\})+/g, HOLE)
  const holes = parts.filter((part) => typeof part !== "string")
  const isAnyHost = /^https:/i.test(text) && holes[0]?.kind === "unknown"
  const variable = holes[0]?.kind === "outside" ? variableOf(holes[0])?.name : isAnyHost ? ANY_HOST : undefined
  const last = parts.at(-1)
  const endsInPath =
    typeof last === "object" && last.kind === "unknown" && text.endsWith(HOLE) && !marked.join("").includes("?")
  const isGlued = endsInPath && !text.endsWith(`/${HOLE}`) && !/query|qs$|param|search/i.test(last.name ?? "")
  const isWhollyComputed =
    !/[^/{}]/.test(path) && (path.includes(HOLE) || text.endsWith(HOLE) || marked.join("") === "")
  // A wrapper's caller may name the resource. What a library holds, such as a router's parameter, is not the caller's to give.
  const first = holes[Number(isBased)]
  const lacksResource =
    /^(?:\/api)?(?:\/v\d+)?\/\{\}/.test(path) && !(first?.kind === "outside" && first.key !== undefined)
  const isOpen = isWhollyComputed || isGlued || (endsInPath && PATH_NAME.test(last.name ?? "")) || lacksResource
  const isUnknown = isWhollyComputed && (isBased || path !== `/${HOLE}`)
  return {
    template: isUnknown ? undefined : `${isBased ? `{${variable?.replace(/[{}]/g, "") ?? ""}}` : ""}${path}`,
    isOpen
  }
}

/** Where a base may be computed, a bare word in its place, such as "unset", is no address. */
const withoutStandIns = (all: ReadonlyArray<Parts>): ReadonlyArray<Parts> =>
  all.some(([first, second]) => typeof first === "object" && second !== undefined)
    ? all.filter(([first, second]) => typeof first !== "string" || second === undefined || !/^\w+$/.test(first))
    : all

/** Clients put a slash after their base. A hole may hold it, unless it is a segment after a known base. */
const needsSlash = (base: Parts, [first, second]: Parts): boolean =>
  typeof first === "object"
    ? typeof base.at(-1) === "string" && typeof second === "string" && second.startsWith("/")
    : !first?.startsWith("/")

/** Where a request goes. If that is an outside host, nowhere. */
export const targetsOf = (
  url: S.Deferred | undefined,
  base: S.Deferred | undefined,
  variableOf: VariableOf,
  isInProcess: boolean
): ReadonlyArray<Target> => {
  const bases = base === undefined || S.isNone(S.force(base)) ? undefined : spellings(base, variableOf)
  const wholes = withoutStandIns(spellings(url, variableOf)).flatMap((parts) => {
    const isWhole = bases === undefined || /^(?:\w+:)?\/\//.test(String(parts[0]))
    if (isWhole || (isInProcess && bases.every(([first]) => typeof first === "object"))) return [parts]
    // Two slashes at the start would be taken for a host.
    const withoutRoot = (each: Parts) => (each.length === 1 && each[0] === "/" ? [""] : each)
    return bases
      .map(withoutRoot)
      .map((each) => S.partsOf(S.concatenation([...each, needsSlash(each, parts) ? "/" : "", ...parts])))
  })
  const targets = wholes.map((parts) => targetOf(parts, variableOf, isInProcess))
  const inside = targets.filter((each) => each !== OUTSIDE)
  // A setting's default tells what the setting is for. An empty one tells nothing of what it may end in.
  const known = inside.filter(({ template }) => template?.startsWith("/"))
  const based = inside.filter(({ template }) => !template?.startsWith("/"))
  if (known.length === 0) return inside.length < targets.length ? [] : based
  const pathOf = ({ template }: Target) => template?.replace(/^\{[^{}]*\}/, "")
  const isDefault = (each: Target) => known.some(({ template }) => template!.endsWith(pathOf(each) ?? "\0"))
  return [...known, ...based.filter((each) => !isDefault(each))]
}
