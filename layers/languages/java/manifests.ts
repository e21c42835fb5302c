import type { Project } from "../../../schemas/facts.js"
import { folderOf, type Problems } from "../../code/discovery/manifest.js"
import type { Manifests } from "../../code/LanguageLoader.js"
import type { Workspace } from "../../code/resolution/Workspace.js"
import { gradleProject } from "./builds/gradle.js"
import { mavenReader } from "./builds/maven.js"

/** A folder with both builds is one project, as Maven describes it. */
export const manifests = (workspace: Workspace): Manifests => {
  const problems: Problems = []
  const mavenProject = mavenReader(workspace, problems)
  const projects = new Map<string, Project>()
  for (const path of workspace.manifests()) {
    if (/\.xml$/i.test(path)) projects.set(folderOf(path), mavenProject(path))
    else if (!projects.has(folderOf(path))) projects.set(folderOf(path), gradleProject(path, workspace, problems))
  }
  return { projects: [...projects.values()], problems }
}
