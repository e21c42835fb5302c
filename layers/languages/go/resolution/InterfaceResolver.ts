// Interfaces are satisfied by shape: a type, or a pointer to it, has every method with an identical signature.
import type { Expression } from "../../../../schemas/expression.js"
import type { Definition } from "../../../../schemas/facts.js"
import { folderOf } from "../../../code/discovery/manifest.js"
import { genericInstance } from "../../../code/resolution/generics.js"
import { Index } from "../../../code/resolution/Index.js"
import type { Satisfied } from "../../../code/resolution/Resolver.js"
import { alternatives, type Declared, isOpaque, type Value } from "../../../code/resolution/Value.js"
import type { SourceFile } from "../../../code/resolution/Workspace.js"
import { isExported } from "../names.js"
import { prelude } from "../prelude.js"
import { CallResolver } from "./CallResolver.js"
import { Identity } from "./identity.js"
import { definitionOf, type Member } from "./MemberResolver.js"
import { pointee } from "./types.js"

/** All that a type is made of by embedding. */
interface Shape {
  /** The types themselves, each once. */
  readonly parts: ReadonlyArray<Value>
  /** Whether all of them are known. */
  readonly isWhole: boolean
}

const MAX_PARTS = 200

const embeddingKey = (name: string): string => `${name}{}`

const lastName = (type: Expression): string | undefined => {
  const path = type?.[0] === "type" ? type[1] : null
  return path?.[0] === "name" ? path[1] : path?.[0] === "member" ? path[2] : undefined
}

/**
 * What a type must have to be worth comparing with each of a file's interfaces: the longest method, which is likely the
 * rarest. An interface that only embeds others is found through those.
 */
const interfacesIn = (file: SourceFile): ReadonlyArray<readonly [string, Declared]> =>
  file.facts.definitions.flatMap((definition) => {
    if (definition.kind !== "trait") return []
    const names = file.facts.scopes[definition.members!]!.bindings.map(({ name }) => name)
    const keys =
      names.length > 0
        ? [names.reduce((longest, name) => (name.length > longest.length ? name : longest))]
        : (definition.bases ?? []).map((base) => embeddingKey(lastName(base) ?? ""))
    return keys.map((key) => [key, { file, definition }] as const)
  })

const isMethod = (member: Member): boolean => member.binding.definition === undefined

export class InterfaceResolver extends CallResolver {
  readonly #interfaces = new Index<string, Declared>(this.memo)
  readonly #interfacesByFile = new WeakMap<SourceFile, ReturnType<typeof interfacesIn>>()

  override reindex(): void {
    const { workspace } = this
    const files = workspace.paths().map((path) => workspace.file(path)!)
    this.packages.reindex(files)
    const described = Object.keys(prelude).flatMap((path) => workspace.prelude(path) ?? [])
    this.#interfaces.replace(
      [...described, ...files].flatMap((file) => {
        if (!this.#interfacesByFile.has(file)) this.#interfacesByFile.set(file, interfacesIn(file))
        return this.#interfacesByFile.get(file)!
      })
    )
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
    const keys = new Set(parts.flatMap((part) => this.#keysOf(part)))
    const [seen, found] = [new Set<Definition>(), [] as Array<Satisfied>]
    for (const key of keys) {
      for (const trait of this.#interfaces.get(key)) {
        if (seen.size === seen.add(trait.definition).size) continue
        const methods = this.#match(type, parts, trait)
        if (methods === undefined) continue
        keys.add(embeddingKey(trait.definition.name))
        // A struct that only embeds a mutex is no `Locker` in its author's mind.
        if (!trait.file.isPrelude || methods.length > 0) found.push({ trait, methods })
      }
    }
    return found
  }

  #keysOf(part: Value): ReadonlyArray<string> {
    if (part.kind === "external") return [embeddingKey(part.path?.split(".").at(-1) ?? "")]
    const declared = part.kind === "instance" ? this.declaredMethods(part.definition, part.file)?.keys() : undefined
    return [
      ...(declared ?? []),
      ...this.writtenIn(this.underlying(part))
        .filter(isMethod)
        .map(({ binding }) => binding.name)
    ]
  }

  /** The loaded methods by which a type satisfies an interface, if it does. */
  #match(type: Declared, parts: ReadonlyArray<Value>, trait: Declared): Satisfied["methods"] | undefined {
    const wanted = this.#shape(trait.definition, trait.file)
    if (!wanted?.isWhole || !this.packages.shareBuild(type.file, trait.file)) return undefined
    const identity = new Identity(this)
    const pairs: Array<readonly [Declared, Declared]> = []
    for (const part of wanted.parts) {
      const made = this.underlying(part)
      if (isOpaque(made, "basic") && made.text === "interface{}") continue
      // The methods of an outside interface are unknown, but a type that embeds it has them.
      if (made?.kind === "external" && parts.some((own) => identity.holds(pointee(own), made))) continue
      if (made?.kind !== "record" && !(made?.kind === "instance" && made.definition.kind === "trait")) return undefined
      for (const required of this.writtenIn(made)) {
        const offered = this.#offered(parts[0]!, required, identity)
        if (offered.length === 0) return undefined
        const definition = definitionOf(required)
        for (const member of offered) {
          const own = definitionOf(member)
          if (definition && own?.extension !== undefined && !member.file.isPrelude)
            pairs.push([
              { file: member.file, definition: own },
              { file: required.file, definition }
            ])
        }
      }
    }
    return pairs
  }

  /** A type's versions of a method, one for each build. An unexported name is another name in each package. */
  #offered(type: Value, required: Member, identity: Identity): ReadonlyArray<Member> {
    const { name } = required.binding
    const found = this.select(type, name)
    if (typeof found !== "object") return []
    return found.filter(
      (member) =>
        isMethod(member) &&
        (isExported(name) || folderOf(member.file.path) === folderOf(required.file.path)) &&
        identity.holds(this.typeOfMember(required), this.typeOfMember(member))
    )
  }

  /** A method that hides an embedded type's overrides nothing: calls on that type never reach it. */
  override overridden(): ReadonlyArray<Declared> {
    return []
  }

  override redeclared(): ReadonlyArray<Declared> {
    return []
  }
}
