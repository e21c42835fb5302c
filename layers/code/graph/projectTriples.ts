import { basename, join } from "node:path"
import type { Project } from "../../../schemas/facts.js"
import type { Triples } from "../../../schemas/Triples.js"
import { withoutCredentials } from "./credentials.js"
import { dependencyIri, projectIri } from "./identifiers.js"

export interface ProjectPlace {
  readonly root: string
  readonly slug: string
  readonly loader: string
  readonly language: string
}

export const writeProject = (
  triples: Triples,
  project: Project,
  { language, loader, root, slug }: ProjectPlace
): void => {
  const node = projectIri(slug, loader, project)
  const folder = join(root, project.folder)
  triples
    .type(node, "code:Project")
    .text(node, "code:name", project.name ?? basename(folder))
    .text(node, "code:rootPath", folder)
    .text(node, "code:language", language)
    .text(node, "code:version", project.version && withoutCredentials(project.version))
    .text(node, "code:edition", project.edition)
  for (const name of new Set(project.dependencies.map(({ name }) => name))) {
    const mentions = project.dependencies.filter((mention) => mention.name === name)
    const version = mentions.find(({ version }) => version !== undefined)?.version
    const dependency = dependencyIri(slug, loader, project, name)
    triples
      .link(node, "code:hasDependency", dependency)
      .type(dependency, "code:Dependency")
      .text(dependency, "code:name", name)
      .text(dependency, "code:version", version && withoutCredentials(version))
      .texts(
        dependency,
        "code:dependencyKind",
        mentions.map(({ kind }) => kind)
      )
  }
}
