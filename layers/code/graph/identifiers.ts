import type { FileFacts, Project } from "../../../schemas/facts.js"
import { prefixes } from "../../../schemas/ontology/vocabulary.js"
import { type Iri, iri, pathSegments, segment } from "../../../schemas/terms.js"

// Every code IRI is built here. A `slug` is the name that a loaded root has claimed, already made of segments.

const MODULE = `${prefixes.code}module/`

export const moduleIri = (slug: string, path: string): Iri => iri("code", `module/${slug}/${pathSegments(path)}`)

const projectStem = (slug: string, language: string, { folder }: Project): string =>
  `${slug}${folder === "" ? "" : `/${pathSegments(folder)}`}:${segment(language)}`

export const projectIri = (slug: string, language: string, project: Project): Iri =>
  iri("code", `project/${projectStem(slug, language, project)}`)

export const dependencyIri = (slug: string, language: string, project: Project, name: string): Iri =>
  iri("code", `dependency/${projectStem(slug, language, project)}:${segment(name)}`)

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
