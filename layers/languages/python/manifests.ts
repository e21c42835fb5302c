import { posix } from "node:path"
import type { Dependency, DependencyKind, Project } from "../../../schemas/facts.js"
import type { Manifests } from "../../code/LanguageLoader.js"
import {
  folderOf,
  joined,
  listOf,
  type Problems,
  readToml,
  type Table,
  tableAt,
  textOf,
  textsOf
} from "../../code/discovery/manifest.js"
import type { Workspace } from "../../code/resolution/Workspace.js"
import { normalised } from "./distributions.js"
import { setupArguments } from "./setupScript.js"

const PROJECT_FILE = /(^|\/)(pyproject\.toml|setup\.py|setup\.cfg)$/i
const REQUIREMENTS = /(^|\/)(requirements\/[^/]+|requirements[^/]*|[^/]+[-_]requirements)\.txt$/i

export const isManifest = (path: string): boolean => PROJECT_FILE.test(path) || REQUIREMENTS.test(path)

type ManifestContent = Omit<Project, "folder"> & { readonly sourceFolders?: ReadonlyArray<string> }

/** One line in the form of PEP 508, or of pip for a URL. */
const requirement = (line: string, kind: DependencyKind): ReadonlyArray<Dependency> => {
  const egg = /[#&]egg=([\w.-]+)/.exec(line)?.[1]
  if (egg !== undefined) return [{ name: egg, kind }]
  const bare = line.replace(/(^|\s)(#|--?[a-z]).*|;.*/g, "").trim()
  const [, name, constraint = ""] = /^([A-Za-z0-9][\w.-]*)\s*(?:\[[^\]]*\])?\s*([(<>=!~@].*)?$/.exec(bare) ?? []
  if (name === undefined || /\.(whl|zip|gz)$/.test(name)) return []
  return [
    { name, kind, version: constraint.startsWith("@") ? undefined : textOf(constraint.replace(/^\(|\)$/g, "").trim()) }
  ]
}

const requirements = (lines: unknown, kind: DependencyKind): ReadonlyArray<Dependency> =>
  textsOf(lines).flatMap((text) =>
    text
      .replaceAll("\\\n", " ")
      .split("\n")
      .flatMap((line) => requirement(line, kind))
  )

const groups = (table: unknown, kind: DependencyKind) =>
  Object.values(tableAt(table)).flatMap((lines) => requirements(lines, kind))

const poetryDependencies = (table: unknown, kind: DependencyKind): ReadonlyArray<Dependency> =>
  Object.entries(tableAt(table)).flatMap(([name, given]) => {
    const [first] = listOf(given)
    const { optional, version = first } = tableAt(first)
    return name === "python"
      ? []
      : { name, version: textOf(version), kind: optional === true && kind === "normal" ? "optional" : kind }
  })

/** Where imports start, by setuptools' table from a package's dotted name to its folder. */
const packageFolders = (table: unknown): ReadonlyArray<string> =>
  Object.entries(tableAt(table)).flatMap(([name, given]) => {
    const [folder, steps] = [textOf(given), name.replaceAll(".", "/")]
    return folder !== undefined && `/${folder}`.endsWith(name && `/${steps}`)
      ? folder.slice(0, folder.length - steps.length)
      : []
  })

const fromPyproject = (toml: Table): ManifestContent => {
  const [project, poetry] = [tableAt(toml, "project"), tableAt(toml, "tool", "poetry")]
  const setuptools = tableAt(toml, "tool", "setuptools")
  return {
    name: textOf(project.name ?? poetry.name),
    version: textOf(project.version ?? poetry.version),
    sourceFolders: [
      ...packageFolders(setuptools["package-dir"]),
      ...textsOf(tableAt(toml, "tool", "hatch", "build", "targets", "wheel").packages).map(folderOf),
      ...textsOf(tableAt(toml, "tool", "hatch", "build", "targets", "wheel").sources),
      ...textsOf(tableAt(toml, "tool", "pdm", "build")["package-dir"]),
      ...textsOf(tableAt(toml, "tool", "uv", "build-backend")["module-root"]),
      ...textsOf(tableAt(setuptools, "packages", "find").where),
      ...textsOf(tableAt(toml, "tool", "pytest", "ini_options").pythonpath),
      ...textsOf(tableAt(toml, "tool", "maturin")["python-source"]),
      ...listOf(poetry.packages).flatMap((entry) => textsOf(tableAt(entry).from))
    ],
    dependencies: [
      ...requirements(project.dependencies, "normal"),
      ...poetryDependencies(poetry.dependencies, "normal"),
      ...groups(project["optional-dependencies"], "optional"),
      ...groups(toml["dependency-groups"], "dev"),
      ...groups(tableAt(toml, "tool", "pdm", "dev-dependencies"), "dev"),
      ...requirements(tableAt(toml, "tool", "uv")["dev-dependencies"], "dev"),
      ...poetryDependencies(poetry["dev-dependencies"], "dev"),
      ...Object.entries(tableAt(poetry, "group")).flatMap(([name, group]) =>
        poetryDependencies(tableAt(group).dependencies, name === "main" ? "normal" : "dev")
      ),
      ...requirements(tableAt(toml, "build-system").requires, "build")
    ]
  }
}

const fromSetup = (options: Table): ManifestContent => ({
  name: textOf(options.name),
  version: /^(attr|file):/.test(String(options.version)) ? undefined : textOf(options.version),
  sourceFolders: [...packageFolders(options.package_dir), ...textsOf(options.where)],
  dependencies: [
    ...requirements(options.install_requires, "normal"),
    ...groups(options.extras_require, "optional"),
    ...requirements(options.tests_require, "dev"),
    ...requirements(options.setup_requires, "build")
  ]
})

/** `setup.cfg` in the shape of the arguments of `setup()`; none if it only configures other tools. */
const setupConfiguration = (text: string): Table | undefined => {
  const sections = new Map<string, Record<string, string>>()
  let section: Record<string, string> = {}
  let key = ""
  const keyOf = (name: string) => name.trim().toLowerCase().replaceAll("-", "_")
  for (const line of text.split("\n")) {
    const header = /^\[(.+)\]/.exec(line)?.[1]
    const [, name, value = ""] = /^([^\s#;=:][^=:]*)[=:](.*)/.exec(line) ?? []
    if (header !== undefined) sections.set(header, (section = {}))
    else if (name !== undefined) section[(key = keyOf(name))] = value.trim()
    else if (/^\s+[^\s#;]/.test(line)) section[key] = `${section[key] ?? ""}\n${line.trim()}`.trim()
  }
  if (!sections.has("metadata") && !sections.has("options")) return undefined
  const options = sections.get("options")
  const package_dir = { "": /^=\s*(.+)/m.exec(options?.package_dir ?? "")?.[1] }
  return {
    ...sections.get("metadata"),
    ...options,
    package_dir,
    where: sections.get("options.packages.find")?.where,
    extras_require: sections.get("options.extras_require")
  }
}

const readManifest = (path: string, text: string, problems: Problems): ManifestContent | undefined => {
  const name = posix.basename(path).toLowerCase()
  if (name === "pyproject.toml") return fromPyproject(readToml(path, text, problems) ?? {})
  if (name.endsWith(".txt"))
    return { dependencies: requirements(text, /dev|test|doc|lint|typ|\bci\b/.test(name) ? "dev" : "normal") }
  const options = name === "setup.py" ? setupArguments(text) : setupConfiguration(text)
  return options && fromSetup(options)
}

interface PythonProject extends Project {
  /** Where its imports start, from the root. */
  readonly sourceFolders: ReadonlyArray<string>
}

const isPythonProject = (project: Project): project is PythonProject => "sourceFolders" in project

export const sourceFoldersOf = (project: Project): ReadonlyArray<string> =>
  isPythonProject(project) ? project.sourceFolders : []

export const manifests = (workspace: Workspace): Manifests => {
  const problems: Problems = []
  const found = workspace.manifests().flatMap((path) => {
    const content = readManifest(path, workspace.read(path) ?? "", problems)
    return content === undefined ? [] : { path, content, isProjectFile: PROJECT_FILE.test(path) }
  })
  const projectFolders = found.filter(({ isProjectFile }) => isProjectFile).map(({ path }) => folderOf(path))
  const byFolder = new Map<string, Array<ManifestContent>>()
  for (const { content, isProjectFile, path } of found.sort(
    (a, b) => Number(b.isProjectFile) - Number(a.isProjectFile)
  )) {
    const own = isProjectFile ? folderOf(path) : folderOf(path).replace(/(^|\/)requirements$/i, "")
    // The requirements of `docs/` or `tests/` are those of the project around them, for its development.
    const isAuxiliary =
      !projectFolders.includes(own) &&
      /(^|\/)(docs?|tests?|ci|\.[^/]+)$/.test(own) &&
      projectFolders.includes(folderOf(own))
    const folder = isAuxiliary ? folderOf(own) : own
    const dependencies = content.dependencies.map((each): Dependency => (isAuxiliary ? { ...each, kind: "dev" } : each))
    byFolder.set(folder, [...(byFolder.get(folder) ?? []), { ...content, dependencies }])
  }
  const projects = Array.from(byFolder, ([folder, all]): PythonProject => {
    const dependencies = all.flatMap((each) => each.dependencies)
    const spellings = new Map(dependencies.toReversed().map(({ name }) => [normalised(name), name]))
    return {
      folder,
      name: all.find(({ name }) => name)?.name,
      version: all.find(({ version }) => version)?.version,
      sourceFolders: [...all.flatMap(({ sourceFolders = [] }) => sourceFolders), "src", ""].map((path) =>
        joined(folder, path)
      ),
      dependencies: dependencies.map((each) => ({ ...each, name: spellings.get(normalised(each.name)) ?? each.name }))
    }
  })
  return { projects, problems }
}
