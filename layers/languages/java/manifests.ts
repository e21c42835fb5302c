import type { Project } from "../../../schemas/facts.js"
import { folderOf, type Problems } from "../../code/discovery/manifest.js"
import type { Manifests } from "../../code/LanguageLoader.js"
import type { Workspace } from "../../code/resolution/Workspace.js"
import { gradleReader } from "./builds/gradle/projects.js"
import { isPom, mavenReader } from "./builds/maven.js"

/** A folder with both builds is one project, as Maven describes it. */
export const manifests = (workspace: Workspace): Manifests => {
  const problems: Problems = []
  const [mavenProject, gradle] = [mavenReader(workspace, problems), gradleReader(workspace, problems)]
  const projects = new Map<string, Project>()
  const hasSources = (folder: string) => workspace.paths().some((path) => path.startsWith(`${folder}/`))
  for (const path of workspace.manifests()) {
    const folder = folderOf(path)
    if (isPom(path)) projects.set(folder, mavenProject(path))
    else if (!projects.has(folder)) projects.set(folder, gradle.project(folder))
  }
  for (const folder of [...projects.keys()].flatMap(gradle.included))
    if (!projects.has(folder) && hasSources(folder)) projects.set(folder, gradle.project(folder))
  return { projects: [...projects.values()], problems }
}
