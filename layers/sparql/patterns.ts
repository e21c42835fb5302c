import { nesting, type Outline, outline } from "./outline.js"
import { keyword, type Token } from "./tokens.js"

/** Terms are as written, except that every variable begins with `?`. */
export interface Triple {
  readonly kind: "triple"
  readonly subject: string
  readonly predicate: string
  readonly object: string
  /** `link` is one IRI or variable, `closure` a path with `*` or `+`, and `choice` any other path. */
  readonly path: "link" | "choice" | "closure"
}

/** The tokens from `from` up to `to`, and the groups directly among them. */
export interface Span {
  readonly from: number
  readonly to: number
  readonly groups: ReadonlyArray<Group>
}

export type Clause = Span &
  (
    | { readonly kind: "filter" | "optional" | "minus" | "union" }
    | { readonly kind: "graph"; readonly name: string }
    | { readonly kind: "bind"; readonly target: string }
    | { readonly kind: "values"; readonly variables: ReadonlyArray<string>; readonly cells: ReadonlyArray<string> }
    | { readonly kind: "query"; readonly outline: Outline; readonly where: Group }
  )

export type Element = Triple | Clause
export type Query = Extract<Clause, { kind: "query" }>

/** What stands between a pair of braces. `from` and `to` take in the braces. */
export interface Group {
  readonly from: number
  readonly to: number
  readonly elements: ReadonlyArray<Element>
}

export const isVariable = (term: string): boolean => term.startsWith("?")
export const variableName = (token: Token): string => `?${token.text.slice(1)}`

/** The names given to blank nodes and to the inner nodes of sequence paths begin with this. */
export const HIDDEN = "?_hidden_"

const MAX_DEPTH = 64

class Unsupported extends Error {}

interface Step extends Pick<Triple, "predicate" | "path"> {
  readonly isInverse: boolean
}

class Reader {
  private at = 0
  private depth = 0
  private hidden = 0
  private readonly labels = new Map<string, { readonly name: string; readonly block: number }>()
  /** Counts blocks of triples, because a blank node's label may not span two. */
  private block = 0

  constructor(private readonly all: ReadonlyArray<Token>) {}

  query(): Query {
    const from = this.at
    const shape = outline(this.all, from)
    // The short CONSTRUCT's pattern is its template too, and a final VALUES binds variables from outside the pattern.
    if (shape === undefined || shape.clauses.has("VALUES")) throw new Unsupported()
    if (keyword(this.all[shape.form]) === "CONSTRUCT" && keyword(this.all[shape.form + 1]) !== "{") {
      throw new Unsupported()
    }
    this.at = shape.open
    const where = this.group()
    this.at = shape.end
    return { kind: "query", from, to: shape.end, groups: [where], outline: shape, where }
  }

  private peek(): string {
    return keyword(this.all[this.at])
  }

  private next(): Token {
    const token = this.all[this.at++]
    if (token === undefined) throw new Unsupported()
    return token
  }

  private accept(word: string): boolean {
    return this.peek() === word && ++this.at > 0
  }

  private expect(word: string): void {
    if (!this.accept(word)) throw new Unsupported()
  }

  private nested<A>(close: string, read: () => A): A {
    if (++this.depth > MAX_DEPTH) throw new Unsupported()
    const result = read()
    this.expect(close)
    this.depth--
    return result
  }

  private group(): Group {
    const from = this.at
    this.expect("{")
    this.block++
    const elements = this.nested("}", () => (this.peek() === "SELECT" ? [this.query()] : this.elements()))
    this.block++
    return { from, to: this.at, elements }
  }

  private elements(): Array<Element> {
    const elements: Array<Element> = []
    let isOpen = false
    while (this.peek() !== "}") {
      const clause = this.clause()
      if (clause !== undefined) {
        elements.push(clause)
        this.block++
      } else if (isOpen) throw new Unsupported()
      else {
        const before = elements.length
        const subject = this.node(elements)
        if (elements.length === before || !this.endsProperties()) this.properties(subject, elements)
      }
      isOpen = !this.accept(".") && clause === undefined
    }
    return elements
  }

  private clause(): Clause | undefined {
    const from = this.at
    const span = (groups: ReadonlyArray<Group>): Span => ({ from, to: this.at, groups })
    if (this.accept("OPTIONAL")) return { kind: "optional", ...span([this.group()]) }
    if (this.accept("MINUS")) return { kind: "minus", ...span([this.group()]) }
    if (this.accept("GRAPH")) return { kind: "graph", name: this.term(), ...span([this.group()]) }
    if (this.accept("FILTER")) return { kind: "filter", ...span(this.expression()) }
    if (this.accept("BIND")) {
      return { kind: "bind", ...span(this.expression()), target: variableName(this.all[this.at - 2]!) }
    }
    if (this.accept("VALUES")) {
      const variables = this.accept("(") ? this.terms(")") : [this.term()]
      this.expect("{")
      return { kind: "values", variables, cells: this.terms("}"), ...span([]) }
    }
    if (this.peek() !== "{") return undefined
    const branches = [this.group()]
    while (this.accept("UNION")) branches.push(this.group())
    return { kind: "union", ...span(branches) }
  }

