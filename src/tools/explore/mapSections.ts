import type * as Insight from "../../../layers/insight/Insight.js"
import { roleOf } from "../../../layers/insight/nodes.js"
import { bounded, counted } from "../../../schemas/wording.js"
import { essential, note, type Section } from "./budget.js"
import { historyAdvice, type Paths, pathsOf, sizeOf, summaryOf } from "./wording.js"

const [MAX_IMPORTS, MAX_DEPENDENCIES] = [6, 10]

const packageLine = ({ dependencies, files, imports, name, path }: Insight.Package, { folder }: Paths): string =>
  [
    `  ${folder(path)}${name === undefined ? "" : ` (${name})`}${files.length > 0 ? ` ${sizeOf(files)}` : ""}`,
    imports.length > 0 &&
      `imports ${bounded(
        imports.map((each) => `${folder(each.path)} ${each.files}`),
        MAX_IMPORTS
      ).join(", ")}`,
    dependencies.length > 0 && `needs ${bounded(dependencies, MAX_DEPENDENCIES).join(", ")}`
  ]
    .filter(Boolean)
    .join("; ")

const cycleLine = ({ loop, size }: Insight.Cycle, { file }: Paths): string =>
  `  ${[...loop, loop[0]!].map(file).join(" → ")}${size > loop.length ? ` (the shortest loop among ${size} files)` : ""}`

export const mapSections = (map: Insight.ProjectMap, limit: number): ReadonlyArray<Section> => {
  const { central, commits, cycles, entryPoints, files, packages } = map
  const paths = pathsOf(files)
  const languages = [...new Set(files.map(({ language }) => language))].sort().join(", ")
  const tests = files.filter(({ isTest }) => isTest).length
  const changed = files.filter((file) => file.commits > 0 && roleOf(file) === 0).sort((a, b) => b.commits - a.commits)
  return [
    essential("the size", [
      files.length === 0
        ? "No source files are loaded."
        : `${sizeOf(files)} of ${languages}; ${counted(tests, "file")} of tests. Explore any path or name below.`
    ]),
    {
      name: "packages",
      title: "Packages, and what each imports (from how many of its files, tests and examples aside):",
      lines: packages.map((each) => packageLine(each, paths)),
      share: 5
    },
    {
      name: "entry points",
      title: "Likely entry points:",
      lines: entryPoints
        .slice(0, limit / 2)
        .map(
          ({ file, line, reach, reason }) =>
            `  ${paths.at({ ...file, line })} ${reason}${reach > 0 ? `, leads to ${counted(reach, "file")}` : ""}`
        ),
      total: entryPoints.length,
      share: 1.5
    },
    {
      name: "central definitions",
      title: "Central definitions (and how many other files use each, or its members):",
      lines: central.map(
        ({ files, node }) => `  ${paths.at(node)} ${node.kind} ${node.label} (${files})${summaryOf(node.docstring)}`
      ),
      share: 3
    },
    {
      name: "most changed files",
      title: `Changed most, in the ${counted(commits ?? 0, "commit")} loaded:`,
      lines: changed.slice(0, limit / 2).map((file) => `  ${paths.file(file)} ${file.commits}`),
      total: changed.length,
      share: 1
    },
    cycles.length === 0
      ? { name: "import cycles", lines: ["No run-time import cycles found."], share: 1 }
      : {
          name: "import cycles",
          title: "Run-time import cycles:",
          lines: cycles.map((each) => cycleLine(each, paths)),
          share: 1.5
        },
    note("the root", paths.notes),
    note("history", commits === undefined ? historyAdvice(files, "the files that change most") : [])
  ]
}
