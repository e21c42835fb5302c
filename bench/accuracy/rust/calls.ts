// Reads call edges from rustc's MIR.
import type { Calls, Location } from "../Oracle.js"
import { compile, expanded, type Sources } from "./compiler.js"
import { closing, codeOf, type ExpandedFunction, functionsIn, type ImplHeader } from "./functions.js"

interface Written extends ExpandedFunction {
  readonly asWritten: ExpandedFunction
}

/** A function of the crate. */
interface Compiled extends Written {
  /** Its path in the MIR, with each impl as a place in the source. */
  readonly id: string
  readonly signature: string
  /** None for what a derive or another crate's macro writes. */
  readonly location: Location | undefined
}

const MIR_FLAGS = ["-Zunpretty=mir", "-Zmir-include-spans=on", "-Zmir-opt-level=0", "-Ztrim-diagnostic-paths=no"]
const CALL =
  /^ +[^/\n]+? = (\S.*?)\((?:(?:move|copy|const) .*)?\) -> .*\n.*mir::ConstOperand\n.*span: (.+?):(\d+):(\d+): (\d+):(\d+)/gm
/** The traits that operators, loops, `?`, `await` and coercions call. */
const IMPLICIT = / as (std|core)::(ops::|cmp::Partial|iter::(Into)?Iterator|future::)/

const withoutGenerics = (path: string): string => {
  const shorter = path.replaceAll("->", "").replace(/(?<=\w)(::)?<(?!impl )[^<>]*>/g, "")
  return shorter === path ? path : withoutGenerics(shorter)
}

/** A callee without its own type arguments. */
const withoutTurbofish = (callee: string): string => {
  const last = [...callee.matchAll(/::</g)].find(({ index }) => closing(callee, index + 2, "<", ">") === callee.length)
  return callee.slice(0, last?.index)
}

