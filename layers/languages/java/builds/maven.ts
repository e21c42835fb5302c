// Reads `pom.xml`, with what it inherits from the parents that are on disk.
import { parseXml, XmlElement, XmlError } from "@rgrove/parse-xml"
import { messageOf } from "../../../../schemas/errors.js"
import type { Dependency, DependencyKind, Project } from "../../../../schemas/facts.js"
import { folderOf, joined, type Problems } from "../../../code/discovery/manifest.js"
import { firstOf } from "../../../code/resolution/Value.js"
import type { Workspace } from "../../../code/resolution/Workspace.js"
import { withSlashes } from "../../../files/paths.js"

const MAX_PARENTS = 20
const MAX_EXPANSIONS = 10
const MAX_VALUE_LENGTH = 1000

interface Pom {
  readonly path: string
  readonly root: XmlElement | undefined
}

/** The elements that a path of names leads to. `*` is any name. */
const all = (from: XmlElement | undefined, path: string): ReadonlyArray<XmlElement> =>
  path
    .split("/")
    .reduce(
      (parents, name) =>
        parents.flatMap(({ children }) =>
          children.filter(
            (child): child is XmlElement => child instanceof XmlElement && (name === "*" || child.name === name)
          )
        ),
      from === undefined ? [] : [from]
    )

export const isPom = (path: string): boolean => /\.xml$/i.test(path)

const textAt = (from: XmlElement | undefined, path: string): string | undefined =>
  all(from, path)[0]?.text.trim() || undefined

const kindOf = (scope: string | undefined, isOptional: boolean): DependencyKind =>
  scope === "test" ? "dev" : isOptional ? "optional" : scope === "provided" ? "peer" : "normal"

/** `lineage` is a POM and then its parents. `imported` finds the lineage of a loaded bill of materials. */
const describe = (lineage: ReadonlyArray<Pom>, imported: (artifact: string) => ReadonlyArray<Pom>): Project => {
  const { path, root } = lineage[0]!
  const { expand, inherited, property } = valuesOf(lineage)
  const nameOf = (element: XmlElement, read = expand) =>
    `${read(textAt(element, "groupId")) ?? ""}:${read(textAt(element, "artifactId")) ?? ""}`
  // A module's tests are another artifact than its code.
  const keyOf = (element: XmlElement, read = expand) =>
    [nameOf(element, read), textAt(element, "type") ?? "jar", textAt(element, "classifier")].join(":")
  const managedIn = (poms: ReadonlyArray<Pom>) => {
    const values = valuesOf(poms)
    return values.inherited("dependencyManagement/dependencies/dependency").map((element) => ({
      key: keyOf(element, values.expand),
      version: values.expand(textAt(element, "version")),
      scope: textAt(element, "scope")
    }))
  }
  const own = managedIn(lineage)
  const boms = own.filter(({ scope }) => scope === "import").map(({ key }) => imported(key.split(":")[1]!))
  const managed = new Map([...own, ...boms.flatMap(managedIn)].toReversed().map((entry) => [entry.key, entry]))

  const dependency = (element: XmlElement, kind?: DependencyKind): Dependency => {
    const defaults = managed.get(keyOf(element))
    const scope = expand(textAt(element, "scope")) ?? defaults?.scope
    return {
      name: nameOf(element),
      version: expand(textAt(element, "version")) ?? defaults?.version,
      kind: kind ?? kindOf(scope, textAt(element, "optional") === "true")
    }
  }
  // A module's own entry replaces its parent's.
  const declared = new Map(
    inherited("dependencies/dependency")
      .toReversed()
      .map((element) => [keyOf(element), element])
  )
  const compiler = [...inherited("build/plugins/plugin"), ...inherited("build/pluginManagement/plugins/plugin")]
    .filter((plugin) => textAt(plugin, "artifactId") === "maven-compiler-plugin")
    .flatMap((plugin) => all(plugin, "configuration"))
  const level = (name: string) => firstOf(compiler, (each) => textAt(each, name)) ?? property(`maven.compiler.${name}`)
  return {
    folder: folderOf(path),
    name: expand(textAt(root, "artifactId")),
    version: expand(property("project.version")),
    edition: expand(level("release") ?? level("source") ?? property("java.version")),
    dependencies: [
      ...[...declared.values()].toReversed().map((element) => dependency(element)),
      ...inherited("profiles/profile/dependencies/dependency").map((element) => dependency(element, "optional")),
      ...compiler.flatMap((each) => all(each, "annotationProcessorPaths/*")).map((each) => dependency(each, "build"))
    ]
  }
}

/** A property that nothing on disk defines stays as it is written. */
const valuesOf = (lineage: ReadonlyArray<Pom>) => {
  const root = lineage[0]?.root
  const inherited = (path: string) => lineage.flatMap((pom) => all(pom.root, path))
  const properties = new Map(
    inherited("properties/*")
      .toReversed()
      .map(({ name, text }) => [name, text.trim()])
  )
  const property = (name: string): string | undefined => {
    const path = /^(?:project|pom)\.(.+)/.exec(name)?.[1]?.replaceAll(".", "/")
    return (path && (textAt(root, path) ?? textAt(root, `parent/${path}`))) || properties.get(name)
  }
  const expand = (text: string | undefined): string | undefined => {
    let value = text
    for (let round = 0; round < MAX_EXPANSIONS && value?.includes("${") && value.length < MAX_VALUE_LENGTH; round++)
      value = value.replace(/\$\{([^{}]+)\}/g, (whole, name: string) => property(name) ?? whole)
    return value
  }
  return { expand, inherited, property }
}

export const mavenReader = (workspace: Workspace, problems: Problems): ((path: string) => Project) => {
  const poms = new Map<string, Pom>()
  const parse = (path: string): XmlElement | undefined => {
    try {
      const text = workspace.read(path)
      return text === undefined
        ? undefined
        : (parseXml(text.trimStart(), { ignoreUndefinedEntities: true }).root ?? undefined)
    } catch (thrown) {
      problems.push({
        path,
        line: thrown instanceof XmlError ? thrown.line : 1,
        reason: messageOf(thrown).split("\n")[0]!
      })
      return undefined
    }
  }
  const pomAt = (path: string): Pom => poms.get(path) ?? poms.set(path, { path, root: parse(path) }).get(path)!

  let byArtifact: ReadonlyMap<string | undefined, Pom> | undefined
  const loaded = (artifact: string) => {
    const paths = () => workspace.manifests().filter(isPom)
    byArtifact ??= new Map(paths().map((path) => [textAt(pomAt(path).root, "artifactId"), pomAt(path)]))
    return byArtifact.get(artifact)
  }

  /** Where its `relativePath` says, by default the folder above; or else among the loaded modules. */
  const parentOf = ({ path, root }: Pom): Pom | undefined => {
    const artifact = textAt(root, "parent/artifactId")
    if (artifact === undefined) return undefined
    const relative = withSlashes(textAt(root, "parent/relativePath") ?? "..")
    const near = pomAt(joined(folderOf(path), relative, isPom(relative) ? "" : "pom.xml"))
    return textAt(near.root, "artifactId") === artifact ? near : loaded(artifact)
  }
  const lineageOf = (start: Pom | undefined): ReadonlyArray<Pom> => {
    const lineage: Array<Pom> = []
    for (let pom = start; pom && !lineage.includes(pom) && lineage.length < MAX_PARENTS; pom = parentOf(pom))
      lineage.push(pom)
    return lineage
  }
  return (path) => describe(lineageOf(pomAt(path)), (artifact) => lineageOf(loaded(artifact)))
}
