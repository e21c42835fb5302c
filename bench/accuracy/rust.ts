import { execFileSync } from "node:child_process"
import { readFileSync } from "node:fs"
import { join } from "node:path"
import { readToml, tableAt, textsOf } from "../../layers/code/discovery/manifest.js"
import type { Location, Oracle } from "./Oracle.js"

const KINDS = new Set(["function", "method", "struct", "enum", "interface", "typedef", "macro", "variable", "constant"])

/** A function of the MIR dump. */
interface Compiled extends Location {
  /** Its path, with each impl as a place in the source. */
  readonly id: string
  readonly signature: string
  readonly impl: { readonly type: string; readonly trait: string | undefined } | undefined
}

const withoutGenerics = (path: string): string => {
  const shorter = path.replaceAll("->", "").replace(/(?<=\w)(::)?<(?!impl )[^<>]*>/g, "")
  return shorter === path ? path : withoutGenerics(shorter)
}

/** A type as it reads without paths, lifetimes or spaces. */
const bareType = (type: string): string => type.replace(/\w+::|'\w+,? ?|\s/g, "").replaceAll("<>", "")

const mirOf = (root: string): string => {
  const manifest = readToml("Cargo.toml", readFileSync(join(root, "Cargo.toml"), "utf8"))
  const features = textsOf(tableAt(manifest, "features").default).flatMap((name) => ["--cfg", `feature="${name}"`])
  const edition = String(tableAt(manifest, "package").edition ?? 2015)
  const dump = [
    "--emit=mir=-",
    "-Zmir-include-spans=on",
    "-Zmir-opt-level=0",
    "-Ztrim-diagnostic-paths=no",
    "--cap-lints=allow"
  ]
  return execFileSync(
    "rustc",
    [
      "--crate-type=lib",
      "--edition",
      edition,
      ...features,
      ...dump,
      String(tableAt(manifest, "lib").path ?? "src/lib.rs")
    ],
    {
      cwd: root,
      encoding: "utf8",
      maxBuffer: 2 ** 30,
      env: { ...process.env, RUSTC_BOOTSTRAP: "1" }
    }
  )
}

const ctags = (root: string, paths: ReadonlyArray<string>): Array<Location & { kind: string; scope?: string }> =>
  execFileSync("ctags", ["--output-format=json", "--fields=+n", "--sort=no", "-L", "-", "-f", "-"], {
    cwd: root,
    input: paths.join("\n"),
    encoding: "utf8",
    maxBuffer: 2 ** 30
  })
    .split("\n")
    .flatMap((line) => (line ? JSON.parse(line) : []))

export const oracle: Oracle = {
  definitions: (root, paths) => ctags(root, paths).filter(({ kind, name }) => KINDS.has(kind) && name !== "_"),

  calls: (root, paths) => {
    const sources = new Map(paths.map((path) => [path, readFileSync(join(root, path), "utf8").split("\n")]))
    const bodies = mirOf(root)
      .split(/^(?=(?:fn|const|static) )/m)
      .filter((body) => body.startsWith("fn "))
    const idOf = (body: string) => /^fn (.*?)\((_1: |\))/.exec(body)![1]!
    const functions = bodies.flatMap((body): Array<Compiled> => {
      const id = idOf(body)
      const name = id.split("::").at(-1)!
      const [, path = "", end] = /return place in scope 0 at (.+?):(\d+)/.exec(body) ?? []
      const lines = sources.get(path) ?? []
      // Derived methods and those that a macro writes have no `fn name` of their own.
      const line = lines.slice(0, Number(end)).findLastIndex((text) => /\bfn\s/.test(text)) + 1
      if (
        !new RegExp(`\\bfn\\s+(r#)?${name.replace(/\W/g, "")}\\b`).test(lines[line - 1] ?? "") ||
        name.startsWith("{")
      )
        return []
      const [, file = "", from, column, to] = /<impl at (.+?):(\d+):(\d+): (\d+):\d+>::\w+$/.exec(id) ?? []
      const header = sources
        .get(file)
        ?.slice(Number(from) - 1, Number(to))
        .join(" ")
        .slice(Number(column) - 1)
      const [, trait, type] =
        /^(?:unsafe )?impl\s*(?:<(?:[^<>]|<[^<>]*>)*>)?\s*(?:(.+?)\s+for\s+)?(.+?)\s*(?:where\b.*|\{.*)?$/.exec(
          header ?? ""
        ) ?? []
      if (header !== undefined && (type === undefined || type.includes("$"))) return []
      return [
        {
          id,
          name,
          path,
          line,
          signature: body.slice(0, body.indexOf("\n")),
          impl: type === undefined ? undefined : { type, trait }
        }
      ]
    })
    const required = ctags(root, paths).filter(
      ({ kind, line, path }) =>
        kind === "method" &&
        /;\s*$/.test(
          sources
            .get(path)!
            .slice(line - 1)
            .join("\n")
            .match(/^[^{;]*[{;]/)?.[0] ?? ""
        )
    )
    const byId = new Map(functions.map((each) => [each.id, each]))
    const head = (type: string) => bareType(withoutGenerics(type))

    const resolve = (callee: string): Location | undefined => {
      const plain = withoutGenerics(callee)
      const name = plain.split("::").at(-1)!
      const [, self, trait] = /^<(.+) as ([\w:]+(?:<.*>)?)>::\w+(?:::<.*>)?$/.exec(callee) ?? []
      const type = self ?? /<impl (.+)>::\w+$/.exec(plain)?.[1] ?? plain.slice(0, -name.length - 2)
      if (byId.has(plain)) return byId.get(plain)
      const isAbstract = /^(&(mut )?)?([A-Z]\w?|Self|dyn .*|impl .*)$/.test(type)
      const namesakes = functions.filter(
        ({ impl, name: own }) => own === name && impl && head(impl.trait ?? "") === head(trait ?? "")
      )
      const candidates = [
        (each: Compiled) => bareType(each.impl!.trait ?? "") === bareType(trait ?? ""),
        (each: Compiled) => bareType(each.impl!.type) === bareType(type),
        (each: Compiled) => each.signature.includes(withoutGenerics(type)),
        (each: Compiled) => each.id.startsWith(`${withoutGenerics(type).replace(/\w+$/, "")}<impl`)
      ].reduce(
        (left, test) => (left.some(test) ? left.filter(test) : left),
        isAbstract ? [] : namesakes.filter(({ impl }) => head(impl!.type) === head(type))
      )
      const isForeign = trait === undefined && /^(std|core|alloc)::/.test(plain)
      if (trait === undefined || candidates.length > 0) return isForeign ? undefined : candidates[0]
      if (/^(std|core|alloc)::/.test(trait)) return undefined
      return (
        byId.get(`${withoutGenerics(trait)}::${name}`) ??
        required.find((each) => each.name === name && each.scope?.endsWith(head(trait)))
      )
    }

    const edges = bodies.flatMap((body) => {
      const caller = byId.get(idOf(body).replace(/(::\{closure#\d+\})+$/, ""))
      const calls = body.matchAll(
        /^ +[^/\n]+? = (\S.*?)\((?:(?:move|copy|const) .*)?\) -> .*\n.*mir::ConstOperand\n.*span: (.+?):(\d+):(\d+): (\d+):(\d+)/gm
      )
      return [...calls].flatMap(([, callee, path, , , line, column]) => {
        const target = caller && resolve(callee!)
        // A call that the compiler generates, for an operator, a loop or a coercion, does not spell its callee's name.
        const written = sources.get(path!)?.[Number(line) - 1]?.slice(0, Number(column) - 1) ?? ""
        return target && withoutGenerics(written).endsWith(target.name) ? [[caller, target, Number(line)] as const] : []
      })
    })
    return { seen: [...functions, ...required], edges }
  }
}
