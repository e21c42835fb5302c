import type { FileFacts, Project } from "../../../schemas/facts.js"
import { prefixes } from "../../../schemas/ontology/vocabulary.js"
import { type Iri, iri, pathSegments, segment } from "../../../schemas/terms.js"

// Every code IRI is built here. A `slug` is the name that a loaded root has claimed, already made of segments.

const MODULE = `${prefixes.code}module/`

export const moduleIri = (slug: string, path: string): Iri => iri("code", `module/${slug}/${pathSegments(path)}`)

/** A file's root and then its path, as its IRI spells them. */
export const stepsOfModule = (module: string): ReadonlyArray<string> => module.slice(MODULE.length).split("/")

export const sitesIri = (module: Iri): Iri => iri("code", `sites/${module.slice(MODULE.length)}`)

export const flowSitesIri = (module: Iri): Iri => iri("code", `flowsites/${module.slice(MODULE.length)}`)

export const environmentSitesIri = (module: Iri): Iri => iri("code", `envsites/${module.slice(MODULE.length)}`)

/** By its sender, and its place among that one's requests. */
export const requestIri = (sender: Iri, number: number): Iri =>
  iri("code", `request/${sender.slice(sender.indexOf("/", prefixes.code.length) + 1)}@${number}`)

/** The same in every source. */
export const environmentIri = (name: string): Iri => iri("code", `env/${segment(name)}`)

/** A definition's IRI without what its file's tells: `:Point:fmt(function)`. */
export const toFileLocal = (module: Iri, definition: Iri): string => {
  const slash = definition.indexOf("/", prefixes.code.length)
  return `${definition.slice(slash + 1 + module.length - MODULE.length)}(${definition.slice(prefixes.code.length, slash)})`
}

/** The inverse of `toFileLocal`. Any other text gives the file. */
export const fromFileLocal = (module: Iri, local: string): Iri => {
  const [, steps, kind] = /^([\w.%:()~-]+)\(([a-z]+)\)$/.exec(local) ?? []
  return kind === undefined ? module : iri("code", `${kind}/${module.slice(MODULE.length)}${steps}`)
}

const projectStem = (slug: string, language: string, { folder }: Project): string =>
  `${slug}${folder === "" ? "" : `/${pathSegments(folder)}`}:${segment(language)}`

export const projectIri = (slug: string, language: string, project: Project): Iri =>
  iri("code", `project/${projectStem(slug, language, project)}`)

export const dependencyIri = (slug: string, language: string, project: Project, name: string): Iri =>
  iri("code", `dependency/${projectStem(slug, language, project)}:${segment(name)}`)

/** Such as `code:route/app/src/users.ts:GET/users/%7Bid%7D`. */
export const routeIri = (module: Iri, method: string, path: string): Iri =>
  iri("code", `route/${module.slice(MODULE.length)}:${segment(method)}${pathSegments(path)}`)

export const isRouteIri = (node: string): boolean => node.startsWith(`${prefixes.code}route/`)

export const unknownRouteIri = (module: Iri, position: number): Iri =>
  iri("code", `unknownroute/${module.slice(MODULE.length)}:${position}`)

/** Only true namesakes, such as two `#[cfg]` versions of a function, are told apart by their order. */
const numbering = () => {
  const counts = new Map<string, number>()
  return (kind: string, stem: string): string => {
    const count = (counts.get(kind + stem) ?? 0) + 1
    counts.set(kind + stem, count)
    return count === 1 ? stem : `${stem}~${count}`
  }
}

/** The IRI of each definition of a file, such as `code:function/app/src/lib.rs:Point:fmt(Display)`. */
export const definitionIris = (module: Iri, { definitions, extensions }: FileFacts): ReadonlyArray<Iri> => {
  const file = module.slice(MODULE.length)
  const unique = numbering()
  const stems: Array<string> = []
  return definitions.map(({ extension, kind, name, parent, variant }) => {
    const owner = parent === undefined ? file : stems[parent]!
    const type = extension === undefined ? "" : `:${segment(extensions[extension]!.name)}`
    const stem = unique(kind, `${owner}${type}:${segment(name)}${variant === undefined ? "" : `(${segment(variant)})`}`)
    stems.push(stem)
    return iri("code", `${kind.toLowerCase()}/${stem}`)
  })
}

export const importIris = (module: Iri, { imports }: FileFacts): ReadonlyArray<Iri> => {
  const unique = numbering()
  return imports.map(({ name, path }) => {
    const alias = path.endsWith(name) ? "" : `(${segment(name)})`
    return iri("code", `import/${unique("", `${module.slice(MODULE.length)}:${segment(path)}${alias}`)}`)
  })
}
