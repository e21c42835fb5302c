// Interfaces are satisfied by shape: a type, or a pointer to it, has every method with an identical signature.
import type { Expression } from "../../../../schemas/expression.js"
import type { Definition } from "../../../../schemas/facts.js"
import { genericInstance } from "../../../code/resolution/generics.js"
import { Index } from "../../../code/resolution/Index.js"
import type { Satisfied } from "../../../code/resolution/Resolver.js"
import {
  alternatives,
  type Declared,
  type ExternalValue,
  isOpaque,
  type Value
} from "../../../code/resolution/Value.js"
import type { SourceFile } from "../../../code/resolution/Workspace.js"
import { ASSERTION, isExported } from "../names.js"
import { prelude } from "../prelude.js"
import { CallResolver } from "./CallResolver.js"
import { Identity } from "./identity.js"
import { definitionOf, type Member } from "./MemberResolver.js"
import { isInterface, pointee } from "./types.js"

/** All that a type is made of by embedding. */
interface Shape {
  /** The types themselves, each once. */
  readonly parts: ReadonlyArray<Value>
  /** Whether all of them are known. */
  readonly isWhole: boolean
}

const MAX_PARTS = 200
/** Up to this many interfaces with one method's name are each compared with a type. More are told apart by signature first. */
const MAX_COMPARED = 8

const embeddingKey = (name: string): string => `${name}{}`

const nameOf = ({ path = "" }: ExternalValue): string => path.slice(path.lastIndexOf(".") + 1)

const lastName = (type: Expression): string | undefined => {
  const path = type?.[0] === "type" ? type[1] : null
  return path?.[0] === "name" ? path[1] : path?.[0] === "member" ? path[2] : undefined
}

interface Listed {
  readonly trait: Declared
  readonly methods: ReadonlyArray<string>
}

const interfacesIn = (file: SourceFile): ReadonlyArray<Listed> =>
  file.facts.definitions
    .filter(({ kind }) => kind === "trait")
    .map((definition) => ({
      trait: { file, definition },
      methods: file.facts.scopes[definition.members!]!.bindings.map(({ name }) => name)
    }))

/** Each interface with that of its methods, if it has any, which the fewest others have. */
const byRarest = (interfaces: ReadonlyArray<Listed>): ReadonlyArray<readonly [string | undefined, Declared]> => {
  const counts = new Map<string, number>()
  for (const { methods } of interfaces) for (const name of methods) counts.set(name, (counts.get(name) ?? 0) + 1)
  return interfaces.map(({ methods, trait }) => [methods.toSorted((a, b) => counts.get(a)! - counts.get(b)!)[0], trait])
}

/** Each interface under what a type must have to be worth comparing with it. One that only embeds others is found through those. */
const byRequirement = (interfaces: ReadonlyArray<Listed>): ReadonlyArray<readonly [string, Declared]> =>
  byRarest(interfaces).flatMap(([method, trait]) => {
    const keys =
      method === undefined ? (trait.definition.bases ?? []).map((base) => embeddingKey(lastName(base) ?? "")) : [method]
    return keys.map((key) => [key, trait] as const)
  })

const isMethod = (member: Member): boolean => member.binding.definition === undefined

/** A method that comes from an embedded interface has no body to stand in with. */
const pairOf = (own: Member, required: Member): Satisfied["methods"] => {
  const [method, base] = [definitionOf(own), definitionOf(required)]
  if (base === undefined || method?.extension === undefined || own.file.isPrelude) return []
  return [
    [
      { file: own.file, definition: method },
      { file: required.file, definition: base }
    ]
  ]
}

export class InterfaceResolver extends CallResolver {
  readonly #interfaces = new Index<string, Declared>(this.memo)
  readonly #interfacesByFile = new WeakMap<SourceFile, ReadonlyArray<Listed>>()