  /** Passes over an expression in brackets or a call, and gives the groups of its EXISTS. */
  private expression(): Array<Group> {
    const groups: Array<Group> = []
    for (let depth = 0; ;) {
      if (this.peek() === "{") groups.push(this.group())
      else {
        const token = this.next()
        depth += nesting(token)
        if (nesting(token) >= 0) continue
      }
      if (depth <= 0) return groups
    }
  }

  private terms(close: string): Array<string> {
    const terms: Array<string> = []
    while (!this.accept(close)) {
      if (!this.accept("(") && !this.accept(")")) terms.push(this.accept("UNDEF") ? "UNDEF" : this.term())
    }
    return terms
  }

  private term(): string {
    const token = this.next()
    const following = this.all[this.at]
    if (token.kind === "variable") return variableName(token)
    if (token.kind === "string") {
      if (following?.kind === "language") return token.text + this.next().text
      return this.accept("^^") ? `${token.text}^^${this.next().text}` : token.text
    }
    if ("+-".includes(token.text) && following?.kind === "number" && following.start === token.end) {
      return token.text + this.next().text
    }
    if (["iri", "name", "number"].includes(token.kind) || /^(true|false)$/.test(token.text)) return token.text
    throw new Unsupported()
  }

  private fresh(): string {
    return HIDDEN + this.hidden++
  }

  private node(into: Array<Element>): string {
    if (this.accept("[")) {
      const node = this.fresh()
      this.nested("]", () => this.peek() === "]" || this.properties(node, into))
      return node
    }
    if (this.all[this.at]?.kind !== "blank") return this.term()
    const { text } = this.next()
    const label = this.labels.get(text) ?? { name: this.fresh(), block: this.block }
    if (label.block !== this.block) throw new Unsupported()
    this.labels.set(text, label)
    return label.name
  }

  private endsProperties(): boolean {
    const token = this.all[this.at]
    return token?.kind === "word" ? token.text !== "a" : [".", "{", "}", "]"].includes(this.peek())
  }

  private properties(subject: string, into: Array<Element>): void {
    for (let more = true; more;) {
      const steps: ReadonlyArray<Step> =
        this.all[this.at]?.kind === "variable"
          ? [{ predicate: this.term(), path: "link", isInverse: false }]
          : this.path()
      do {
        const last = this.node(into)
        let near = subject
        steps.forEach(({ isInverse, ...step }, index) => {
          const far = index === steps.length - 1 ? last : this.fresh()
          into.push({ kind: "triple", subject: isInverse ? far : near, ...step, object: isInverse ? near : far })
          near = far
        })
      } while (this.accept(","))
      more = false
      while (this.accept(";")) more = !this.endsProperties()
    }
  }

  /** A path as the steps of a sequence. A negated set is left out: its duplicates depend on the order of joins. */
  private path(): Array<Step> {
    const from = this.at
    const steps: Array<Step> = []
    let isChoice = false
    do {
      do steps.push(...this.step())
      while (this.accept("/"))
    } while (this.accept("|") && (isChoice = true))
    return isChoice ? [this.whole(from)] : steps
  }

  private step(): Array<Step> {
    if (this.accept("^")) {
      if (this.peek() === "^") throw new Unsupported()
      return this.step()
        .map((step) => ({ ...step, isInverse: !step.isInverse }))
        .reverse()
    }
    const from = this.at
    const token = this.next()
    if (token.kind !== "iri" && token.kind !== "name" && !["a", "("].includes(token.text)) throw new Unsupported()
    const steps: Array<Step> =
      token.text === "("
        ? this.nested(")", () => this.path())
        : [{ predicate: token.text, path: "link", isInverse: false }]
    if (this.peek() === "+" && this.all[this.at + 1]?.kind === "number") throw new Unsupported()
    return this.accept("*") || this.accept("+") || this.accept("?") ? [this.whole(from)] : steps
  }

  private whole(from: number): Step {
    const parts = this.all.slice(from, this.at).map(({ text }) => text)
    const path = parts.includes("*") || parts.includes("+") ? "closure" : "choice"
    return { predicate: parts.join(" ").replace(/ (?=[*+?])/g, ""), path, isInverse: false }
  }
}

/** The patterns of a query, or `undefined` if it is malformed or uses syntax that is not modelled here. */
export const readQuery = (all: ReadonlyArray<Token>): Query | undefined => {
  if (all.some((token) => token.kind === "variable" && variableName(token).startsWith(HIDDEN))) return undefined
  try {
    const query = new Reader(all).query()
    return query.to === all.length ? query : undefined
  } catch (thrown) {
    if (thrown instanceof Unsupported) return undefined
    throw thrown
  }
}

export const tripleText = ({ subject, predicate, object }: Triple): string => `${subject} ${predicate} ${object}`