/** A type as it reads without paths, lifetimes or spaces. */
const bareType = (type: string): string =>
  type
    .replace(/\$?\w*::|'\w+,? ?/g, "")
    .replace(/\s/g, "")
    .replaceAll("<>", "")
const head = (type: string): string => bareType(withoutGenerics(type))

/** Whether a type is the one in an impl's header, where each of the impl's variables stands for any. */
const fits = (type: string, written: string, { type: self, variables }: ImplHeader): boolean => {
  const pattern = bareType(
    written.replace(/\bSelf\b/g, self).replace(/\w+/g, (word) => (variables.includes(word) ? "…" : word))
  )
  return new RegExp(`^${pattern.replace(/[^\w…]/g, "\\$&").replaceAll("…", ".+")}$`).test(bareType(type))
}

/** Finds the node of a function that a macro writes by its path, its impl and its `cfg`, as it has no line of its own. */
const writtenByMacro = ({ impl, name, owners }: ExpandedFunction, cfg?: string): Location => ({
  path: [...owners, ...(impl ? [`<${impl.type}${impl.trait ? ` as ${impl.trait}` : ""}>`] : [])].join("::"),
  line: 0,
  name,
  isNode: (iri, qualifiedName, decorators) => {
    if (cfg !== undefined && !decorators.some((text) => bareType(text) === bareType(cfg))) return false
    const steps = qualifiedName.split("::").slice(1, -1)
    if (impl === undefined) return steps.join() === owners.join() && !iri.endsWith(")")
    const variant = decodeURIComponent(/\((.*)\)(~\d+)?$/.exec(iri)?.[1] ?? "")
    const [trait, type] = impl.trait === undefined ? ["", variant] : variant.split(" for ")
    return (
      steps.slice(0, -1).join() === owners.join() &&
      bareType(trait!) === bareType(impl.trait ?? "") &&
      (type ? bareType(type) === bareType(impl.type) : steps.at(-1) === head(impl.type))
    )
  }
})

/** Each file's lines, with spaces for its comments, literals and `macro_rules!` items. */
const linesOutsideMacros = (text: string): Array<string> => {
  let code = codeOf(text)
  for (const { index, 0: start } of code.matchAll(/macro_rules!\s*\w+\s*[{(]/g)) {
    const end = closing(code, index + start.length - 1, start.at(-1)!, start.endsWith("{") ? "}" : ")")
    code = code.slice(0, index) + code.slice(index, end).replace(/[^\n]/g, " ") + code.slice(end)
  }
  return code.split("\n")
}

const idOf = (body: string): string => /^fn (.*?)\((_1: |\))/.exec(body)![1]!

/** The MIR names a type itself, where an impl's header may have a `use … as` or a `type` for it. */
const withoutAliases = (functions: ReadonlyArray<ExpandedFunction>, text: string): Array<Written> => {
  const code = codeOf(text)
  const aliases = new Map([
    ...Array.from(code.matchAll(/(?<=\buse [^;]*)\b(\w+) as ([A-Z]\w+)/g), ([, type, name]) => [name!, type!] as const),
    ...Array.from(code.matchAll(/\bpub\S* type (\w+) =\s+([^;]+);/g), ([, name, type]) => [name!, type!] as const)
  ])
  for (const [, name] of code.matchAll(/\b(?:struct|enum|trait) (\w+)/g)) aliases.delete(name!)
  const plain = (type: string) => type.replace(/\w+/g, (word) => aliases.get(word) ?? word)
  return functions.map((each) => {
    const { impl } = each
    return {
      ...each,
      asWritten: each,
      impl: impl && { ...impl, type: plain(impl.type), trait: impl.trait && plain(impl.trait) }
    }
  })
}

/** Pairs the bodies of the MIR with the functions of the expanded text: both come in the order of the source. */
const compiledFunctions = (bodies: ReadonlyArray<string>, written: ReadonlyArray<Written>, sources: Sources) => {
  const plain = new Map(Array.from(sources, ([path, text]) => [path, linesOutsideMacros(text)]))
  const waiting = written.filter(({ hasBody }) => hasBody)
  return bodies.map((body): Compiled | undefined => {
    const id = idOf(body)
    const name = id.split("::").at(-1)!.replace(/^r#/, "")
    const index = waiting.findIndex((each) => each.name === name)
    // Closures and the constructors of tuple structs have bodies too.
    if (index === -1) return undefined
    const own = waiting.splice(index, 1)[0]!
    const [, path = "", end] = /return place in scope 0 at (.+?):(\d+)/.exec(body) ?? []
    const lines = plain.get(path)?.slice(0, Number(end)) ?? []
    const line = lines.findLastIndex((text) => /\bfn\s/.test(text)) + 1
    const isSpelled = lines.at(-1)?.trim() && new RegExp(`\\bfn\\s+(r#)?${name}\\b`).test(lines[line - 1] ?? "")
    const before = sources.get(path)?.split("\n", Number(end)).slice(-12).join("\n") ?? ""
    const cfg = /#\[(cfg\([^$\]]*\))\][^{};]*\bfn [^{};]*(\{[^\n]*)?$/.exec(before)?.[1]
    const isForeign = own.isDerived || !sources.has(/return;.* at (.+?):\d/.exec(body)?.[1] ?? path)
    const location =
      isSpelled && !own.isDerived ? { path, line, name } : isForeign ? undefined : writtenByMacro(own.asWritten, cfg)
    return { ...own, id, signature: body.slice(0, body.indexOf("\n")), location }
  })
}

/** The function that the MIR's name for a callee stands for. It names a trait's method by its types. */
const resolver = (functions: ReadonlyArray<Compiled>, modules: ReadonlySet<string>) => {
  const isForeign = (path: string) => !modules.has(/^(\w+)::/.exec(path)?.[1] ?? "")
  const byId = new Map(functions.map((each) => [each.id, each]))
  return (spelled: string): Compiled | undefined => {
    const callee = withoutTurbofish(spelled)
    const plain = withoutGenerics(callee)
    if (byId.has(plain)) return byId.get(plain)
    const name = plain.split("::").at(-1)!
    const outer = /(\w+)(?:::\{closure#\d+\})*::\w+$/.exec(plain)?.[1]
    const nested = functions.find(
      (each) => each.name === name && !each.impl && each.id.includes("<impl") && each.owners.at(-1) === outer
    )
    if (nested !== undefined) return nested
    const qualified = callee.startsWith("<") ? callee.slice(1, closing(callee, 0, "<", ">") - 1) : ""
    const [, self, trait] = /^(.+) as ([\w:]+(?:<.*>)?)$/.exec(qualified) ?? []
    if (trait === undefined && /^[a-z]/.test(plain) && isForeign(plain)) return undefined
    const type =
      self ??
      /<impl (.+)>::\w+$/.exec(plain)?.[1] ??
      callee.slice(0, callee.lastIndexOf(`::${name}`)).replace("::<", "<")
    const isAbstract =
      /^(&(mut )?)?([A-Z]\w?|Self|dyn .*|impl .*|<.*)$/.test(type) ||
      (trait !== undefined &&
        /^[A-Z]\w*$/.test(type) &&
        !functions.some(({ impl }) => impl && head(impl.type) === type))
    const namesakes = functions.filter(
      (each) => each.name === name && each.impl && head(each.impl.trait ?? "") === head(trait ?? "")
    )
    const fitsTrait = ({ impl }: Compiled) => !impl!.trait?.includes("<") || fits(trait!, impl!.trait, impl!)
    const isBlanket = ({ impl }: Compiled) => impl!.variables.includes(impl!.type)
    const hasOwnImpl = () =>
      functions.some(({ impl }) => impl && head(impl.trait ?? "") === head(trait!) && head(impl.type) === head(type))
    const candidates = [
      (each: Compiled) => !isBlanket(each),
      (each: Compiled) => bareType(each.impl!.trait ?? "") === bareType(trait ?? ""),
      (each: Compiled) => bareType(each.impl!.type) === bareType(type),
      (each: Compiled) => fits(type, each.impl!.type, each.impl!),
      (each: Compiled) => each.signature.includes(withoutGenerics(type)),
      (each: Compiled) => each.signature.includes(/<(.*)>$/.exec(trait ?? "")?.[1] ?? ""),
      (each: Compiled) => each.id.startsWith(`${withoutGenerics(type).replace(/\w+$/, "")}<impl`)
    ].reduce(
      (left, test) => (left.some(test) ? left.filter(test) : left),
      namesakes.filter(
        (each) =>
          !isAbstract &&
          fitsTrait(each) &&
          (isBlanket(each)
            ? !hasOwnImpl()
            : head(each.impl!.type) === head(type) || fits(type, each.impl!.type, each.impl!))
      )
    )
    // A type from elsewhere may share its name with one of the crate's.
    const path = withoutGenerics(type).replace(/^&(mut )?/, "")
    const own = candidates.find(
      ({ signature }) => !isForeign(path) || signature.includes(path) || !signature.includes(head(path))
    )
    return own ?? (trait === undefined ? undefined : byId.get(`${withoutGenerics(trait)}::${name}`))
  }
}

export const calls = (root: string, sources: Sources): Calls => {
  const text = expanded(root, sources)
  const written = withoutAliases(functionsIn(text), text)
  // A `const fn` is printed a second time, as it is evaluated while compiling.
  const bodies = compile(root, sources, [], MIR_FLAGS)
    .replace(/^\/\/ MIR FOR CTFE\nfn /gm, "const ")
    .split(/^(?=(?:fn|const|static) )/m)
    .filter((body) => body.startsWith("fn "))
  const compiled = compiledFunctions(bodies, written, sources)
  const required = written
    .filter(({ hasBody, isInTrait }) => isInTrait && !hasBody)
    .map((each) => ({
      ...each,
      id: [...each.owners, each.name].join("::"),
      signature: "",
      location: writtenByMacro(each)
    }))
  const functions = [...compiled.filter((each) => each !== undefined), ...required]
  const resolve = resolver(
    functions,
    new Set(["", ...Array.from(codeOf(text).matchAll(/^(?:pub\S* )?mod (\w+)/gm), ([, name]) => name!)])
  )
  const lines = new Map(Array.from(sources, ([path, text]) => [path, text.split("\n")]))
  const latest = new Map<string, Compiled>()
  const edges = bodies.flatMap((body, index) => {
    if (compiled[index]) latest.set(compiled[index].id, compiled[index])
    const caller = latest.get(idOf(body).replace(/(::\{closure#\d+\})+$/, ""))?.location
    return [...body.matchAll(CALL)].flatMap(([, callee, path, , , line, column]) => {
      const target = caller && lines.has(path!) && resolve(callee!)?.location
      const text = lines.get(path!)?.[Number(line) - 1]?.slice(0, Number(column) - 1) ?? ""
      const isWritten = target && (!IMPLICIT.test(callee!) || withoutGenerics(text).endsWith(target.name))
      return isWritten ? [[caller, target, path === caller.path ? Number(line) : caller.line] as const] : []
    })
  })
  return { seen: functions.flatMap(({ location }) => location ?? []), edges }
}