  override reindex(): void {
    const { workspace } = this
    const files = workspace.paths().map((path) => workspace.file(path)!)
    this.packages.reindex(files)
    const described = Object.keys(prelude).flatMap((path) => workspace.prelude(path) ?? [])
    const interfaces = [...described, ...files].flatMap((file) => {
      if (!this.#interfacesByFile.has(file)) this.#interfacesByFile.set(file, interfacesIn(file))
      return this.#interfacesByFile.get(file)!
    })
    this.#interfaces.replace(byRequirement(interfaces))
  }

  readonly #shape = this.memo.keyed((definition: Definition, file: SourceFile): Shape => {
    const parts: Array<Value> = [genericInstance({ file, definition })]
    const isNew = (part: Value) =>
      part.kind !== "instance" || !parts.some((each) => each.kind === "instance" && each.definition === part.definition)
    let isWhole = true
    for (let at = 0; at < Math.min(parts.length, MAX_PARTS); at++) {
      const embedded = alternatives(this.underlying(parts[at])).flatMap((made) => this.embeddedIn(made))
      isWhole &&= !embedded.includes(undefined)
      for (const part of embedded.flatMap(alternatives)) if (isNew(part)) parts.push(part)
    }
    return { parts, isWhole: isWhole && parts.length <= MAX_PARTS }
  })

  /** The interfaces that a type may satisfy. The list grows as those that it does satisfy lead to others. */
  override satisfied(type: Declared): ReadonlyArray<Satisfied> {
    const { parts = [] } = this.#shape(type.definition, type.file) ?? {}
    const made = this.underlying(parts[0])
    if (made?.kind === "instance" && made.definition.kind === "trait") return []
    const asserted = this.packages
      .beside(type.file, ASSERTION)
      .flatMap((file) => this.#assertions(file)?.get(type.definition) ?? [])
    const found = asserted.flatMap((trait): ReadonlyArray<Satisfied> => {
      if (trait.kind === "external") return [{ name: nameOf(trait), methods: [] }]
      if (trait.kind !== "instance" || trait.definition.kind !== "trait") return []
      return [{ name: trait.definition.name, trait, methods: this.#match(parts, trait, true) ?? [] }]
    })
    const keys = new Set([
      ...parts.flatMap((part) => this.#keysOf(part)),
      ...found.map(({ name }) => embeddingKey(name))
    ])
    const seen = new Set(found.map(({ trait }) => trait?.definition))
    for (const key of keys) {
      for (const trait of this.#candidates(key, parts[0]!)) {
        if (seen.size === seen.add(trait.definition).size || !this.packages.shareBuild(type.file, trait.file)) continue
        const { name } = trait.definition
        const methods = this.#match(parts, trait, false)
        if (methods === undefined) continue
        keys.add(embeddingKey(name))
        // A struct that only embeds a mutex is no `Locker` in its author's mind.
        if (!trait.file.isPrelude || methods.length > 0) found.push({ name, trait, methods })
      }
    }
    return found
  }

  /** The interfaces under a key that a type may satisfy. Generated clients give hundreds of them the same method names. */
  #candidates(key: string, type: Value): ReadonlyArray<Declared> {
    const all = this.#interfaces.get(key)
    const table = all.length > MAX_COMPARED ? this.#bySignature(key) : undefined
    if (table === undefined) return all
    return Array.from(table).flatMap(([name, traits]) => {
      const found = name === "" ? undefined : this.select(type, name)
      const keys = typeof found === "object" ? found.map((own) => this.#signatureKey(own)) : []
      if (name === "" || keys.includes(undefined)) return [...traits.values()].flat()
      return keys.flatMap((each) => traits.get(each!) ?? [])
    })
  }

  /** Each interface under a key, by the name and signature of its rarest exported method, or else under no name. */
  readonly #bySignature = this.memo.keyed((key: string) => {
    const listed = this.#interfaces.get(key).map((trait) => ({
      trait,
      methods: this.writtenIn(genericInstance(trait)).flatMap((method) => {
        const signature = isExported(method.binding.name) ? this.#signatureKey(method) : undefined
        return signature === undefined ? [] : `${method.binding.name} ${signature}`
      })
    }))
    const table = new Map<string, Map<string, Array<Declared>>>()
    for (const [method = " ", trait] of byRarest(listed)) {
      const [name, signature] = [method.split(" ", 1)[0]!, method.slice(method.indexOf(" ") + 1)]
      const traits = table.get(name) ?? new Map<string, Array<Declared>>()
      if (traits.get(signature)?.push(trait) === undefined) traits.set(signature, [trait])
      table.set(name, traits)
    }
    return table
  })

  #signatureKey(method: Member): string | undefined {
    return new Identity(this).keyOf(this.typeOfMember(method))
  }

  /** For each type, the interfaces that a file has the compiler check it against. */
  readonly #assertions = this.memo.keyed((file: SourceFile) => {
    const asserted = new Map<Definition, Array<Value>>()
    for (const { value } of this.bindings(file, 0, ASSERTION, "value")) {
      const pair = this.evaluate(file, value)
      const [trait, type] = pair?.kind === "tuple" ? pair.items : []
      for (const each of alternatives(pointee(type)))
        if (each.kind === "instance")
          asserted.set(each.definition, [...(asserted.get(each.definition) ?? []), ...alternatives(trait)])
    }
    return asserted
  })

  #keysOf(part: Value): ReadonlyArray<string> {
    if (part.kind === "external") return [embeddingKey(nameOf(part))]
    const declared = part.kind === "instance" ? this.declaredMethods(part.definition, part.file)?.keys() : undefined
    return [
      ...(declared ?? []),
      ...this.writtenIn(this.underlying(part))
        .filter(isMethod)
        .map(({ binding }) => binding.name)
    ]
  }

  /**
   * The loaded methods by which the type that is made of `parts` satisfies an interface, if it does. Where the compiler
   * `isChecking` that, what cannot be seen from here is taken on its word.
   */
  #match(parts: ReadonlyArray<Value>, trait: Declared, isChecking: boolean): Satisfied["methods"] | undefined {
    const wanted = this.#shape(trait.definition, trait.file)
    if (wanted === undefined || !(wanted.isWhole || isChecking)) return undefined
    const identity = new Identity(this)
    const pairs: Array<readonly [Declared, Declared]> = []
    for (const part of wanted.parts) {
      const made = this.underlying(part)
      if (!isInterface(made)) {
        // The methods of an outside interface are unknown, but a type that embeds it has them.
        const isEmbedded = made?.kind === "external" && parts.some((own) => identity.holds(pointee(own), made))
        if (isChecking || isEmbedded || (isOpaque(made, "basic") && made.text === "interface{}")) continue
        return undefined
      }
      for (const required of this.writtenIn(made)) {
        const fits = (own: Member) => isChecking || identity.holds(this.typeOfMember(required), this.typeOfMember(own))
        const found = this.select(parts[0]!, required.binding.name, required.file)
        const offered = typeof found === "object" ? found.filter((own) => isMethod(own) && fits(own)) : []
        if (offered.length === 0 && !isChecking) return undefined
        pairs.push(...offered.flatMap((own) => pairOf(own, required)))
      }
    }
    return pairs
  }

  /** A method that hides an embedded type's overrides nothing: calls on that type never reach it. */
  override overridden(): ReadonlyArray<Declared> {
    return []
  }

  override redeclared(): ReadonlyArray<Declared> {
    return []
  }
}
