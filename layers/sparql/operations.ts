import { nesting } from "./outline.js"
import { keyword, type Token, tokens } from "./tokens.js"

/** A graph as written (an IRI or a prefixed name), or one of the keywords `DEFAULT`, `NAMED` and `ALL`. */
export type Target = string

export interface Modify {
  readonly kind: "modify"
  readonly with?: Target | undefined
  readonly delete: ReadonlyArray<Token>
  readonly insert: ReadonlyArray<Token>
  /** The USING clauses, as FROM clauses. */
  readonly from: string
  /** With its braces. */
  readonly where: string
}

type Action =
  | { readonly kind: "insertData" | "deleteData"; readonly data: string }
  | Modify
  | { readonly kind: "load"; readonly isSilent: boolean; readonly source: string; readonly into: Target | undefined }
  | { readonly kind: "clear" | "drop" | "create"; readonly isSilent: boolean; readonly target: Target }
  | { readonly kind: "add" | "copy" | "move"; readonly isSilent: boolean; readonly from: Target; readonly to: Target }

/** One operation of an update, with every declaration that comes before it. */
export type Operation = Action & { readonly prologue: string }

/** Splits an update that the engine has found well-formed. */
export const operationsOf = (update: string): Array<Operation> => {
  const stream = tokens(update)
  const advance = () => stream.next().value ?? undefined
  let next = advance()
  const take = (): Token => {
    const taken = next
    if (taken === undefined) throw new Error("The update ends too soon")
    next = advance()
    return taken
  }
  const accept = (word: string): boolean => keyword(next) === word && take() !== undefined

  /** The text of the group that opens here. */
  const group = (inside?: Array<Token>): string => {
    const { start } = take()
    for (let depth = 1; ;) {
      const token = take()
      if (token.kind === "symbol") depth += token.text === "{" ? 1 : token.text === "}" ? -1 : 0
      if (depth === 0) return update.slice(start, token.end)
      inside?.push(token)
    }
  }

  const target = (): Target => {
    accept("GRAPH")
    const token = take()
    return keyword(token) || token.text
  }

  const modify = (first: string, graph?: Target): Modify => {
    const [deleted, inserted]: [Array<Token>, Array<Token>] = [[], []]
    if (first === "DELETE" && accept("WHERE")) {
      return { kind: "modify", where: group(deleted), delete: deleted, insert: inserted, from: "" }
    }
    if (first === "DELETE") group(deleted)
    if (first === "INSERT" || accept("INSERT")) group(inserted)
    let from = ""
    while (accept("USING")) from += `FROM ${accept("NAMED") ? "NAMED " : ""}${take().text} `
    accept("WHERE")
    return { kind: "modify", with: graph, delete: deleted, insert: inserted, from, where: group() }
  }

  const action = (): Action => {
    const first = keyword(take())
    const isSilent = accept("SILENT")
    const kind = first.toLowerCase()
    switch (kind) {
      case "load":
        return { kind, isSilent, source: take().text, into: accept("INTO") ? target() : undefined }
      case "clear":
      case "drop":
      case "create":
        return { kind, isSilent, target: target() }
      case "add":
      case "copy":
      case "move": {
        const from = target()
        accept("TO")
        return { kind, isSilent, from, to: target() }
      }
      case "with": {
        const graph = take().text
        return modify(keyword(take()), graph)
      }
      case "insert":
      case "delete":
        return accept("DATA") ? { kind: `${kind}Data`, data: group() } : modify(first)
      default:
        throw new Error(`Put a space after each keyword: ${first} is not one`)
    }
  }

  const operations: Array<Operation> = []
  let prologue = ""
  while (next !== undefined) {
    if (accept("PREFIX")) prologue += `PREFIX ${take().text} ${take().text} `
    else if (accept("BASE")) prologue += `BASE ${take().text} `
    else if (accept("VERSION")) take()
    else if (!accept(";")) operations.push({ ...action(), prologue })
  }
  return operations
}

/** Takes out the PREFIX and BASE of every operation. They are blanked where they were, which keeps every position. */
export const withoutDeclarations = (update: string) => {
  let [declarations, rest, from, depth] = ["", "", 0, 0]
  let held: Array<Token> = []
  let isAtStart = true
  for (const token of tokens(update)) {
    const word = keyword(held[0] ?? token)
    if (!isAtStart || (word !== "PREFIX" && word !== "BASE")) {
      isAtStart = (depth += nesting(token)) === 0 && token.text === ";"
      continue
    }
    if (held.push(token) < (word === "PREFIX" ? 3 : 2)) continue
    if (token.kind !== "iri" || (word === "PREFIX" && !/^[^:]*:$/.test(held[1]!.text))) break
    declarations += `${held.map(({ text }) => text).join(" ")} `
    rest += update.slice(from, held[0]!.start) + update.slice(held[0]!.start, token.end).replace(/[^\r\n]/gu, " ")
    ;[from, held] = [token.end, []]
  }
  return { declarations, rest: rest + update.slice(from) }
}
